//! Bounds on input, which this project's drivers also apply as they decode it.

/// m. Well beyond any earth-fixed frame, and small enough that squares stay precise.
pub const MAX_COORDINATE: f64 = 1e9;
/// In one sensor frame.
pub const MAX_PEOPLE: usize = 5_000;
/// In one scan.
pub const MAX_BEAMS: usize = 20_000;
/// In one cloud. A full HD depth image fits.
pub const MAX_CLOUD_POINTS: usize = 2_500_000;
/// People detectors, lasers and depth cameras together.
pub const MAX_SOURCES: usize = 16;
/// Bytes in the name of one of them.
pub const MAX_SOURCE_NAME: usize = 256;
/// In one path.
pub const MAX_PATH_POINTS: usize = 1_000_000;
/// s by which clocks and threads may disagree before it counts as a jump or a wrong stamp.
pub const CLOCK_SLACK: f64 = 0.25;
