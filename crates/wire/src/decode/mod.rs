//! Message bytes to values, with no state and no frames.

mod cdr;
mod detectors;
mod navigation;
mod occupancy;
mod people;
mod range;

use brne_navigator::Params;

use crate::message::Message;
use cdr::{DecodeError, Reader, Result};
pub use people::id_of_name;

/// The message types that can be read. ROS types that share a layout are one variant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageType {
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
    /// `vision_msgs/Detection3DArray`.
    VisionDetections,
    /// `yolo_msgs/DetectionArray`, with 3D boxes.
    YoloDetections,
    /// `geometry_msgs/PoseArray`. Only its topic tells people from other poses, such as particles.
    Poses,
    /// `sensor_msgs/LaserScan`.
    Scan,
    /// `sensor_msgs/PointCloud2`.
    Cloud,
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

const TYPES: [(&str, MessageType); 18] = [
    ("nav_msgs/msg/Odometry", MessageType::Odometry),
    ("tf2_msgs/msg/TFMessage", MessageType::Tf),
    ("zed_msgs/msg/ObjectsStamped", MessageType::ZedObjects),
    ("zed_interfaces/msg/ObjectsStamped", MessageType::ZedObjects),
    ("brne_nav/msg/PedestrianArray", MessageType::Pedestrians),
    ("crowd_nav_interfaces/msg/PedestrianArray", MessageType::AuthorsPedestrians),
    ("people_msgs/msg/People", MessageType::PeopleMsgs),
    ("vision_msgs/msg/Detection3DArray", MessageType::VisionDetections),
    ("yolo_msgs/msg/DetectionArray", MessageType::YoloDetections),
    ("geometry_msgs/msg/PoseArray", MessageType::Poses),
    ("sensor_msgs/msg/LaserScan", MessageType::Scan),
    ("sensor_msgs/msg/PointCloud2", MessageType::Cloud),
    ("geometry_msgs/msg/PoseStamped", MessageType::Goal),
    ("nav_msgs/msg/Path", MessageType::Path),
    ("nav_msgs/msg/OccupancyGrid", MessageType::Map),
    ("geometry_msgs/msg/Twist", MessageType::Twist),
    ("geometry_msgs/msg/TwistStamped", MessageType::TwistStamped),
    ("rosgraph_msgs/msg/Clock", MessageType::Clock),
];

/// Why some bytes could not be used as the message that they were said to be.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{cause}")]
pub struct Refusal {
    pub(crate) message_type: MessageType,
    cause: DecodeError,
}

impl MessageType {
    /// The types that carry people, for every driver. Replay prefers the earlier ones.
    pub const PEOPLE: [Self; 7] = [
        Self::ZedObjects,
        Self::Pedestrians,
        Self::AuthorsPedestrians,
        Self::PeopleMsgs,
        Self::VisionDetections,
        Self::YoloDetections,
        Self::Poses,
    ];
    /// The types that carry obstacles.
    pub const OBSTACLES: [Self; 2] = [Self::Scan, Self::Cloud];

    /// The variant that reads a ROS type, named with or without its `/msg`. Only the topic tells
    /// [`MessageType::StaticTf`] from [`MessageType::Tf`], so this gives the latter.
    pub fn of(type_name: &str) -> Option<Self> {
        let short = |name: &str| name.replacen("/msg/", "/", 1);
        TYPES.iter().find(|(name, _)| short(name) == short(type_name)).map(|&(_, found)| found)
    }

    /// Whether this decodes to a [`Message::Sensor`].
    pub fn is_sensor(self) -> bool {
        Self::PEOPLE.contains(&self) || Self::OBSTACLES.contains(&self)
    }

    /// The ROS types that this variant reads.
    pub fn type_names(self) -> impl Iterator<Item = &'static str> {
        let listed = if self == Self::StaticTf { Self::Tf } else { self };
        TYPES.iter().filter(move |(_, it)| *it == listed).map(|&(name, _)| name)
    }

    /// Reads one serialised message, CDR preamble included. Time and memory are in proportion to the
    /// bytes given, whatever their length fields claim. A map is read with the default parameters.
    pub fn decode(self, bytes: &[u8]) -> std::result::Result<Message, Refusal> {
        self.decode_with(bytes, || Params::default().ros().map_threshold)
    }

    /// As [`Self::decode`]. Only for a map, it asks for the value of `ros.map_threshold`.
    pub fn decode_with(
        self,
        bytes: &[u8],
        map_threshold: impl FnOnce() -> usize,
    ) -> std::result::Result<Message, Refusal> {
        let message = Reader::new(bytes).and_then(|mut it| self.read(&mut it, map_threshold));
        message.map_err(|cause| Refusal { message_type: self, cause })
    }

    fn read(self, reader: &mut Reader, map_threshold: impl FnOnce() -> usize) -> Result<Message> {
        match self {
            Self::Odometry => navigation::transform(reader).map(Message::Odometry),
            Self::Tf | Self::StaticTf => navigation::transforms(reader, self == Self::StaticTf),
            Self::ZedObjects => people::zed_objects(reader).map(Message::Sensor),
            Self::Pedestrians => people::pedestrians(reader).map(Message::Sensor),
            Self::AuthorsPedestrians => people::authors_pedestrians(reader).map(Message::Sensor),
            Self::PeopleMsgs => people::people_msgs(reader).map(Message::Sensor),
            Self::VisionDetections => detectors::vision(reader).map(Message::Sensor),
            Self::YoloDetections => detectors::yolo(reader).map(Message::Sensor),
            Self::Poses => people::poses(reader).map(Message::Sensor),
            Self::Scan => range::scan(reader).map(Message::Sensor),
            Self::Cloud => range::cloud(reader).map(Message::Sensor),
            Self::Goal => navigation::goal(reader),
            Self::Path => navigation::path(reader),
            Self::Map => navigation::map(reader, map_threshold()),
            Self::Twist => navigation::twist(reader, None),
            Self::TwistStamped => {
                reader.header().and_then(|it| navigation::twist(reader, it.stamp))
            }
            Self::Clock => reader.time().map(Message::Clock),
        }
    }
}
