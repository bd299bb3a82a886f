//! What placing a reading needs to know, wherever the transforms come from.

use brne_navigator::InputError;
use nalgebra::Isometry3;

/// Seconds by which the robot's nearest known pose may miss a stamp and still be used for it.
pub(super) const POSE_SLACK: f64 = 0.15;
/// Deeper than any robot's tree, so a walk that gets this far is going round a loop.
pub(super) const MAX_DEPTH: usize = 64;
/// The frame that REP 105 fixes to the world, though some localisers hang it below the odometry frame.
pub(super) const MAP_FRAME: &str = "map";

/// A source of transforms. Times are in seconds, and an empty frame name is the odometry frame.
pub trait Transforms {
    /// Whether the robot's newest pose is from before `time`. False if there is no pose at all.
    fn pose_is_older_than(&self, time: f64) -> bool;

    /// Whether TF joins `frame` to the robot without passing through the odometry frame. The links
    /// may be static or moving, and may run either way.
    fn is_on_robot(&self, frame: &str) -> bool;

    /// Whether `frame` hangs below the odometry frame by a link on `/tf`, and neither from the robot
    /// nor from the map.
    fn floats_beside_robot(&self, frame: &str) -> bool;

    /// The pose of `frame` in the odometry frame at `time`. A moving link keeps its newest pose for
    /// `timeout` seconds, and is out of date after that.
    fn place(&self, frame: &str, time: f64, timeout: f64) -> Result<Isometry3<f64>, Unplaced>;
}

/// Why a frame cannot be placed in the odometry frame.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message describes it")]
pub enum Unplaced {
    #[error("no odometry has arrived")]
    NoOdometry,
    #[error("there is no odometry for the time of the stamp")]
    NoPose,
    #[error("TF does not connect '{0}' to '{1}'")]
    Disconnected(String, String),
    #[error("the transform from '{0}' to '{1}' is out of date")]
    Stale(String, String),
    #[error("the frame '{frame}' has two parents in TF, '{}' and '{}'", parents[0], parents[1])]
    TwoParents { frame: String, parents: [String; 2] },
    #[error(
        "'{0}' moves, but TF joins it to the odometry frame other than through the robot; switch \
         off the sensor's own odometry in TF, and mount it on the robot"
    )]
    SecondOdometry(String),
    #[error("the transform of '{0}' is not a pose")]
    NotAPose(String),
    #[error("the frame '{0}' does not have z upward")]
    NotLevel(String),
    #[error("its frame '{0}' is not on the robot; it must be the sensor's own")]
    NotOnRobot(String),
    #[error("the laser is tilted by {degrees:.0} degrees; the limit is {limit}")]
    Tilted { degrees: f64, limit: f64 },
    #[error(transparent)]
    Refused(#[from] InputError),
}
