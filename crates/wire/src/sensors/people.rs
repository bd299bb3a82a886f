//! From a detector's output to people on the floor of the odometry frame.

use std::ops::RangeInclusive;

use brne_navigator::limits::MAX_COORDINATE;
use brne_navigator::{Detection, Params, PeopleFrame};
use nalgebra::{Isometry3, Matrix3, Point3};

use super::dropped::Dropped;
use crate::message::RawDetection;

/// m. A box of another height or width is round a part of someone, or round more than one.
const BODY_HEIGHTS: RangeInclusive<f64> = 0.8..=2.3;
const BODY_WIDTHS: RangeInclusive<f64> = 0.3..=1.5;
/// Stands in `unplaced` for someone who has no id. Trackers do not use it, so it names no track.
const NAMELESS: i64 = i64::MIN;

/// Adds the detections that are people to `frame`, in the odometry frame. `pose` is that of their
/// own frame at its stamp.
pub(super) fn place(
    detections: &[RawDetection],
    pose: &Isometry3<f64>,
    params: &Params,
    frame: &mut PeopleFrame,
    dropped: &mut Dropped,
) {
    for raw in detections {
        let position = pose * Point3::from(raw.position);
        if !has_person_label(raw, params) {
            dropped.not_a_person += 1;
        } else if raw.ended {
            dropped.track_ended += 1;
        } else if raw.confidence.is_some_and(|it| it < params.ros().min_confidence) {
            dropped.low_confidence += 1;
        } else if raw.is_guess {
            dropped.not_measured += 1;
            frame.unplaced.push(raw.id.unwrap_or(NAMELESS));
        } else if position.iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE) {
            let mut detection = Detection::new(raw.id, position.coords.xy());
            detection.velocity = raw.velocity.map(|velocity| (pose * velocity).xy());
            detection.radius = raw.edges.and_then(|edges| body_radius(&edges, pose));
            frame.people.push(detection);
            frame.as_sensed.push(raw.position);
        } else {
            dropped.invalid_position += 1;
            frame.unplaced.push(raw.id.unwrap_or(NAMELESS));
        }
    }
}

/// Half the longer side on the ground of a box that stands upright and could hold one whole person.
fn body_radius(edges: &Matrix3<f64>, pose: &Isometry3<f64>) -> Option<f64> {
    let edges = pose.rotation.to_rotation_matrix() * edges;
    let height = edges.row(2).amax();
    let width = edges.column_iter().map(|edge| edge.xy().norm()).fold(0.0, f64::max);
    (BODY_HEIGHTS.contains(&height) && BODY_WIDTHS.contains(&width)).then_some(width / 2.0)
}

/// A detector that gives no labels reports only people.
fn has_person_label(raw: &RawDetection, params: &Params) -> bool {
    raw.label.as_ref().is_none_or(|label| {
        let mut wanted = params.ros().person_labels.iter();
        wanted.any(|it| {
            let is_by_another_name = raw.may_be_person && it.eq_ignore_ascii_case("person");
            it == "*" || it.eq_ignore_ascii_case(label.trim()) || is_by_another_name
        })
    })
}
