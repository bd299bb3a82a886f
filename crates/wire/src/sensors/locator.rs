//! Places odometry and readings as a `Feed` does, but hands them back, whatever their age.

use brne_navigator::{Detection, Params, PeopleFrame, Pose};
use nalgebra::Point3;

use super::dropped::Dropped;
use super::people;
use crate::geometry::{planar, viewpoint};
use crate::message::{Reading, SensorData, Transform};
use crate::transforms::{TfTree, Transforms, Unplaced};

/// The most points of one cloud that are kept.
const MAX_POINTS: usize = 20_000;

/// What a people detector or a depth camera saw, from above and in the odometry frame.
#[derive(Debug)]
pub struct Sight {
    /// Where the sensor was. It is the robot's pose if the message does not show that.
    pub viewpoint: Pose,
    /// The people, or a sample of the cloud's points. It is empty for a scan.
    pub seen: Vec<Detection>,
}

/// A TF tree that holds the last ten seconds. Times are in seconds, on the stamps' clock.
#[derive(Debug, Default)]
pub struct Locator {
    tree: TfTree,
}

impl Locator {
    /// Takes links of the tree.
    pub fn add_transforms(&mut self, now: f64, transforms: Vec<Transform>, is_static: bool) {
        transforms.into_iter().for_each(|it| self.tree.add_transform(it, now, is_static));
    }

    /// Takes odometry for `stamp`, and gives the pose of the robot's body. `base_frame` and
    /// `timeout` are as `ros.base_frame` and `ros.transform_timeout`.
    pub fn place_robot(
        &mut self,
        base_frame: &str,
        timeout: f64,
        stamp: f64,
        odometry: Transform,
    ) -> Result<Pose, Unplaced> {
        self.tree.add_odometry(odometry, stamp);
        self.tree.settle(stamp, timeout);
        self.body(base_frame, timeout, stamp)
    }

    /// Places a reading that was taken at `stamp`.
    pub fn place(
        &mut self,
        params: &Params,
        stamp: f64,
        reading: &Reading,
    ) -> Result<Sight, Unplaced> {
        let timeout = params.ros().transform_timeout;
        let pose = self.tree.place(&reading.frame, stamp, timeout)?;
        let mut frames = reading.seen_from.iter().chain([&reading.frame]);
        let viewpoint = match frames.find(|frame| self.tree.is_on_robot(frame)) {
            Some(frame) => viewpoint(&self.tree.place(frame, stamp, timeout)?),
            None if matches!(reading.data, SensorData::People(_)) => {
                self.body(&params.ros().base_frame, timeout, stamp)?
            }
            None => return Err(Unplaced::NotOnRobot(reading.frame.clone())),
        };
        let seen = match &reading.data {
            SensorData::People(detections) => {
                let mut frame = PeopleFrame::new(stamp, Vec::new());
                people::place(detections, &pose, params, &mut frame, &mut Dropped::default());
                frame.people
            }
            SensorData::Cloud(points) => {
                // An odd stride does not keep to the same few columns of an image.
                let sample = points.iter().step_by(points.len().div_ceil(MAX_POINTS) | 1);
                let place = |&point: &[f32; 3]| (pose * Point3::from(point).cast()).coords.xy();
                sample.map(|point| Detection::new(None, place(point))).collect()
            }
            SensorData::Scan(_) => Vec::new(),
        };
        Ok(Sight { viewpoint, seen })
    }

    fn body(&mut self, base_frame: &str, timeout: f64, stamp: f64) -> Result<Pose, Unplaced> {
        let base = Some(base_frame.trim_start_matches('/')).filter(|base| !base.is_empty());
        self.tree.place_body(base, stamp, timeout).map(|pose| planar(&pose))
    }
}
