//! A detector's noise. People walk smoothly, so what bends three sightings in a row is noise.

use std::f64::consts::FRAC_PI_2;

use nalgebra::Vector2;

use super::tracks::{MAX_GAP, Sighting, Track};
use crate::calibrate::statistics::{Estimate, mean, median, quantile, regress};

const LEAST_BENDS: usize = 60;
/// Standard deviations beyond which a bend is a mix-up of two people, or a jump of the odometry.
const OUTLIER: f64 = 4.5;
/// Neighbouring bends share sightings, which makes the errors this much larger than they seem.
const OVERLAP: f64 = 1.4;
/// m that people's own changes of pace add to the interval.
const WALKING: f64 = 0.002;
/// The noise close up is given if its margin is within these m, or this share of it.
const MAX_MARGIN: f64 = 0.02;
const MAX_SHARE: f64 = 0.4;
/// s between sightings at which the errors of a detector that smooths have begun to part.
const LONG_STRIDE: f64 = 0.2;

/// The range of each sighting that is `stride` from one before and one after, and an estimate of
/// the standard deviation from how far it is off the line between those two.
fn bends(tracks: &[Track], stride: usize) -> Vec<(f64, f64)> {
    let bend = |run: &[Sighting]| {
        let (before, middle, after) = (run[0], run[stride], run[2 * stride]);
        let span = after.stamp - before.stamp;
        let share = (middle.stamp - before.stamp) / span;
        let off = middle.position - before.position.lerp(&after.position, share);
        let deviations = (1.0 + share * share + (1.0 - share).powi(2)).sqrt();
        // The mean length of a normal error in the plane is √(π/2) of each coordinate's deviation.
        (span <= MAX_GAP).then(|| (middle.range(), off.norm() / deviations / FRAC_PI_2.sqrt()))
    };
    tracks.iter().flat_map(|it| it.sightings.windows(2 * stride + 1)).filter_map(bend).collect()
}

/// The standard deviation close up and its growth with distance, each with a comment.
pub fn measure(tracks: &[Track]) -> Result<[(Estimate, String); 2], String> {
    let all = bends(tracks, 1);
    if all.len() < LEAST_BENDS {
        return Err(format!("only {} sightings came in quick succession", all.len()));
    }
    let usual = median(all.iter().map(|it| it.1));
    let pairs = tracks.iter().flat_map(|it| it.sightings.windows(2));
    let period = median(pairs.map(|pair| pair[1].stamp - pair[0].stamp));
    let stride = (LONG_STRIDE / period).round().clamp(2.0, 20.0) as usize;
    let wider = median(bends(tracks, stride).iter().map(|it| it.1));
    if wider > 1.25 * usual + 2.0 * WALKING {
        return Err(format!(
            "positions scatter by {usual:.3} m from frame to frame but by {wider:.3} m over {stride} \
             frames. The detector smooths them, or is steadier than people walk, so its error does not show"
        ));
    }

    // Each round weighs the bends by the noise that the last round found at their range.
    let mut line = [Estimate::around(usual, 0.0), Estimate::around(0.0, 0.0)];
    for round in 0..5 {
        let limit = if round == 0 { 2.0 * OUTLIER } else { OUTLIER / FRAC_PI_2.sqrt() };
        let row = |&(range, bend): &(f64, f64)| {
            let expected = (line[0].value + line[1].value * range).max(0.2 * usual).max(1e-4);
            (bend <= limit * expected)
                .then(|| (Vector2::new(1.0, range) / expected, bend / expected))
        };
        line = regress(&all.iter().filter_map(row).collect::<Vec<_>>());
    }
    let [near, growth] = line.map(|it| Estimate::around(it.value, OVERLAP * it.width() / 2.0));
    let ranges = || all.iter().map(|it| it.0);
    let (nearest, farthest, middle) =
        (quantile(ranges(), 0.02), quantile(ranges(), 0.98), mean(ranges()));
    let there = near.value + growth.value * middle;
    let is_known =
        near.width() / 2.0 <= MAX_MARGIN.max(MAX_SHARE * near.value) && farthest - nearest > 1.0;
    if !is_known || near.high < -WALKING || growth.high < -WALKING {
        return Err(format!(
            "the noise is about {there:.3} m at {middle:.1} m, but people from {nearest:.1} to \
             {farthest:.1} m away do not show how it grows"
        ));
    }
    let basis = format!("From {} sightings, {nearest:.1} to {farthest:.1} m away.", all.len());
    Ok([
        (near.widened(WALKING).map(|it| it.max(0.0)), basis),
        (
            growth.widened(WALKING / middle).map(|it| it.max(0.0)),
            format!("That makes {there:.3} m at {middle:.1} m."),
        ),
    ])
}
