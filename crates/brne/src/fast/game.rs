//! A game laid out in panels, and the sweeps over it.

use std::ops::Range;

use super::envelope::Fade;
use super::jobs::{Fill, FindPanels, Onto, Product};
use super::mixture::dot;
use super::panel::Panel;
use super::precision::Precision;
use super::seat::{Seat, TakeSeat, TakeTurn, Turn};
use super::workers::Workers;
use crate::simd::{Block, InstructionSet, Job, LANES, Vector};
use crate::{Error, Logistic, Outcome, Player, Stop};

/// The blocks of table from which filling, and a product with weights, repay a second thread.
const FILL_GRAIN: usize = 256;
const PRODUCT_GRAIN: usize = 4096;

/// Buffers only grow, so a game no larger than an earlier one allocates nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Game {
    pub instructions: InstructionSet,
    pub seats: Vec<Seat>,
    fades: Vec<Fade>,
    /// In the order of their rows' players.
    panels: Vec<Panel>,
    tables: Vec<Block>,
    precision: Precision,
    unseen_weight: f32,
}

impl Game {
    pub fn seat(&mut self, players: &[Player], workers: &Workers) {
        if self.seats.len() < players.len() {
            self.seats.resize_with(players.len(), Seat::default);
        }
        let instructions = self.instructions;
        let take_seat =
            |seat: &mut Seat, player: &Player| instructions.run(TakeSeat { seat, player });
        workers.each(&mut self.seats[..players.len()], players, &take_seat);
    }

    pub fn set_fade(&mut self, fade: &[f32], steps: usize) {
        self.fades.clear();
        self.fades
            .extend((0..steps).step_by(LANES).map(|first_step| Fade::new(fade, steps, first_step)));
    }

    /// Makes panels for the pairs of players that may meet, and finds memory for them.
    pub fn lay_out(
        &mut self,
        players: usize,
        pair_risk: &dyn Fn(usize, usize) -> Option<Logistic>,
    ) -> Result<(), Error> {
        let Self { seats, fades, panels, .. } = self;
        let stake = self.instructions.run(FindPanels {
            seats: &mut seats[..players],
            fades,
            panels,
            pair_risk,
        })?;
        let risks =
            self.panels.iter().map(|panel| panel.rows.samples * panel.columns.samples).sum();
        self.precision = Precision::choose(stake, risks);
        self.unseen_weight = self.precision.unseen_weight(stake);

        let mut end = 0;
        for panel in &mut self.panels {
            panel.place = end..end + panel.size(self.precision);
            end = panel.place.end;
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
        self.work_on(0..self.panels.len(), Step::Fill, workers);
        let nominal_potential = self.instructions.run(NominalPotential(self));
        let mut turn = Turn::First;
        let outcome = stop.run(nominal_potential, || {
            self.sweep(players, std::mem::replace(&mut turn, Turn::Later), workers)
        });
        if outcome.sweeps == 0 {
            self.sweep(players, Turn::Observe, workers);
        }
        self.seats[..players].iter_mut().for_each(Seat::report);
        outcome
    }

    /// Gives each player a turn, and returns the potential. A player's panels are read twice in
    /// a row, so the second time they come from the cache.
    fn sweep(&mut self, players: usize, turn: Turn, workers: &Workers) -> f64 {
        let mut potential = 0.0;
        for player in 0..players {
            let own_panels = self.seats[player].row_panels.clone();
            if turn == Turn::Later {
                self.work_on(own_panels.clone(), Step::UpdateRows, workers);
            }
            let Self { ref panels, ref tables, precision, unseen_weight, .. } = *self;
            let seat = &mut self.seats[player];
            potential += self.instructions.run(TakeTurn {
                seat,
                turn,
                panels,
                tables,
                precision,
                unseen_weight,
            });
            self.work_on(own_panels, Step::UpdateColumns, workers);
        }
        potential
    }

    fn work_on(&mut self, panels: Range<usize>, step: Step, workers: &Workers) {
        let Self { instructions, ref seats, ref fades, precision, .. } = *self;
        let panels = &mut self.panels[panels];
        let (Some(first), Some(last)) = (panels.first(), panels.last()) else { return };
        let memory = &mut self.tables[first.place.start..last.place.end];
        let grain = if step == Step::Fill { FILL_GRAIN } else { PRODUCT_GRAIN };
        workers.each_panel(panels, memory, grain, &|panel, memory| {
            let (rows, columns) = (&seats[panel.rows.player], &seats[panel.columns.player]);
            let memory = panel.divide(memory);
            if step == Step::Fill {
                workers.with_scratch(|scratch| {
                    instructions.run(Fill {
                        panel,
                        precision,
                        seats: [rows, columns],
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
                panel,
                precision,
                tiles: memory.tiles,
                onto,
                change,
                risks,
            });
        });
    }
}

/// Work that is done on panels side by side.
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
        let Game { seats, panels, tables, precision, .. } = self.0;
        let mut potential = 0.0;
        for panel in panels {
            let weights = &seats[panel.rows.player].mixture.weights[panel.rows.blocks.clone()];
            potential +=
                dot::<V>(weights, panel.find(tables).row_risks) * f64::from(panel.unit(*precision));
        }
        potential
    }
}
