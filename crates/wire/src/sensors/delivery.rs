//! All that differs between one sort of sensor and another, once its message is decoded.

use brne_navigator::{InputError, Navigator, Params, PeopleFrame, Track};
use nalgebra::Isometry3;

use super::dropped::Dropped;
use super::people;
use super::waiting::Pending;
use crate::geometry::viewpoint;
use crate::message::SensorData;

impl SensorData {
    /// What it is called in a sentence.
    pub(super) fn noun(&self) -> &'static str {
        match self {
            Self::People(_) => "people",
        }
    }

    /// The age in seconds at which such data is stale.
    pub(super) fn timeout(&self, params: &Params) -> f64 {
        match self {
            Self::People(_) => params.timeouts().people,
        }
    }

    /// How many detections count as dropped if the whole reading is.
    pub(super) fn detections(&self) -> u64 {
        match self {
            Self::People(detections) => detections.len() as u64,
        }
    }
}

/// Where a reading's frame was at its stamp.
pub(super) struct Placement {
    /// In the odometry frame.
    pub pose: Isometry3<f64>,
    /// A frame on the robot is taken to be the sensor's own, so it gives the point of view.
    pub is_on_robot: bool,
}

/// Gives placed readings to the navigator, and keeps a record of them.
#[derive(Debug, Default)]
pub(super) struct Delivery {
    pub dropped: Dropped,
    /// `None` unless the driver has asked for it.
    pub track_log: Option<Vec<(PeopleFrame, Vec<Track>)>>,
}

impl Delivery {
    pub fn deliver(
        &mut self,
        navigator: &mut Navigator,
        now: f64,
        reading: &Pending,
        at: &Placement,
    ) -> Result<(), InputError> {
        let (stamp, params) = (reading.stamp, navigator.params());
        match &reading.data {
            SensorData::People(detections) => {
                let mut frame =
                    people::place(detections, stamp, &at.pose, params, &mut self.dropped);
                frame.viewpoint = at.is_on_robot.then(|| viewpoint(&at.pose));
                navigator.observe_people(now, &frame)?;
                if let Some(log) = &mut self.track_log {
                    log.push((frame, navigator.tracks(stamp)));
                }
            }
        }
        Ok(())
    }
}
