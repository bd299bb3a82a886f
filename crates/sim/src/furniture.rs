//! The things of a scene that are on no map, and whose way they are in.

use std::ops::Range;

use brne_navigator::Point;

use crate::hull::Hull;
use crate::solid::Solid;

/// m above the floor. The robot steps over what is lower, and passes under what is higher. These
/// are the defaults of `obstacles.step_height` and `robot.height`.
const ROBOT_HEIGHTS: Range<f64> = 0.1..0.6;
/// The same for people.
const PERSON_HEIGHTS: Range<f64> = 0.1..1.8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Furniture(pub Vec<Solid>);

impl Furniture {
    pub fn touches_robot(&self, robot: Hull) -> bool {
        self.between(ROBOT_HEIGHTS).any(|thing| robot.touches(thing))
    }

    /// The edge on the floor plan of each thing that the robot could hit.
    pub fn outlines(&self) -> impl Iterator<Item = Vec<Point>> {
        self.between(ROBOT_HEIGHTS).map(Solid::outline)
    }

    /// The nearest point of each thing within `range` that a person at `centre` must walk round.
    pub fn around_person(&self, centre: Point, range: f64) -> impl Iterator<Item = Point> {
        let nearest = self.between(PERSON_HEIGHTS).map(move |thing| thing.nearest_to(centre));
        nearest.filter(move |point| (point - centre).norm() < range)
    }

    fn between(&self, heights: Range<f64>) -> impl Iterator<Item = &Solid> {
        self.0.iter().filter(move |thing| thing.reaches_into(&heights))
    }
}
