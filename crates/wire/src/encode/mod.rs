//! The navigator's results as serialised ROS 2 messages, ready for a raw publisher or a bag.

mod cdr;
mod definitions;
mod markers;

use brne_navigator::{Input, Pose, Status, StopReason, Twist};

use cdr::Writer;
pub use definitions::definition;
pub use markers::{IN_VIEW_OPACITY, RANGE_VIEW, Scene, WEIGHTLESS_OPACITY};

/// The topics that a driver listens on, as they should read in a sentence.
#[derive(Debug, Clone, Default)]
pub struct Topics {
    /// Such as `/odom`.
    pub odometry: String,
    /// Such as `/objects or /pedestrians`.
    pub people: String,
}

impl Topics {
    /// [`describe`] with these topics.
    pub fn describe(&self, status: &Status) -> String {
        describe(status, |input| match input {
            Input::Odometry => &self.odometry,
            Input::People => &self.people,
            _ => "",
        })
    }
}

/// What the robot is doing, in words that name the `topics` of a missing or stale input, if any.
pub fn describe<T: AsRef<str>>(status: &Status, topics: impl FnOnce(Input) -> T) -> String {
    let detail = status.reason().unwrap_or_default();
    let Status::Stopped(StopReason::Missing(input) | StopReason::Stale(input, _)) = status else {
        return detail;
    };
    match topics(*input).as_ref() {
        "" => detail,
        topics => format!("{detail} on {topics}"),
    }
}

/// A `brne_nav/Status`.
pub fn status(now: f64, status: &Status, detail: &str) -> Vec<u8> {
    let mut writer = Writer::new();
    writer.header(now, "");
    writer.string(status.name());
    writer.string(status.code());
    writer.string(detail);
    writer.finish()
}

/// A `geometry_msgs/TwistStamped`.
pub fn stamped_twist(now: f64, frame: &str, twist: Twist, side_speed: f64) -> Vec<u8> {
    let mut writer = Writer::new();
    writer.header(now, frame);
    writer.reals(&[twist.v, side_speed, 0.0, 0.0, 0.0, twist.w]);
    writer.finish()
}

/// A `geometry_msgs/PoseStamped`.
pub fn stamped_pose(now: f64, frame: &str, pose: Pose) -> Vec<u8> {
    let mut writer = Writer::new();
    writer.header(now, frame);
    writer.pose(pose, 0.0);
    writer.finish()
}
