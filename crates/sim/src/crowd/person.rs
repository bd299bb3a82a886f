//! One person at one moment.

use brne_navigator::Point;

/// Someone's true state, or what a sensor made of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Person {
    /// Stays the same from step to step, unless a camera loses track.
    pub id: i64,
    /// In the world frame, in metres.
    pub position: Point,
}
