//! The sensors of a run, and what each sees at a tick.

use brne_navigator::Point;
use serde::Serialize;

use crate::frame::{Sight, Trace, shortened};
use crate::tick::View;

const MOST_SENSORS: usize = 16;
const MOST_CORNERS: usize = 400;
/// m by which an outline may be moved, so that a straight wall takes two corners.
const TOLERANCE: f64 = 0.05;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Sensor {
    pub name: String,
    /// Whether it measures ranges. If not, it detects people.
    pub ranging: bool,
}

/// In the order in which they were first heard. Frames refer to them by their place here.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Sensors(pub Vec<Sensor>);

impl Sensors {
    /// One people detector alone gets no sight, because the parameters describe its view.
    pub fn sights(&mut self, views: &[View], origin: Point) -> Vec<Sight> {
        if self.0.is_empty() && matches!(views, [only] if !only.is_ranging) {
            return Vec::new();
        }
        let sight = |view: &View| {
            let outline = Trace::new(&simplified(&view.outline), MOST_CORNERS, origin);
            Some(Sight(self.index_of(view)?, view.is_late, outline))
        };
        views.iter().take(MOST_SENSORS).filter_map(sight).collect()
    }

    fn index_of(&mut self, view: &View) -> Option<usize> {
        let sensor = Sensor { name: shortened(&view.source), ranging: view.is_ranging };
        if !self.0.contains(&sensor) && self.0.len() < MOST_SENSORS {
            self.0.push(sensor.clone());
        }
        self.0.iter().position(|known| *known == sensor)
    }
}

/// Leaves out the corners that lie on the way between those that are kept.
fn simplified(outline: &[Point]) -> Vec<Point> {
    let spaced = outline.iter().step_by(outline.len().div_ceil(MOST_CORNERS).max(1));
    let corners: Vec<Point> = spaced.copied().filter(|at| at.norm_squared().is_finite()).collect();
    let (mut kept, mut from) = (Vec::from_iter(corners.first().copied()), 0);
    for to in 2..corners.len() {
        let strays = |at: &Point| distance_to_segment(*at, corners[from], corners[to]) > TOLERANCE;
        if corners[from + 1..to].iter().any(strays) {
            from = to - 1;
            kept.push(corners[from]);
        }
    }
    kept.extend(corners.last());
    kept
}

fn distance_to_segment(point: Point, from: Point, to: Point) -> f64 {
    let along = to - from;
    let share = (point - from).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
    (from + along * share.clamp(0.0, 1.0) - point).norm()
}
