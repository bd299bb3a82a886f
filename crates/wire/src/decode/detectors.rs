//! The layouts of detectors that report any class of object, in boxes.

use brne_navigator::limits::MAX_PEOPLE;
use nalgebra::{Matrix3, Vector3};

use super::cdr::{DecodeError, Header, Reader, Result};
use super::people::id_of_name;
use crate::message::{RawDetection, Reading, SensorData};

const MAX_HYPOTHESES: usize = 1000;
const MAX_KEYPOINTS: usize = 1000;
/// m. A box that is no deeper than this is a rectangle in an image.
const FLAT: f64 = 0.011;
/// m between a box's centre and its object's position, beyond which the box is not in metres.
const BOX_SLACK: f64 = 1.0;

/// A detection of this class, with a score out of 1.
fn classified(class: String, score: f64) -> RawDetection {
    let is_synonym = ["pedestrian", "human"].iter().any(|it| it.eq_ignore_ascii_case(&class));
    RawDetection {
        // Which number means a person depends on the model, and to miss someone is the worse error.
        may_be_person: is_synonym || class.parse::<i64>().is_ok(),
        label: Some(class).filter(|class| !class.is_empty()),
        confidence: Some(100.0 * score).filter(|&confidence| confidence > 0.0),
        ..RawDetection::default()
    }
}

/// Untracked objects have no id, or -1.
fn track_id(name: &str) -> Option<i64> {
    id_of_name(name).filter(|&id| id >= 0)
}

/// Joins detections that each name their frame, or leave that to the `header`. Where the two differ,
/// the header's is the camera's.
fn reading(header: Header, found: Vec<(String, RawDetection)>) -> Result<Reading> {
    let (mut frames, detections): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    frames.retain(|frame| !frame.is_empty());
    frames.dedup();
    if let [first, second, ..] = &frames[..] {
        let cause = format!("its detections are in two frames, '{first}' and '{second}'");
        return Err(DecodeError::Invalid(cause));
    }
    let frame = frames.pop().unwrap_or_else(|| header.frame.clone());
    let seen_from = Some(header.frame).filter(|camera| *camera != frame);
    Ok(Reading { seen_from, ..Reading::new(header.stamp, frame, SensorData::People(detections)) })
}

/// `vision_msgs/Detection3DArray`, as it is from Humble on.
pub(super) fn vision(reader: &mut Reader) -> Result<Reading> {
    let mut header = reader.header()?;
    let found = reader.sequence("detections", MAX_PEOPLE, |reader| {
        let own = reader.header()?;
        header.stamp = header.stamp.or(own.stamp);
        Ok((own.frame, vision_detection(reader)?))
    })?;
    reading(header, found)
}

/// Most senders give the position as the box's centre. depthai gives it in the hypothesis, where
/// zero means no depth, and fills the box with pixels.
fn vision_detection(reader: &mut Reader) -> Result<RawDetection> {
    let hypotheses = reader.sequence("hypotheses", MAX_HYPOTHESES, |reader| {
        let (class, score, position) = (reader.string()?, reader.f64()?, reader.pose()?.position);
        reader.take(8, 8 * 36)?; // covariance
        Ok((class, score, position))
    })?;
    let (centre, size, id) = (reader.pose()?, reader.vector()?, reader.string()?);
    let best =
        hypotheses.into_iter().reduce(|best, next| if next.1 > best.1 { next } else { best });
    let (class, score, stated) = best.unwrap_or_default();

    let is_in_pixels = size.z <= FLAT && size.x.max(size.y) > 3.0;
    let position = match Some(stated).filter(|stated| *stated != Vector3::zeros()) {
        Some(stated) => stated,
        None if is_in_pixels => Vector3::repeat(f64::NAN),
        None => centre.position,
    };
    let rotation = centre.rotation().unwrap_or_default().to_rotation_matrix();
    let is_round_it = (centre.position - position).norm() <= BOX_SLACK;
    let edges = is_round_it.then(|| rotation * Matrix3::from_diagonal(&size));
    Ok(RawDetection { id: track_id(&id), position, edges, ..classified(class, score) })
}

/// `yolo_msgs/DetectionArray`. A box's size is left out: it spans only what the camera sees of
/// someone, and comes out wrong in a frame that is turned from the camera's.
pub(super) fn yolo(reader: &mut Reader) -> Result<Reading> {
    let header = reader.header()?;
    let found = reader.sequence("detections", MAX_PEOPLE, |reader| {
        let (_class_number, class) = (reader.i32()?, reader.string()?);
        let (score, id) = (reader.f64()?, reader.string()?);
        reader.take(8, 8 * 5)?; // the box in the image
        let (position, _size, frame) = (reader.pose()?.position, reader.vector()?, reader.frame()?);
        if frame.is_empty() {
            let cause = "a detection has no 3D box; use the detector's 3D topic";
            return Err(DecodeError::Invalid(cause.into()));
        }
        skip_mask_and_keypoints(reader)?;
        Ok((frame, RawDetection { id: track_id(&id), position, ..classified(class, score) }))
    })?;
    reading(header, found)
}

fn skip_mask_and_keypoints(reader: &mut Reader) -> Result<()> {
    let (_height, _width) = (reader.i32()?, reader.i32()?);
    reader.sequence("points in a mask", usize::MAX, |reader| reader.take(8, 8 * 2).map(drop))?;
    for dimensions in [2, 3] {
        reader.sequence("keypoints", MAX_KEYPOINTS, |reader| {
            let _id = reader.i32()?;
            reader.take(8, 8 * (dimensions + 1)).map(drop) // the point and its score
        })?;
    }
    reader.frame().map(drop)
}
