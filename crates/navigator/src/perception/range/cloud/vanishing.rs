//! How near the sensor can come to a thing before losing sight of it. A box passes under the view
//! and a table top over it, and the beams that then reach past them do not show that they have gone.

use super::density::Density;
use super::polar::{Band, LAYERS};
use super::quantile;

/// The slope by which the view may be narrower when the robot has come near, since it pitches.
const PITCH_MARGIN: f32 = 0.06;
/// The share of a camera's steepest slope that is left at the sides of its image.
const AT_THE_SIDES: f32 = 0.65;
/// m within which a depth camera may measure nothing, at the sides of its image.
const BLIND_RANGE: f32 = 0.45;
/// m by which a thing may seem to fall short of the view's edge and still be taken to fill it.
const FILL_SLACK: f32 = 0.1;

pub(super) struct VerticalView {
    band: Band,
    /// The fall and the rise in each metre that the view reaches in nearly every direction.
    down: f32,
    up: f32,
}

impl VerticalView {
    pub fn new(density: &Density, band: Band) -> Self {
        // A direction may seem narrow only because nothing there sends a ray back.
        let reach = |slopes: Vec<f32>| {
            let steepest = slopes.iter().copied().fold(0.0, f32::max);
            quantile(slopes, 0.05).unwrap_or(0.0).max(AT_THE_SIDES * steepest)
        };
        let (down, up) = density.slopes().map(|(lowest, highest)| (-lowest, highest)).unzip();
        Self { band, down: reach(down), up: reach(up) }
    }

    /// m, for a thing at `range` with points in `layers`. `lowest_slope` is that of the lowest ray
    /// in its direction, where the robot's own body may cut the view short.
    pub fn vanishes_within(&self, range: f32, layers: u32, lowest_slope: f32) -> f32 {
        let Band { sensor, step, top, .. } = self.band;
        let thickness = self.band.layer();
        let (down, up) = (self.down.min(-lowest_slope), self.up);
        let heights = || {
            let held = (0..LAYERS).filter(|layer| layers >> layer & 1 == 1);
            held.map(|layer| (layer as f32 + 0.5) * thickness)
        };
        let leaves_view_at = |height: f32| {
            let slope = if height < sensor { down } else { up };
            ((height - sensor).abs() - thickness).max(0.0) / (slope - PITCH_MARGIN).max(0.01)
        };
        let out_of_view = heights().map(leaves_view_at).fold(1.5 * range, f32::min);

        // Something that is too near to measure blinds its whole direction if it fills the view, as
        // a person does, and so is not cleared. Anything less lets rays past.
        let near = range.min(BLIND_RANGE);
        let fills_view = heights().any(|it| it <= step.max(sensor - near * down) + FILL_SLACK)
            && heights().any(|it| it >= top.min(sensor + near * up) - FILL_SLACK);
        out_of_view.max(if fills_view { 0.0 } else { BLIND_RANGE.min(0.9 * range) })
    }
}
