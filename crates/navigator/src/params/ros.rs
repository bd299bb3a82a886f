//! Parameters that only the ROS drivers read.

use super::Kind::Flag;
use super::group;

group! {
    /// How ROS messages are read and written.
    Ros {
        /// Publish `cmd_vel` as TwistStamped. Every Go1 bridge takes plain Twist.
        stamped_cmd_vel: bool = false, "", Flag;
    }
}
