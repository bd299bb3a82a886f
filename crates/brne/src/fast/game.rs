//! A game laid out in risk blocks, and the sweeps over it.

use std::ops::Range;

use super::envelope::Fade;
use super::jobs::{Fill, FindRiskBlocks, Onto, Product};
use super::mixture::dot;
use super::player_state::{PlayerState, StartPlayer, TakeTurn, Turn};
use super::precision::Precision;
use super::risk_block::RiskBlock;
use super::workers::Workers;
use crate::error::Error;
use crate::player::Player;
use crate::risk::Logistic;
use crate::simd::{Block, InstructionSet, Job, LANES, Vector};
use crate::stop::{Outcome, Stop};

/// The least memory, in blocks, for which a second thread speeds up filling and multiplying.
const FILL_GRAIN: usize = 256;
const PRODUCT_GRAIN: usize = 4096;

/// Buffers only grow, so a game no larger than an earlier one allocates nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Game {
    pub instructions: InstructionSet,
    pub states: Vec<PlayerState>,
    fades: Vec<Fade>,
    /// In the order of their rows' players.
    risk_blocks: Vec<RiskBlock>,
    tables: Vec<Block>,
    precision: Precision,
    unseen_weight: f32,
}

impl Game {
    /// Starts each player at its nominal strategy.
    pub fn start_players(&mut self, players: &[Player], workers: &Workers) {
        if self.states.len() < players.len() {
            self.states.resize_with(players.len(), PlayerState::default);
        }
        let instructions = self.instructions;
        let start = |state: &mut PlayerState, player: &Player| {
            instructions.run(StartPlayer { state, player })
        };
        workers.each(&mut self.states[..players.len()], players, &start);
    }

    pub fn set_fade(&mut self, fade: &[f32], steps: usize) {
        self.fades.clear();
        self.fades
            .extend((0..steps).step_by(LANES).map(|first_step| Fade::new(fade, steps, first_step)));
    }

    /// Makes risk blocks for the pairs of players that may meet, and finds memory for them.
    pub fn lay_out(
        &mut self,
        players: usize,
        pair_risk: &dyn Fn(usize, usize) -> Option<Logistic>,
    ) -> Result<(), Error> {
        let Self { states, fades, risk_blocks, .. } = self;
        let effective_height = self.instructions.run(FindRiskBlocks {
            states: &mut states[..players],
            fades,
            risk_blocks,
            pair_risk,
        })?;
        let risks = self
            .risk_blocks
            .iter()
            .map(|risk_block| risk_block.rows.samples * risk_block.columns.samples)
            .sum();
        self.precision = Precision::choose(effective_height, risks);
        self.unseen_weight = self.precision.unseen_weight(effective_height);

        let mut end = 0;
        for risk_block in &mut self.risk_blocks {
            risk_block.place = end..end + risk_block.size(self.precision);
            end = risk_block.place.end;
        }
        if self.tables.len() < end {
            self.tables
                .try_reserve(end - self.tables.len())
                .map_err(|_| Error::TooLarge("the free memory"))?;
            self.tables.resize(end, Block::default());
        }
        Ok(())
    }

    /// Fills the tables and sweeps until `stop` says to stop.
    pub fn play(&mut self, players: usize, stop: Stop, workers: &Workers) -> Outcome {
        self.work_on(0..self.risk_blocks.len(), Step::Fill, workers);
        let nominal_potential = self.instructions.run(NominalPotential(self));
        let mut turn = Turn::First;
        let outcome = stop.run(nominal_potential, || {
            self.sweep(players, std::mem::replace(&mut turn, Turn::Later), workers)
        });
        if outcome.sweeps == 0 {
            self.sweep(players, Turn::Observe, workers);
        }
        self.states[..players].iter_mut().for_each(PlayerState::report);
        outcome
    }

    /// Gives each player a turn, and returns the potential. A player's risk blocks are read twice
    /// in a row, so the second time they come from the cache.
    fn sweep(&mut self, players: usize, turn: Turn, workers: &Workers) -> f64 {
        let mut potential = 0.0;
        for player in 0..players {
            let own_risk_blocks = self.states[player].row_risk_blocks.clone();
            if turn == Turn::Later {
                self.work_on(own_risk_blocks.clone(), Step::UpdateRows, workers);
            }
            let Self { ref risk_blocks, ref tables, precision, unseen_weight, .. } = *self;
            let state = &mut self.states[player];
            potential += self.instructions.run(TakeTurn {
                state,
                turn,
                risk_blocks,
                tables,
                precision,
                unseen_weight,
            });
            self.work_on(own_risk_blocks, Step::UpdateColumns, workers);
        }
        potential
    }

    fn work_on(&mut self, risk_blocks: Range<usize>, step: Step, workers: &Workers) {
        let Self { instructions, ref states, ref fades, precision, .. } = *self;
        let risk_blocks = &mut self.risk_blocks[risk_blocks];
        let (Some(first), Some(last)) = (risk_blocks.first(), risk_blocks.last()) else { return };
        let memory = &mut self.tables[first.place.start..last.place.end];
        let grain = if step == Step::Fill { FILL_GRAIN } else { PRODUCT_GRAIN };
        workers.each_risk_block(risk_blocks, memory, grain, &|risk_block, memory| {
            let (rows, columns) =
                (&states[risk_block.rows.player], &states[risk_block.columns.player]);
            let memory = risk_block.divide(memory);
            if step == Step::Fill {
                workers.with_scratch(|scratch| {
                    instructions.run(Fill {
                        risk_block,
                        precision,
                        states: [rows, columns],
                        fades,
                        scratch,
                        tiles: memory.tiles,
                    });
                });
            }
            let (onto, change, risks) = match step {
                Step::Fill | Step::UpdateRows => {
                    (Onto::Rows, columns.mixture.change(), memory.row_risks)
                }
                Step::UpdateColumns => (Onto::Columns, rows.mixture.change(), memory.column_risks),
            };
            instructions.run(Product {
                risk_block,
                precision,
                tiles: memory.tiles,
                onto,
                change,
                risks,
            });
        });
    }
}

/// Work that can be done on several risk blocks in parallel.
#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// Also updates the rows, while the tiles are in the cache.
    Fill,
    UpdateRows,
    UpdateColumns,
}

/// The potential before any update: the expected risk of the nominal strategies.
struct NominalPotential<'a>(&'a Game);

impl Job for NominalPotential<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        let Game { states, risk_blocks, tables, precision, .. } = self.0;
        let mut potential = 0.0;
        for risk_block in risk_blocks {
            let weights =
                &states[risk_block.rows.player].mixture.weights[risk_block.rows.blocks.clone()];
            potential += dot::<V>(weights, risk_block.find(tables).row_risks)
                * f64::from(risk_block.unit(*precision));
        }
        potential
    }
}
