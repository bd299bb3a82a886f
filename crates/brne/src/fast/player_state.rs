//! Everything that the solver keeps about one player.

use std::ops::Range;

use super::mixture::{Mixture, dot};
use super::precision::Precision;
use super::risk_block::RiskBlock;
use super::sample_set::SampleSet;
use super::tiling::Side;
use crate::player::Player;
use crate::simd::{Block, Job, LANES, Vector};

#[derive(Clone, Debug, Default)]
pub(super) struct PlayerState {
    pub sample_set: SampleSet,
    pub mixture: Mixture,
    /// The risk blocks against later players, in which this one has the rows.
    pub row_risk_blocks: Range<usize>,
    /// The last of the risk blocks against earlier players, in which this one has the columns.
    pub last_column_risk_block: Option<usize>,
    /// The results, in the caller's order of samples.
    pub weights: Vec<f32>,
    pub risks: Vec<f32>,
    /// The part of each sample's expected risk that comes from earlier players.
    earlier_risks: Vec<Block>,
}

impl PlayerState {
    /// Puts the weights and risks back into the caller's order.
    pub fn report(&mut self) {
        for (result, blocks) in
            [(&mut self.weights, &self.mixture.weights), (&mut self.risks, &self.mixture.risks)]
        {
            result.resize(self.sample_set.slots.len(), 0.0);
            for (slots, block) in self.sample_set.slots.chunks(LANES).zip(blocks) {
                // Adding up changes can leave a risk of zero a rounding below it.
                slots
                    .iter()
                    .zip(block.0)
                    .for_each(|(slot, value)| result[slot.sample] = value.max(0.0));
            }
        }
    }
}

/// Starts a player at its nominal strategy, with no risk blocks yet.
pub(super) struct StartPlayer<'a> {
    pub state: &'a mut PlayerState,
    pub player: &'a Player,
}

impl Job for StartPlayer<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { state, player } = self;
        state.sample_set.arrange::<V>(&player.samples);
        state.mixture.start::<V>(player, &state.sample_set.slots);
        state.mixture.publish::<V>(true, 0.0);
        state.earlier_risks.resize(state.sample_set.blocks(), Block::default());
        state.last_column_risk_block = None;
    }
}

/// What a player's turn does after adding up its expected risks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Turn {
    /// It keeps its weights, and publishes all of them.
    Observe,
    /// It responds, and publishes all its weights.
    First,
    /// It responds, and may publish only the change in its weights.
    Later,
}

/// One player's update. Returns its share of the potential: its expected risk against earlier
/// players, who have had their turn, plus its divergence.
pub(super) struct TakeTurn<'a> {
    pub state: &'a mut PlayerState,
    pub turn: Turn,
    pub risk_blocks: &'a [RiskBlock],
    pub tables: &'a [Block],
    pub precision: Precision,
    pub unseen_weight: f32,
}

impl Job for TakeTurn<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        let Self { state, turn, risk_blocks, tables, precision, unseen_weight } = self;
        let mixture = &mut state.mixture;
        state.earlier_risks.fill(Block::default());
        for index in std::iter::successors(state.last_column_risk_block, |&index| {
            risk_blocks[index].previous_in_column
        }) {
            let risk_block = &risk_blocks[index];
            add::<V>(
                &mut state.earlier_risks,
                &risk_block.columns,
                risk_block.find(tables).column_risks,
                risk_block.unit(precision),
            );
        }
        mixture.risks.copy_from_slice(&state.earlier_risks);
        for risk_block in &risk_blocks[state.row_risk_blocks.clone()] {
            add::<V>(
                &mut mixture.risks,
                &risk_block.rows,
                risk_block.find(tables).row_risks,
                risk_block.unit(precision),
            );
        }

        let responds = turn != Turn::Observe && mixture.cooperation > 0.0;
        let divergence = if responds { mixture.respond::<V>() } else { 0.0 };
        if turn == Turn::Later && !responds {
            mixture.publish_no_change();
        } else {
            // Adding up changes leaves a rounding error in proportion to the risk's height. Only
            // the error budget of compact tables has room for that.
            mixture
                .publish::<V>(turn != Turn::Later || precision == Precision::Full, unseen_weight);
        }
        dot::<V>(&mixture.weights, &state.earlier_risks) + divergence
    }
}

#[inline(always)]
fn add<V: Vector>(totals: &mut [Block], side: &Side, risks: &[Block], unit: f32) {
    for (total, risks) in totals[side.blocks.clone()].iter_mut().zip(risks) {
        *total = V::load(risks).mul_add(V::splat(unit), V::load(total)).block();
    }
}
