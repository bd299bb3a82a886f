//! The room of the paper's trials with a Go1.

use brne_navigator::Point;
use rand::Rng;

use super::description::Scene;
use crate::base::Base;
use crate::crowd::{Crowd, Finish, Leg, Manner, Walker, Walkers};
use crate::random::{Random, Stream, normal, random};
use crate::sensing::{Sensor, Sensors};
use crate::steering::Body;
use crate::walls::Walls;

const LENGTH: f64 = 9.0;
const WIDTH: f64 = 3.0;
const START: Point = Point::new(0.9, 0.0);
const GOAL: Point = Point::new(8.1, 0.0);
const ROBOT_RADIUS: f64 = 0.35;
const PERSON_RADIUS: f64 = 0.25;
/// People head for places at least this many metres from the walls.
const BORDER: f64 = 0.45;
/// Legs in an itinerary, which then repeats. They take a few minutes.
const LEGS: usize = 24;

impl Scene {
    /// The most people that fit in the atrium.
    pub const ATRIUM_CAPACITY: usize = 16;

    /// A Go1 with a ZED crosses a closed room of 3 m by 9 m. People, by default 4 to 10 of them,
    /// walk from end to end for ever, now and then stopping on the way, and give way to the robot.
    pub fn atrium(seed: u64, people: Option<usize>) -> Self {
        let rng = &mut random(seed, Stream::Scene);
        let count = people.unwrap_or(4 + (seed % 7) as usize).min(Self::ATRIUM_CAPACITY);
        let walkers = (0..).zip(places(count, rng)).map(|(id, place)| walker(id, place, rng));
        let crowd = Crowd::Simulated(Walkers::new(walkers.collect(), Manner::Lifelike));
        Self {
            robot_radius: ROBOT_RADIUS,
            person_radius: PERSON_RADIUS,
            time_limit: 90.0,
            base: Base::GO1,
            sensors: Sensors::only(Sensor::ZED),
            walls: Walls::room(LENGTH, WIDTH),
            body_hits_walls: true,
            ..Self::open(format!("atrium {seed} ({count} people)"), START, GOAL, crowd)
        }
    }
}

fn place(from_x: f64, to_x: f64, rng: &mut Random) -> Point {
    let half = WIDTH / 2.0 - BORDER;
    Point::new(rng.random_range(from_x..to_x), rng.random_range(-half..half))
}

/// Starting places clear of each other and of the robot.
fn places(count: usize, rng: &mut Random) -> Vec<Point> {
    let mut places: Vec<Point> = Vec::new();
    while places.len() < count {
        let candidate = place(START.x + 1.3, LENGTH - BORDER, rng);
        if places.iter().all(|other| (other - candidate).norm() > 2.4 * PERSON_RADIUS) {
            places.push(candidate);
        }
    }
    places
}

fn walker(id: i64, position: Point, rng: &mut Random) -> Walker {
    let mut itinerary = Vec::new();
    let first_end = rng.random_range(0..2);
    for leg in 0..LEGS {
        if rng.random_bool(0.15) {
            let to = place(2.0, LENGTH - 2.0, rng);
            itinerary.push(Leg { to, pause: rng.random_range(1.0..5.0) });
        }
        let near_end = place(BORDER, 1.6, rng);
        let x = if leg % 2 == first_end { near_end.x } else { LENGTH - near_end.x };
        itinerary.push(Leg { to: Point::new(x, near_end.y), pause: rng.random_range(0.0..1.0) });
    }
    let pace = normal(rng, 1.1, 0.2).clamp(0.6, 1.5);
    let body = Body { position, velocity: Point::zeros(), radius: PERSON_RADIUS };
    let mut walker = Walker::new(id, body, pace, itinerary, Finish::Repeat);
    walker.share = rng.random_range(0.5..1.0);
    walker
}
