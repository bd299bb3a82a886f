//! The paper's circle: everyone crosses to the opposite side.

use std::f64::consts::TAU;

use brne_navigator::Point;
use rand::Rng;

use super::description::Scene;
use crate::crowd::{Crowd, Finish, Leg, Manner, Walker, Walkers};
use crate::geometry::direction;
use crate::random::{Random, Stream, random};
use crate::steering::Body;

pub(crate) const CIRCLE_RADIUS: f64 = 3.0;
pub(crate) const BODY_RADIUS: f64 = 0.3;
/// The least distance between two starts: two bodies and their margins.
const SPACING: f64 = 0.62;
pub(crate) const SPEED: f64 = 1.2;
const PEOPLE: usize = 5;

/// Uniform places on the circle at which no two bodies touch. `count` is at most about 12.
pub(crate) fn starts(count: usize, rng: &mut Random) -> Vec<Point> {
    loop {
        let places: Vec<Point> =
            (0..count).map(|_| direction(rng.random_range(0.0..TAU)) * CIRCLE_RADIUS).collect();
        let is_free = |index: usize| {
            places[..index].iter().all(|other| (other - places[index]).norm() > SPACING)
        };
        if (0..count).all(is_free) {
            return places;
        }
    }
}

/// ORCA agents at rest, each bound for the opposite side.
pub(crate) fn walkers(starts: &[Point]) -> Walkers {
    let walker = |(id, &position): (i64, &Point)| {
        let body = Body { position, velocity: Point::zeros(), radius: BODY_RADIUS };
        Walker::new(id, body, SPEED, vec![Leg { to: -position, pause: 0.0 }], Finish::Stay)
    };
    Walkers::new((0..).zip(starts).map(walker).collect(), Manner::Ideal)
}

impl Scene {
    /// The robot and five ORCA people cross a circle of 3 m radius at 1.2 m/s.
    pub fn circle(seed: u64) -> Self {
        let starts = starts(PEOPLE + 1, &mut random(seed, Stream::Scene));
        let crowd = Crowd::Simulated(walkers(&starts[..PEOPLE]));
        Self {
            robot_radius: BODY_RADIUS,
            person_radius: BODY_RADIUS,
            time_limit: 25.0,
            ..Self::open(format!("circle {seed}"), starts[PEOPLE], -starts[PEOPLE], crowd)
        }
    }
}
