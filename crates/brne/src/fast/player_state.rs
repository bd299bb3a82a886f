//! Everything that the solver keeps about one player.

use std::ops::Range;

use super::cloud::Cloud;
use super::mixture::{Mixture, dot};
use super::panel::{Panel, Side};
use super::precision::Precision;
use crate::Player;
use crate::simd::{Block, Job, LANES, Vector};

#[derive(Clone, Debug, Default)]
pub(super) struct Seat {
    pub cloud: Cloud,
    pub mixture: Mixture,
    /// The panels against later players, in which this one has the rows.
    pub row_panels: Range<usize>,
    /// The last of the panels against earlier players, in which this one has the columns.
    pub last_column_panel: Option<usize>,
    /// The results, in the caller's order of samples.
    pub weights: Vec<f32>,
    pub risks: Vec<f32>,
    /// The part of each sample's expected risk that comes from earlier players.
    earlier_risks: Vec<Block>,
}

impl Seat {
    /// Puts the weights and risks back into the caller's order.
    pub fn report(&mut self) {
        for (result, blocks) in
            [(&mut self.weights, &self.mixture.weights), (&mut self.risks, &self.mixture.risks)]
        {
            result.resize(self.cloud.slots.len(), 0.0);
            for (slots, block) in self.cloud.slots.chunks(LANES).zip(blocks) {
                // Adding up changes can leave a risk of zero a rounding below it.
                slots
                    .iter()
                    .zip(block.0)
                    .for_each(|(slot, value)| result[slot.sample] = value.max(0.0));
            }
        }
    }
}

/// Seats a player at its nominal strategy, with no panels yet.
pub(super) struct TakeSeat<'a> {
    pub seat: &'a mut Seat,
    pub player: &'a Player,
}

impl Job for TakeSeat<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { seat, player } = self;
        seat.cloud.arrange::<V>(&player.samples);
        seat.mixture.start::<V>(player, &seat.cloud.slots);
        seat.mixture.publish::<V>(true, 0.0);
        seat.earlier_risks.resize(seat.cloud.blocks(), Block::default());
        seat.last_column_panel = None;
    }
}

/// What a player's turn does after adding up its expected risks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Turn {
    /// It keeps its weights and tells the others all of them.
    Observe,
    /// It responds, and tells the others all its weights.
    First,
    /// It responds, and may tell the others only what changed.
    Later,
}

/// One player's update. Returns its share of the potential: its expected risk against earlier
/// players, who have had their turn, plus its divergence.
pub(super) struct TakeTurn<'a> {
    pub seat: &'a mut Seat,
    pub turn: Turn,
    pub panels: &'a [Panel],
    pub tables: &'a [Block],
    pub precision: Precision,
    pub unseen_weight: f32,
}

impl Job for TakeTurn<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        let Self { seat, turn, panels, tables, precision, unseen_weight } = self;
        let mixture = &mut seat.mixture;
        seat.earlier_risks.fill(Block::default());
        for index in
            std::iter::successors(seat.last_column_panel, |&index| panels[index].previous_in_column)
        {
            let panel = &panels[index];
            add::<V>(
                &mut seat.earlier_risks,
                &panel.columns,
                panel.find(tables).column_risks,
                panel.unit(precision),
            );
        }
        mixture.risks.copy_from_slice(&seat.earlier_risks);
        for panel in &panels[seat.row_panels.clone()] {
            add::<V>(
                &mut mixture.risks,
                &panel.rows,
                panel.find(tables).row_risks,
                panel.unit(precision),
            );
        }

        let responds = turn != Turn::Observe && mixture.cooperation > 0.0;
        let divergence = if responds { mixture.respond::<V>() } else { 0.0 };
        if turn == Turn::Later && !responds {
            mixture.publish_no_change();
        } else {
            // Summed changes keep an error relative to the height, which only compact tables allow.
            mixture
                .publish::<V>(turn != Turn::Later || precision == Precision::Full, unseen_weight);
        }
        dot::<V>(&mixture.weights, &seat.earlier_risks) + divergence
    }
}

#[inline(always)]
fn add<V: Vector>(totals: &mut [Block], side: &Side, risks: &[Block], unit: f32) {
    for (total, risks) in totals[side.blocks.clone()].iter_mut().zip(risks) {
        *total = V::load(risks).mul_add(V::splat(unit), V::load(total)).block();
    }
}
