//! Message bytes to values, with no state and no frames.

mod cdr;
mod people;

use brne_navigator::limits::MAX_PATH_POINTS;
use brne_navigator::{Cell, Map, Point, Target, Twist};

use crate::frames::Transform;
use crate::placement::planar;
use cdr::{DecodeError, RawPose, Reader, Result};
pub(crate) use people::Sighting;
pub use people::{People, id_of_name};

const MAX_STRING: usize = 4096;
const MAX_TRANSFORMS: usize = 10_000;

/// The message types that can be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `nav_msgs/Odometry`. Only the pose is used.
    Odometry,
    /// `tf2_msgs/TFMessage` on `/tf`.
    Tf,
    /// `tf2_msgs/TFMessage` on `/tf_static`.
    StaticTf,
    /// `ObjectsStamped` of `zed_msgs` or `zed_interfaces`: objects or skeletons.
    ZedObjects,
    /// `brne_nav/PedestrianArray`.
    Pedestrians,
    /// `crowd_nav_interfaces/PedestrianArray`, from the paper's authors.
    AuthorsPedestrians,
    /// `people_msgs/People`.
    PeopleMsgs,
    /// `geometry_msgs/PoseStamped`.
    Goal,
    /// `nav_msgs/Path`.
    Path,
    /// `nav_msgs/OccupancyGrid`.
    Map,
    /// `geometry_msgs/Twist`.
    Twist,
    /// `geometry_msgs/TwistStamped`.
    TwistStamped,
    /// `rosgraph_msgs/Clock`.
    Clock,
}

const TYPES: [(&str, Kind); 13] = [
    ("nav_msgs/msg/Odometry", Kind::Odometry),
    ("tf2_msgs/msg/TFMessage", Kind::Tf),
    ("zed_msgs/msg/ObjectsStamped", Kind::ZedObjects),
    ("zed_interfaces/msg/ObjectsStamped", Kind::ZedObjects),
    ("brne_nav/msg/PedestrianArray", Kind::Pedestrians),
    ("crowd_nav_interfaces/msg/PedestrianArray", Kind::AuthorsPedestrians),
    ("people_msgs/msg/People", Kind::PeopleMsgs),
    ("geometry_msgs/msg/PoseStamped", Kind::Goal),
    ("nav_msgs/msg/Path", Kind::Path),
    ("nav_msgs/msg/OccupancyGrid", Kind::Map),
    ("geometry_msgs/msg/Twist", Kind::Twist),
    ("geometry_msgs/msg/TwistStamped", Kind::TwistStamped),
    ("rosgraph_msgs/msg/Clock", Kind::Clock),
];

/// A decoded message, still in the frame that it was sent in.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are named as in the messages")]
pub enum Message {
    /// The pose of some frame on the robot.
    Odometry(Transform),
    /// Links of the TF tree.
    Transforms { transforms: Vec<Transform>, is_static: bool },
    /// A frame from any of the people sensors.
    People(People),
    /// A goal or a path.
    Target { stamp: Option<f64>, frame: String, target: Target },
    /// An empty path.
    Cancel,
    /// An occupancy grid.
    Map { stamp: Option<f64>, frame: String, map: Map },
    /// A recorded command.
    Command(Twist),
    /// Simulated time, in seconds.
    Clock(f64),
}

/// Why some bytes could not be used as the message that they were said to be.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct Refusal {
    pub(crate) kind: Kind,
    cause: DecodeError,
}

impl Kind {
    /// The kinds that carry people, the most telling first.
    pub const PEOPLE: [Self; 4] =
        [Self::ZedObjects, Self::Pedestrians, Self::AuthorsPedestrians, Self::PeopleMsgs];

    /// The kind that reads a ROS type, named with or without its `/msg`. Only the topic tells
    /// [`Kind::StaticTf`] from [`Kind::Tf`], so this gives the latter.
    pub fn of(type_name: &str) -> Option<Self> {
        let short = |name: &str| name.replacen("/msg/", "/", 1);
        TYPES.iter().find(|(name, _)| short(name) == short(type_name)).map(|&(_, kind)| kind)
    }

