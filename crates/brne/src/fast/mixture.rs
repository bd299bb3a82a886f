//! One player's mixed strategy: its weights, and the Bayesian update of them.

use std::f32::consts::LOG2_E;

use super::sample_set::Slot;
use super::tiling::{SIDE, Side};
use crate::player::Player;
use crate::simd::{Block, LANES, Vector, exp2, greatest, sum};

/// Weights under 2⁻⁶⁰ of the greatest become zero, which keeps slow subnormal numbers away.
const LEAST_LOG2_WEIGHT: f32 = -60.0;
/// Greater costs are taken as this one, so that the best allowed sample has a finite score.
const MAX_COST: f32 = 1e37;

/// A change in one player's weights, which the others' expected risks do not include yet.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub weights: &'a [Block],
    /// A bit for each block that is part of the change.
    published: &'a [u16],
    /// Whether these are whole weights, rather than differences from the last ones.
    pub replaces: bool,
}

impl Change<'_> {
    /// A bit for each of the side's blocks that is part of the change. The rest must be skipped.
    #[inline(always)]
    pub fn blocks_of(&self, side: &Side) -> u16 {
        self.published[side.blocks.start / SIDE]
    }
}

/// Everything here is in the order of the player's sample set, and padding has no weight.
#[derive(Clone, Debug, Default)]
pub(super) struct Mixture {
    pub cooperation: f32,
    pub weights: Vec<Block>,
    /// Each sample's expected risk against all the others, as the last update saw it.
    pub risks: Vec<Block>,
    /// The logarithm of the prior, whose exponentials sum to 1.
    log_prior: Vec<Block>,
    /// The weights that the others' expected risks are based on, once the change is applied.
    seen: Vec<Block>,
    change: Vec<Block>,
    /// The L1 norm of each block of the change.
    change_sizes: Vec<f32>,
    /// A bit for each block of the change that is published.
    published: Vec<u16>,
    change_replaces: bool,
}

impl Mixture {
    /// Starts at the player's nominal strategy.
    #[inline(always)]
    pub fn start<V: Vector>(&mut self, player: &Player, slots: &[Slot]) {
        let blocks = slots.len().div_ceil(LANES);
        for buffer in [&mut self.weights, &mut self.risks, &mut self.seen, &mut self.change] {
            buffer.resize(blocks, Block::default());
        }
        self.change_sizes.resize(blocks, 0.0);
        self.published.resize(blocks.div_ceil(SIDE), 0);
        self.cooperation = player.cooperation;

        self.log_prior.clear();
        self.log_prior.resize(blocks, Block([f32::NEG_INFINITY; LANES]));
        for (block, slots) in self.log_prior.iter_mut().zip(slots.chunks(LANES)) {
            for (log_prior, slot) in block.0.iter_mut().zip(slots) {
                *log_prior = player.log_prior_of(slot.sample);
            }
        }
        self.weights.copy_from_slice(&self.log_prior);
        let [best, log_total] = softmax::<V>(&mut self.weights);
        for block in &mut self.log_prior {
            *block = (V::load(block) - V::splat(best) - V::splat(log_total)).block();
        }
    }

    /// Sets weight ∝ prior·exp(−β·risk), and returns the KL divergence from the prior over β.
    #[inline(always)]
    pub fn respond<V: Vector>(&mut self) -> f64 {
        let mut highest = V::splat(0.0);
        for ((score, log_prior), risks) in
            self.weights.iter_mut().zip(&self.log_prior).zip(&self.risks)
        {
            let cost = (V::load(risks) * V::splat(self.cooperation)).min(V::splat(MAX_COST));
            *score = (V::load(log_prior) - cost).block();
            highest = highest.max(V::load(risks));
        }
        let [best, log_total] = softmax::<V>(&mut self.weights);

        let (beta, highest) = (f64::from(self.cooperation), f64::from(greatest(highest)));
        let log_partition = f64::from(best) + f64::from(log_total);
        let divergence = -log_partition / beta - dot::<V>(&self.weights, &self.risks);
        // Dividing by a tiny β magnifies rounding, so hold the result to Hoeffding's bound.
        divergence.clamp(0.0, beta * highest * highest / 8.0)
    }

    /// Works out the change that the others must apply. The smallest blocks are left out, up to a
    /// total weight of `unseen`. They count towards the next change, so no error builds up.
    #[inline(always)]
    pub fn publish<V: Vector>(&mut self, replace: bool, unseen: f32) {
        self.change_replaces = replace;
        if replace {
            self.seen.fill(Block::default());
        }
        for (block, size) in self.change_sizes.iter_mut().enumerate() {
            let change = V::load(&self.weights[block]) - V::load(&self.seen[block]);
            (self.change[block], *size) = (change.block(), sum(change.abs()));
        }
        let mut threshold = unseen;
        while self
            .change_sizes
            .iter()
            .map(|&size| if size <= threshold { size } else { 0.0 })
            .sum::<f32>()
            > unseen
        {
            threshold /= 2.0;
        }
        self.published.fill(0);
        for (block, &size) in self.change_sizes.iter().enumerate() {
            if size > threshold {
                self.published[block / SIDE] |= 1 << (block % SIDE);
                self.seen[block] = self.weights[block];
            }
        }
    }

    /// Publishes an empty change.
    pub fn publish_no_change(&mut self) {
        self.change_replaces = false;
        self.published.fill(0);
    }

    #[inline(always)]
    pub fn change(&self) -> Change<'_> {
        Change { weights: &self.change, published: &self.published, replaces: self.change_replaces }
    }
}

#[inline(always)]
pub(super) fn dot<V: Vector>(a: &[Block], b: &[Block]) -> f64 {
    let mut total = V::splat(0.0);
    for (a, b) in a.iter().zip(b) {
        total = V::load(a).mul_add(V::load(b), total);
    }
    sum(total).into()
}

/// Turns scores, one of which must be finite, into weights ∝ exp(score) that sum to 1. Returns
/// the best score and ln Σ exp(score − best).
#[inline(always)]
fn softmax<V: Vector>(scores: &mut [Block]) -> [f32; 2] {
    let mut best = V::splat(f32::MIN);
    for block in &*scores {
        best = best.max(V::load(block));
    }
    let best = greatest(best);
    let mut total = V::splat(0.0);
    for block in &mut *scores {
        let (log2, least) =
            ((V::load(block) - V::splat(best)) * V::splat(LOG2_E), V::splat(LEAST_LOG2_WEIGHT));
        let weights = exp2(log2.max(least)).zero_if_less(log2, least);
        (*block, total) = (weights.block(), total + weights);
    }
    let total = sum(total);
    for block in scores {
        *block = (V::load(block) * V::splat(total.recip())).block();
    }
    [best, total.ln()]
}
