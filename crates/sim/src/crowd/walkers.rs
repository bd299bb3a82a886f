//! Simulated people, who follow an itinerary and avoid each other, the walls and the furniture.

use brne_navigator::Point;
use nalgebra::Rotation2;
use rand::Rng;

use super::attention::Attention;
use super::person::Person;
use super::recorded::{RecordedCrowd, Track};
use crate::furniture::Furniture;
use crate::hull::Hull;
use crate::random::{Stream, random};
use crate::steering::{Avoidance, Body, Intent, Neighbour, ORCA_MARGIN, approach};
use crate::walls::Walls;

/// Within this many metres, a place counts as reached.
const REACH: f64 = 0.5;
/// Seconds that people take to act on a change of mind, and their greatest acceleration in m/s².
const REACTION: f64 = 0.4;
const MAX_ACCELERATION: f64 = 3.5;
/// Metres that people like to keep free round every body.
const COMFORT: f64 = 0.06;
/// How much faster than their own pace people will go to get out of the way.
const HURRY: f64 = 1.3;
/// Someone held up bears right at this rate in rad/s, and after `PATIENCE` seconds goes elsewhere.
const SIDESTEP_RATE: f64 = 0.7;
const PATIENCE: f64 = 2.5;

/// The rule by which simulated people avoid each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CrowdModel {
    /// Optimal reciprocal collision avoidance.
    Orca,
    /// The social force model.
    SocialForce,
}

/// How people move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Manner {
    /// As in the paper's circle: they change velocity at once and look 5 s ahead.
    Ideal,
    /// With inertia, a shorter look ahead, and ways out of a jam.
    Lifelike,
}

impl Manner {
    /// The body with the room that people leave round it.
    fn padded(self, body: Body) -> Body {
        let margin = if self == Self::Ideal { ORCA_MARGIN } else { COMFORT };
        Body { radius: body.radius + margin, ..body }
    }
}

/// A place to walk to, and the seconds to stand there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub to: Point,
    pub pause: f64,
}

/// What someone does at the end of their itinerary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finish {
    Stay,
    Leave,
    Repeat,
}

#[derive(Clone, Debug)]
pub(crate) struct Walker {
    id: i64,
    body: Body,
    pace: f64,
    itinerary: Vec<Leg>,
    finish: Finish,
    pub enters_at: f64,
    /// The part of avoiding the robot that this person takes on.
    pub share: f64,
    attention: Attention,
    leg: usize,
    stands_until: f64,
    held_up_for: f64,
    intended: Point,
}

impl Walker {
    /// Someone who is there from time 0. The itinerary is not empty.
    pub fn new(id: i64, body: Body, pace: f64, itinerary: Vec<Leg>, finish: Finish) -> Self {
        Self {
            id,
            body,
            pace,
            itinerary,
            finish,
            enters_at: 0.0,
            share: 0.5,
            attention: Attention::Total,
            leg: 0,
            stands_until: f64::NEG_INFINITY,
            held_up_for: 0.0,
            intended: body.velocity,
        }
    }

    fn has_left(&self) -> bool {
        self.leg == self.itinerary.len()
    }

    fn offset_to_target(&self) -> Point {
        self.itinerary[self.leg].to - self.body.position
    }

    fn intent(&mut self, time: f64, step: f64, manner: Manner) -> Intent {
        let direct = approach(self.offset_to_target(), self.pace);
        if manner == Manner::Ideal {
            return Intent { velocity: direct, max_speed: self.pace, step };
        }
        let wanted = if time < self.stands_until { Point::zeros() } else { direct };
        let is_held_up = self.body.velocity.dot(&wanted) < 0.3 * wanted.norm_squared();
        let change = if is_held_up { step } else { -step };
        self.held_up_for = (self.held_up_for + change).clamp(0.0, PATIENCE);
        let sidestep = Rotation2::new(-SIDESTEP_RATE * (self.held_up_for - REACTION).max(0.0));
        self.intended += (sidestep * wanted - self.intended) * (step / REACTION).min(1.0);
        Intent { velocity: self.intended, max_speed: self.pace * HURRY, step }
    }

