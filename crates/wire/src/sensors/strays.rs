//! Finds a sensor that has odometry of its own in TF, under the name of the robot's.
//!
//! Such a sensor hangs from the odometry frame, as one that is fixed in the room may. It differs in
//! that it moves.

use std::collections::BTreeMap;

use nalgebra::Isometry3;

use crate::transforms::{Transforms, Unplaced};

/// The least change of pose that is a step, in metres or radians.
const STEP: f64 = 0.01;
/// Steps that show a sensor to move. Fewer may be one correction of a fixed sensor's pose.
const MOVING: u32 = 3;
/// Seconds without a step after which so few are forgotten.
const AT_REST: f64 = 10.0;

#[derive(Debug)]
struct Steps {
    count: u32,
    /// The time and the end of the last one.
    stamp: f64,
    pose: Isometry3<f64>,
}

/// The topics whose frames hang beside the robot.
#[derive(Debug, Default)]
pub(super) struct Strays {
    topics: BTreeMap<String, Steps>,
}

impl Strays {
    /// Refuses a `frame` that has been seen to move, for as long as it hangs there: it rests whenever
    /// the robot does, and is no more right for that. `pose` is the frame's at `stamp`.
    pub fn check(
        &mut self,
        transforms: &impl Transforms,
        topic: &str,
        frame: &str,
        stamp: f64,
        pose: Isometry3<f64>,
    ) -> Result<(), Unplaced> {
        if !transforms.floats_beside_robot(frame) {
            self.forget(topic);
            return Ok(());
        }
        let steps = self.topics.entry(topic.to_owned()).or_insert(Steps { count: 0, stamp, pose });
        let change = steps.pose.inv_mul(&pose);
        let has_stepped = change.translation.vector.norm().max(change.rotation.angle()) > STEP;
        if has_stepped && steps.count < MOVING {
            let earlier = if (stamp - steps.stamp).abs() < AT_REST { steps.count } else { 0 };
            *steps = Steps { count: earlier + 1, stamp, pose };
        }
        if steps.count < MOVING { Ok(()) } else { Err(Unplaced::SecondOdometry(frame.to_owned())) }
    }

    pub fn forget(&mut self, topic: &str) {
        self.topics.remove(topic);
    }
}
