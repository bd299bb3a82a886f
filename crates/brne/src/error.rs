/// Why a game or a strategy was refused. Players, samples and steps count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is outside its range.
    #[error("{name} is {value}, but must be {rule}")]
    OutOfRange {
        /// What the number is.
        name: &'static str,
        /// The number given.
        value: f64,
        /// What it must be.
        rule: &'static str,
    },
    /// One player's trajectories differ in length.
    #[error("sample {sample} has {steps} steps, but sample 0 has {expected}")]
    UnevenSamples {
        /// The first sample that differs.
        sample: usize,
        /// Its length.
        steps: usize,
        /// The length of the first sample.
        expected: usize,
    },
    /// Something is wrong with one player.
    #[error("player {player}: {cause}")]
    Player {
        /// The player's index.
        player: usize,
        /// What is wrong.
        cause: String,
    },
    /// The game needs more than the limit named.
    #[error("the game is too large: it needs more than {0}")]
    TooLarge(&'static str),
    /// The system would not start the threads, for the reason given.
    #[error("cannot start the solver's threads: {0}")]
    Threads(String),
}

/// Accepts `value` if it is finite and `holds`.
pub(crate) fn require(
    name: &'static str,
    value: f64,
    holds: bool,
    rule: &'static str,
) -> Result<(), Error> {
    if value.is_finite() && holds { Ok(()) } else { Err(Error::OutOfRange { name, value, rule }) }
}

pub(crate) fn require_positive(name: &'static str, value: f64) -> Result<(), Error> {
    require(name, value, value > 0.0, "finite and above 0")
}

pub(crate) fn require_not_negative(name: &'static str, value: f64) -> Result<(), Error> {
    require(name, value, value >= 0.0, "finite and at least 0")
}
