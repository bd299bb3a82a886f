//! Which detection is which track. Position decides; the sensor's id only tips the balance, since
//! ids change and get swapped.

use super::filter::Filter;
use crate::input::Detection;

/// Squared standard deviations within which a detection may be a track's.
const GATE: f64 = 12.0;
/// m within which a detection may be a track's however sure the filter is: people swerve.
const SWERVE: f64 = 0.15;
const SWERVE_WITH_SAME_ID: f64 = 0.45;
/// m by which two sensors may differ on where someone is.
const DISAGREEMENT: f64 = 0.25;
/// m. A vaguer track must not swallow a stranger.
const MAX_GATE: f64 = 0.8;
const MAX_GATE_WITH_SAME_ID: f64 = 3.0;
/// The log of the odds that a matching id gives.
const SAME_ID_EVIDENCE: f64 = 5.0;
/// Detections tried, and kept, for one track. These bound the work when they pile up in one place.
const MAX_SCANNED: usize = 1_000;
const MAX_CANDIDATES: usize = 16;

/// A track, as predicted for the frame.
pub(super) struct Candidate {
    pub filter: Filter,
    /// What this frame's source last called it.
    pub id: Option<i64>,
    /// Whether another source has seen it. Two sensors never quite agree on a place.
    pub is_from_elsewhere: bool,
}

/// For each detection, the index of its track. `variances` holds each detection's noise.
pub(super) fn assign(
    tracks: &[Candidate],
    detections: &[Detection],
    variances: &[f64],
) -> Vec<Option<usize>> {
    let x = |index: usize| detections[index].position.x;
    let mut by_x: Vec<usize> = (0..detections.len()).collect();
    by_x.sort_by(|&a, &b| x(a).total_cmp(&x(b)));

    let mut pairs: Vec<(f64, usize, usize)> = Vec::new();
    for (track, candidate @ Candidate { filter, .. }) in tracks.iter().enumerate() {
        let first = by_x.partition_point(|&at| x(at) < filter.position.x - MAX_GATE_WITH_SAME_ID);
        let near = by_x[first..]
            .iter()
            .take_while(|&&at| x(at) <= filter.position.x + MAX_GATE_WITH_SAME_ID);
        let before = pairs.len();
        pairs.extend(near.take(MAX_SCANNED).filter_map(|&at| {
            Some((mismatch(candidate, &detections[at], variances[at])?, track, at))
        }));
        pairs[before..].sort_by(|a, b| a.0.total_cmp(&b.0));
        pairs.truncate(before + MAX_CANDIDATES);
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut assigned = vec![None; detections.len()];
    let mut taken = vec![false; tracks.len()];
    for (_, track, detection) in pairs {
        if !taken[track] && assigned[detection].is_none() {
            (taken[track], assigned[detection]) = (true, Some(track));
        }
    }
    assigned
}

/// The negative log likelihood that the detection is this track's, if it can be.
fn mismatch(candidate: &Candidate, detection: &Detection, noise: f64) -> Option<f64> {
    let &Candidate { filter: ref track, id, is_from_elsewhere } = candidate;
    let (least, most, evidence) = if id.is_some() && id == detection.id {
        (SWERVE_WITH_SAME_ID, MAX_GATE_WITH_SAME_ID, SAME_ID_EVIDENCE)
    } else if is_from_elsewhere {
        (SWERVE + DISAGREEMENT, MAX_GATE, 0.0)
    } else {
        (SWERVE, MAX_GATE, 0.0)
    };
    let variance = track.position_variance + noise;
    let squared = (detection.position - track.position).norm_squared();
    let gate = (GATE * variance + least * least).min(most * most);
    let blurred = variance + SWERVE * SWERVE / GATE;
    (squared <= gate).then(|| squared / (2.0 * blurred) + blurred.ln() - evidence)
}
