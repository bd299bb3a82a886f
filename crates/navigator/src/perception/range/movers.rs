//! Decides which of the small things in a scan are moving.
//!
//! A change of position is not enough: the visible end of a wall at a grazing angle slides along
//! with the robot. Something has moved only if it is in space that was seen to be empty or has left
//! its old place empty, and if neither place holds something at both times.

use std::collections::VecDeque;
use std::sync::Arc;

use super::beams::Beams;
use super::noise::RangeNoise;
use super::obstacle_grid::Suspect;
use super::pieces::Figure;
use crate::geometry::Point;
use crate::perception::tracker::Filter;

/// s for which a suspect's sightings are kept, and for which it may go unseen.
const HISTORY: f64 = 1.2;
const MAX_UNSEEN: f64 = 0.45;
/// s between the sightings that are kept, which bounds the work for a fast sensor.
const SIGHTING_SPACING: f64 = 0.06;
/// m from its predicted place within which a suspect is looked for, at least and at most.
const LEAST_GATE: f64 = 0.35;
const MOST_GATE: f64 = 0.7;
/// Sightings, and hits in the last of them, that it takes to call something moving.
const LEAST_SIGHTINGS: usize = 3;
const LEAST_HITS: usize = 3;
/// m that it must have gone, and its least speed, m/s.
const LEAST_TRAVEL: f64 = 0.2;
const LEAST_SPEED: f64 = 0.25;
/// m by which a sighting on the way may be off a steady walk.
const MOST_WOBBLE: f64 = 0.25;
/// Hits of one sighting that are tested.
const TESTED_HITS: usize = 8;

/// Something that has proved to be moving.
pub(super) struct Mover {
    pub suspect: Suspect,
    pub filter: Filter,
}

pub(super) enum Verdict {
    Moving(Mover),
    /// An obstacle for now.
    Watched(Suspect),
}

#[derive(Debug, Default)]
pub(super) struct Movers {
    watched: Vec<Watched>,
    next_suspect: Suspect,
}

#[derive(Debug)]
struct Watched {
    suspect: Suspect,
    filter: Filter,
    /// Oldest first.
    sightings: VecDeque<Sighting>,
}

#[derive(Debug)]
struct Sighting {
    beams: Arc<Beams>,
    centre: Point,
    points: Vec<Point>,
}

impl Movers {
    /// Follows the `figures` of a new scan, and gives a verdict on each.
    pub fn judge(
        &mut self,
        figures: &[Figure],
        beams: &Arc<Beams>,
        noise: &RangeNoise,
    ) -> Vec<Verdict> {
        self.watched.retain(|watched| beams.stamp - watched.filter.stamp <= MAX_UNSEEN);
        let matches = self.match_up(figures, beams.stamp);
        let mut before: Vec<Option<Watched>> = self.watched.drain(..).map(Some).collect();
        let mut verdicts = Vec::new();
        for (figure, found) in figures.iter().zip(matches) {
            let (sighting, variance) = (Sighting::of(figure, beams), figure.variance(noise));
            let mut watched = match found.and_then(|index| before[index].take()) {
                Some(mut watched) => {
                    watched.filter = watched.filter.predicted(beams.stamp);
                    watched.filter.correct(sighting.centre, variance);
                    watched
                }
                None => {
                    self.next_suspect += 1;
                    let filter = Filter::new(beams.stamp, sighting.centre, variance, None);
                    Watched { suspect: self.next_suspect, filter, sightings: VecDeque::new() }
                }
            };
            let Watched { suspect, filter, .. } = watched;
            if figure.hits().count() >= LEAST_HITS && watched.has_moved_to(&sighting, noise) {
                verdicts.push(Verdict::Moving(Mover { suspect, filter }));
            } else {
                watched.remember(sighting);
                self.watched.push(watched);
                verdicts.push(Verdict::Watched(suspect));
            }
        }
        self.watched.extend(before.into_iter().flatten());
        verdicts
    }

