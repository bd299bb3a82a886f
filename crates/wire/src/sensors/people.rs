//! From a detector's output to people on the floor of the odometry frame.

use brne_navigator::limits::MAX_COORDINATE;
use brne_navigator::{Detection, Params, PeopleFrame};
use nalgebra::{Isometry3, Point3};

use super::dropped::Dropped;
use crate::message::RawDetection;

/// Keeps the detections that are people, and moves them to the odometry frame. `pose` is that of
/// their own frame at `stamp`.
pub(super) fn place(
    detections: &[RawDetection],
    stamp: f64,
    pose: &Isometry3<f64>,
    params: &Params,
    dropped: &mut Dropped,
) -> PeopleFrame {
    let mut frame = PeopleFrame::new(stamp, Vec::new());
    for raw in detections {
        let position = pose * Point3::from(raw.position);
        if !has_person_label(raw, params) {
            dropped.not_a_person += 1;
        } else if raw.ended {
            dropped.track_ended += 1;
        } else if raw.confidence.is_some_and(|it| it < params.ros().min_confidence) {
            dropped.low_confidence += 1;
        } else if position.iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE) {
            let mut detection = Detection::new(raw.id, position.coords.xy());
            detection.velocity = raw.velocity.map(|velocity| (pose * velocity).xy());
            frame.people.push(detection);
        } else {
            dropped.invalid_position += 1;
            frame.unplaced.extend(raw.id);
        }
    }
    frame
}

/// A detector that gives no labels reports only people.
fn has_person_label(raw: &RawDetection, params: &Params) -> bool {
    raw.label.as_ref().is_none_or(|label| {
        let mut wanted = params.ros().person_labels.iter();
        wanted.any(|it| it == "*" || it.eq_ignore_ascii_case(label.trim()))
    })
}
