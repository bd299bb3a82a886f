//! A game laid out in panels, and the sweeps over it.

use std::ops::Range;

use super::envelope::Fade;
use super::fill::{RowTerms, fill};
use super::mixture::{Change, dot};
use super::panel::{Panel, SIDE, Side};
use super::precision::{self, Compact, Format, Full, Precision};
use super::seat::{Seat, TakeSeat, TakeTurn, Turn};
use super::workers::Workers;
use crate::simd::{Block, InstructionSet, Job, LANES, Vector, greater};
use crate::{Error, Logistic, Outcome, Player, Stop};

/// The most memory that the tables of one game may take.
const MAX_TABLE_BYTES: usize = 2 << 30;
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

    /// Adds to `out` the expected risk of each of `player`'s samples against `other`'s weights.
    pub fn add_risk_between(&self, player: usize, other: usize, out: &mut [f32]) {
        let panels = &self.panels[self.seats[player.min(other)].row_panels.clone()];
        for panel in panels.iter().filter(|panel| panel.columns.player == player.max(other)) {
            let (onto, side) = if player < other {
                (Onto::Rows, &panel.rows)
            } else {
                (Onto::Columns, &panel.columns)
            };
            let mut risks = [Block::default(); SIDE];
            self.instructions.run(Product {
                panel,
                precision: self.precision,
                tiles: panel.find(&self.tables).tiles,
                onto,
                change: self.seats[other].mixture.whole(),
                risks: &mut risks[..side.blocks.len()],
            });
            let slots =
                &self.seats[player].cloud.slots[side.blocks.start * LANES..][..side.samples];
            for (slot, risk) in slots.iter().zip(risks.iter().flat_map(|block| block.0)) {
                if let Some(total) = out.get_mut(slot.sample) {
                    *total += risk * panel.unit(self.precision);
                }
            }
        }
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

/// Lists the panels of the pairs that may meet, and returns the greatest stake among them.
struct FindPanels<'a> {
    seats: &'a mut [Seat],
    fades: &'a [Fade],
    panels: &'a mut Vec<Panel>,
    pair_risk: &'a dyn Fn(usize, usize) -> Option<Logistic>,
}

impl Job for FindPanels<'_> {
    type Output = Result<f64, Error>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let Self { seats, fades, panels, pair_risk } = self;
        panels.clear();
        let (mut stake, mut bytes) = (0.0_f64, 0);
        let (mut last_pair, mut reach) = (None, 0.0);
        for a in 0..seats.len() {
            let first_panel = panels.len();
            for b in a + 1..seats.len() {
                let cooperation =
                    greater(seats[a].mixture.cooperation, seats[b].mixture.cooperation);
                let Some(risk) = pair_risk(a, b).filter(|_| cooperation > 0.0) else { continue };
                let pair = Some((risk, greater(cooperation, 1.0)));
                if pair != last_pair {
                    risk.validate()?;
                    (last_pair, reach) = (pair, precision::reach(&risk, cooperation));
                }
                if !seats[a].cloud.may_meet::<V>(&seats[b].cloud, fades, reach) {
                    continue;
                }
                stake = stake.max(precision::stake(&risk, cooperation));
                for rows in Side::all(a, seats[a].cloud.slots.len()) {
                    for columns in Side::all(b, seats[b].cloud.slots.len()) {
                        let previous_in_column = seats[b].last_column_panel.replace(panels.len());
                        let rows = rows.clone();
                        let panel = Panel {
                            rows,
                            columns,
                            risk,
                            reach,
                            live: [0; SIDE],
                            place: 0..0,
                            previous_in_column,
                        };
                        bytes += panel.size(Precision::Full) * size_of::<Block>();
                        if bytes > MAX_TABLE_BYTES {
                            return Err(Error::TooLarge("2 GiB of risk tables"));
                        }
                        panels.push(panel);
                    }
                }
            }
            seats[a].row_panels = first_panel..panels.len();
        }
        Ok(stake)
    }
}

struct Fill<'a> {
    panel: &'a mut Panel,
    precision: Precision,
    seats: [&'a Seat; 2],
    fades: &'a [Fade],
    scratch: &'a mut [RowTerms],
    tiles: &'a mut [Block],
}

impl Job for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let clouds = [&self.seats[0].cloud, &self.seats[1].cloud];
        match self.precision {
            Precision::Full => {
                fill::<V, Full>(self.panel, clouds, self.fades, self.scratch, self.tiles)
            }
            Precision::Compact => {
                fill::<V, Compact>(self.panel, clouds, self.fades, self.scratch, self.tiles)
            }
        }
    }
}

enum Onto {
    Rows,
    Columns,
}

/// Multiplies a panel by a change in one side's weights, onto the other side's risks.
struct Product<'a> {
    panel: &'a Panel,
    precision: Precision,
    tiles: &'a [Block],
    onto: Onto,
    change: Change<'a>,
    risks: &'a mut [Block],
}

impl Product<'_> {
    #[inline(always)]
    fn run_in<V: Vector, F: Format>(self) {
        match self.onto {
            Onto::Rows => self.panel.update_rows::<V, F>(self.tiles, self.change, self.risks),
            Onto::Columns => self.panel.update_columns::<V, F>(self.tiles, self.change, self.risks),
        }
    }
}

impl Job for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        match self.precision {
            Precision::Full => self.run_in::<V, Full>(),
            Precision::Compact => self.run_in::<V, Compact>(),
        }
    }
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
