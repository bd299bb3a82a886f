//! Turns a model's errors in distance into errors that are independent and of equal size, as least
//! squares needs.
//!
//! Odometry has noise in each pose and slip that adds up, and a Kalman filter deals with any mix of
//! the two. A robot that walks also sways at the pace of its gait, which a notch takes out.

use std::f64::consts::TAU;

use super::axis::Step;

/// 1/s, the decay of the notch's zeros and poles: how steady a gait is, and how wide the notch.
const NOTCH_ZEROS: f64 = 0.3;
const NOTCH_POLES: f64 = 2.5;

#[derive(Clone, Default)]
pub struct Filter {
    /// For each step, the share of the last error that is carried into it, and its scale.
    gains: Vec<(f64, f64)>,
    /// The weights of the last two inputs, and of the last two outputs.
    notch: Option<[[f64; 2]; 2]>,
    /// The sum of the logarithms of the errors' variances, up to a common factor.
    pub log_variances: f64,
}

impl Filter {
    /// `period` is the usual length of a step, and `memory` is how long the model is trusted over
    /// the odometry. Both are in seconds.
    pub fn new(steps: &[Step], period: f64, memory: f64) -> Self {
        // Variances are in units of the slip that builds up in one second.
        let noise = memory * memory / period;
        let (mut filter, mut variance, mut carried) = (Self::default(), noise, 0.0);
        for step in steps {
            if step.is_used {
                let predicted = variance + step.end - step.start;
                filter.gains.push((carried, (predicted + noise).sqrt().recip()));
                filter.log_variances += (predicted + noise).ln();
                carried = noise / (predicted + noise);
                variance = carried * predicted;
            } else {
                filter.gains.push((0.0, 0.0));
                (variance, carried) = (noise, 0.0);
            }
        }
        filter
    }

    /// The same, deaf to a sway of `frequency` Hz.
    pub fn with_notch(&self, period: f64, frequency: f64) -> Self {
        let weights = |decay: f64| {
            let radius = (-decay * period).exp();
            [-2.0 * radius * (TAU * frequency * period).cos(), radius * radius]
        };
        Self { notch: Some([NOTCH_ZEROS, NOTCH_POLES].map(weights)), ..self.clone() }
    }

    /// Takes one value for each step. Those of unused steps come out as zero.
    pub fn apply(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let (mut last, mut inputs, mut outputs) = (0.0, [0.0; 2], [0.0; 2]);
        let next = |(value, &(carried, scale)): (f64, &(f64, f64))| {
            last = value + carried * last;
            let input = last * scale;
            let Some([zeros, poles]) = self.notch.filter(|_| scale > 0.0) else {
                (inputs, outputs) = Default::default();
                return input;
            };
            let output = input + zeros[0] * inputs[0] + zeros[1] * inputs[1]
                - poles[1] * outputs[1]
                - poles[0] * outputs[0];
            (inputs, outputs) = ([input, inputs[0]], [output, outputs[0]]);
            output
        };
        values.zip(&self.gains).map(next).collect()
    }

    /// The mean square of the factor by which one step's error is scaled.
    pub fn power(&self) -> f64 {
        self.gains.iter().map(|it| it.1 * it.1).sum::<f64>() / self.gains.len() as f64
    }
}
