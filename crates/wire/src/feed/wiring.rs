//! How a feed has joined frames to the robot, for a user to compare with the robot itself.

use brne_navigator::Params;

use super::Feed;
use crate::geometry::viewpoint;
use crate::transforms::{Transforms, Unplaced};

impl Feed {
    /// The frame that is taken for the robot's body, once odometry has arrived.
    pub fn body_frame<'a>(&'a self, params: &'a Params) -> Option<&'a str> {
        self.tree.body_frame(base_frame(params))
    }

    /// Why the newest odometry did not give the body's pose, if it did not.
    pub fn body_fault(&self) -> Option<&str> {
        self.base_fault.as_deref()
    }

    /// The chain of frames from the odometry's to `frame`, with an arrow from each parent to its
    /// child. For a frame that is mounted on the body it goes on to say where.
    pub fn trace(&self, params: &Params, frame: &str) -> Result<String, Unplaced> {
        let time = self.tree.newest_odometry().ok_or(Unplaced::NoOdometry)?;
        let place = |frame| self.tree.place(frame, time, params.ros().transform_timeout);
        let (pose, chain) = (place(frame)?, self.tree.spell_chain(frame));
        let body =
            self.body_frame(params).filter(|&it| it != frame && self.tree.is_on_robot(frame));
        let Some(Ok(body)) = body.map(place) else { return Ok(chain) };
        let mounting = body.inv_mul(&pose);
        // Adding zero turns a rounded -0 into 0.
        let [x, y, z] =
            mounting.translation.vector.map(|it| (it * 100.0).round() / 100.0 + 0.0).into();
        let degrees = viewpoint(&mounting).yaw.to_degrees().round() + 0.0;
        Ok(format!("{chain}, at ({x:.2}, {y:.2}, {z:.2}) m on the body and turned {degrees}°"))
    }
}

/// The frame that `ros.base_frame` names, if it names one.
pub(super) fn base_frame(params: &Params) -> Option<&str> {
    Some(params.ros().base_frame.trim_start_matches('/')).filter(|base| !base.is_empty())
}
