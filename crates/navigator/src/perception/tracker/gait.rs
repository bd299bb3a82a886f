//! How steadily a person walks. In recorded crowds the least steady quarter stray up to two and a
//! half times as far from a straight walk as the steadiest, so one spread cannot suit everyone.

use crate::geometry::Point;

/// s over which the usual velocity, and the departures from it, are averaged.
const TREND_TIME: f64 = 0.6;
const UNSTEADINESS_TIME: f64 = 1.4;
/// m/s assumed of a stranger.
const FIRST_UNSTEADINESS: f64 = 0.15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Gait {
    /// The velocity of late.
    pub trend: Point,
    mean_square_departure: f64,
    /// s for which the person has been watched.
    watched: f64,
}

impl Gait {
    pub fn new(velocity: Point) -> Self {
        Self { trend: velocity, mean_square_departure: FIRST_UNSTEADINESS.powi(2), watched: 0.0 }
    }

    pub fn observe(&mut self, velocity: Point, elapsed: f64) {
        self.watched += elapsed;
        // A young track's first velocities are the filter settling, not the person swerving.
        let memory = TREND_TIME.min(self.watched * self.watched / TREND_TIME);
        self.trend += (velocity - self.trend) * (1.0 - (-elapsed / memory).exp());
        let departure = (velocity - self.trend).norm_squared() - self.mean_square_departure;
        self.mean_square_departure += departure * (1.0 - (-elapsed / UNSTEADINESS_TIME).exp());
    }

    /// The typical departure of the velocity from its trend, m/s.
    pub fn unsteadiness(&self) -> f64 {
        self.mean_square_departure.sqrt()
    }
}
