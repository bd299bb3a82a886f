//! Notices odometry that repeats one pose to the last digit while the robot is told to move, as
//! visual odometry does when it has lost track. The robot may then be walking blind.

use crate::geometry::Pose;
use crate::motion::{Velocity, shows_in_odometry};
use crate::params::Params;

/// s under command for which a pose may repeat. Some odometry is renewed only 2.5 times a second.
const REPEAT_TIME: f64 = 0.6;
/// s that a base at rest is given to start walking. Beyond `REPEAT_TIME` it is only asked to crawl.
const STARTING_TIME: f64 = 2.4;
/// s between the short tries that a goal can ask for, and the s of commands in each.
const TRY_SPACING: f64 = 30.0;
const TRY_TIME: f64 = 0.45;

#[derive(Debug, Default)]
pub(crate) struct FreezeWatch {
    pose: Option<Pose>,
    /// s of commands to move since the pose last changed.
    unanswered: f64,
    /// The changes of pose in a row that came under such commands.
    answers: u32,
    is_moving: bool,
    last_try: Option<f64>,
}

impl FreezeWatch {
    pub fn observe(&mut self, pose: Pose) {
        if self.pose != Some(pose) {
            let is_moving = self.is_moving;
            let answers = if is_moving { self.answers.saturating_add(1) } else { 0 };
            *self = Self { pose: Some(pose), answers, is_moving, ..Self::default() };
        }
    }

    /// Counts a command that stands for `duration` seconds.
    pub fn command(&mut self, command: Velocity, duration: f64) {
        self.is_moving = shows_in_odometry(command);
        if self.is_moving {
            self.unanswered += duration;
        }
    }

    /// Whether a base that should have started has not been seen to.
    pub fn is_doubtful(&self, params: &Params) -> bool {
        params.timeouts().progress > 0.0
            && self.unanswered > REPEAT_TIME + params.robot().command_delay
    }

    pub fn is_frozen(&self, params: &Params) -> bool {
        params.timeouts().progress > 0.0 && self.unanswered > self.allowance(params)
    }

    fn allowance(&self, params: &Params) -> f64 {
        // Once the robot is under way, the commands from before the pose froze cover the delay.
        if self.answers > 1 { REPEAT_TIME } else { STARTING_TIME + params.robot().command_delay }
    }

    /// Allows one short step, which is enough for a base that has been freed to show it.
    pub fn try_again(&mut self, now: f64, params: &Params) {
        if self.is_frozen(params) && self.last_try.is_none_or(|last| now - last > TRY_SPACING) {
            (self.unanswered, self.last_try) = (self.allowance(params) - TRY_TIME, Some(now));
        }
    }

    pub fn restart(&mut self) {
        *self = Self { pose: self.pose, ..Self::default() };
    }
}
