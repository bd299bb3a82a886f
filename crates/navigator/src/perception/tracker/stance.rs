//! Whether someone is standing still. A filter that is quick enough to follow a walker turns the
//! sensor's noise into little steps, and a robot that believed each would creep up on them.

use crate::geometry::Point;

/// Someone stands once their track has stayed for this many seconds within this many metres of one
/// place, plus this many standard deviations of a measurement.
const STANDING_TIME: f64 = 0.8;
const SWAY: f64 = 0.03;
const NOISE_SIGMAS: f64 = 3.0;
/// They linger once they stand, or have shuffled for this many seconds within this many metres, and
/// until they are that far off.
const LINGERING_TIME: f64 = 2.5;
const SHUFFLE: f64 = 0.3;
/// s over which their place is averaged.
const MEMORY: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Stance {
    standing: Stay,
    lingering: Stay,
}

#[derive(Clone, Copy, Debug)]
struct Stay {
    place: Point,
    seconds: f64,
}

impl Stay {
    fn observe(&mut self, position: Point, tolerance: f64, elapsed: f64) {
        if (position - self.place).norm() > tolerance {
            *self = Self { place: position, seconds: 0.0 };
        } else {
            self.seconds += elapsed;
            let share = elapsed / (self.seconds + elapsed).min(MEMORY);
            self.place += (position - self.place) * share.min(1.0);
        }
    }
}

impl Stance {
    pub fn new(place: Point) -> Self {
        let stay = Stay { place, seconds: 0.0 };
        Self { standing: stay, lingering: stay }
    }

    pub fn standing(place: Point) -> Self {
        let stay = Stay { place, seconds: LINGERING_TIME };
        Self { standing: stay, lingering: stay }
    }

    /// Takes the filter's `position`, `elapsed` seconds after the last, from a measurement with a
    /// standard deviation of `sigma`.
    pub fn observe(&mut self, position: Point, sigma: f64, elapsed: f64) {
        self.standing.observe(position, (SWAY + NOISE_SIGMAS * sigma).min(SHUFFLE), elapsed);
        self.lingering.observe(position, SHUFFLE, elapsed);
        if let Some(place) = self.place() {
            self.lingering = Stay { place, seconds: LINGERING_TIME };
        }
    }

    /// Where they stand, if they do.
    pub fn place(&self) -> Option<Point> {
        (self.standing.seconds >= STANDING_TIME).then_some(self.standing.place)
    }

    pub fn lingers(&self) -> bool {
        self.lingering.seconds >= LINGERING_TIME
    }
}