    /// The ROS types that this kind reads.
    pub fn type_names(self) -> impl Iterator<Item = &'static str> {
        let listed = if self == Self::StaticTf { Self::Tf } else { self };
        TYPES.iter().filter(move |(_, kind)| *kind == listed).map(|&(name, _)| name)
    }

    /// Reads one serialised message, CDR preamble included. Time and memory are in proportion to the
    /// bytes given, whatever their length fields claim.
    pub fn decode(self, bytes: &[u8]) -> std::result::Result<Message, Refusal> {
        let message = Reader::new(bytes).and_then(|mut reader| self.read(&mut reader));
        message.map_err(|cause| Refusal { kind: self, cause })
    }

    fn read(self, reader: &mut Reader) -> Result<Message> {
        match self {
            Self::Odometry => transform(reader).map(Message::Odometry),
            Self::Tf | Self::StaticTf => transforms(reader, self == Self::StaticTf),
            Self::ZedObjects => people::zed_objects(reader).map(Message::People),
            Self::Pedestrians => people::pedestrians(reader).map(Message::People),
            Self::AuthorsPedestrians => people::authors_pedestrians(reader).map(Message::People),
            Self::PeopleMsgs => people::people_msgs(reader).map(Message::People),
            Self::Goal => goal(reader),
            Self::Path => path(reader),
            Self::Map => map(reader),
            Self::Twist => twist(reader),
            Self::TwistStamped => reader.header().and_then(|_| twist(reader)),
            Self::Clock => reader.time().map(Message::Clock),
        }
    }
}

/// A `TransformStamped`, or the start of an `Odometry`, which has the same layout.
fn transform(reader: &mut Reader) -> Result<Transform> {
    let header = reader.header()?;
    let child = reader.frame()?;
    let pose = reader.pose()?.finite(&format!("the pose of '{child}'"))?;
    Ok(Transform { stamp: header.stamp, parent: header.frame, child, pose })
}

/// As in tf2, one bad link does not spoil the others in its message.
fn transforms(reader: &mut Reader, is_static: bool) -> Result<Message> {
    let links =
        reader.sequence("transforms", MAX_TRANSFORMS, |reader| match transform(reader) {
            Ok(link) => Ok(Some(link).filter(|link| link.parent != link.child)),
            Err(DecodeError::Invalid(_)) => Ok(None),
            Err(error) => Err(error),
        })?;
    Ok(Message::Transforms { transforms: links.into_iter().flatten().collect(), is_static })
}

fn heading(pose: &RawPose) -> Result<Option<f64>> {
    let yaw = planar(&pose.finite("the goal")?).yaw;
    Ok(pose.rotation().map(|_| yaw))
}

fn goal(reader: &mut Reader) -> Result<Message> {
    let (header, pose) = (reader.header()?, reader.pose()?);
    Ok(Message::Target {
        stamp: header.stamp,
        frame: header.frame,
        target: Target::goal(pose.position.xy(), heading(&pose)?)?,
    })
}

fn path(reader: &mut Reader) -> Result<Message> {
    let mut header = reader.header()?;
    let mut end = None;
    let points: Vec<Point> = reader.sequence("points", MAX_PATH_POINTS, |reader| {
        // Some planners name the frame only on each pose.
        let own_frame = reader.header()?.frame;
        if header.frame.is_empty() {
            header.frame = own_frame;
        }
        Ok(end.insert(reader.pose()?).position.xy())
    })?;
    let Some(end) = end else { return Ok(Message::Cancel) };
    Ok(Message::Target {
        stamp: header.stamp,
        frame: header.frame,
        target: Target::path(&points, heading(&end)?)?,
    })
}

fn map(reader: &mut Reader) -> Result<Message> {
    let header = reader.header()?;
    let _load_time = reader.time()?;
    let resolution = f64::from(reader.f32()?);
    let (width, height) = (reader.u32()? as usize, reader.u32()? as usize);
    let origin = planar(&reader.pose()?.finite("the map's origin")?);
    let count = reader.length("cells", Map::MAX_CELLS)?;
    let cells = reader.take(1, count)?.iter().map(|byte| Cell::from_occupancy(byte.cast_signed()));
    let map = Map::new(width, height, resolution, origin, cells.collect())?;
    Ok(Message::Map { stamp: header.stamp, frame: header.frame, map })
}

fn twist(reader: &mut Reader) -> Result<Message> {
    let (linear, angular) = (reader.vector()?, reader.vector()?);
    Ok(Message::Command(Twist { v: linear.x, w: angular.z }))
}
