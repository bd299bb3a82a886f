//! From a sensor's three-dimensional frame to people on the floor of the odometry frame.

use brne_navigator::limits::MAX_COORDINATE;
use brne_navigator::{Detection, Params, PeopleFrame, Pose};
use nalgebra::{Isometry3, Point3, Quaternion, UnitQuaternion, Vector3};

use crate::decode::{People, Sighting};

/// How many detections have not reached the navigator, by cause.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Dropped {
    invalid_position: u64,
    not_a_person: u64,
    low_confidence: u64,
    track_ended: u64,
    pub(crate) no_transform: u64,
    pub(crate) bad_stamp: u64,
}

impl Dropped {
    /// Each cause's fixed name, and its count.
    pub fn by_cause(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        [
            ("invalid_position", self.invalid_position),
            ("not_a_person", self.not_a_person),
            ("low_confidence", self.low_confidence),
            ("track_ended", self.track_ended),
            ("no_transform", self.no_transform),
            ("bad_stamp", self.bad_stamp),
        ]
        .into_iter()
    }

    /// The counter to raise if `sighting` is not of a person to avoid.
    fn cause(&mut self, sighting: &Sighting, params: &Params) -> Option<&mut u64> {
        let ros = params.ros();
        let is_person = |label: &String| {
            ros.person_labels.iter().any(|it| it == "*" || it.eq_ignore_ascii_case(label.trim()))
        };
        if !sighting.label.as_ref().is_none_or(is_person) {
            Some(&mut self.not_a_person)
        } else if sighting.ended {
            Some(&mut self.track_ended)
        } else if sighting.confidence.is_some_and(|confidence| confidence < ros.min_confidence) {
            Some(&mut self.low_confidence)
        } else {
            None
        }
    }
}

/// The pose, in the odometry frame, of the frame that some people were reported in. The default is
/// the odometry frame itself.
#[derive(Debug, Clone, Copy, Default)]
pub struct Placement {
    pub(crate) pose: Isometry3<f64>,
    pub(crate) is_sensor: bool,
}

impl Placement {
    /// From a TF lookup, with the rotation as x, y, z, w. `is_sensor` says that the frame rides on
    /// the robot and so gives the point of view. `None` if the numbers are not a pose.
    pub fn new(translation: [f64; 3], [x, y, z, w]: [f64; 4], is_sensor: bool) -> Option<Self> {
        let rotation = UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 1e-6)?;
        let is_finite = translation.iter().chain(&rotation.coords).all(|value| value.is_finite());
        is_finite
            .then(|| Self { pose: Isometry3::from_parts(translation.into(), rotation), is_sensor })
    }

    /// A camera looks along x, except in an optical frame, which has z forward and y down.
    fn viewpoint(&self) -> Pose {
        let is_optical = (self.pose * Vector3::y()).z < -0.5;
        let forward = self.pose * if is_optical { Vector3::z() } else { Vector3::x() };
        Pose { yaw: forward.y.atan2(forward.x), ..planar(&self.pose) }
    }
}

impl People {
    /// Keeps the detections that are people, and moves them to the odometry frame. `now` stands in
    /// for a missing stamp.
    pub fn place(
        &self,
        now: f64,
        at: &Placement,
        params: &Params,
        dropped: &mut Dropped,
    ) -> PeopleFrame {
        let mut frame = PeopleFrame::new(self.stamp.unwrap_or(now), Vec::new());
        for sighting in &self.sightings {
            let position = at.pose * Point3::from(sighting.position);
            if let Some(count) = dropped.cause(sighting, params) {
                *count += 1;
            } else if position.iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE) {
                let mut detection = Detection::new(sighting.id, position.coords.xy());
                detection.velocity = sighting.velocity.map(|velocity| (at.pose * velocity).xy());
                frame.people.push(detection);
            } else {
                dropped.invalid_position += 1;
                frame.unplaced.extend(sighting.id);
            }
        }
        frame.viewpoint = at.is_sensor.then(|| at.viewpoint());
        frame
    }
}

/// The pose as seen from above.
pub(crate) fn planar(pose: &Isometry3<f64>) -> Pose {
    let forward = pose * Vector3::x();
    Pose::new(pose.translation.x, pose.translation.y, forward.y.atan2(forward.x))
}
