//! Every shortcut's error budget, and the two ways to store a table of risks.
//!
//! Errors are counted in the exponent of an update, β·E\[risk\], for each neighbour. An error of ε
//! there changes no weight by more than the factor exp(2ε).

use super::tiling::TILE_ROWS;
use crate::risk::Logistic;
use crate::simd::{Block, ROUNDER, Vector};

/// Risks below this may be taken as zero.
const NEGLIGIBLE_RISK: f64 = 1e-6;
/// The greatest [`effective_height`] for which tables may be [`Compact`]. Beyond it their rounding
/// moves the weights of a few games in a hundred by more than 1e-3.
const COMPACT_HEIGHT: f64 = 8.0;
/// Games with fewer risks than this fit a 256 KiB cache as they are, so [`Compact`] gains nothing.
const COMPACT_RISKS: usize = 65_536;
/// Greater heights are taken as this one, so that sums of risks stay finite in `f32`.
pub(super) const MAX_HEIGHT: f64 = 1e30;

/// The most that a pair's risk can add to an exponent: its height times the greater cooperation β.
/// A β below 1 counts as 1, so that the expected risks themselves stay accurate.
pub(super) fn effective_height(risk: &Logistic, cooperation: f32) -> f64 {
    risk.height.min(MAX_HEIGHT) * f64::from(cooperation.max(1.0))
}

/// The squared distance in m² beyond which a pair's risk is negligible.
pub(super) fn reach(risk: &Logistic, cooperation: f32) -> f32 {
    distance_where_risk_is(NEGLIGIBLE_RISK / effective_height(risk, cooperation), risk)
}

/// The squared distance in m² beyond which the risk is under `share` of its height.
pub(super) fn distance_where_risk_is(share: f64, risk: &Logistic) -> f32 {
    if share >= 1.0 {
        return 0.0;
    }
    // Rounded up, because the step of a very steep risk can be narrower than one rounding.
    (((2.0 / share).ln() / risk.steepness).powf(risk.exponent.recip()) as f32).next_up()
}

/// Which [`Format`] a game's tables have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Precision {
    #[default]
    Full,
    Compact,
}

impl Precision {
    pub fn choose(effective_height: f64, risks: usize) -> Self {
        if effective_height <= COMPACT_HEIGHT && risks >= COMPACT_RISKS {
            Self::Compact
        } else {
            Self::Full
        }
    }

    /// The blocks that one tile takes.
    pub fn tile_size(self) -> usize {
        match self {
            Self::Full => Full::TILE,
            Self::Compact => Compact::TILE,
        }
    }

    /// The stored value that stands for the risk's height.
    pub fn scale(self) -> f32 {
        match self {
            Self::Full => Full::SCALE,
            Self::Compact => Compact::SCALE,
        }
    }

    /// How far, in L1, the weights that the others see may be from a player's true weights.
    pub fn unseen_weight(self, effective_height: f64) -> f32 {
        let error = match self {
            Self::Full => NEGLIGIBLE_RISK,
            Self::Compact => 1e-4,
        };
        (error / effective_height.max(1.0)) as f32
    }
}

/// A way to store two rows of sixteen risks.
pub(super) trait Format {
    /// The blocks that the two rows take.
    const PAIR: usize;
    /// The blocks that a tile takes.
    const TILE: usize = TILE_ROWS / 2 * Self::PAIR;
    /// The stored value that stands for the risk's height.
    const SCALE: f32;
    /// The share of the height below which nothing is stored but zero.
    const RESOLUTION: f64;

    /// The memory of one tile, as an array, so that the sweeps need no bounds checks inside it.
    type Tile: AsRef<[Block]>;

    fn tiles(blocks: &[Block]) -> &[Self::Tile];
    fn store<V: Vector>(rows: [V; 2], blocks: &mut [Block]);
    /// Two linear mixtures of the rows: whichever are cheapest to get.
    fn load_mixed<V: Vector>(blocks: &[Block]) -> [V; 2];
    /// Turns the mixtures, or weighted sums of them, into the rows.
    fn unmix<V: Vector>(mixed: [V; 2]) -> [V; 2];
    /// The weights on the mixtures that amount to these weights on the rows.
    fn mix_weights(weights: [f32; 2]) -> [f32; 2];
}

/// An `f32` for each risk.
pub(super) struct Full;

impl Format for Full {
    const PAIR: usize = 2;
    const SCALE: f32 = 1.0;
    const RESOLUTION: f64 = 0.0;

    type Tile = [Block; Self::TILE];

    #[inline(always)]
    fn tiles(blocks: &[Block]) -> &[Self::Tile] {
        blocks.as_chunks().0
    }

    #[inline(always)]
    fn store<V: Vector>(rows: [V; 2], blocks: &mut [Block]) {
        (blocks[0], blocks[1]) = (rows[0].block(), rows[1].block());
    }

    #[inline(always)]
    fn load_mixed<V: Vector>(blocks: &[Block]) -> [V; 2] {
        [V::load(&blocks[0]), V::load(&blocks[1])]
    }

    #[inline(always)]
    fn unmix<V: Vector>(mixed: [V; 2]) -> [V; 2] {
        mixed
    }

    #[inline(always)]
    fn mix_weights(weights: [f32; 2]) -> [f32; 2] {
        weights
    }
}

/// Sixteen bits for each risk, which halves the memory that bounds the sweeps. A lane holds
/// even + 65536·odd, and the mixtures are even and that whole.
pub(super) struct Compact;

impl Format for Compact {
    const PAIR: usize = 1;
    /// Short of 65535, so that a risk rounded to just above its height still fits.
    const SCALE: f32 = 65500.0;
    const RESOLUTION: f64 = 0.5 / Self::SCALE as f64;

    type Tile = [Block; Self::TILE];

    #[inline(always)]
    fn tiles(blocks: &[Block]) -> &[Self::Tile] {
        blocks.as_chunks().0
    }

    #[inline(always)]
    fn store<V: Vector>(rows: [V; 2], blocks: &mut [Block]) {
        blocks[0] = (rows[0] + V::splat(ROUNDER)).pack(rows[1] + V::splat(ROUNDER)).block();
    }

    #[inline(always)]
    fn load_mixed<V: Vector>(blocks: &[Block]) -> [V; 2] {
        V::load(&blocks[0]).unpack()
    }

    #[inline(always)]
    fn unmix<V: Vector>([even, whole]: [V; 2]) -> [V; 2] {
        [even, (whole - even) * V::splat(1.0 / 65536.0)]
    }

    #[inline(always)]
    fn mix_weights([even, odd]: [f32; 2]) -> [f32; 2] {
        [even - odd / 65536.0, odd / 65536.0]
    }
}
