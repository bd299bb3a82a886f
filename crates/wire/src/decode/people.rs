//! The layouts in which trackers publish people.

use std::hash::{DefaultHasher, Hash, Hasher};

use brne_navigator::limits::MAX_PEOPLE;
use nalgebra::Vector3;

use super::cdr::{DecodeError, Reader, Result};
use crate::message::{RawDetection, Reading, SensorData};

/// A header and a sequence of detections, which is how every people message begins.
fn frame(
    reader: &mut Reader,
    detection: impl FnMut(&mut Reader) -> Result<RawDetection>,
) -> Result<Reading> {
    let header = reader.header()?;
    let detections = reader.sequence("detections", MAX_PEOPLE, detection)?;
    Ok(Reading::new(header.stamp, header.frame, SensorData::People(detections)))
}

/// `brne_nav/PedestrianArray`.
pub(super) fn pedestrians(reader: &mut Reader) -> Result<Reading> {
    frame(reader, |reader| {
        let id = Some(reader.i64()?).filter(|&id| id >= 0);
        let (position, velocity) = (reader.vector()?, reader.vector()?);
        let velocity = (reader.u8()? != 0).then_some(velocity);
        Ok(RawDetection { id, position, velocity, ..RawDetection::default() })
    })
}

/// `crowd_nav_interfaces/PedestrianArray`, from the paper's authors. Its velocity is an unsmoothed
/// difference capped below walking speed, so it is left out.
pub(super) fn authors_pedestrians(reader: &mut Reader) -> Result<Reading> {
    let mut first_header = None;
    let mut people = frame(reader, |reader| {
        first_header.get_or_insert(reader.header()?);
        let id = Some(reader.i64()?).filter(|&id| id >= 0);
        let position = reader.pose()?.position;
        let _twist = (reader.vector()?, reader.vector()?);
        Ok(RawDetection { id, position, ..RawDetection::default() })
    })?;
    people.stamp = people.stamp.or(first_header.and_then(|header| header.stamp));
    Ok(people)
}

/// `people_msgs/People`. Many senders leave the velocity and reliability at zero, so a zero velocity
/// counts as none and the reliability is not used.
pub(super) fn people_msgs(reader: &mut Reader) -> Result<Reading> {
    const MAX_TAGS: usize = 1000;
    frame(reader, |reader| {
        let name = reader.string()?;
        let (position, velocity) = (reader.vector()?, reader.vector()?);
        let _reliability = reader.f64()?;
        let _tag_names = reader.sequence("tags", MAX_TAGS, Reader::string)?;
        let _tags = reader.sequence("tags", MAX_TAGS, Reader::string)?;
        let velocity = Some(velocity).filter(|velocity| *velocity != Vector3::zeros());
        Ok(RawDetection { id: id_of_name(&name), position, velocity, ..RawDetection::default() })
    })
}

/// `geometry_msgs/PoseArray`, as detectors that work on a laser send it.
pub(super) fn poses(reader: &mut Reader) -> Result<Reading> {
    frame(reader, |reader| {
        Ok(RawDetection { position: reader.pose()?.position, ..RawDetection::default() })
    })
}

/// An id for someone whom their tracker knows by a name. An empty name is none.
pub fn id_of_name(name: &str) -> Option<i64> {
    let mut hasher = DefaultHasher::new();
    name.hash(&mut hasher);
    (!name.is_empty()).then(|| name.parse().unwrap_or((hasher.finish() >> 1) as i64))
}

/// The ZED's `ObjectsStamped`. The type's name does not say how many keypoints a skeleton has, so
/// each layout is tried until one reads the message to its end.
pub(super) fn zed_objects(reader: &Reader) -> Result<Reading> {
    const MAX_PADDING: usize = 15;
    for keypoints in [70, 34, 18] {
        let mut attempt = reader.clone();
        match frame(&mut attempt, |reader| zed_object(reader, keypoints)) {
            Ok(people) if attempt.remaining() <= MAX_PADDING => return Ok(people),
            Err(error @ DecodeError::TooMany { what: "detections", .. }) => return Err(error),
            _ => {}
        }
    }
    Err(DecodeError::Invalid("it fits none of the ZED's layouts (18, 34 or 70 keypoints)".into()))
}

/// The ZED's velocity is left out: it is not known whether the camera's own motion is in it. So is
/// the size, which is a head's with some of its models.
fn zed_object(reader: &mut Reader, keypoints: usize) -> Result<RawDetection> {
    const TRACKING_OFF: u8 = 0;
    const TRACKED: u8 = 1;
    const TERMINATED: u8 = 3;
    // The oldest layout lacks `tracking_available` and `body_format`.
    let has_later_fields = keypoints > 18;
    let skip_words = |reader: &mut Reader, count: usize| reader.take(4, 4 * count).map(drop);

    let label = reader.string()?;
    let id = reader.i16()?;
    let _sublabel = reader.string()?;
    let confidence = f64::from(reader.f32()?);
    let position = Vector3::new(reader.f32()?, reader.f32()?, reader.f32()?).cast();
    skip_words(reader, 6 + 3)?; // position covariance, velocity
    reader.take(1, usize::from(has_later_fields))?;
    let tracking_state = reader.u8()?;
    let _action_state = reader.u8()?;
    skip_words(reader, 8 + 24 + 3)?; // 2D box, 3D box, dimensions
    let has_skeleton = reader.u8()? != 0;
    reader.take(1, usize::from(has_later_fields))?;
    skip_words(reader, 8 + 24 + 3 + 5 * keypoints)?; // the head's boxes and position, skeletons

    let is_body = has_skeleton || label.starts_with("Body_");
    Ok(RawDetection {
        // The wrapper narrows ids to 16 bits, so other negative ones are ids that have wrapped.
        id: (tracking_state != TRACKING_OFF && id != -1).then_some(id.cast_unsigned().into()),
        position,
        label: Some(label).filter(|label| !is_body && !label.is_empty()),
        confidence: Some(confidence).filter(|&confidence| confidence > 0.0),
        ended: tracking_state == TERMINATED,
        is_guess: ![TRACKING_OFF, TRACKED].contains(&tracking_state),
        ..RawDetection::default()
    })
}
