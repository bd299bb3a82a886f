//! The last places of something in a scan, and whether they are those of a walker.
//!
//! A change of position is not enough: the visible end of a wall at a grazing angle slides along
//! with the robot, and a dark or shiny surface comes and goes. A walker is in space that was seen to
//! be empty or has left its old place empty, and its places hold nothing at other times.

use std::collections::VecDeque;
use std::sync::Arc;

use super::beams::{Beams, Passage};
use super::noise::RangeNoise;
use super::pieces::Figure;
use crate::geometry::{Point, direction};

/// s for which sightings are kept, and between those kept, which bounds the work for a fast sensor.
const HISTORY: f64 = 1.6;
const SPACING: f64 = 0.06;
/// Hits of one sighting that are tested.
const TESTED_HITS: usize = 6;
/// Sightings, and hits in all of them, that a walk needs.
const LEAST_SIGHTINGS: usize = 3;
const LEAST_HITS: usize = 8;
/// m that it must have gone: at least, and where the evidence is weaker.
const LEAST_TRAVEL: f64 = 0.2;
const LONG_TRAVEL: f64 = 0.6;
/// A plain walk has this many sightings and is within this range (m). From one sighting to the next
/// it is lost for no longer than this (s), and goes back by no more than this (m).
const PLAIN_SIGHTINGS: usize = 5;
const PLAIN_RANGE: f64 = 3.5;
const PLAIN_GAP: f64 = 0.2;
const PLAIN_SETBACK: f64 = 0.1;
/// m within which even a dark surface gives a return, so that a short way is proof enough.
const CLOSE_RANGE: f64 = 1.5;
/// m by which its line is extended each way to look for a wall or a railing that it is part of.
const LINE_BEYOND: f64 = 2.0;
/// m/s
pub(super) const LEAST_SPEED: f64 = 0.3;
/// m by which a sighting may be off a steady walk. One leg is often all that shows.
const MOST_WOBBLE: f64 = 0.4;
/// m from a walker's centre beyond which there are no legs of theirs.
const LEG_REACH: f64 = 0.45;
/// m within which a hit at another time counts as at the same place.
const SAME_PLACE: f64 = 0.15;
/// The share of its places that may hold something at other times, as when walkers follow in file.
const MOST_OCCUPIED: f64 = 0.4;
/// The share at which a track is ended for it.
const SURELY_OCCUPIED: f64 = 0.6;

#[derive(Debug, Default)]
pub(super) struct Trail {
    /// Oldest first. The last is the newest, however soon it came after the one before.
    sightings: VecDeque<Sighting>,
}

#[derive(Debug)]
struct Sighting {
    /// The scan, without the hits on known people.
    scan: Arc<Beams>,
    centre: Point,
    hits: usize,
    points: Vec<Point>,
}

impl Trail {
    pub fn add(&mut self, figure: &Figure, scan: &Arc<Beams>) {
        let stamp_from_end =
            |back: usize| self.sightings.iter().nth_back(back).map(Sighting::stamp);
        if stamp_from_end(0)
            .zip(stamp_from_end(1))
            .is_some_and(|(last, before)| last - before < SPACING)
        {
            self.sightings.pop_back();
        }
        self.sightings.retain(|old| scan.stamp - old.stamp() <= HISTORY);
        let hits = figure.hits().count();
        let points =
            figure.hits().step_by(hits.div_ceil(TESTED_HITS)).map(|hit| hit.point).collect();
        self.sightings.push_back(Sighting {
            scan: scan.clone(),
            centre: figure.centre(),
            hits,
            points,
        });
    }

    /// Whether the newest sighting ends a walk. `is_obstructed` says whether anything else stands on
    /// the line between two places.
    pub fn is_a_walk(
        &self,
        noise: &RangeNoise,
        is_obstructed: impl Fn(Point, Point) -> bool,
    ) -> bool {
        let Some(now) = self.sightings.back() else { return false };
        let is_proof = |start: usize| {
            let then = &self.sightings[start];
            let is_plain = self.is_plain_from(start);
            now.proves_a_move_from(then, noise, |from, to| !is_plain && is_obstructed(from, to))
        };
        self.steady_starts().any(is_proof) && self.occupied_share(noise) <= MOST_OCCUPIED
    }

    /// Whether it would be a walk on any evidence at all that a place of it was empty.
    pub fn may_be_a_walk(&self, noise: &RangeNoise) -> bool {
        let Some(now) = self.sightings.back() else { return false };
        let has_moved = |start: usize| {
            let then = &self.sightings[start];
            then.passage_in(now, noise).max(now.passage_in(then, noise)) != Passage::Blocked
        };
        self.steady_starts().any(has_moved)
    }

    /// The numbers of the sightings from which it has gone steadily up to the newest.
    fn steady_starts(&self) -> impl Iterator<Item = usize> {
        let starts = 0..(self.sightings.len() + 1).saturating_sub(LEAST_SIGHTINGS);
        starts.filter(|&start| self.is_steady_from(start))
    }

