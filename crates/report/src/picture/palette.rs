//! The pictures' colours, which are those of the page's dark theme, and a GIF's table of them.

pub(super) type Colour = [u8; 3];

pub(super) const PAGE: Colour = [0x0D, 0x11, 0x1A];
pub(super) const FLOOR: Colour = [0x15, 0x1B, 0x28];
pub(super) const WALL: Colour = [0x3D, 0x48, 0x5F];
pub(super) const INK: Colour = [0xE8, 0xEC, 0xF4];
pub(super) const MUTED: Colour = [0x93, 0x9E, 0xB4];
pub(super) const ROBOT: Colour = [0x5A, 0xA9, 0xFF];
pub(super) const ALARM: Colour = [0xFF, 0x5D, 0x6C];
pub(super) const OBSTACLE: Colour = [0xC0, 0xAC, 0xFF];
/// People, from one who makes no room to one who makes all that is asked.
pub(super) const COOPERATION: [Colour; 3] =
    [[0xFF, 0x8A, 0x4C], [0xE6, 0xCB, 0x5A], [0x3D, 0xDC, 0xA4]];

pub(super) fn of_cooperation(share: f32) -> Colour {
    let [none, half, full] = COOPERATION;
    let share = share.clamp(0.0, 1.0) * 2.0;
    if share < 1.0 { blend(none, half, share) } else { blend(half, full, share - 1.0) }
}

fn blend(from: Colour, to: Colour, share: f32) -> Colour {
    [0, 1, 2].map(|i| (f32::from(from[i]) * (1.0 - share) + f32::from(to[i]) * share).round() as u8)
}

/// Each colour at a few strengths over the floor. Few shades make a small file.
pub(super) struct Palette {
    colours: Vec<Colour>,
    /// The nearest entry for each colour of six bits a channel, once it has been looked for.
    found: Vec<u8>,
}

impl Palette {
    pub const CLEAR: u8 = 0;

    /// `with_things` adds the shades of obstacles and of range sensors' views.
    pub fn new(with_things: bool) -> Self {
        let people = [0.0, 0.25, 0.5, 0.75, 1.0].map(of_cooperation);
        let mut colours = vec![PAGE, PAGE, FLOOR, WALL, MUTED];
        colours.extend([0.035, 0.07].map(|share| blend(FLOOR, ROBOT, share)));
        for colour in [INK, ROBOT, ALARM].into_iter().chain(people) {
            colours.extend([0.2, 0.42, 0.68, 1.0].map(|share| blend(FLOOR, colour, share)));
        }
        if with_things {
            let shares = [0.07, 0.135, 0.2, 0.42, 0.68, 1.0];
            colours.extend(shares.map(|share| blend(FLOOR, OBSTACLE, share)));
            colours.push(blend(blend(FLOOR, ROBOT, 0.07), OBSTACLE, 0.07));
        }
        Self { colours, found: vec![Self::CLEAR; 1 << 18] }
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.colours.concat()
    }

    pub fn nearest(&mut self, colour: Colour) -> u8 {
        let key = colour.iter().fold(0, |key, channel| key << 6 | usize::from(channel >> 2));
        if self.found[key] == Self::CLEAR {
            let difference = |index: &usize| -> u32 {
                let channels = self.colours[*index].iter().zip(colour);
                channels.map(|(entry, wanted)| u32::from(entry.abs_diff(wanted)).pow(2)).sum()
            };
            self.found[key] = (1..self.colours.len()).min_by_key(difference).unwrap_or(1) as u8;
        }
        self.found[key]
    }
}
