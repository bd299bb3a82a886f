//! Whether to believe the odometry, and whether the base answers its commands.

use super::freeze::FreezeWatch;
use super::jump::{Jump, JumpWatch};
use super::progress::ProgressWatch;
use crate::geometry::Pose;
use crate::motion::Velocity;
use crate::params::Params;
use crate::status::StopReason;

/// s after which a stuck robot tries again for a goal that never stops coming.
const REST: f64 = 20.0;

#[derive(Debug, Default)]
pub(crate) struct OdometryWatch {
    pub jumps: JumpWatch,
    freeze: FreezeWatch,
    progress: ProgressWatch,
    /// s since the robot gave up.
    rested: f64,
}

impl OdometryWatch {
    /// Takes a stamped pose and the one before it. `has_errand` says that the robot has somewhere to
    /// go; without it, someone else may be driving.
    pub fn observe(
        &mut self,
        last: Option<(f64, Pose)>,
        (stamp, pose): (f64, Pose),
        has_errand: bool,
        params: &Params,
    ) -> Option<Jump> {
        let was_silent =
            last.is_some_and(|(before, _)| stamp - before > params.timeouts().odometry);
        let was_frozen = !was_silent && (self.freeze.is_frozen(params) || self.may_hover(params));
        let follows_gap = has_errand && (was_silent || was_frozen);
        self.freeze.observe(pose);
        self.progress.observe(pose);
        let jump = self.jumps.observe(last, (stamp, pose), follows_gap, has_errand);
        jump.or_else(|| self.jumps.thaw(last.filter(|_| was_frozen)?.1, (stamp, pose)))
    }

    /// Counts a command that stands for `duration` seconds.
    pub fn command(&mut self, command: Velocity, duration: f64, params: &Params) {
        self.jumps.command(command, duration);
        self.freeze.command(command, duration);
        self.progress.command(command, duration);
        let is_stuck = self.progress.is_stuck(params.timeouts().progress);
        self.rested = if is_stuck { self.rested + duration } else { 0.0 };
    }

    /// Says why the robot may not move, if its pose does not follow its commands.
    pub fn check(&self, params: &Params) -> Result<(), StopReason> {
        if self.freeze.is_frozen(params) || self.progress.is_stuck(params.timeouts().progress) {
            return Err(StopReason::NoProgress);
        }
        Ok(())
    }

    /// Whether the robot should only crawl until it is seen to move.
    pub fn is_doubtful(&self, params: &Params) -> bool {
        self.freeze.is_doubtful(params) || self.may_hover(params)
    }

    fn may_hover(&self, params: &Params) -> bool {
        self.progress.is_doubtful(params.timeouts().progress, params.robot().command_delay)
    }

    /// A target has come. One that `is_deliberate`, and not just the next of a stream, asks a robot
    /// that has given up to try again.
    pub fn note_target(&mut self, now: f64, is_deliberate: bool, params: &Params) {
        if is_deliberate {
            self.freeze.try_again(now, params);
        }
        if self.rested > REST || is_deliberate && self.progress.is_stuck(params.timeouts().progress)
        {
            self.progress.restart();
        }
    }

    /// Forgets the commands that the base has not answered, unless they have already shown a fault.
    pub fn excuse(&mut self, params: &Params) {
        if self.check(params).is_ok() {
            self.restart();
        }
    }

    pub fn restart(&mut self) {
        self.freeze.restart();
        self.progress.restart();
    }
}
