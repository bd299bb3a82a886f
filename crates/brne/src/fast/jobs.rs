//! The work on panels, as jobs that run on any instruction set.

use super::envelope::Fade;
use super::fill::{RowTerms, fill};
use super::mixture::Change;
use super::panel::{Panel, SIDE, Side};
use super::precision::{self, Compact, Format, Full, Precision};
use super::seat::Seat;
use crate::simd::{Block, Job, Vector, greater};
use crate::{Error, Logistic};

/// The most memory that the tables of one game may take.
const MAX_TABLE_BYTES: usize = 2 << 30;

/// Lists the panels of the pairs that may meet, and returns the greatest stake among them.
pub(super) struct FindPanels<'a> {
    pub seats: &'a mut [Seat],
    pub fades: &'a [Fade],
    pub panels: &'a mut Vec<Panel>,
    pub pair_risk: &'a dyn Fn(usize, usize) -> Option<Logistic>,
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

pub(super) struct Fill<'a> {
    pub panel: &'a mut Panel,
    pub precision: Precision,
    pub seats: [&'a Seat; 2],
    pub fades: &'a [Fade],
    pub scratch: &'a mut [RowTerms],
    pub tiles: &'a mut [Block],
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

pub(super) enum Onto {
    Rows,
    Columns,
}

/// Multiplies a panel by a change in one side's weights, onto the other side's risks.
pub(super) struct Product<'a> {
    pub panel: &'a Panel,
    pub precision: Precision,
    pub tiles: &'a [Block],
    pub onto: Onto,
    pub change: Change<'a>,
    pub risks: &'a mut [Block],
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
