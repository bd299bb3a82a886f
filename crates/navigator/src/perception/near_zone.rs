//! How near a detector can be trusted to find people. A camera that is mounted low sees only legs
//! close up and finds nobody there, whatever its data sheet says.

use brne_params::Sensor;

/// m within which a detector is doubted until it has found someone nearer.
const DOUBTED: f64 = 1.4;
/// m that are added to its least range and to its nearest find, for noise and for one step.
const MARGIN: f64 = 0.25;
/// m/s at which a near find loses its worth: it may have been of a child.
const FADING: f64 = 0.02;

#[derive(Debug, Default)]
pub(super) struct NearZone {
    /// The stamp and the distance of the find that counts.
    nearest: Option<(f64, f64)>,
}

impl NearZone {
    /// Notes that someone who is no ghost was found `distance` from the detector.
    pub fn note_find(&mut self, stamp: f64, distance: f64) {
        if distance < self.proved(stamp) {
            self.nearest = Some((stamp, distance));
        }
    }

    /// m within which an empty frame does not show that nobody is there.
    pub fn radius(&self, stamp: f64, sensor: &Sensor) -> f64 {
        if sensor.min_range == 0.0 {
            return 0.0;
        }
        (self.proved(stamp) + MARGIN).min(DOUBTED).max(sensor.min_range + MARGIN)
    }

    fn proved(&self, now: f64) -> f64 {
        self.nearest.map_or(f64::INFINITY, |(stamp, distance)| distance + FADING * (now - stamp))
    }
}
