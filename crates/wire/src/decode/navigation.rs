//! The layouts of poses, transforms, goals, paths, maps and commands.

use brne_navigator::limits::MAX_PATH_POINTS;
use brne_navigator::{Map, Point, Target, Twist};

use super::cdr::{DecodeError, RawPose, Reader, Result};
use super::occupancy;
use crate::geometry::planar;
use crate::message::{Message, Transform};

const MAX_TRANSFORMS: usize = 10_000;

/// A `TransformStamped`, or the start of an `Odometry`, which has the same layout.
pub(super) fn transform(reader: &mut Reader) -> Result<Transform> {
    let header = reader.header()?;
    let child = reader.frame()?;
    let pose = reader.pose()?.finite(&format!("the pose of '{child}'"))?;
    Ok(Transform { stamp: header.stamp, parent: header.frame, child, pose })
}

/// As in tf2, one bad link does not spoil the others in its message.
pub(super) fn transforms(reader: &mut Reader, is_static: bool) -> Result<Message> {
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

pub(super) fn goal(reader: &mut Reader) -> Result<Message> {
    let (header, pose) = (reader.header()?, reader.pose()?);
    Ok(Message::Target {
        stamp: header.stamp,
        frame: header.frame,
        target: Target::goal(pose.position.xy(), heading(&pose)?)?,
    })
}

pub(super) fn path(reader: &mut Reader) -> Result<Message> {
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

pub(super) fn map(reader: &mut Reader, threshold: usize) -> Result<Message> {
    let header = reader.header()?;
    let _load_time = reader.time()?;
    let resolution = f64::from(reader.f32()?);
    let (width, height) = (reader.u32()? as usize, reader.u32()? as usize);
    let origin = planar(&reader.pose()?.finite("the map's origin")?);
    let count = reader.length("cells", Map::MAX_CELLS)?;
    let cells = occupancy::cells(reader.take(1, count)?, width, threshold);
    let map = Map::new(width, height, resolution, origin, cells)?;
    Ok(Message::Map { stamp: header.stamp, frame: header.frame, map })
}

pub(super) fn twist(reader: &mut Reader, stamp: Option<f64>) -> Result<Message> {
    let (linear, angular) = (reader.vector()?, reader.vector()?);
    Ok(Message::Command { stamp, twist: Twist { v: linear.x, w: angular.z }, side_speed: linear.y })
}
