//! The robot's outline, and how near it is to walls and people.

use brne_params::Robot;

use crate::geometry::{Point, rotate};
use crate::perception::{Track, Walls};

/// m by which clearance may seem to fall from rounding alone.
const CLEARANCE_ROUNDING: f64 = 0.004;
/// The same for the distance to one point, which is exact.
const INTRUDER_ROUNDING: f64 = 0.0005;

/// The robot's outline, which is a disc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Footprint {
    radius: f64,
}

impl Footprint {
    pub fn new(robot: &Robot) -> Self {
        Self { radius: robot.radius }
    }

    /// m from the robot's centre to its edge.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The same outline, `margin` metres wider on every side.
    pub fn padded(&self, margin: f64) -> Self {
        Self { radius: self.radius + margin }
    }

    /// m between centres at which the robot and `person` touch.
    pub fn contact_distance(&self, person: &Track) -> f64 {
        self.radius + person.radius
    }

    /// Points along the part of the outline that goes first: ahead, and 30° and 60° to each side.
    pub fn leading_edge(&self, position: Point, heading: Point) -> impl Iterator<Item = Point> {
        const COS: f64 = 0.866;
        let directions = [(1.0, 0.0), (COS, 0.5), (COS, -0.5), (0.5, COS), (0.5, -COS)];
        directions
            .into_iter()
            .map(move |(x, y)| position + rotate(Point::new(x, y), heading) * self.radius)
    }

    /// Starts to follow this outline along a trajectory from `start`.
    pub fn sweep<'a>(&self, walls: &'a Walls, start: Point) -> Sweep<'a> {
        let clearance = walls.clearance(start);
        Sweep {
            walls,
            radius: self.radius,
            start,
            position: start,
            clearance,
            best_clearance: clearance,
        }
    }
}

/// The footprint as it moves along one trajectory, checked against the walls.
///
/// A robot that starts too near a wall may move, but only so as not to get nearer.
pub(crate) struct Sweep<'a> {
    walls: &'a Walls,
    radius: f64,
    start: Point,
    position: Point,
    clearance: f64,
    best_clearance: f64,
}

impl Sweep<'_> {
    /// m from the robot's centre to the nearest wall. It may be too small where it is beyond the
    /// `exact_within` of the last move.
    pub fn clearance(&self) -> f64 {
        self.clearance
    }

    /// Moves a few centimetres to `position`, and says whether the robot fits there.
    pub fn step_to(&mut self, position: Point) -> bool {
        let least = self.least_clearance();
        self.arrive(position, self.walls.clearance(position));
        self.clearance >= least && !self.nears_an_intruder()
    }

    /// Moves `stride` metres in a line to `position`, and says whether the robot fits all the way.
    /// Clearance is looked up only where it may be under `exact_within`.
    pub fn slide_to(&mut self, position: Point, stride: f64, exact_within: f64) -> bool {
        let (from, from_clearance, least) = (self.position, self.clearance, self.least_clearance());
        // Clearance falls no faster than the robot moves.
        let mut clearance = from_clearance - stride;
        if clearance < exact_within {
            clearance = self.walls.clearance(position);
        }
        self.arrive(position, clearance);
        let may_touch = stride > 0.0 && from_clearance + clearance - stride < 2.0 * least;
        (!may_touch || self.walls.is_clear(from, position, least)) && !self.nears_an_intruder()
    }

    fn nears_an_intruder(&self) -> bool {
        self.walls.intruders().iter().any(|intruder| {
            let least = self.radius.min((intruder - self.start).norm() - INTRUDER_ROUNDING);
            (intruder - self.position).norm() < least
        })
    }

    fn least_clearance(&self) -> f64 {
        self.radius.min(self.best_clearance - CLEARANCE_ROUNDING).max(CLEARANCE_ROUNDING)
    }

    fn arrive(&mut self, position: Point, clearance: f64) {
        (self.position, self.clearance) = (position, clearance);
        self.best_clearance = self.best_clearance.max(clearance);
    }
}
