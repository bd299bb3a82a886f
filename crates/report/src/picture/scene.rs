//! One moment of a run, seen from above, with a heading and a legend.

use std::collections::BTreeMap;
use std::f32::consts::PI;
use std::io;

use brne_navigator::{Cell, OBSTACLE_CELL};
use tiny_skia::Pixmap;

use super::canvas::{Canvas, Font};
use super::palette::{
    ALARM, COOPERATION, Colour, FLOOR, INK, MUTED, OBSTACLE, PAGE, ROBOT, WALL, of_cooperation,
};
use super::view::View;
use crate::frame::{Frame, Game, Sight, Xy, distance};
use crate::recording::Recording;

/// Pixels of the bars above and below the floor, and of the space at their ends.
const HEADER: f32 = 44.0;
const FOOTER: f32 = 36.0;
/// Pixels of the legend's second row.
const SECOND_ROW: f32 = 24.0;
const INSET: f32 = 16.0;
/// s without a detection after which a track is drawn as remembered.
const UNSEEN: f32 = 0.35;
/// A picture cannot be explored as the page can, so it shows less of the game: the nearest people
/// in sight, and their heaviest samples.
const PEOPLE_WITH_SAMPLES: usize = 5;
const SAMPLES_A_PERSON: usize = 6;

/// Which frame to show, and how much of the run with it.
#[derive(Clone, Copy)]
pub(super) enum Moment {
    SoFar(usize),
    WholeRun(usize),
}

pub(super) struct Scene<'a> {
    pub frames: Vec<&'a Frame>,
    /// Whether the run has furniture, obstacles or several sensors, and so a longer legend.
    pub shows_things: bool,
    games: BTreeMap<u64, &'a Game>,
    recording: &'a Recording,
    view: View,
    /// The floor, the walls and the furniture.
    backdrop: Canvas,
}

impl<'a> Scene<'a> {
    pub fn new(recording: &'a Recording, width: u32) -> io::Result<Self> {
        let frames: Vec<&Frame> = recording.frames.iter().collect();
        let nothing = || io::Error::other("the run has no tick with a pose");
        let last = *frames.last().ok_or_else(nothing)?;
        let floor = recording.floor().zip(last.map);
        let view = View::fitting(&frames, floor.as_ref(), width as f32, HEADER);
        let furniture = recording.furniture();
        let shows_things = !(furniture.is_empty()
            && recording.obstacles.is_empty()
            && recording.sensors.0.is_empty());
        let footer = FOOTER + if shows_things { SECOND_ROW } else { 0.0 };
        let height = (HEADER + view.size[1] + footer) as u32;
        let mut backdrop = Canvas(Pixmap::new(width, height).ok_or_else(nothing)?);

        let colour_at = |place| match floor.as_ref().map(|(floor, pose)| floor.at(*pose, place)) {
            None | Some(Cell::Free) => FLOOR,
            Some(Cell::Occupied) => WALL,
            Some(Cell::Unknown) => PAGE,
        };
        for (index, pixel) in (0..).zip(backdrop.0.data_mut().as_chunks_mut().0) {
            let centre = [index % width, index / width].map(|at| at as f32 + 0.5);
            let [red, green, blue] = colour_at(view.place(centre));
            *pixel = [red, green, blue, 255];
        }
        for outline in furniture {
            furnish(&mut backdrop, &view.pixels(outline));
        }
        let games = recording.games.iter().map(|game| (game.number, game)).collect();
        Ok(Self { frames, shows_things, games, recording, view, backdrop })
    }

    pub fn size(&self) -> [u32; 2] {
        [self.backdrop.0.width(), self.backdrop.0.height()]
    }

    pub fn draw(&self, moment: Moment) -> Pixmap {
        let (frame, shown) = match moment {
            Moment::SoFar(index) => (self.frames[index], &self.frames[..=index]),
            Moment::WholeRun(index) => (self.frames[index], &self.frames[..]),
        };
        let mut canvas = self.backdrop.clone();
        if self.recording.sensors.0.is_empty() {
            self.sensor_view(&mut canvas, frame);
        }
        self.sights(&mut canvas, frame);
        self.obstacles(&mut canvas, frame);
        if let Moment::WholeRun(index) = moment {
            self.wakes(&mut canvas, index);
            self.footprints(&mut canvas);
        }
        self.way(&mut canvas, shown);
        self.game(&mut canvas, frame);
        self.people(&mut canvas, frame);
        self.robot(&mut canvas, frame);
        self.header(&mut canvas, frame, moment);
        self.legend(&mut canvas);
        if self.shows_things {
            self.legend_of_things(&mut canvas);
        }
        canvas.0
    }

