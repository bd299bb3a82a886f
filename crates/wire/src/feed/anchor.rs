//! Keeps a goal, path or map where its sender meant it.

use brne_navigator::Pose;
use nalgebra::Vector3;

use crate::geometry::planar;
use crate::transforms::{TfTree, Transforms, Unplaced};

/// The frame that something was given in.
#[derive(Debug)]
pub(super) struct Anchor {
    frame: String,
    stamp: Option<f64>,
    /// Where a frame on the robot was when the message came. "Two metres ahead" must not move on
    /// with the robot, whereas a frame in the world is followed as localisation corrects it.
    pinned: Option<Pose>,
}

impl Anchor {
    pub fn new(frame: String, stamp: Option<f64>) -> Self {
        Self { frame, stamp, pinned: None }
    }

    /// The frame's pose in the odometry frame.
    pub fn locate(&mut self, tree: &TfTree, timeout: f64) -> Result<Pose, Unplaced> {
        if let Some(pose) = self.pinned {
            return Ok(pose);
        }
        let place = |time| tree.place(&self.frame, time, timeout);
        let newest = tree.newest_odometry().ok_or(Unplaced::NoOdometry)?;
        let is_on_robot = tree.is_on_robot(&self.frame);
        let at_stamp = self.stamp.filter(|_| is_on_robot).and_then(|stamp| place(stamp).ok());
        let pose = at_stamp.map_or_else(|| place(newest), Ok)?;
        if (pose * Vector3::z()).z < std::f64::consts::FRAC_1_SQRT_2 {
            return Err(Unplaced::NotLevel(self.frame.clone()));
        }
        self.pinned = is_on_robot.then(|| planar(&pose));
        Ok(planar(&pose))
    }
}
