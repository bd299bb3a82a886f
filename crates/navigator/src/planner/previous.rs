//! What one planning cycle carries over to the next.

use super::rollout::Course;
use crate::geometry::Point;
use crate::plan::{Plan, PlanRequest};

pub(super) struct Previous {
    /// Without its players.
    pub plan: Plan,
    /// s for which the robot had been standing by then.
    pub rested: f64,
}

impl Previous {
    /// Remembers `plan`, which answers `request` and follows `before`.
    pub fn new(plan: &Plan, request: &PlanRequest, before: Option<&Self>) -> Self {
        let rested = before
            .filter(|_| request.twist.v == 0.0)
            .map_or(0.0, |before| before.rested + request.stamp - before.plan.stamp);
        Self { plan: plan.clone(), rested }
    }

    /// Whether the plan is still running at the time of `request`, with no fresh start between.
    pub fn leads_into(&self, request: &PlanRequest) -> bool {
        let age = request.stamp - self.plan.stamp;
        self.plan.epoch == request.epoch && (0.0..self.plan.duration()).contains(&age)
    }

    /// Where the plan would have the robot at each step of the new one.
    pub fn intention(&self, course: &Course) -> Vec<Point> {
        let at = |step: usize| self.plan.position_at(course.request.stamp + course.time(step));
        let shift = course.request.pose.position() - at(0);
        (0..=course.steps).map(|step| at(step) + shift).collect()
    }
}