    /// Stops watching the suspects that are within `distance` of a person at `place`, and gives them.
    pub fn take_near(&mut self, place: Point, distance: f64, stamp: f64) -> Vec<Suspect> {
        let is_near =
            |it: &mut Watched| (it.filter.predicted(stamp).position - place).norm() < distance;
        self.watched.extract_if(.., is_near).map(|watched| watched.suspect).collect()
    }

    /// For each figure, the index of the suspect that it is. The nearest pairs are matched first.
    fn match_up(&self, figures: &[Figure], stamp: f64) -> Vec<Option<usize>> {
        let centres: Vec<Point> = figures.iter().map(Figure::centre).collect();
        let mut pairs = Vec::new();
        for (index, watched) in self.watched.iter().enumerate() {
            let expected = watched.filter.predicted(stamp);
            let gate = (LEAST_GATE + expected.position_variance.sqrt()).min(MOST_GATE);
            for (figure, centre) in centres.iter().enumerate() {
                let squared = (centre - expected.position).norm_squared();
                pairs.extend((squared < gate * gate).then_some((squared, index, figure)));
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut matches, mut taken) = (vec![None; figures.len()], vec![false; self.watched.len()]);
        for (_, index, figure) in pairs {
            if matches[figure].is_none() && !std::mem::replace(&mut taken[index], true) {
                matches[figure] = Some(index);
            }
        }
        matches
    }
}

impl Watched {
    fn remember(&mut self, sighting: Sighting) {
        let now = sighting.beams.stamp;
        self.sightings.retain(|old| now - old.beams.stamp <= HISTORY);
        if self.sightings.back().is_none_or(|last| now - last.beams.stamp >= SIGHTING_SPACING) {
            self.sightings.push_back(sighting);
        }
    }

    fn has_moved_to(&self, now: &Sighting, noise: &RangeNoise) -> bool {
        let starts = (self.sightings.len() + 2).saturating_sub(LEAST_SIGHTINGS);
        self.filter.velocity.norm() >= LEAST_SPEED
            && (0..starts).any(|start| {
                self.walks_steadily(start, now) && has_left(&self.sightings[start], now, noise)
            })
    }

    /// Whether the sightings from number `start` up to `now` are those of a steady walk.
    fn walks_steadily(&self, start: usize, now: &Sighting) -> bool {
        let then = &self.sightings[start];
        let (travel, elapsed) = (now.centre - then.centre, now.beams.stamp - then.beams.stamp);
        let is_on_the_way = |sighting: &Sighting| {
            let share = (sighting.beams.stamp - then.beams.stamp) / elapsed;
            let off = (then.centre + travel * share - sighting.centre).norm();
            off <= MOST_WOBBLE.min(travel.norm() / 3.0)
        };
        travel.norm() >= LEAST_TRAVEL.max(LEAST_SPEED * elapsed)
            && self.sightings.range(start..).all(is_on_the_way)
    }
}

impl Sighting {
    fn of(figure: &Figure, beams: &Arc<Beams>) -> Self {
        let every = figure.hits().count().div_ceil(TESTED_HITS);
        let points = figure.hits().step_by(every).map(|hit| hit.point).collect();
        Self { beams: beams.clone(), centre: figure.centre(), points }
    }

    /// The shares of its points that `other` sees through, and that it has hits on.
    fn as_seen_by(&self, other: &Beams, noise: &RangeNoise) -> (f64, f64) {
        let (mut empty, mut occupied) = (0.0, 0.0);
        for &point in &self.points {
            let tolerance = noise.tolerance((point - other.origin).norm());
            empty += f64::from(other.sees_through(point, tolerance / 2.0, tolerance));
            occupied += f64::from(other.hits_near(point, tolerance / 2.0));
        }
        (empty / self.points.len() as f64, occupied / self.points.len() as f64)
    }
}

/// Whether what was seen `then` has really left its place for the one that it has `now`.
fn has_left(then: &Sighting, now: &Sighting, noise: &RangeNoise) -> bool {
    let (vacated, still_there) = then.as_seen_by(&now.beams, noise);
    let (entered, there_before) = now.as_seen_by(&then.beams, noise);
    vacated.max(entered) >= 0.4 && still_there.max(there_before) <= 0.6
}
