//! All that differs between one sort of sensor and another, once its message is decoded.

use brne_navigator::{Cloud, Navigator, Params, PeopleFrame, Track};

use super::dropped::Dropped;
use super::level::level;
use super::people;
use super::strays::Strays;
use super::waiting::Pending;
use crate::geometry::viewpoint;
use crate::message::SensorData;
use crate::transforms::{Transforms, Unplaced};

/// The frame that REP 120 puts on the floor below the robot. No other says where the floor is.
const FLOOR_FRAME: &str = "base_footprint";

impl SensorData {
    /// What it is called in a sentence.
    pub(super) fn noun(&self) -> &'static str {
        match self {
            Self::People(_) => "people",
            Self::Scan(_) => "scan",
            Self::Cloud(_) => "cloud",
        }
    }

    /// The age in seconds at which such data is stale.
    pub(super) fn timeout(&self, params: &Params) -> f64 {
        match self {
            Self::People(_) => params.timeouts().people,
            Self::Scan(_) | Self::Cloud(_) => params.timeouts().obstacles,
        }
    }

    /// How many detections count as dropped if the whole reading is.
    pub(super) fn detections(&self) -> u64 {
        match self {
            Self::People(detections) => detections.len() as u64,
            Self::Scan(_) | Self::Cloud(_) => 0,
        }
    }

    /// The memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::People(detections) => size_of_val(&detections[..]),
            Self::Scan(scan) => size_of_val(&scan.ranges[..]),
            Self::Cloud(points) => points.capacity() * size_of::<[f32; 3]>(),
        }
    }
}

/// Places readings and gives them to the navigator, and keeps a record of them.
#[derive(Debug, Default)]
pub(super) struct Delivery {
    pub dropped: Dropped,
    pub strays: Strays,
    /// `None` unless the driver has asked for it.
    pub track_log: Option<Vec<(PeopleFrame, Vec<Track>)>>,
}

impl Delivery {
    /// The sensor's name for the navigator is its `topic`.
    pub fn deliver(
        &mut self,
        navigator: &mut Navigator,
        transforms: &impl Transforms,
        now: f64,
        topic: &str,
        Pending { stamp, frame, seen_from, data, .. }: Pending,
    ) -> Result<(), Unplaced> {
        let timeout = navigator.params().ros().transform_timeout;
        let pose = transforms.place(&frame, stamp, timeout)?;
        self.strays.check(transforms, topic, &frame, stamp, pose)?;
        // A frame on the robot is taken to be the sensor's own, so it gives the point of view.
        let own_pose = transforms.is_on_robot(&frame).then_some(pose);
        let sensor_pose = || own_pose.ok_or_else(|| Unplaced::NotOnRobot(frame.clone()));
        let place_on_robot = |frame: &str| {
            transforms.is_on_robot(frame).then(|| transforms.place(frame, stamp, timeout).ok())?
        };

        let mut people = PeopleFrame::new(stamp, Vec::new());
        topic.clone_into(&mut people.source);
        match data {
            SensorData::People(detections) => {
                let params = navigator.params();
                people::place(&detections, &pose, params, &mut people, &mut self.dropped);
                if own_pose.is_none() {
                    // In a frame of the world, someone who stands rightly keeps their position.
                    people.as_sensed.clear();
                }
                let camera = seen_from.as_deref().and_then(place_on_robot);
                people.viewpoint = camera.or(own_pose).as_ref().map(viewpoint);
                navigator.observe_people(now, &people)?;
            }
            SensorData::Scan(scan) => {
                let laser = sensor_pose()?;
                let height = place_on_robot(FLOOR_FRAME)
                    .map(|floor| laser.translation.z - floor.translation.z)
                    .filter(|&height| height > 0.0);
                navigator.observe_scan(now, &level(&scan, topic, stamp, &laser, height)?)?;
            }
            SensorData::Cloud(points) => {
                navigator.observe_cloud(now, &Cloud::new(topic, stamp, sensor_pose()?, points))?;
            }
        }
        if let Some(log) = &mut self.track_log {
            log.push((people, navigator.tracks(stamp)));
        }
        Ok(())
    }
}
