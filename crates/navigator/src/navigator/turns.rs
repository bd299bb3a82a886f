//! The turns on the spot that need no plan.

use std::f64::consts::TAU;

use crate::geometry::angle_between;
use crate::motion::{LEAST_TURN_RATE, Limits, Velocity};
use crate::snapshot::Snapshot;
use crate::status::{Activity, StopReason};

/// 1/s. Gentle enough for a base that lags more than its parameters say.
const TURN_GAIN: f64 = 1.5;
/// rad within which the robot counts as facing something.
pub(super) const FACING: f64 = 0.25;

/// Towards the goal's heading, which is `error` to the left; the long way round if a wall is in the
/// short way.
pub(super) fn final_turn(error: f64, snapshot: &Snapshot) -> Result<Velocity, StopReason> {
    let turn =
        [error, error - TAU.copysign(error)].into_iter().find(|&turn| snapshot.can_turn(turn));
    Ok(turn_on_the_spot(turn.ok_or(StopReason::NoRoomToTurn)?, &snapshot.limits))
}

/// An obstacle is cleared only by being seen through. So a robot that does not see all round faces
/// the way that is shut, which is a `turn` to its left.
pub(super) fn face_the_way(turn: f64, snapshot: &Snapshot) -> Option<(Velocity, Activity)> {
    let may_be_outdated = snapshot.walls.has_obstacles() && !snapshot.sees_all_round();
    (may_be_outdated && turn.abs() > FACING && snapshot.can_turn(turn))
        .then(|| (turn_on_the_spot(turn, &snapshot.limits), Activity::LookingAgain))
}

/// A robot that waits for the vanished person `id` faces their place, since only a look can show that
/// they have gone. A `planned` move off the spot stands.
pub(super) fn watch_for(id: u64, planned: Velocity, snapshot: &Snapshot) -> (Velocity, Activity) {
    let (pose, limits) = (snapshot.pose, &snapshot.limits);
    let wanted = snapshot.vanished(id).filter(|_| planned.is_on_the_spot()).map(|person| {
        let turn = angle_between(pose.heading(), person.position - pose.position());
        let must_turn = turn.abs() > FACING && snapshot.can_turn(turn);
        if must_turn { turn_on_the_spot(turn, limits) } else { Velocity::ZERO }
    });
    (wanted.unwrap_or(planned), Activity::WaitingForUnseenPerson(id))
}

pub(super) fn turn_on_the_spot(error: f64, limits: &Limits) -> Velocity {
    let rate = limits.turn_rate_for(error, TURN_GAIN).abs().max(LEAST_TURN_RATE);
    Velocity::turning(rate.copysign(error))
}
