//! A range sensor's noise, measured from its own data: a laser is good to a centimetre at any
//! range, and a stereo camera is ten times worse at 5 m than at 1 m.

use super::beams::Beams;

/// Bands of range, each 1 m deep, that have their own estimate. The last has no far end.
const BANDS: usize = 12;
/// m. The least that is believed, and the most.
const LEAST: f64 = 0.008;
const MOST: f64 = 0.3;
/// Runs of three hits that a band needs in one scan for an estimate.
const LEAST_SAMPLES: usize = 12;
/// The share of the way that one scan moves an estimate.
const GAIN: f64 = 0.3;
/// The median size of the second difference of three normal errors, in standard deviations.
const MEDIAN_BEND: f64 = 1.65;

#[derive(Clone, Debug, Default)]
pub(super) struct RangeNoise {
    measured: [Option<f64>; BANDS],
    /// 1/m. See [`Beams::noise_growth`].
    growth: f64,
}

impl RangeNoise {
    /// Ranges along a surface bend smoothly, so the bend of three in a row is mostly noise.
    pub fn observe(&mut self, beams: &Beams) {
        self.growth = beams.noise_growth;
        let mut bends: [Vec<f32>; BANDS] = Default::default();
        for run in beams.beams.windows(3).filter(|run| run.iter().all(|beam| beam.is_hit)) {
            let bend = (run[0].range - 2.0 * run[1].range + run[2].range).abs();
            // A larger one is the edge of something.
            if bend < 0.05 + 0.08 * run[1].range {
                bends[band(run[1].range.into())].push(bend);
            }
        }
        for (measured, bends) in self.measured.iter_mut().zip(&mut bends) {
            if bends.len() >= LEAST_SAMPLES {
                let middle = bends.len() / 2;
                let sigma = f64::from(*bends.select_nth_unstable_by(middle, f32::total_cmp).1)
                    / MEDIAN_BEND;
                *measured = Some(measured.map_or(sigma, |old| old + GAIN * (sigma - old)));
            }
        }
    }

    /// The standard deviation of a range, m. A band with no estimate has that of a nearer one.
    pub fn at(&self, range: f64) -> f64 {
        let measured = self.measured[..=band(range)].iter().rev().find_map(|sigma| *sigma);
        measured.unwrap_or(0.0).max(self.growth * range * range).clamp(LEAST, MOST)
    }

    /// m by which two sightings of one fixed thing may differ at this range. Most of it is the
    /// odometry's error of heading.
    pub fn tolerance(&self, range: f64) -> f64 {
        0.05 + 0.012 * range + 2.0 * self.at(range)
    }
}

fn band(range: f64) -> usize {
    (range as usize).min(BANDS - 1)
}
