//! What is the same for all the rollouts of one cycle.

use crate::geometry::{Point, angle_between};
use crate::route::{CostToGo, Errand, Progress, WELL_INSIDE, WayAhead};
use crate::snapshot::{Horizon, Snapshot};

/// m of room at which a manoeuvre starts to steer clear of a wall. For the robot's side, that is beyond the margin.
pub(super) const WALL_ANTICIPATION: f64 = 0.18;
/// The share of the braking limit that is planned for at the goal.
const GOAL_BRAKING: f64 = 0.7;

pub(super) struct Context<'a> {
    pub snapshot: &'a Snapshot,
    pub horizon: Horizon,
    pub route: CostToGo<'a>,
    /// m along the target's path that the robot has come.
    pub progress: f64,
    /// m from the robot's edge within which a wall affects it.
    pub wall_band: f64,
    /// m from the route's goal that count as there.
    pub arrival_radius: f64,
}

impl<'a> Context<'a> {
    pub fn new(snapshot: &'a Snapshot, errand: &Errand, route: CostToGo<'a>) -> Self {
        let moved_out = (route.goal - errand.target.position()).norm();
        let tolerance = snapshot.params.goal().tolerance;
        Self {
            snapshot,
            horizon: snapshot.horizon(),
            route,
            progress: errand.progress,
            wall_band: snapshot.params.map().wall_margin + WALL_ANTICIPATION,
            arrival_radius: (WELL_INSIDE * tolerance).min(0.85 * tolerance - moved_out),
        }
    }

    /// rad from the robot's heading to the way on.
    pub fn turn_to_the_way(&self) -> f64 {
        let pose = self.snapshot.pose;
        let ahead = self.route.ahead_of(pose.position(), 0.0, &mut Progress::new(self.progress));
        ahead.map_or(0.0, |ahead| angle_between(pose.heading(), ahead.direction))
    }

    /// The top speed at `distance` from the goal.
    pub fn approach_speed(&self, distance: f64) -> f64 {
        let (limits, distance) = (&self.snapshot.limits, distance.max(self.arrival_radius / 2.0));
        let stoppable = (2.0 * GOAL_BRAKING * limits.acceleration * distance).sqrt();
        stoppable.min(distance / self.snapshot.params.goal().approach_time).max(limits.min_speed)
    }

    /// s to the goal with nobody about: the distance, the slow approach, and the turn onto the way.
    pub fn time_to_go(&self, ahead: &WayAhead, heading: Point) -> f64 {
        let (limits, radius) = (&self.snapshot.limits, self.arrival_radius);
        let approach_time = self.snapshot.params.goal().approach_time;
        let slow = ahead.to_goal.min(limits.max_speed * approach_time).max(radius);
        // The time of the approach is counted from that of a whole one, so far goals get none.
        let full = (limits.max_speed * approach_time).max(radius);
        let approach = if slow < full { approach_time * (slow / full).ln() } else { 0.0 };
        // The turn loses (angle - sin angle) / rate; this is within a fifth of that, and cheap.
        let askew = 1.0 - heading.dot(&ahead.direction);
        let turn = askew * (0.3 + 0.5 * askew) / limits.max_turn_rate;
        (ahead.remaining - slow) / limits.max_speed + approach + turn
    }
}
