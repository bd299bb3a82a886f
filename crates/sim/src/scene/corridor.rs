//! A corridor so busy that there is no way along it unless people give way.

use brne_navigator::Point;
use rand::Rng;

use super::description::Scene;
use crate::base::Base;
use crate::crowd::{Crowd, Finish, Leg, Manner, Walker, Walkers};
use crate::random::{Stream, normal, random};
use crate::steering::{Body, approach};
use crate::walls::Walls;

// In metres. The corridor lies along x, and y is 0 on its middle line.
const LENGTH: f64 = 16.0;
const WIDTH: f64 = 3.6;
const START: Point = Point::new(4.5, 0.0);
const GOAL: Point = Point::new(11.5, 0.0);
const ROBOT_RADIUS: f64 = 0.28;
const PERSON_RADIUS: f64 = 0.25;
/// People who enter each second, at both ends together.
const FLOW: f64 = 1.4;
/// The share of people who notice the robot only when it is very near.
const DISTRACTED: f64 = 0.25;
const TIME_LIMIT: f64 = 60.0;

impl Scene {
    /// A Go1 that sees everyone goes 7 m along a corridor with a stream of people in each direction.
    pub fn corridor(seed: u64) -> Self {
        let rng = &mut random(seed, Stream::Scene);
        let (mut walkers, mut time) = (Vec::new(), -LENGTH / 1.2);
        while time < TIME_LIMIT {
            time += rng.random_range(0.0..2.0) / FLOW;
            let mut end = |x| Point::new(x, (WIDTH / 2.0 - 0.4) * rng.random_range(-1.0..1.0));
            let (near, far) = (end(0.5), end(LENGTH - 0.5));
            let (from, to) = if rng.random() { (near, far) } else { (far, near) };
            let pace = normal(rng, 1.2, 0.2).clamp(0.7, 1.7);
            // Those who entered before the start are already on their way.
            let velocity = approach(to - from, pace);
            let position = from - velocity * time.min(0.0);
            if (to - position).dot(&velocity) > 0.0 && (position - START).norm() > 2.0 {
                let body = Body { position, velocity, radius: PERSON_RADIUS };
                let (id, legs) = (walkers.len() as i64, vec![Leg { to, pause: 0.0 }]);
                let mut walker = Walker::new(id, body, pace, legs, Finish::Leave);
                (walker.enters_at, walker.share) = (time.max(1e-3), rng.random_range(0.5..1.0));
                walkers.push(walker);
            }
        }
        let mut walkers = Walkers::new(walkers, Manner::Lifelike);
        walkers.distract(DISTRACTED, seed);
        Self {
            robot_radius: ROBOT_RADIUS,
            person_radius: PERSON_RADIUS,
            time_limit: TIME_LIMIT,
            base: Base::GO1,
            walls: Walls::room(LENGTH, WIDTH),
            body_hits_walls: true,
            ..Self::open(format!("corridor {seed}"), START, GOAL, Crowd::Simulated(walkers))
        }
    }
}
