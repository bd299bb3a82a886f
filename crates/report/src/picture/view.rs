//! Which part of the floor a picture shows.

use crate::floor::Floor;
use crate::frame::{Frame, Xy, distance};

/// m shown beyond the robot's way.
const MARGIN: f32 = 1.5;

/// Metres to pixels. A run along y is turned a quarter, so that pictures lie flat.
pub(super) struct View {
    pub size: Xy,
    /// Pixels above the view.
    top: f32,
    centre: Xy,
    /// Pixels a metre.
    pub scale: f32,
    turned: bool,
}

impl View {
    /// Shows the robot's way and goals, or the whole floor where that takes hardly more room.
    pub fn fitting(
        frames: &[&Frame],
        floor: Option<&(Floor, [f32; 3])>,
        width: f32,
        top: f32,
    ) -> Self {
        let places =
            frames.iter().flat_map(|frame| frame.goal.into_iter().chain([frame.position()]));
        let way = bounds(places, MARGIN);
        let room = floor.map(|(floor, pose)| bounds(floor.outline(*pose).into_iter(), 0.2));
        let is_snug =
            |room: &[Xy; 2]| (0..2).all(|end| distance(room[end], way[end]) < 1.5 * MARGIN);
        let [low, high] = room.filter(is_snug).unwrap_or(way);
        let [across, up] = [0, 1].map(|axis| high[axis] - low[axis]);
        let (long, short) = (across.max(up).max(8.0), across.min(up));
        let height = (width * (short / long).clamp(0.38, 0.62)).round();
        Self {
            size: [width, height],
            top,
            centre: [0, 1].map(|axis| low[axis].midpoint(high[axis])),
            scale: (width / long).min(height / short),
            turned: up > across,
        }
    }

    pub fn pixel(&self, [x, y]: Xy) -> Xy {
        let (x, y) = ((x - self.centre[0]) * self.scale, (y - self.centre[1]) * self.scale);
        let (right, up) = if self.turned { (y, -x) } else { (x, y) };
        [self.size[0] / 2.0 + right, self.top + self.size[1] / 2.0 - up]
    }

    pub fn place(&self, [column, row]: Xy) -> Xy {
        let (right, up) = (column - self.size[0] / 2.0, self.top + self.size[1] / 2.0 - row);
        let (x, y) = if self.turned { (-up, right) } else { (right, up) };
        [self.centre[0] + x / self.scale, self.centre[1] + y / self.scale]
    }

    pub fn pixels(&self, points: impl IntoIterator<Item = Xy>) -> Vec<Xy> {
        points.into_iter().map(|point| self.pixel(point)).collect()
    }

    /// The pixel at `length` metres from the robot, `bearing` radians left of its heading.
    pub fn around(&self, [x, y, yaw]: [f32; 3], bearing: f32, length: f32) -> Xy {
        let (sin, cos) = (yaw + bearing).sin_cos();
        self.pixel([x + length * cos, y + length * sin])
    }
}

/// The lowest and highest corners of a box round `places`.
fn bounds(places: impl Iterator<Item = Xy>, margin: f32) -> [Xy; 2] {
    places.fold([[f32::INFINITY; 2], [f32::NEG_INFINITY; 2]], |[low, high], place| {
        [
            [0, 1].map(|axis| low[axis].min(place[axis] - margin)),
            [0, 1].map(|axis| high[axis].max(place[axis] + margin)),
        ]
    })
}
