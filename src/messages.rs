//! Messages that both nodes publish and take.

use std::time::Duration;

use anyhow::Result;
use brne_navigator::{Cell, Map, Pose};
use futures::{FutureExt, Stream, StreamExt};
use r2r::geometry_msgs::msg as geometry;
use r2r::nav_msgs::msg::{MapMetaData, OccupancyGrid};
use r2r::std_msgs::msg::Header;
use r2r::{Clock, Node, Publisher, QosProfile};

/// For what is sent once and must reach those who subscribe later.
pub const LATCHED: QosProfile = QosProfile::default().transient_local();

/// Whether the package of a message type was installed when this one was built.
pub fn is_built(type_name: &str) -> bool {
    r2r::WrappedNativeMsgUntyped::new_from(type_name).is_ok()
}

/// `time` is in seconds.
pub fn header(time: f64, frame: &str) -> Header {
    let time = Duration::try_from_secs_f64(time).unwrap_or_default();
    Header { stamp: Clock::to_builtin_time(&time), frame_id: frame.to_owned() }
}

/// What the last spin brought on a subscription or a service, if anything.
pub fn arrived<T>(messages: &mut (impl Stream<Item = T> + Unpin)) -> Option<T> {
    messages.next().now_or_never().flatten()
}

/// A pose on the floor.
pub fn pose(pose: Pose) -> geometry::Pose {
    let (z, w) = (pose.yaw / 2.0).sin_cos();
    geometry::Pose {
        position: geometry::Point { x: pose.x, y: pose.y, z: 0.0 },
        orientation: geometry::Quaternion { x: 0.0, y: 0.0, z, w },
    }
}

/// Latches `map` on the topic `map`, as a map server does.
pub fn serve_map(node: &mut Node, map: &Map, frame: &str) -> Result<Publisher<OccupancyGrid>> {
    let occupancy = |cell: &Cell| match cell {
        Cell::Free => 0,
        Cell::Occupied => 100,
        Cell::Unknown => -1,
    };
    let info = MapMetaData {
        resolution: map.resolution() as f32,
        width: map.width().try_into()?,
        height: map.height().try_into()?,
        origin: pose(map.origin()),
        ..MapMetaData::default()
    };
    let data = map.cells().iter().map(occupancy).collect();
    let publisher = node.create_publisher("map", LATCHED)?;
    publisher.publish(&OccupancyGrid { header: header(0.0, frame), info, data })?;
    Ok(publisher)
}
