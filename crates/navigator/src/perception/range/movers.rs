//! Follows the small things in a scan that are not yet known to be people, until they prove to move.

use std::sync::Arc;

use super::beams::Beams;
use super::noise::RangeNoise;
use super::obstacle_grid::{ObstacleGrid, Suspect};
use super::pieces::Figure;
use super::trail::{LEAST_SPEED, Trail};
use crate::geometry::Point;
use crate::perception::tracker::Filter;

/// s for which a suspect may go unseen.
const MAX_UNSEEN: f64 = 0.9;
/// m from its predicted place within which a suspect is looked for, at least and at most.
const LEAST_GATE: f64 = 0.35;
const MOST_GATE: f64 = 0.9;

/// Something small that may be moving.
#[derive(Debug)]
pub(super) struct Watched {
    pub suspect: Suspect,
    pub filter: Filter,
    pub trail: Trail,
}

pub(super) enum Verdict {
    Moving(Watched),
    /// An obstacle for now.
    Undecided(Suspect),
}

#[derive(Debug, Default)]
pub(super) struct Movers {
    watched: Vec<Watched>,
    next_suspect: Suspect,
    /// Those in the newest scan that seem to be walking, though it is not proved.
    unproved: Vec<Filter>,
}

impl Movers {
    /// Follows the `figures` of a new scan, and gives a verdict on each.
    pub fn judge(
        &mut self,
        figures: &[Figure],
        scan: &Arc<Beams>,
        grid: &ObstacleGrid,
        noise: &RangeNoise,
    ) -> Vec<Verdict> {
        self.watched.retain(|watched| scan.stamp - watched.filter.stamp <= MAX_UNSEEN);
        let matches = self.match_up(figures, scan.stamp);
        let mut before: Vec<Option<Watched>> = self.watched.drain(..).map(Some).collect();
        let mut verdicts = Vec::new();
        self.unproved.clear();
        for (figure, found) in figures.iter().zip(matches) {
            let (centre, variance) = (figure.centre(), figure.variance(noise));
            let mut watched = match found.and_then(|index| before[index].take()) {
                Some(mut watched) => {
                    watched.filter = watched.filter.predicted(scan.stamp);
                    watched.filter.correct(centre, variance);
                    watched
                }
                None => {
                    self.next_suspect += 1;
                    let filter = Filter::new(scan.stamp, centre, variance, None);
                    Watched { suspect: self.next_suspect, filter, trail: Trail::default() }
                }
            };
            watched.trail.add(figure, scan);
            let is_fast_enough = watched.filter.velocity.norm() >= LEAST_SPEED;
            let is_obstructed = |from, to| grid.obstructs(from, to, watched.suspect);
            if is_fast_enough && watched.trail.is_a_walk(noise, is_obstructed) {
                verdicts.push(Verdict::Moving(watched));
            } else {
                if is_fast_enough && watched.trail.may_be_a_walk(noise) {
                    self.unproved.push(watched.filter);
                }
                verdicts.push(Verdict::Undecided(watched.suspect));
                self.watched.push(watched);
            }
        }
        self.watched.extend(before.into_iter().flatten());
        verdicts
    }

    pub fn unproved(&self) -> &[Filter] {
        &self.unproved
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
            let gate = (LEAST_GATE + 1.5 * expected.position_variance.sqrt()).min(MOST_GATE);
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
