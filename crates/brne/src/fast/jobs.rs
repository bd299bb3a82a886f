//! The work on risk blocks, as jobs that run on any instruction set.

use super::envelope::Fade;
use super::fill::{RowTerms, fill};
use super::mixture::Change;
use super::player_state::PlayerState;
use super::precision::{self, Compact, Format, Full, Precision};
use super::risk_block::RiskBlock;
use super::tiling::{SIDE, Side};
use crate::error::Error;
use crate::risk::Logistic;
use crate::simd::{Block, Job, Vector, greater};

/// The most memory that the tables of one game may take.
const MAX_TABLE_BYTES: usize = 2 << 30;

/// Lists the risk blocks of the pairs that may meet, and returns the greatest effective height.
pub(super) struct FindRiskBlocks<'a> {
    pub states: &'a mut [PlayerState],
    pub fades: &'a [Fade],
    pub risk_blocks: &'a mut Vec<RiskBlock>,
    pub pair_risk: &'a dyn Fn(usize, usize) -> Option<Logistic>,
}

impl Job for FindRiskBlocks<'_> {
    type Output = Result<f64, Error>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let Self { states, fades, risk_blocks, pair_risk } = self;
        risk_blocks.clear();
        let (mut effective_height, mut bytes) = (0.0_f64, 0);
        let (mut last_pair, mut reach) = (None, 0.0);
        for a in 0..states.len() {
            let first_risk_block = risk_blocks.len();
            for b in a + 1..states.len() {
                let cooperation =
                    greater(states[a].mixture.cooperation, states[b].mixture.cooperation);
                let Some(risk) = pair_risk(a, b).filter(|_| cooperation > 0.0) else { continue };
                let pair = Some((risk, greater(cooperation, 1.0)));
                if pair != last_pair {
                    risk.validate()?;
                    (last_pair, reach) = (pair, precision::reach(&risk, cooperation));
                }
                if !states[a].sample_set.may_meet::<V>(&states[b].sample_set, fades, reach) {
                    continue;
                }
                effective_height =
                    effective_height.max(precision::effective_height(&risk, cooperation));
                for rows in Side::all(a, states[a].sample_set.slots.len()) {
                    for columns in Side::all(b, states[b].sample_set.slots.len()) {
                        let previous_in_column =
                            states[b].last_column_risk_block.replace(risk_blocks.len());
                        let rows = rows.clone();
                        let risk_block = RiskBlock {
                            rows,
                            columns,
                            risk,
                            reach,
                            live: [0; SIDE],
                            place: 0..0,
                            previous_in_column,
                        };
                        bytes += risk_block.size(Precision::Full) * size_of::<Block>();
                        if bytes > MAX_TABLE_BYTES {
                            return Err(Error::TooLarge("2 GiB of risk tables"));
                        }
                        risk_blocks.push(risk_block);
                    }
                }
            }
            states[a].row_risk_blocks = first_risk_block..risk_blocks.len();
        }
        Ok(effective_height)
    }
}

pub(super) struct Fill<'a> {
    pub risk_block: &'a mut RiskBlock,
    pub precision: Precision,
    pub states: [&'a PlayerState; 2],
    pub fades: &'a [Fade],
    pub scratch: &'a mut [RowTerms],
    pub tiles: &'a mut [Block],
}

impl Job for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let sample_sets = [&self.states[0].sample_set, &self.states[1].sample_set];
        match self.precision {
            Precision::Full => {
                fill::<V, Full>(self.risk_block, sample_sets, self.fades, self.scratch, self.tiles)
            }
            Precision::Compact => fill::<V, Compact>(
                self.risk_block,
                sample_sets,
                self.fades,
                self.scratch,
                self.tiles,
            ),
        }
    }
}

pub(super) enum Onto {
    Rows,
    Columns,
}

/// Multiplies a risk block by a change in one side's weights, onto the other side's risks.
pub(super) struct Product<'a> {
    pub risk_block: &'a RiskBlock,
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
            Onto::Rows => self.risk_block.update_rows::<V, F>(self.tiles, self.change, self.risks),
            Onto::Columns => {
                self.risk_block.update_columns::<V, F>(self.tiles, self.change, self.risks)
            }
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