    fn sensor_view(&self, canvas: &mut Canvas, frame: &Frame) {
        let sensor = self.recording.params.sensor();
        let half = sensor.field_of_view as f32 / 2.0;
        if half < PI {
            let bearings = (-16..=16).map(|step| half * step as f32 / 16.0);
            let range = sensor.range.min(100.0) as f32;
            let arc = bearings.map(|bearing| self.view.around(frame.pose, bearing, range));
            let outline: Vec<Xy> = arc.chain([self.view.pixel(frame.position())]).collect();
            canvas.polygon(&outline, ROBOT, 0.07);
        }
    }

    fn sights(&self, canvas: &mut Canvas, frame: &Frame) {
        for Sight(index, _, outline) in frame.sights.iter().filter(|Sight(_, is_late, _)| !is_late)
        {
            let colour = sensor_colour(self.recording.sensors.0[*index].ranging);
            canvas.polygon(&self.view.pixels(outline.points()), colour, 0.07);
        }
    }

    fn obstacles(&self, canvas: &mut Canvas, frame: &Frame) {
        let side = (OBSTACLE_CELL as f32 * self.view.scale).ceil().max(2.0);
        for centre in self.view.pixels(self.recording.obstacles.at(frame.t)) {
            canvas.rectangle(centre.map(|at| (at - side / 2.0).round()), [side; 2], OBSTACLE);
        }
    }

    /// Where the people of the frame at `index` walked in the seconds before it.
    fn wakes(&self, canvas: &mut Canvas, index: usize) {
        let now = self.frames[index];
        let recent =
            self.frames[..=index].iter().rev().step_by(3).take_while(|frame| frame.t > now.t - 4.0);
        for (id, _) in &now.people {
            let people = recent.clone().flat_map(|frame| &frame.people);
            let wake = people.filter(|person| person.0 == *id).map(|person| person.1);
            canvas.curve(&self.view.pixels(wake), 2.0, MUTED, 0.3);
        }
    }

    /// The robot's trail, its goal, and the marked moments along it.
    fn way(&self, canvas: &mut Canvas, shown: &[&Frame]) {
        let is_step = |a: &&Frame, b: &&Frame| {
            distance(a.position(), b.position()) < 0.5 + 3.0 * (b.t - a.t) as f32
        };
        for stretch in shown.chunk_by(is_step) {
            let trail = self.view.pixels(stretch.iter().map(|frame| frame.position()));
            canvas.line(&trail, 3.0, ROBOT, 0.42);
        }
        canvas.disc(self.view.pixel(shown[0].position()), 4.0, ROBOT, 0.8);
        if let Some(goal) = shown.iter().rev().find_map(|frame| frame.goal) {
            canvas.ring(self.view.pixel(goal), 12.0, INK, 0.8);
            canvas.disc(self.view.pixel(goal), 4.0, INK, 1.0);
        }
        for (t, _) in &self.recording.marks {
            if let Some(frame) = shown.iter().find(|frame| frame.t >= *t) {
                canvas.ring(self.view.pixel(frame.position()), 7.0, ALARM, 1.0);
            }
        }
    }

