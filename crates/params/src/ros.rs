//! Parameters that only the ROS drivers read.

use crate::group::group;
use crate::value::Kind::{Flag, Integer, Real, Text, TextList};

group! {
    /// How ROS messages are read and written.
    Ros {
        /// Publish `cmd_vel` as TwistStamped. Every Go1 bridge takes plain Twist. Read at start.
        stamped_cmd_vel: bool = false, "", Flag;
        /// TF frame at the centre of the robot's body. If empty, `base_link` where TF has it on
        /// the robot, and otherwise the frame that the odometry describes.
        base_frame: String = String::new(), "", Text;
        /// Age at which a moving transform that is in use, such as map to odom, counts as lost.
        transform_timeout: f64 = 1.0, "s", Real(0.1, 600.0);
        /// Turn to the orientation of a goal, or of a path's last pose, on arrival.
        use_goal_heading: bool = false, "", Flag;
        /// A detector's labels that are people, in any letter case; `*` takes every object.
        /// Skeletons and unlabelled objects always count.
        person_labels: Vec<String> = vec!["Person".into()], "", TextList;
        /// Detections with less confidence are dropped. Those that report none are kept.
        min_confidence: f64 = 20.0, "%", Real(0.0, 100.0);
        /// Least value in an OccupancyGrid that is a wall, from the next map on. In a Nav2 costmap,
        /// which is known by its inflation, only 100 is.
        map_threshold: usize = 65, "", Integer(1, 100);
        /// More topics of people. Each must be heard before the robot moves. The node reads this
        /// at start.
        people_topics: Vec<String> = Vec::new(), "", TextList;
        /// More topics of laser scans. Each must be heard before the robot moves. The node reads
        /// this at start.
        scan_topics: Vec<String> = Vec::new(), "", TextList;
        /// More topics of point clouds. Each must be heard before the robot moves. The node reads
        /// this at start.
        cloud_topics: Vec<String> = Vec::new(), "", TextList;
        /// Those of `objects`, `pedestrians`, `scan` and `points` that must also be heard before
        /// the robot moves. Read at start.
        required_topics: Vec<String> = Vec::new(), "", TextList;
        /// Whether the node serves Nav2's actions `navigate_to_pose` and `follow_path`. Read at
        /// start.
        serve_actions: bool = true, "", Flag;
        /// Time for which the robot may be stopped before the node aborts an action's goal. Waiting
        /// for people and a requested stop do not count. At 0 it waits for ever.
        action_patience: f64 = 10.0, "s", Real(0.0, 3600.0);
    }
}
