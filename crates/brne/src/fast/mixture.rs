//! One player's mixed strategy: its weights, and the Bayesian update of them.

use std::f32::consts::LOG2_E;

use super::cloud::Slot;
use crate::Player;
use crate::simd::{Block, LANES, Vector, exp2, greatest, sum};

/// Weights under 2⁻⁸⁰ of the greatest become zero, which keeps slow subnormal numbers away.
const LEAST_LOG2_WEIGHT: f32 = -80.0;
/// Greater costs are taken as this one, so that the best allowed sample has a finite score.
const MAX_COST: f32 = 1e37;

/// What the other players have yet to learn about one player's weights.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub weights: &'a [Block],
    /// For each block, a bit for each lane that is not zero.
    pub lanes: &'a [u16],
    /// Whether these are whole weights, rather than differences from the last ones.
    pub replaces: bool,
}

/// Everything here is in the order of the player's cloud, and padding has no weight.
#[derive(Clone, Debug, Default)]
pub(super) struct Mixture {
    pub cooperation: f32,
    pub weights: Vec<Block>,
    /// Each sample's expected risk against all the others, as the last update saw it.
    pub risks: Vec<Block>,
    /// The logarithm of the prior, whose exponentials sum to 1.
    log_prior: Vec<Block>,
    /// The weights as the others see them, once they have taken in the change.
    seen: Vec<Block>,
    change: Vec<Block>,
    changed_lanes: Vec<u16>,
    change_replaces: bool,
    /// For each block, a bit for each lane that is not padding.
    all_lanes: Vec<u16>,
}

impl Mixture {
    /// Starts at the player's nominal strategy.
    #[inline(always)]
    pub fn start<V: Vector>(&mut self, player: &Player, slots: &[Slot]) {
        let blocks = slots.len().div_ceil(LANES);
        for buffer in [&mut self.weights, &mut self.risks, &mut self.seen, &mut self.change] {
            buffer.resize(blocks, Block::default());
        }
        self.changed_lanes.resize(blocks, 0);
        self.all_lanes.clear();
        self.all_lanes.extend(slots.chunks(LANES).map(|block| u16::MAX >> (LANES - block.len())));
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

    /// Works out what to tell the others, holding back the smallest entries up to `unseen` in
    /// total. Whatever is held back is still owed next time, so it does not build up.
    #[inline(always)]
    pub fn publish<V: Vector>(&mut self, replace: bool, unseen: f32) {
        self.change_replaces = replace;
        if replace {
            self.seen.fill(Block::default());
        }
        for ((change, weights), seen) in self.change.iter_mut().zip(&self.weights).zip(&self.seen) {
            *change = (V::load(weights) - V::load(seen)).block();
        }
        let mut threshold = unseen / 4.0;
        while total_below::<V>(&self.change, threshold) > unseen {
            threshold /= 2.0;
        }
        for ((change, seen), lanes) in
            self.change.iter_mut().zip(&mut self.seen).zip(&mut self.changed_lanes)
        {
            let told = V::load(change).zero_if_less(V::load(change).abs(), V::splat(threshold));
            (*change, *seen) = (told.block(), (V::load(seen) + told).block());
            *lanes = V::splat(0.0).less(told.abs());
        }
    }

    /// Tells the others that the weights are as they were.
    pub fn publish_no_change(&mut self) {
        self.change_replaces = false;
        self.changed_lanes.fill(0);
    }

    #[inline(always)]
    pub fn change(&self) -> Change<'_> {
        Change { weights: &self.change, lanes: &self.changed_lanes, replaces: self.change_replaces }
    }

    /// The present weights, with nothing held back.
    pub fn whole(&self) -> Change<'_> {
        Change { weights: &self.weights, lanes: &self.all_lanes, replaces: true }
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

/// The sum of the magnitudes that are below `threshold`.
#[inline(always)]
fn total_below<V: Vector>(values: &[Block], threshold: f32) -> f32 {
    let mut total = V::splat(0.0);
    for block in values {
        let size = V::load(block).abs();
        total = total + (size - size.zero_if_less(size, V::splat(threshold)));
    }
    sum(total)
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