    fn game(&self, canvas: &mut Canvas, frame: &Frame) {
        let Some(game) = frame.game.and_then(|number| self.games.get(&number)) else { return };
        let mut people: Vec<_> =
            frame.tracks.iter().filter(|one| one.unseen_for <= UNSEEN).collect();
        people.sort_by_key(|track| (1000.0 * distance(track.at, frame.position())) as u32);
        let samples_of = |who| Some(&game.players.iter().find(|player| player.0 == who)?.1);
        let players = people.iter().filter_map(|track| Some((track, samples_of(Some(track.id))?)));
        for (track, samples) in players.take(PEOPLE_WITH_SAMPLES) {
            for (weight, trace) in samples.iter().take(SAMPLES_A_PERSON) {
                let colour = person_colour(track.cooperation);
                canvas.curve(&self.view.pixels(trace.points()), 1.3, colour, 0.2 + 0.3 * weight);
            }
        }
        for (weight, trace) in samples_of(None).into_iter().flatten() {
            canvas.curve(&self.view.pixels(trace.points()), 1.3, ROBOT, 0.4 + 0.4 * weight);
        }
        let plan = self.view.pixels(game.plan.points());
        canvas.curve(&plan, 7.0, FLOOR, 1.0);
        canvas.curve(&plan, 3.5, INK, 1.0);
    }

    fn people(&self, canvas: &mut Canvas, frame: &Frame) {
        let radius = self.recording.params.people().radius as f32 * self.view.scale;
        for (_, at) in &frame.people {
            canvas.disc(self.view.pixel(*at), radius, WALL, 1.0);
        }
        for track in &frame.tracks {
            let (at, colour) = (self.view.pixel(track.at), person_colour(track.cooperation));
            let radius = track.radius * self.view.scale;
            if track.unseen_for > UNSEEN {
                canvas.ring(at, radius, colour, 0.6);
            } else {
                canvas.disc(at, radius, colour, 1.0);
            }
        }
    }

    fn robot(&self, canvas: &mut Canvas, frame: &Frame) {
        let outline = self.recording.params.robot().outline();
        // Of the largest circle about the centre that fits in the body.
        let radius = -outline.distance([0.0, 0.0]) as f32;
        let colour = if frame.status == "stopped" { ALARM } else { ROBOT };
        if outline.corners().is_empty() {
            canvas.disc(self.view.pixel(frame.position()), radius * self.view.scale, colour, 1.0);
        } else {
            canvas.polygon(&self.footprint(frame), colour, 1.0);
        }
        let arrow = [(0.0, 0.68), (2.35, 0.62), (PI, 0.2), (-2.35, 0.62)];
        let corner = |(bearing, share)| self.view.around(frame.pose, bearing, share * radius);
        canvas.polygon(&arrow.map(corner), PAGE, 1.0);
    }

    /// The corners of the robot's footprint, in pixels; none for a disc.
    fn footprint(&self, frame: &Frame) -> Vec<Xy> {
        let corner =
            |&[x, y]: &[f64; 2]| self.view.around(frame.pose, y.atan2(x) as f32, x.hypot(y) as f32);
        self.recording.params.robot().outline().corners().iter().map(corner).collect()
    }

    /// The footprint once a second, since the trail does not show which way the robot faced.
    fn footprints(&self, canvas: &mut Canvas) {
        for second in self.frames.chunk_by(|a, b| a.t.floor() == b.t.floor()) {
            let mut corners = self.footprint(second[0]);
            corners.extend(corners.first().copied());
            canvas.line(&corners, 1.3, ROBOT, 0.3);
        }
    }

    fn header(&self, canvas: &mut Canvas, frame: &Frame, moment: Moment) {
        let Recording { name, summary, .. } = self.recording;
        let doing = if frame.reason.is_empty() { &frame.status } else { &frame.reason };
        let (left, right) = match moment {
            Moment::SoFar(_) => {
                let [forward, _, side] = frame.command;
                let may_sidestep = self.recording.params.robot().max_side_speed > 0.0;
                let side = if may_sidestep { format!(", {side:+.2} left") } else { String::new() };
                (doing.clone(), format!("{forward:.2} m/s{side}  {:5.1} s", frame.t))
            }
            Moment::WholeRun(_) if summary.is_empty() => {
                (name.clone(), format!("{:.1} s", frame.t))
            }
            Moment::WholeRun(_) => (format!("{name}: {summary}"), format!("at {:.1} s", frame.t)),
        };
        let [width, _] = self.view.size;
        let right_start = width - INSET - Font::Large.width(&right);
        let room = (right_start - 2.0 * INSET) / Font::Large.letter_width();
        let left: String = left.chars().take(room as usize).collect();
        canvas.rectangle([0.0, 0.0], [width, HEADER], PAGE);
        canvas.text(&left, [INSET, HEADER / 2.0], Font::Large, INK);
        canvas.text(&right, [right_start, HEADER / 2.0], Font::Large, MUTED);
    }

