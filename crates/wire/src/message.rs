//! What decoding gives: plain values, in the frames that they were sent in.

use brne_navigator::{Map, Target, Twist};
use nalgebra::{Isometry3, Matrix3, Vector3};

/// A decoded message, still in the frame that it was sent in.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are named as in the messages")]
pub enum Message {
    /// The pose of some frame on the robot.
    Odometry(Transform),
    /// Links of the TF tree.
    Transforms { transforms: Vec<Transform>, is_static: bool },
    /// One measurement of any sensor.
    Sensor(Reading),
    /// A goal or a path.
    Target { stamp: Option<f64>, frame: String, target: Target },
    /// An empty path.
    Cancel,
    /// An occupancy grid.
    Map { stamp: Option<f64>, frame: String, map: Map },
    /// A recorded command, with its m/s to the left.
    Command { stamp: Option<f64>, twist: Twist, side_speed: f64 },
    /// Simulated time, in seconds.
    Clock(f64),
}

impl Message {
    /// The stamp and the frame of a measurement or a map. Odometry's frame is the one that it tracks.
    pub fn header(&self) -> Option<(Option<f64>, &str)> {
        match self {
            Self::Odometry(Transform { stamp, child: frame, .. })
            | Self::Sensor(Reading { stamp, frame, .. })
            | Self::Map { stamp, frame, .. } => Some((*stamp, frame)),
            _ => None,
        }
    }
}

/// The pose of `child` in `parent`.
#[derive(Debug, Clone)]
pub struct Transform {
    pub(crate) stamp: Option<f64>,
    pub(crate) parent: String,
    pub(crate) child: String,
    pub(crate) pose: Isometry3<f64>,
}

impl Transform {
    /// When the pose held, in seconds. `None` if the sender left the stamp at zero.
    pub fn stamp(&self) -> Option<f64> {
        self.stamp
    }

    /// The frame that the pose is given in.
    pub fn parent(&self) -> &str {
        &self.parent
    }
}

/// One measurement of a sensor, not yet filtered or placed.
#[derive(Debug, Clone)]
pub struct Reading {
    /// When it was taken, in seconds. `None` if the sender left the stamp at zero.
    pub(crate) stamp: Option<f64>,
    pub(crate) frame: String,
    /// The sensor's own frame, if the message names it apart from `frame`.
    pub(crate) seen_from: Option<String>,
    pub(crate) data: SensorData,
}

impl Reading {
    pub(crate) fn new(stamp: Option<f64>, frame: String, data: SensorData) -> Self {
        Self { stamp, frame, seen_from: None, data }
    }

    /// The TF frame of its coordinates. Empty means the odometry frame.
    pub fn frame(&self) -> &str {
        &self.frame
    }

    /// When it was taken, in seconds. `None` if the sender left the stamp at zero.
    pub fn stamp(&self) -> Option<f64> {
        self.stamp
    }

    /// The sweep as it was sent, if this is a laser's.
    pub fn scan(&self) -> Option<&RawScan> {
        if let SensorData::Scan(scan) = &self.data { Some(scan) } else { None }
    }
}

/// What a reading holds, with a variant for each sort of sensor.
#[derive(Debug, Clone)]
pub(crate) enum SensorData {
    /// Everything that a tracker or a camera reports in one message.
    People(Vec<RawDetection>),
    Scan(RawScan),
    /// Finite points, in metres.
    Cloud(Vec<[f32; 3]>),
}

/// A laser's sweep about the z axis of its own frame, with the fields of `sensor_msgs/LaserScan`.
#[derive(Debug, Clone)]
#[allow(missing_docs, reason = "the fields are named as in the message")]
pub struct RawScan {
    pub angle_min: f64,
    pub angle_increment: f64,
    pub range_min: f64,
    pub range_max: f64,
    pub ranges: Vec<f32>,
}

/// A detection as it was sent, which may not be of a person.
#[derive(Debug, Clone, Default)]
pub(crate) struct RawDetection {
    pub id: Option<i64>,
    pub position: Vector3<f64>,
    /// Over the ground, in the frame's axes. Only from senders whose velocity can be trusted.
    pub velocity: Option<Vector3<f64>>,
    /// The detector's class. `None` where only people are reported.
    pub label: Option<String>,
    /// Whether the label counts as `Person`: it is another word for that, or a bare class number.
    pub may_be_person: bool,
    /// The three edges of a box round it, as columns, in metres and in the frame's axes.
    pub edges: Option<Matrix3<f64>>,
    /// Out of 100, where it was reported.
    pub confidence: Option<f64>,
    /// Whether the sender has given this track up, and reports it for the last time.
    pub ended: bool,
    /// Whether the position is the sender's guess, for someone whom it does not see.
    pub is_guess: bool,
}
