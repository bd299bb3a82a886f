//! A model of one axis of a base: from commands to the distance covered. On the turning axis, read
//! radians for metres.

use std::ops::{Index, IndexMut};

/// s by which the base may seem to act before its command, given the error in the clocks.
const EARLIEST: f64 = -0.03;
/// s. No base gives up on a command sooner.
pub const LEAST_TIMEOUT: f64 = 0.15;

/// One command, with its repeats.
#[derive(Clone, Copy, Debug)]
pub struct Order {
    pub time: f64,
    pub last_repeat: f64,
    pub speed: f64,
    /// What the dead band acts on: the speed over the ground, with any sideways part.
    pub size: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unknown {
    /// s by which the speed trails a gentle ramp: the dead time and the lag together.
    Delay,
    /// s, the time constant of a first-order lag.
    Lag,
    /// s taken to gain 1 m/s, and to lose it. Unlike accelerations, these stay finite with no limit.
    Rise,
    Fall,
    /// The speed reached for each m/s of command.
    Gain,
    /// m/s.
    TopSpeed,
    DeadBand,
    /// s of silence after which the base stops.
    Timeout,
}

impl Unknown {
    pub const COUNT: usize = 8;

    /// The least and the greatest value.
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Self::Delay => (EARLIEST, 2.5),
            Self::Lag => (0.0, 1.5),
            Self::Rise | Self::Fall => (0.005, 20.0),
            Self::Gain => (0.0, 5.0),
            Self::TopSpeed => (0.05, 1000.0),
            Self::DeadBand => (0.0, 1.0),
            Self::Timeout => (LEAST_TIMEOUT, 1e9),
        }
    }
}

/// How the lag and the limit on acceleration are joined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Response {
    /// The base closes on the commanded speed exponentially, but no faster than its limit.
    LimitedLag,
    /// The base ramps its set point at its limit, and the speed lags behind that.
    LaggedRamp,
    /// The command is smoothed, and the base follows that as fast as its limit lets it.
    SmoothedCommand,
}

/// What the base does with a command in its dead band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Band {
    IgnoredAtRest,
    Ignored,
    /// As with a motor's friction, every command loses the width of the band.
    Subtracted,
}

#[derive(Clone, Copy, Debug)]
pub struct Model {
    values: [f64; Unknown::COUNT],
    pub response: Response,
    pub band: Band,
    /// Whether `Fall` is taken to be `Rise`.
    pub is_symmetric: bool,
}

impl Index<Unknown> for Model {
    type Output = f64;

    fn index(&self, unknown: Unknown) -> &f64 {
        let is_tied = self.is_symmetric && unknown == Unknown::Fall;
        &self.values[if is_tied { Unknown::Rise } else { unknown } as usize]
    }
}

impl IndexMut<Unknown> for Model {
    fn index_mut(&mut self, unknown: Unknown) -> &mut f64 {
        &mut self.values[unknown as usize]
    }
}

impl Model {
    /// A base with no lag, dead band, top speed or timeout.
    pub fn plain() -> Self {
        use Unknown::{Gain, Rise, Timeout, TopSpeed};
        let (response, band) = (Response::LimitedLag, Band::IgnoredAtRest);
        let blank = Self { values: [0.0; Unknown::COUNT], response, band, is_symmetric: true };
        blank.with(Rise, 1.0).with(Gain, 1.0).without(TopSpeed).without(Timeout)
    }

    /// The same with one value changed, within its bounds.
    pub fn with(mut self, unknown: Unknown, value: f64) -> Self {
        let (least, most) = unknown.bounds();
        self[unknown] = value.max(least).min(most);
        self
    }

    pub fn with_response(self, response: Response) -> Self {
        Self { response, ..self }
    }

    pub fn with_band(self, band: Band, width: f64) -> Self {
        Self { band, ..self.with(Unknown::DeadBand, width) }
    }

    /// The same with no top speed, or no timeout.
    pub fn without(self, limit: Unknown) -> Self {
        self.with(limit, f64::INFINITY)
    }

    pub fn has(&self, limit: Unknown) -> bool {
        self[limit] < limit.bounds().1
    }

    /// The same, with braking free to differ from speeding up.
    pub fn untied(self) -> Self {
        Self { is_symmetric: false, ..self.with(Unknown::Fall, self[Unknown::Fall]) }
    }

    /// The same, with braking like speeding up.
    pub fn tied(self) -> Self {
        let both = (self[Unknown::Rise] + self[Unknown::Fall]) / 2.0;
        Self { is_symmetric: true, ..self.with(Unknown::Rise, both) }
    }

    /// The lag is a part of the delay, so it is never more than that.
    pub fn lag(&self) -> f64 {
        self[Unknown::Lag].min(self[Unknown::Delay] - EARLIEST)
    }
}
