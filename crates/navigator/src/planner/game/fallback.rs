//! The way out that a plan leaves if nobody makes room.
//!
//! The robot is bound only to the start of a plan. After that it can change to any trajectory that
//! starts in much the same way. The regret of a start is what the best of those would cost in a world
//! where nobody yields, beyond the best of all.

use crate::geometry::Point;
use crate::planner::rollout::Rollout;
use crate::prediction::COMMITMENT;
use crate::snapshot::{Horizon, Snapshot};

/// s of cost for each metre by which two starts differ.
const MISMATCH_COST: f64 = 5.0;

/// The last step that the robot is bound to.
fn committed_steps(horizon: Horizon) -> usize {
    ((COMMITMENT / horizon.step).round() as usize).clamp(1, horizon.steps / 2)
}

#[derive(Default)]
pub(super) struct Fallbacks {
    steps: usize,
    /// The feasible rollouts, cheapest first if nobody yields.
    candidates: Vec<Candidate>,
}

struct Candidate {
    rollout: usize,
    start: Start,
    /// s beyond the cheapest.
    cost: f64,
}

/// Where the robot is when it is free again, and where its velocity would take it in half as long again.
struct Start([Point; 2]);

impl Start {
    fn of(rollout: &Rollout, steps: usize) -> Self {
        let (before, place) = (rollout.points[steps - 1], rollout.points[steps]);
        Self([place, place + (place - before) * steps as f64 / 2.0])
    }

    fn distance(&self, other: &Self) -> f64 {
        ((self.0[0] - other.0[0]).norm_squared() + (self.0[1] - other.0[1]).norm_squared()).sqrt()
    }
}

impl Fallbacks {
    /// `costs` are those of the rollouts if nobody yields.
    pub fn new(snapshot: &Snapshot, rollouts: &[Rollout], costs: &[f64]) -> Self {
        let steps = committed_steps(snapshot.horizon());
        let cheapest = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let candidate = |rollout: usize| Candidate {
            rollout,
            start: Start::of(&rollouts[rollout], steps),
            cost: costs[rollout] - cheapest,
        };
        let feasible = (0..rollouts.len()).filter(|&rollout| costs[rollout].is_finite());
        let mut candidates: Vec<Candidate> = feasible.map(candidate).collect();
        candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        Self { steps, candidates }
    }

    /// The index of the best way out of `rollout`, and the regret in seconds.
    pub fn of(&self, rollout: &Rollout) -> (usize, f64) {
        let (start, mut best) = (Start::of(rollout, self.steps), (0, f64::INFINITY));
        for candidate in &self.candidates {
            if candidate.cost >= best.1 {
                break;
            }
            let regret = candidate.cost + MISMATCH_COST * start.distance(&candidate.start);
            if regret < best.1 {
                best = (candidate.rollout, regret);
            }
        }
        best
    }
}
