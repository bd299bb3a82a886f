//! Widens or narrows predictions until they cover what people do, by adaptive conformal prediction
//! (Gibbs and Candès, 2021).

use super::answers::displacement;
use super::review::{COMMITMENT, Outcome, Reviews};
use crate::snapshot::Snapshot;

/// The change in the logarithm of the scale for one outcome that falls outside.
const LEARNING_RATE: f64 = 0.15;
/// The scale for a crowd of which nothing is known yet, and the factor within which it stays.
const FIRST_SCALE: f64 = 1.4;
const MOST_SCALE: f64 = 4.0;

#[derive(Default)]
pub(super) struct Calibration {
    pub reviews: Reviews,
    log_scale: f64,
}

impl Calibration {
    pub fn learn(&mut self, snapshot: &Snapshot) {
        let (coverage, log_scale) = (snapshot.params.people().coverage, &mut self.log_scale);
        self.reviews.review(snapshot, COMMITMENT, |outcome| {
            let excess = f64::from(rank(&outcome) > coverage) - (1.0 - coverage);
            *log_scale += LEARNING_RATE * outcome.weight * excess;
        });
        let most = if coverage > 0.0 { MOST_SCALE.ln() } else { 0.0 };
        *log_scale = log_scale.clamp(-most, most);
    }

    /// How much wider than usual the spread is to be.
    pub fn scale(&self) -> f64 {
        self.log_scale.exp() * FIRST_SCALE
    }
}

/// The share of the prediction that was nearer to its mean than the person came to be.
fn rank(&Outcome { expected, track, elapsed, .. }: &Outcome) -> f64 {
    let (walk, answers) = (&expected.person.walk, &expected.person.answers);
    let change = (track.position - walk.position_at(elapsed)) / displacement(elapsed);
    let mean = answers.mean(&expected.weights);
    let error = (change - mean).norm_squared();
    let weighted = answers.changes().zip(&expected.weights);
    let nearer = weighted.filter(|(answer, _)| (answer - mean).norm_squared() < error);
    nearer.map(|(_, &weight)| f64::from(weight)).sum()
}
