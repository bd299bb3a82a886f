//! A walker's velocity of late, which predicts better over seconds than their last one.

use crate::geometry::Point;

/// s over which the velocity is averaged.
const TREND_TIME: f64 = 0.6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Gait {
    pub trend: Point,
    /// s for which the person has been watched.
    watched: f64,
}

impl Gait {
    pub fn new(velocity: Point) -> Self {
        Self { trend: velocity, watched: 0.0 }
    }

    pub fn observe(&mut self, velocity: Point, elapsed: f64) {
        self.watched += elapsed;
        // A young track's first velocities are the filter settling, not the person swerving.
        let memory = TREND_TIME.min(self.watched * self.watched / TREND_TIME);
        self.trend += (velocity - self.trend) * (1.0 - (-elapsed / memory).exp());
    }
}
