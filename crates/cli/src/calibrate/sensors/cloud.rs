//! Where a depth camera's points lie, seen from above. The navigator learns this as it drives, so it
//! has no parameters.

use std::f64::consts::{PI, TAU};

use brne_wire::Sight;

use crate::calibrate::statistics::quantile;

/// s between the clouds that are looked at.
const PERIOD: f64 = 0.5;
/// Sectors of the whole circle, in which points are counted.
const SECTORS: usize = 360;
const LEAST_POINTS: usize = 50;
/// The share of a cloud's points that may be strays, at each extreme.
const STRAYS: f64 = 0.002;

#[derive(Default)]
pub struct Clouds {
    /// The log time of the last that was looked at.
    last: Option<f64>,
    /// For each of those, the rad that its points span, and the m to the nearest and the farthest.
    extents: Vec<[f64; 3]>,
}

impl Clouds {
    pub fn is_due(&mut self, logged: f64) -> bool {
        let is_due = self.last.is_none_or(|last| logged - last >= PERIOD);
        if is_due {
            self.last = Some(logged);
        }
        is_due
    }

    pub fn observe(&mut self, Sight { viewpoint, seen }: &Sight) {
        if seen.len() < LEAST_POINTS {
            return;
        }
        let to_sensor = viewpoint.inverse();
        let points: Vec<_> = seen.iter().map(|it| to_sensor.transform(it.position)).collect();
        let mut sectors: Vec<_> = points
            .iter()
            .map(|it| ((it.y.atan2(it.x) + PI) / TAU * SECTORS as f64) as usize)
            .collect();
        sectors.sort_unstable();
        sectors.dedup();
        // The view is what the widest empty gap leaves of the circle.
        let next = sectors.iter().skip(1).copied().chain([sectors[0] + SECTORS]);
        let gap = sectors.iter().zip(next).map(|(from, to)| to - from).max().unwrap_or(SECTORS);
        let range = |share| quantile(points.iter().map(|it| it.norm()), share);
        self.extents.push([
            TAU * (1.0 - gap as f64 / SECTORS as f64),
            range(STRAYS),
            range(1.0 - STRAYS),
        ]);
    }

    pub fn describe(&self) -> Vec<String> {
        if self.extents.is_empty() {
            return vec![
                "No cloud with enough points could be placed, so its view is not known.".to_owned(),
            ];
        }
        let of = |part: usize, share| quantile(self.extents.iter().map(|it| it[part]), share);
        vec![
            format!(
                "View: its points span {:.2} rad, from {:.2} to {:.1} m over the ground. It may see \
                 more where the scene had nothing to show.",
                of(0, 0.9),
                of(1, 0.1),
                of(2, 0.9)
            ),
            "Its noise is not measured: the navigator does that as it drives.".to_owned(),
        ]
    }
}
