//! Generated crowds that ignore the robot, as dense and fast as real ones get.

use std::f64::consts::TAU;

use brne_navigator::Point;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::crossing::Trip;
use super::description::Scene;
use crate::crowd::{Finish, Leg, Manner, Walker, Walkers};
use crate::geometry::{direction, left_of};
use crate::random::{Random, Stream, normal, random};
use crate::steering::{Body, approach};

/// Seconds for which the crowd walks before the robot may start, and in all.
const WARM_UP: f64 = 16.0;
const DURATION: f64 = 85.0;
/// People enter and leave this many metres from the centre.
const EDGE: f64 = 9.0;
/// The robot starts and ends this many metres from the centre, away from where people appear.
const TRIP_RADIUS: f64 = 6.5;
/// Metres between people who walk together.
const ABREAST: f64 = 0.65;

/// One kind of crowd.
struct Pattern {
    name: &'static str,
    /// The directions in which streams walk, in turns; none means every direction.
    streams: &'static [f64],
    /// Half the width of a stream, in metres.
    half_width: f64,
    /// The chances that a party is two to four people, and that it stops or turns on the way.
    groups: f64,
    wanderers: f64,
}

const PATTERNS: [Pattern; 5] = [
    Pattern {
        name: "two-way flow",
        streams: &[0.0, 0.5],
        half_width: 4.5,
        groups: 0.2,
        wanderers: 0.05,
    },
    Pattern {
        name: "crossing flows",
        streams: &[0.0, 0.25, 0.5, 0.75],
        half_width: 3.5,
        groups: 0.2,
        wanderers: 0.05,
    },
    Pattern {
        name: "groups",
        streams: &[0.0, 0.1, 0.5, 0.6],
        half_width: 4.5,
        groups: 0.8,
        wanderers: 0.15,
    },
    Pattern { name: "square", streams: &[], half_width: 5.0, groups: 0.3, wanderers: 0.6 },
    Pattern {
        name: "one-way flow",
        streams: &[0.0],
        half_width: 4.5,
        groups: 0.3,
        wanderers: 0.05,
    },
];

impl Scene {
    /// The most people that a dense scene holds at once.
    pub const DENSE_CAPACITY: usize = 200;

    /// The robot goes 13 m through people who avoid each other but not it, by default 25 to 50 at
    /// once. The seed picks a one-way or two-way flow, crossing flows, groups, or a square in
    /// which people stop and turn.
    pub fn dense(seed: u64, people: Option<usize>) -> Self {
        let rng = &mut random(seed, Stream::Scene);
        let pattern = &PATTERNS[(seed % PATTERNS.len() as u64) as usize];
        let count = people.unwrap_or(rng.random_range(25..=50)).min(Self::DENSE_CAPACITY);
        let mut crowd = Walkers::new(pattern.arrivals(count, rng), Manner::Lifelike);
        crowd.capacity = count;
        let recording = crowd.record(DURATION);

        let mut propose = || {
            let start = direction(rng.random_range(0.0..TAU)) * TRIP_RADIUS;
            Trip { time: WARM_UP + rng.random_range(0.0..8.0), start, goal: -start }
        };
        let fair = (0..1000).map(|_| propose()).find(|trip| trip.is_fair(&recording));
        let name = format!("dense {seed} ({}, {count} people)", pattern.name);
        fair.unwrap_or_else(propose).scene(name, &recording)
    }
}

impl Pattern {
    /// Enough people to keep `count` of them on their way.
    fn arrivals(&self, count: usize, rng: &mut Random) -> Vec<Walker> {
        let seconds_each = 2.0 * EDGE / 1.3 / count as f64;
        let mut walkers = Vec::new();
        let mut time = 0.0;
        while count > 0 && time < DURATION {
            let size = if rng.random_bool(self.groups) {
                *[2, 2, 2, 3, 3, 4].choose(rng).unwrap_or(&2)
            } else {
                1
            };
            time += seconds_each * f64::from(size) * rng.random_range(0.0..2.0);
            let (entrance, legs) = self.route(rng);
            let pace = if size == 1 { normal(rng, 1.35, 0.25) } else { normal(rng, 1.2, 0.15) }
                .clamp(0.7, 2.0);
            let velocity = approach(legs[0].to - entrance, pace);
            for member in 0..size {
                let aside = left_of(velocity).normalize()
                    * ABREAST
                    * (f64::from(member) - f64::from(size - 1) / 2.0);
                let itinerary = legs.iter().map(|leg| Leg { to: leg.to + aside, ..*leg }).collect();
                let body = Body { position: entrance + aside, velocity, radius: 0.22 };
                let mut walker =
                    Walker::new(walkers.len() as i64, body, pace, itinerary, Finish::Leave);
                walker.enters_at = time;
                walkers.push(walker);
            }
        }
        walkers
    }

    fn heading(&self, rng: &mut Random) -> Point {
        direction(TAU * self.streams.choose(rng).copied().unwrap_or_else(|| rng.random()))
    }

    /// Where a party enters, and where it goes.
    fn route(&self, rng: &mut Random) -> (Point, Vec<Leg>) {
        let mut ahead = self.heading(rng);
        let lane = rng.random_range(-self.half_width..self.half_width);
        let entrance = left_of(ahead) * lane - ahead * EDGE;
        let mut legs = Vec::new();
        if rng.random_bool(self.wanderers) {
            let to = left_of(ahead) * lane + ahead * rng.random_range(-5.0..5.0);
            legs.push(Leg { to, pause: rng.random_range(-3.0..8.0_f64).max(0.0) });
            ahead = self.heading(rng);
        }
        let lane = normal(rng, lane, 1.5).clamp(-self.half_width, self.half_width);
        legs.push(Leg { to: left_of(ahead) * lane + ahead * EDGE, pause: 0.0 });
        (entrance, legs)
    }
}
