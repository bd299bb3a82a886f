//! What a people detector reports.

use nalgebra::Vector3;

use super::check::{InputError, check_coordinates, check_count, check_pose};
use crate::geometry::{Point, Pose};
use crate::limits::MAX_PEOPLE;

/// One person in one sensor frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detection {
    /// The sensor's name for this person, if it has one. It is a hint: it may change or be swapped.
    pub id: Option<i64>,
    /// In the odometry frame.
    pub position: Point,
    /// Starts a new track off; after that, velocity comes from positions. Ignored unless plausible.
    pub velocity: Option<Point>,
    /// Of a circle round this person, in place of `people.radius`. Ignored unless it is from 0.05
    /// to 2 m.
    pub radius: Option<f64>,
}

impl Detection {
    /// A detection with no velocity and no size.
    pub fn new(id: Option<i64>, position: Point) -> Self {
        Self { id, position, velocity: None, radius: None }
    }

    pub(crate) fn plausible_radius(&self) -> Option<f64> {
        self.radius.filter(|radius| (0.05..=2.0).contains(radius))
    }
}

/// Everyone that the sensor saw at one moment. No people means that the view is clear.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PeopleFrame {
    /// The detector's name, which may be empty. Each name has its own ids and its own watchdog.
    pub source: String,
    /// When the frame was taken.
    pub stamp: f64,
    /// At most 5,000.
    pub people: Vec<Detection>,
    /// Where the sensor was; by default the robot's pose at `stamp`.
    pub viewpoint: Option<Pose>,
    /// The sensor's ids for people whom it saw but could not place, as when they are too close for
    /// a depth camera. They are remembered like someone hidden. At most 5,000.
    pub unplaced: Vec<i64>,
    /// The people's positions in a frame on the robot, just as the detector gave them, if it did.
    /// They show a repeated frame whatever the body's attitude.
    #[doc(hidden)]
    pub as_sensed: Vec<Vector3<f64>>,
}

impl PeopleFrame {
    /// A frame taken from the robot's own pose.
    pub fn new(stamp: f64, people: Vec<Detection>) -> Self {
        let (unplaced, as_sensed) = (Vec::new(), Vec::new());
        Self { source: String::new(), stamp, people, viewpoint: None, unplaced, as_sensed }
    }

    pub(crate) fn check(&self) -> Result<(), InputError> {
        check_count("people in one frame", self.people.len(), MAX_PEOPLE)?;
        check_count("unplaced people in one frame", self.unplaced.len(), MAX_PEOPLE)?;
        self.viewpoint.iter().try_for_each(|pose| check_pose("the sensor's pose", pose))?;
        self.people.iter().try_for_each(|person| {
            check_coordinates("a person's position", person.position.as_slice())
        })
    }
}
