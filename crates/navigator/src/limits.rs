//! Bounds on input, which this project's drivers also apply as they decode it.

/// m. Well beyond any earth-fixed frame, and small enough that squares stay precise.
pub const MAX_COORDINATE: f64 = 1e9;
/// In one sensor frame.
pub const MAX_PEOPLE: usize = 5_000;
/// In one path.
pub const MAX_PATH_POINTS: usize = 1_000_000;
/// s by which clocks and threads may disagree before it counts as a jump or a wrong stamp.
pub const CLOCK_SLACK: f64 = 0.25;