    fn legend(&self, canvas: &mut Canvas) {
        let (top, width) = (HEADER + self.view.size[1], self.view.size[0]);
        canvas.rectangle([0.0, top], [width, FOOTER], PAGE);
        let (mut x, y) = (INSET, top + FOOTER / 2.0);
        let mut entry = |label: &str, symbol: &dyn Fn(&mut Canvas, f32)| {
            symbol(canvas, x + 7.0);
            canvas.text(label, [x + 21.0, y], Font::Small, MUTED);
            x += Font::Small.width(label) + 35.0;
        };
        let disc = |colour| move |canvas: &mut Canvas, x| canvas.disc([x, y], 6.0, colour, 1.0);
        entry("robot", &disc(ROBOT));
        entry("plan", &|canvas, x| canvas.line(&[[x - 6.0, y], [x + 6.0, y]], 3.5, INK, 1.0));
        entry("samples", &|canvas, x| {
            for rise in [-5.0, 0.0, 5.0] {
                canvas.line(&[[x - 7.0, y], [x + 7.0, y + rise]], 1.3, MUTED, 1.0);
            }
        });
        entry("makes no room", &disc(COOPERATION[0]));
        entry("makes room", &disc(COOPERATION[2]));
        entry("remembered", &|canvas, x| canvas.ring([x, y], 5.5, COOPERATION[0], 0.6));
        entry("unseen", &disc(WALL));

        let metres = 10_f32.powf((110.0 / self.view.scale).log10().floor());
        let (length, label) = (metres * self.view.scale, format!("{metres} m"));
        let start = width - INSET - length;
        canvas.line(&[[start, y], [start + length, y]], 2.0, MUTED, 1.0);
        canvas.text(&label, [start - Font::Small.width(&label) - 8.0, y], Font::Small, MUTED);
    }

    fn legend_of_things(&self, canvas: &mut Canvas) {
        let top = HEADER + self.view.size[1] + FOOTER;
        canvas.rectangle([0.0, top], [self.view.size[0], SECOND_ROW], PAGE);
        let (mut x, y) = (INSET, top + SECOND_ROW / 4.0);
        let mut entry = |label: &str, symbol: &dyn Fn(&mut Canvas, f32)| {
            symbol(canvas, x + 7.0);
            canvas.text(label, [x + 21.0, y], Font::Small, MUTED);
            x += Font::Small.width(label) + 35.0;
        };
        let square = |x: f32| {
            [[-5.0, -5.0], [5.0, -5.0], [5.0, 5.0], [-5.0, 5.0]].map(|[dx, dy]| [x + dx, y + dy])
        };
        if !self.recording.furniture().is_empty() {
            entry("on no map", &|canvas, x| furnish(canvas, &square(x)));
        }
        if !self.recording.obstacles.is_empty() {
            entry("sensed obstacle", &|canvas, x| canvas.polygon(&square(x), OBSTACLE, 1.0));
        }
        for (ranging, label) in [(true, "seen to be clear"), (false, "people detector's view")] {
            if self.recording.sensors.0.iter().any(|sensor| sensor.ranging == ranging) {
                let wedge = |x: f32| [[x - 6.0, y], [x + 6.0, y - 6.0], [x + 6.0, y + 6.0]];
                entry(label, &|canvas, x| canvas.polygon(&wedge(x), sensor_colour(ranging), 0.42));
            }
        }
    }
}

fn furnish(canvas: &mut Canvas, outline: &[Xy]) {
    let closed: Vec<Xy> = outline.iter().chain(outline.first()).copied().collect();
    canvas.polygon(outline, WALL, 0.6);
    canvas.line(&closed, 1.5, MUTED, 1.0);
}

fn sensor_colour(is_ranging: bool) -> Colour {
    if is_ranging { OBSTACLE } else { ROBOT }
}

fn person_colour(cooperation: Option<f32>) -> Colour {
    cooperation.map_or(MUTED, of_cooperation)
}
