//! The figures of many runs together.

use serde::Serialize;

use crate::drive::Run;
use crate::score::{End, Score};
use crate::statistics::{Durations, Spread};

/// Counts are totals. A spread is over the runs, unless it says that it is over steps or ticks.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The number of runs.
    pub runs: usize,
    /// Runs that arrived without a collision.
    pub clean: usize,
    /// Runs that did not arrive.
    pub frozen: usize,
    /// Runs that reached the time limit.
    pub timed_out: usize,
    /// Runs that ended in a wall or in furniture.
    pub hit_wall: usize,
    /// Runs with a collision.
    pub collided: usize,
    /// Collisions with people.
    pub collisions: usize,
    /// Those with someone who had been in the scene for a second.
    pub foreseeable: usize,
    /// Foreseeable ones in which the robot was moving towards the person.
    pub at_fault: usize,
    /// Seconds to the end of the run.
    pub time: Spread,
    /// Metres driven.
    pub length: Spread,
    /// Length over the straight distance from start to goal.
    pub length_ratio: Spread,
    /// Distance left at the end over distance at the start.
    pub goal_traversal_ratio: Spread,
    /// SocNavBench's path irregularity, in radians. It depends on where the map's origin is.
    pub irregularity: Spread,
    /// The closest approach, centre to centre, in metres.
    pub closest: Spread,
    /// The sum over a run's steps of the squared speed.
    pub energy: Spread,
    /// m/s, over steps.
    pub speed: Spread,
    /// m/s², over steps, as the paper has it.
    pub step_acceleration: Spread,
    /// m/s³, over steps, as the paper has it.
    pub step_jerk: Spread,
    /// m/s², over control ticks.
    pub acceleration: Spread,
    /// m/s³, over control ticks.
    pub jerk: Spread,
    /// Seconds of processor time that the policy used in a run.
    pub planning_time: Spread,
    /// Processor time of the ticks in which it planned.
    pub cycle_ms: Durations,
}

impl Summary {
    /// Sums up `runs`.
    pub fn of(runs: &[Run]) -> Self {
        let total = |of: fn(&Score) -> usize| runs.iter().map(|run| of(&run.score)).sum();
        let ended = |end| runs.iter().filter(|run| run.score.end == Some(end)).count();
        let spread = |of: fn(&Score) -> f64| runs.iter().map(|run| of(&run.score)).collect();
        let pooled =
            |of: fn(&Run) -> Spread| runs.iter().map(of).fold(Spread::default(), Spread::pooled);
        Self {
            runs: runs.len(),
            clean: total(|score| score.is_clean().into()),
            frozen: runs.len() - ended(End::Arrived),
            timed_out: ended(End::TimedOut),
            hit_wall: ended(End::HitWall) + ended(End::HitFurniture),
            collided: total(|score| score.collisions.len().min(1)),
            collisions: total(|score| score.collisions.len()),
            foreseeable: total(Score::foreseeable),
            at_fault: total(Score::at_fault),
            time: spread(|score| score.time),
            length: spread(|score| score.length),
            length_ratio: spread(|score| score.length / score.straight_distance.max(1e-9)),
            goal_traversal_ratio: spread(|s| s.distance_left / s.straight_distance.max(1e-9)),
            irregularity: spread(|score| score.irregularity.mean()),
            closest: spread(|score| score.closest),
            energy: spread(|score| score.energy),
            speed: pooled(|run| run.score.motion.speed),
            step_acceleration: pooled(|run| run.score.motion.acceleration),
            step_jerk: pooled(|run| run.score.motion.jerk),
            acceleration: pooled(|run| run.motion.acceleration),
            jerk: pooled(|run| run.motion.jerk),
            planning_time: runs.iter().map(|run| run.planning_ms / 1e3).collect(),
            cycle_ms: runs.iter().flat_map(|run| run.cycles_ms.iter().copied()).collect(),
        }
    }
}
