//! Notices odometry that has jumped or started again.

use crate::geometry::{Point, Pose, nearest_share, wrap_angle};
use crate::motion::Velocity;

/// Noise allowed between two poses (m, rad), and speeds that no base of ours reaches (m/s, rad/s).
const NOISE_DISTANCE: f64 = 0.25;
const NOISE_ANGLE: f64 = 0.4;
const IMPOSSIBLE_SPEED: f64 = 3.5;
const IMPOSSIBLE_TURN_RATE: f64 = 6.5;
/// s. Across a gap, or onto the origin, the pose may stray from the commands only by what those
/// speeds cover in this time.
const GAP_ALLOWANCE: f64 = 0.06;
/// m and rad from the origin within which a pose that has jumped has started again. A camera's
/// odometry starts with the camera there, and the centre of the body some way behind.
const ORIGIN_DISTANCE: f64 = 0.5;
const ORIGIN_ANGLE: f64 = 0.3;
/// No motion ends within this of zero by chance, so a pose that does may stray by only this much (m,
/// rad). That shows a restart close to where the robot began.
const EXACTLY: f64 = 1e-6;
const ZEROED_DISTANCE: f64 = 0.1;
const ZEROED_ANGLE: f64 = 0.06;
/// m and rad of motion during a freeze that spoil what was sensed in it.
const THAW_DISTANCE: f64 = 0.15;
const THAW_ANGLE: f64 = 0.15;
/// m and rad within which a pose may be jittering on the spot while the robot moves.
const JITTER: f64 = 0.04;
/// s without a further jump before the pose is trusted again.
const SETTLE: f64 = 1.0;

/// A change of the odometry frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jump {
    pub stamp: f64,
    /// Where the robot is in the new frame.
    pub robot: Point,
    /// The pose of the old frame in the new one.
    pub shift: Pose,
    /// After a gap `shift` is only a guess, because the robot itself may have been moved.
    pub follows_gap: bool,
    /// Whether what was sensed before it was put in the wrong place.
    pub follows_freeze: bool,
    /// Whether the pose went back to zero.
    pub is_restart: bool,
}

#[derive(Debug, Default)]
pub(crate) struct JumpWatch {
    /// The last pose that differed by more than jitter, and where the commands would have taken the
    /// robot from there.
    anchor: Pose,
    reckoned: Pose,
    /// Until it is, a pose may still move to zero because a mounting has come late.
    has_set_off: bool,
    jumped_at: Option<f64>,
}

impl JumpWatch {
    /// Counts a command that stands for `duration` seconds.
    pub fn command(&mut self, command: Velocity, duration: f64) {
        self.reckoned = command.carry(self.reckoned, duration);
        self.has_set_off |= command != Velocity::ZERO;
    }

    /// Takes a stamped pose and the one before it. `follows_gap` says that the robot has been under
    /// way without live odometry between the two, and `has_errand` that nobody else is driving.
    pub fn observe(
        &mut self,
        last: Option<(f64, Pose)>,
        (stamp, pose): (f64, Pose),
        follows_gap: bool,
        has_errand: bool,
    ) -> Option<Jump> {
        let step = self.anchor.inverse().compose(&pose);
        if last.is_some() && step.position().norm() < JITTER && step.yaw.abs() < JITTER {
            return None;
        }
        let anchor = std::mem::replace(&mut self.anchor, pose);
        let reckoned = std::mem::replace(&mut self.reckoned, pose);
        let (before, last) = last?;
        let is_restart = pose.position().norm() < ORIGIN_DISTANCE && pose.yaw.abs() < ORIGIN_ANGLE;
        let elapsed = stamp - before;
        let time = if follows_gap || is_restart { elapsed.min(GAP_ALLOWANCE) } else { elapsed };

        // The base may have done any part of what it was told.
        let share = nearest_share(pose.position(), anchor.position(), reckoned.position());
        let strayed = (anchor.lerp(&reckoned, share).position() - pose.position()).norm();
        let turn_to = |other: Pose| wrap_angle(other.yaw - anchor.yaw);
        let (turn, told) = (turn_to(pose), turn_to(reckoned));
        let turned = (turn - turn.clamp(told.min(0.0), told.max(0.0))).abs();
        let zeros = |it: Pose| [it.position().norm() < EXACTLY, it.yaw.abs() < EXACTLY];
        let is_zeroed = zeros(pose).into_iter().zip(zeros(last)).any(|(is, was)| is && !was);
        let (distance, angle) = if has_errand && self.has_set_off && is_restart && is_zeroed {
            (ZEROED_DISTANCE, ZEROED_ANGLE)
        } else {
            (NOISE_DISTANCE + IMPOSSIBLE_SPEED * time, NOISE_ANGLE + IMPOSSIBLE_TURN_RATE * time)
        };
        (strayed > distance || turned > angle).then(|| {
            self.jumped_at = Some(stamp);
            let shift = pose.compose(&reckoned.inverse());
            Jump {
                stamp,
                robot: pose.position(),
                shift,
                follows_gap,
                follows_freeze: false,
                is_restart,
            }
        })
    }

    /// Takes the first pose after a freeze at `frozen`. If the robot has moved meanwhile, its frame is
    /// the same, but all that it sensed was put in the wrong place.
    pub fn thaw(&mut self, frozen: Pose, (stamp, pose): (f64, Pose)) -> Option<Jump> {
        let (robot, step) = (pose.position(), frozen.inverse().compose(&pose));
        (step.position().norm() > THAW_DISTANCE || step.yaw.abs() > THAW_ANGLE).then(|| {
            self.jumped_at = Some(stamp);
            Jump {
                stamp,
                robot,
                shift: Pose::default(),
                follows_gap: false,
                follows_freeze: true,
                is_restart: false,
            }
        })
    }

    pub fn is_settling(&self, now: f64) -> bool {
        self.jumped_at.is_some_and(|jump| now - jump < SETTLE)
    }

    /// Whether `stamp` is from before the last jump, and so in a frame that no longer exists.
    pub fn predates_jump(&self, stamp: f64) -> bool {
        self.jumped_at.is_some_and(|jump| stamp < jump)
    }
}
