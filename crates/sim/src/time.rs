//! Constants of simulated time.

/// Times nearer than this many seconds are the same time.
pub(crate) const INSTANT: f64 = 1e-6;

/// Seconds between commands.
pub(crate) const TICK: f64 = 0.1;