    fn follow_itinerary(&mut self, time: f64) {
        let is_last = self.leg + 1 == self.itinerary.len();
        let reached = self.offset_to_target().norm() < REACH;
        let gives_up = self.held_up_for >= PATIENCE && (!is_last || self.finish == Finish::Repeat);
        if !(reached || gives_up) || (is_last && self.finish == Finish::Stay) {
            return;
        }
        if reached {
            self.stands_until = time + self.itinerary[self.leg].pause;
        }
        self.held_up_for = 0.0;
        self.leg = if is_last && self.finish == Finish::Repeat { 0 } else { self.leg + 1 };
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Walkers {
    pub model: CrowdModel,
    pub sees_robot: bool,
    /// People wait outside while this many are there.
    pub capacity: usize,
    manner: Manner,
    present: Vec<Walker>,
    /// In the order in which they enter.
    expected: Vec<Walker>,
}

impl Walkers {
    /// An ORCA crowd that sees the robot.
    pub fn new(mut walkers: Vec<Walker>, manner: Manner) -> Self {
        walkers.sort_by(|a, b| a.enters_at.total_cmp(&b.enters_at));
        let expected = walkers.split_off(walkers.partition_point(|w| w.enters_at <= 0.0));
        let (model, capacity) = (CrowdModel::Orca, usize::MAX);
        Self { model, sees_robot: true, capacity, manner, present: walkers, expected }
    }

    pub fn people(&self) -> impl Iterator<Item = Person> {
        self.present.iter().map(|walker| Person { id: walker.id, position: walker.body.position })
    }

    pub fn makes_room(&self, id: i64) -> bool {
        let mut all = self.present.iter().chain(&self.expected);
        self.sees_robot && all.any(|it| it.id == id && it.attention != Attention::Distracted)
    }

    /// Makes each person distracted with the chance `share`. The others watch where they go.
    pub fn distract(&mut self, share: f64, seed: u64) {
        let mut rng = random(seed, Stream::Attention);
        for walker in self.present.iter_mut().chain(&mut self.expected) {
            let is_distracted = rng.random::<f64>() < share;
            walker.attention =
                if is_distracted { Attention::Distracted } else { Attention::Watchful };
        }
    }

    pub fn step(
        &mut self,
        time: f64,
        step: f64,
        robot: Option<(Hull, Point)>,
        walls: &Walls,
        furniture: &Furniture,
    ) {
        let avoidance = match (self.model, self.manner) {
            (CrowdModel::Orca, Manner::Ideal) => Avoidance::STANDARD_ORCA,
            (CrowdModel::Orca, Manner::Lifelike) => Avoidance::Orca { horizon: 2.0 },
            (CrowdModel::SocialForce, _) => Avoidance::SocialForce,
        };
        let robot = robot.filter(|_| self.sees_robot);
        let bodies: Vec<Body> =
            self.present.iter().map(|walker| self.manner.padded(walker.body)).collect();
        let fixed_around = |centre, range| {
            let mut points = walls.around(centre, range);
            points.extend(furniture.around_person(centre, range));
            points
        };
        for (index, walker) in self.present.iter_mut().enumerate() {
            let robot = robot.map(|(hull, velocity)| {
                let radius = hull.radius_seen_from(walker.body.position, walker.body.radius);
                self.manner.padded(Body { position: hull.centre(), velocity, radius })
            });
            let robot = robot.filter(|robot| walker.attention.notices(&walker.body, robot, walls));
            let intent = walker.intent(time, step, self.manner);
            let others = (bodies.iter().enumerate().filter(|(other, _)| *other != index))
                .map(|(_, &body)| Neighbour { body, share: 0.5 })
                .chain(robot.map(|body| Neighbour { body, share: walker.share }));
            let chosen = avoidance.velocity(&bodies[index], intent, others, fixed_around);
            let body = &mut walker.body;
            body.velocity = match self.manner {
                Manner::Ideal => chosen,
                Manner::Lifelike => {
                    body.velocity + (chosen - body.velocity).cap_magnitude(MAX_ACCELERATION * step)
                }
            };
            body.position += body.velocity * step;
            walker.follow_itinerary(time);
        }
        self.present.retain(|walker| !walker.has_left());
        self.admit(time + step);
    }

    /// Lets in those who are due and whose place of entry is free.
    fn admit(&mut self, time: f64) {
        let mut index = 0;
        while let Some(next) = self.expected.get(index) {
            if next.enters_at > time || self.present.len() >= self.capacity {
                return;
            }
            let is_in_the_way = |other: &Walker| {
                (other.body.position - next.body.position).norm()
                    < other.body.radius + next.body.radius
            };
            if self.present.iter().any(is_in_the_way) {
                index += 1;
            } else {
                self.present.push(self.expected.remove(index));
            }
        }
    }

    /// What these people do in `duration` seconds of open space with no robot.
    pub fn record(mut self, duration: f64) -> RecordedCrowd {
        const STEP: f64 = 0.1;
        let mut points = std::collections::BTreeMap::<i64, Vec<_>>::new();
        for tick in 0..=(duration / STEP).ceil() as usize {
            let time = tick as f64 * STEP;
            for person in self.people() {
                points.entry(person.id).or_default().push((time, person.position));
            }
            self.step(time, STEP, None, &Walls::default(), &Furniture::default());
        }
        RecordedCrowd::new(points.into_iter().map(|(id, points)| Track { id, points }))
    }

    /// People who go where the recorded ones went, at their pace, but make their own way.
    pub fn reenacting(recording: &RecordedCrowd, radius: f64) -> Self {
        /// Metres between the places that a person passes through.
        const SPACING: f64 = 2.0;
        let walker = |track: &Track| {
            let (first, last) = (track.span().0.max(0.0), track.span().1);
            let position = track.at(first)?;
            let mut itinerary: Vec<Leg> = Vec::new();
            let (mut from, mut length) = (position, 0.0);
            for &(time, to) in track.points.iter().filter(|(time, _)| *time > first) {
                if (to - from).norm() >= SPACING || time == last {
                    length += (to - from).norm();
                    itinerary.push(Leg { to, pause: 0.0 });
                    from = to;
                }
            }
            let pace = length / (last - first);
            let velocity = approach(itinerary.first()?.to - position, pace);
            let finish = if length < REACH { Finish::Stay } else { Finish::Leave };
            let body = Body { position, velocity, radius };
            // Even someone who only stood can step aside.
            let walker = Walker::new(track.id, body, pace.max(0.3), itinerary, finish);
            Some(Walker { enters_at: first, ..walker })
        };
        Self::new(recording.tracks().iter().filter_map(walker).collect(), Manner::Lifelike)
    }
}
