//! The solver that the robot uses.
//!
//! A solve has four steps:
//!
//! 1. Each player's samples are sorted into blocks of sixteen that stay close together
//!    (`sample_set`).
//! 2. The table of risks between two players who may meet is cut into risk blocks of up to 256 by
//!    256 samples (`game`, `jobs`, `tiling`).
//! 3. Each risk block is filled, from only the steps that can hold a closest approach (`envelope`,
//!    `fill`, `curve`).
//! 4. The sweeps multiply the risks by the weights that changed (`risk_block`, `mixture`).
//!
//! A plain "block" is always sixteen lanes: sixteen samples, or the memory for one number of each.
//! `precision` holds the error budgets.

mod curve;
mod envelope;
mod fill;
mod game;
mod jobs;
mod mixture;
mod player_state;
mod precision;
mod risk_block;
mod sample_set;
mod tiling;
mod workers;

use crate::error::{Error, require, require_not_negative};
use crate::player::{self, Player};
use crate::risk::Logistic;
use crate::simd::{InstructionSet, LANES};
use crate::stop::{Outcome, Stop};
use game::Game;
use player_state::PlayerState;
use workers::Workers;

/// The importance-sampling solver in `f32` and SIMD, for trajectories and the logistic risk.
///
/// It owns its buffers and reuses them, so once it has seen games as large it allocates nothing.
///
/// # Accuracy
/// It does less work than [`PlainSolver`](crate::PlainSolver). Beyond `f32` rounding, that changes
/// the exponent of an update, β·E\[risk\], by at most this much for each other player:
///
/// | game | bound |
/// | --- | --- |
/// | over 65,000 pairs of samples that may meet, and no height or β·height above 8 | 5e-4 |
/// | any other, up to a β·height of 1e8 | 2e-6 |
#[derive(Clone, Debug, Default)]
pub struct FastSolver {
    game: Game,
    workers: Workers,
    /// The players of the last solve, or 0 if it failed.
    solved: usize,
}

impl FastSolver {
    /// A solver that runs on the calling thread, with the widest instructions available.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shares the work among `threads` threads. The result is the same, bit for bit, for any number.
    ///
    /// # Errors
    /// If `threads` is not from 1 to 256, or the threads cannot be started.
    pub fn set_threads(&mut self, threads: usize) -> Result<(), Error> {
        self.workers = Workers::new(threads)?;
        Ok(())
    }

    /// Uses other instructions than the widest, for our tests and benchmarks.
    #[doc(hidden)]
    pub fn set_instructions(&mut self, instructions: InstructionSet) {
        self.game.instructions = instructions;
    }

    /// Solves the game in which every pair of players has the same risk.
    ///
    /// # Errors
    /// As [`solve_with`](Self::solve_with).
    pub fn solve(
        &mut self,
        players: &[Player],
        risk: &Logistic,
        stop: Stop,
    ) -> Result<Outcome, Error> {
        self.solved = 0;
        risk.validate()?;
        self.solve_with(players, |_, _| Some(*risk), &[], stop)
    }

    /// Solves a game in which each pair has its own risk, and risk fades with look-ahead.
    ///
    /// `pair_risk(a, b)`, for a < b, gives that pair's risk, or `None` if they ignore each other,
    /// as two players without cooperation always do. `fade[step]`, in m², is added to the squared
    /// distance at that step before the least is taken; empty means zeros.
    ///
    /// # Errors
    /// If a player, a risk or `fade` is not as described, or if the game has more than 10,000
    /// players, 10,000 steps, 100 million points or 2 GiB of risk tables.
    pub fn solve_with(
        &mut self,
        players: &[Player],
        pair_risk: impl Fn(usize, usize) -> Option<Logistic>,
        fade: &[f32],
        stop: Stop,
    ) -> Result<Outcome, Error> {
        self.solve_any(players, &pair_risk, fade, stop)
    }

    /// Not generic, so that the vector code is compiled once, in this crate.
    fn solve_any(
        &mut self,
        players: &[Player],
        pair_risk: &dyn Fn(usize, usize) -> Option<Logistic>,
        fade: &[f32],
        stop: Stop,
    ) -> Result<Outcome, Error> {
        let Self { game, workers, solved } = self;
        *solved = 0;
        let steps = player::validate(players)?;
        check_size(players, steps)?;
        let fits = fade.is_empty() || players.is_empty() || fade.len() == steps;
        require("the length of fade", fade.len() as f64, fits, "0 or the number of steps")?;
        fade.iter().try_for_each(|&value| require_not_negative("fade", value.into()))?;

        game.set_fade(fade, steps);
        workers.enter(steps, |workers| game.start_players(players, workers));
        game.lay_out(players.len(), pair_risk)?;
        let outcome = workers.enter(steps, |workers| game.play(players.len(), stop, workers));
        *solved = players.len();
        Ok(outcome)
    }

    /// A player's weights, which sum to 1. Empty if the last solve failed or had no such player.
    pub fn weights(&self, player: usize) -> &[f32] {
        self.state(player).map_or(&[], |state| &state.weights)
    }

    /// Each sample's expected risk, summed over the other players, as the player's last update
    /// saw it. It holds for every sample, whatever its weight.
    pub fn expected_risk(&self, player: usize) -> &[f32] {
        self.state(player).map_or(&[], |state| &state.risks)
    }

    fn state(&self, player: usize) -> Option<&PlayerState> {
        self.game.states[..self.solved].get(player)
    }
}

fn check_size(players: &[Player], steps: usize) -> Result<(), Error> {
    let samples: usize =
        players.iter().map(|player| player.samples.count().next_multiple_of(LANES)).sum();
    if players.len() > 10_000 {
        Err(Error::TooLarge("10,000 players"))
    } else if steps > 10_000 {
        Err(Error::TooLarge("10,000 steps"))
    } else if samples.saturating_mul(steps) > 100_000_000 {
        Err(Error::TooLarge(
            "100 million points, with each player's samples rounded up to sixteens",
        ))
    } else {
        Ok(())
    }
}
