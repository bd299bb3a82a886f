//! What one planning cycle carries over to the next.

use super::plan::Plan;
use crate::geometry::Point;
use crate::snapshot::Snapshot;

pub(super) struct Previous {
    /// Without its players.
    pub plan: Plan,
    /// s for which the robot had been standing by then.
    pub rested: f64,
    /// s that it had lately lost by going slowly. They are forgotten over two horizons.
    pub held_up: f64,
    /// Whether it reckoned with anyone.
    pub was_among_people: bool,
}

impl Previous {
    /// Remembers `plan`, which was made from `snapshot` and follows `before`.
    pub fn new(
        plan: &Plan,
        snapshot: &Snapshot,
        was_among_people: bool,
        before: Option<&Self>,
    ) -> Self {
        let rested = before
            .filter(|_| snapshot.velocity.is_on_the_spot())
            .map_or(0.0, |before| before.rested + snapshot.stamp - before.plan.stamp);
        let held_up = before.map_or(0.0, |before| {
            let elapsed = snapshot.stamp - before.plan.stamp;
            let slowness = (1.0 - snapshot.velocity.speed() / snapshot.limits.max_speed).max(0.0);
            let kept = (-elapsed / (2.0 * snapshot.params.planner().horizon)).exp();
            before.held_up * kept + slowness * elapsed
        });
        Self { plan: plan.clone(), rested, held_up, was_among_people }
    }

    /// Whether the plan is still running at the time of `snapshot`, with no fresh start between.
    pub fn leads_into(&self, snapshot: &Snapshot) -> bool {
        let age = snapshot.stamp - self.plan.stamp;
        self.plan.epoch == snapshot.epoch && (0.0..self.plan.duration()).contains(&age)
    }

    /// Where the plan would have the robot at each step of the new one.
    pub fn intention(&self, snapshot: &Snapshot) -> Vec<Point> {
        let horizon = snapshot.horizon();
        let at = |step: usize| self.plan.position_at(snapshot.stamp + horizon.time(step));
        let shift = snapshot.pose.position() - at(0);
        (0..=horizon.steps).map(|step| at(step) + shift).collect()
    }
}