    /// Whether the sightings from number `start` on are a walk even among other things: near, long
    /// and unbroken, and not keeping pace with the sensor as a glint on a shiny wall does.
    fn is_plain_from(&self, start: usize) -> bool {
        let (then, now) = (&self.sightings[start], &self.sightings[self.sightings.len() - 1]);
        let travel = now.centre - then.centre;
        let past_the_sensor = travel - (now.scan.origin - then.scan.origin);
        let follows = |(a, b): (&Sighting, &Sighting)| {
            b.stamp() - a.stamp() < PLAIN_GAP
                && (b.centre - a.centre).dot(&direction(travel)) > -PLAIN_SETBACK
        };
        self.sightings.len() - start >= PLAIN_SIGHTINGS
            && (now.centre - now.scan.origin).norm() < PLAIN_RANGE
            && travel.norm() >= LONG_TRAVEL
            && past_the_sensor.norm() >= 0.75 * travel.norm()
            && self.sightings.range(start..).zip(self.sightings.range(start + 1..)).all(follows)
    }

    /// Whether the sightings from number `start` on are those of a steady walk.
    fn is_steady_from(&self, start: usize) -> bool {
        let (then, now) = (&self.sightings[start], &self.sightings[self.sightings.len() - 1]);
        let (travel, elapsed) = (now.centre - then.centre, now.stamp() - then.stamp());
        let is_on_the_way = |sighting: &Sighting| {
            let expected = then.centre + travel * ((sighting.stamp() - then.stamp()) / elapsed);
            (expected - sighting.centre).norm() <= MOST_WOBBLE.min(travel.norm() / 2.5)
        };
        travel.norm() >= LEAST_TRAVEL.max(LEAST_SPEED * elapsed)
            && self.sightings.range(start..).map(|sighting| sighting.hits).sum::<usize>()
                >= LEAST_HITS
            && self.sightings.range(start..).all(is_on_the_way)
    }

    /// Whether something that was taken for a walker has turned out to slide along a surface.
    pub fn runs_along_something(&self, noise: &RangeNoise) -> bool {
        self.occupied_share(noise) > SURELY_OCCUPIED
    }

    /// The share of its places that hold something while it is elsewhere. A place that some scan has
    /// seen through does not, even if it is right beside a wall.
    fn occupied_share(&self, noise: &RangeNoise) -> f64 {
        let (mut tested, mut occupied) = (0.0, 0.0);
        for sighting in &self.sightings {
            let is_elsewhere =
                |other: &&Sighting| (other.centre - sighting.centre).norm() >= LEG_REACH;
            let others = || self.sightings.iter().filter(is_elsewhere);
            let has_hit = |other: &&Sighting| {
                sighting.points.iter().any(|&at| other.scan.hits_near(at, SAME_PLACE))
            };
            let is_occupied = || {
                3 * others().filter(has_hit).count() >= others().count()
                    && others().all(|other| sighting.passage_in(other, noise) != Passage::Seen)
            };
            if others().next().is_some() {
                tested += 1.0;
                occupied += f64::from(is_occupied());
            }
        }
        occupied / f64::max(tested, 1.0)
    }
}

impl Sighting {
    fn stamp(&self) -> f64 {
        self.scan.stamp
    }

    /// The weaker the evidence that either place was empty at the other time, the longer the move
    /// must be, and the more of its line must be free of other things.
    fn proves_a_move_from(
        &self,
        then: &Self,
        noise: &RangeNoise,
        is_obstructed: impl Fn(Point, Point) -> bool,
    ) -> bool {
        let (travel, range) = (self.centre - then.centre, (self.centre - self.scan.origin).norm());
        let is_open = |beyond: f64| {
            let extension = direction(travel) * beyond;
            !is_obstructed(then.centre - extension, self.centre + extension)
        };
        let (is_long, beats_noise) =
            (travel.norm() >= LONG_TRAVEL, travel.norm() >= 2.0 * noise.tolerance(range));
        let (left, entered) = (then.passage_in(self, noise), self.passage_in(then, noise));
        match left.max(entered) {
            Passage::Seen if left == entered => beats_noise,
            Passage::Seen if is_long => is_open(0.0),
            Passage::Seen => beats_noise && is_open(LINE_BEYOND),
            Passage::NoReturn => (is_long || range < CLOSE_RANGE) && is_open(LINE_BEYOND),
            Passage::Blocked => false,
        }
    }

    /// How the scan of `other` passes through at least two in five of this sighting's points.
    fn passage_in(&self, other: &Self, noise: &RangeNoise) -> Passage {
        let passage = |&point: &Point| {
            let tolerance = noise.tolerance((point - other.scan.origin).norm());
            other.scan.passage(point, tolerance / 2.0, tolerance)
        };
        let mut passages: Vec<Passage> = self.points.iter().map(passage).collect();
        passages.sort();
        passages[passages.len() * 3 / 5]
    }
}
