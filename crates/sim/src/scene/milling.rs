//! A crowd that mills about in a square: people with luggage or prams, who cross it, stop and turn back.

use std::f64::consts::TAU;

use brne_navigator::Point;
use rand::Rng;

use super::description::Scene;
use crate::crowd::{Crowd, Finish, Leg, Manner, Walker, Walkers};
use crate::geometry::direction;
use crate::random::{Random, Stream, random};
use crate::steering::Body;

const PEOPLE: i64 = 18;
/// m. People go between places this far from the centre, and the robot between nearer ones.
const RING: f64 = 7.5;
const TRIP_RADIUS: f64 = 4.5;
const ROBOT_RADIUS: f64 = 0.3;
const PERSON_RADIUS: f64 = 0.4;
/// m that people keep from each other's bodies.
const ELBOW_ROOM: f64 = 0.12;

impl Scene {
    /// The robot crosses a square, whose middle fills with people who dodge each other abruptly and
    /// ignore it.
    pub fn milling(seed: u64) -> Self {
        let rng = &mut random(seed, Stream::Scene);
        let walker = |id: i64| {
            let near = |turns: f64, rng: &mut Random| {
                direction(TAU * (turns + rng.random_range(-0.02..0.02)))
                    * (RING + rng.random_range(-1.0..1.5))
            };
            let home = id as f64 / PEOPLE as f64;
            let (position, far) = (near(home, rng), home + rng.random_range(0.4..0.6));
            let legs = [near(far, rng), position].map(|to| Leg { to, pause: 0.0 }).to_vec();
            let radius = PERSON_RADIUS + ELBOW_ROOM;
            let body = Body { position, velocity: Point::zeros(), radius };
            Walker::new(id, body, rng.random_range(0.6..1.3), legs, Finish::Repeat)
        };
        let mut walkers = Walkers::new((0..PEOPLE).map(walker).collect(), Manner::Ideal);
        walkers.sees_robot = false;
        let start = direction(rng.random_range(0.0..TAU)) * TRIP_RADIUS;
        Self {
            robot_radius: ROBOT_RADIUS,
            person_radius: PERSON_RADIUS,
            time_limit: 40.0,
            ..Self::open(format!("milling {seed}"), start, -start, Crowd::Simulated(walkers))
        }
    }
}
