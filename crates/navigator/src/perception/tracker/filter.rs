//! A constant-velocity Kalman filter. Noise is the same in x and y, so one covariance serves both.

use crate::geometry::Point;

/// m²/s³: the spectral density of a walker's acceleration.
const ACCELERATION_NOISE: f64 = 0.25;
/// m/s: the standard deviation of a velocity that is unknown, and of one that the sensor gave.
const UNKNOWN_VELOCITY: f64 = 1.0;
const GIVEN_VELOCITY: f64 = 0.3;
/// m/s. A sprint; nobody is tracked as going faster.
const TOP_SPEED: f64 = 7.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Filter {
    pub stamp: f64,
    pub position: Point,
    pub velocity: Point,
    pub position_variance: f64,
    pub velocity_variance: f64,
    covariance: f64,
}

impl Filter {
    pub fn new(stamp: f64, position: Point, variance: f64, velocity: Option<Point>) -> Self {
        let velocity = velocity.filter(|velocity| velocity.norm() <= TOP_SPEED);
        let sigma = if velocity.is_some() { GIVEN_VELOCITY } else { UNKNOWN_VELOCITY };
        Self {
            stamp,
            position,
            velocity: velocity.unwrap_or_default(),
            position_variance: variance,
            velocity_variance: sigma * sigma,
            covariance: 0.0,
        }
    }

    /// The estimate at `stamp`. For an earlier time the mean moves back and the doubt stays.
    pub fn predicted(&self, stamp: f64) -> Self {
        let dt = (stamp - self.stamp).max(0.0);
        Self {
            stamp,
            position: self.position + self.velocity * (stamp - self.stamp),
            velocity: self.velocity,
            position_variance: self.position_variance
                + dt * (2.0 * self.covariance
                    + dt * (self.velocity_variance + dt * ACCELERATION_NOISE / 3.0)),
            velocity_variance: self.velocity_variance + dt * ACCELERATION_NOISE,
            covariance: self.covariance
                + dt * (self.velocity_variance + dt * ACCELERATION_NOISE / 2.0),
        }
    }

    /// The same estimate, moved to `position`.
    pub fn at(self, position: Point) -> Self {
        Self { position, ..self }
    }

    /// Takes in a position that was measured `lag` seconds before this estimate's stamp, as that of
    /// a slower sensor is. It is carried forward, and counts for less the older it is.
    pub fn correct_late(&mut self, measured: Point, variance: f64, lag: f64) {
        self.correct(measured + self.velocity * lag, variance + self.velocity_variance * lag * lag);
    }

    /// Takes in a position measured at this estimate's own stamp.
    pub fn correct(&mut self, measured: Point, variance: f64) {
        let total = self.position_variance + variance;
        let (position_gain, velocity_gain) =
            (self.position_variance / total, self.covariance / total);
        let surprise = measured - self.position;
        self.position += surprise * position_gain;
        self.velocity = (self.velocity + surprise * velocity_gain).cap_magnitude(TOP_SPEED);
        self.velocity_variance =
            (self.velocity_variance - velocity_gain * self.covariance).max(0.0);
        self.position_variance *= 1.0 - position_gain;
        self.covariance *= 1.0 - position_gain;
    }
}
