//! Every shortcut's error budget, and the two ways to store a table of risks.
//!
//! Errors are counted in the exponent of an update, β·E\[risk\], for each neighbour. An error of ε
//! there changes no weight by more than the factor exp(2ε).

use crate::Logistic;
use crate::simd::{Block, ROUNDER, Vector};

/// Risks below this may be taken as zero.
const NEGLIGIBLE_RISK: f64 = 1e-6;
/// The greatest stake, β·height, for which tables may be [`Compact`].
const COMPACT_STAKE: f64 = 16.0;
/// Games with fewer tiles than this fit a 256 KiB cache as they are, and gain nothing from it.
const COMPACT_TILES: usize = 256;
/// Greater heights are taken as this one, so that sums of risks stay finite in `f32`.
pub(super) const MAX_HEIGHT: f64 = 1e30;

/// How much a pair's risk can matter: its height times the greater cooperation, or times 1.
pub(super) fn stake(risk: &Logistic, cooperation: f32) -> f64 {
    risk.height.min(MAX_HEIGHT) * f64::from(cooperation.max(1.0))
}

/// The squared distance in m² beyond which a pair's risk is negligible.
pub(super) fn reach(risk: &Logistic, cooperation: f32) -> f32 {
    distance_where_risk_is(NEGLIGIBLE_RISK / stake(risk, cooperation), risk)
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
    pub fn choose(stake: f64, tiles: usize) -> Self {
        if stake <= COMPACT_STAKE && tiles >= COMPACT_TILES { Self::Compact } else { Self::Full }
    }

    /// The blocks that one tile of 16 by 16 risks takes.
    pub fn tile_size(self) -> usize {
        match self {
            Self::Full => 8 * Full::BLOCKS,
            Self::Compact => 8 * Compact::BLOCKS,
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
    pub fn unseen_weight(self, stake: f64) -> f32 {
        let error = match self {
            Self::Full => NEGLIGIBLE_RISK,
            Self::Compact => 1e-4,
        };
        (error / stake.max(1.0)) as f32
    }
}

/// A way to store two rows of sixteen risks.
pub(super) trait Format {
    /// The blocks that the two rows take.
    const BLOCKS: usize;
    /// The stored value that stands for the risk's height.
    const SCALE: f32;
    /// The share of the height below which nothing is stored but zero.
    const RESOLUTION: f64;

    fn store<V: Vector>(rows: [V; 2], blocks: &mut [Block]);
    fn load<V: Vector>(blocks: &[Block]) -> [V; 2];
}

/// An `f32` for each risk.
pub(super) struct Full;

impl Format for Full {
    const BLOCKS: usize = 2;
    const SCALE: f32 = 1.0;
    const RESOLUTION: f64 = 0.0;

    #[inline(always)]
    fn store<V: Vector>(rows: [V; 2], blocks: &mut [Block]) {
        (blocks[0], blocks[1]) = (rows[0].block(), rows[1].block());
    }

    #[inline(always)]
    fn load<V: Vector>(blocks: &[Block]) -> [V; 2] {
        [V::load(&blocks[0]), V::load(&blocks[1])]
    }
}

/// Sixteen bits for each risk, which halves the memory that bounds the sweeps. The error is at
/// most height / 131070.
pub(super) struct Compact;

impl Format for Compact {
    const BLOCKS: usize = 1;
    const SCALE: f32 = 65535.0;
    const RESOLUTION: f64 = 0.5 / 65535.0;

    #[inline(always)]
    fn store<V: Vector>(rows: [V; 2], blocks: &mut [Block]) {
        blocks[0] = (rows[0] + V::splat(ROUNDER)).pack(rows[1] + V::splat(ROUNDER)).block();
    }

    #[inline(always)]
    fn load<V: Vector>(blocks: &[Block]) -> [V; 2] {
        V::load(&blocks[0]).unpack()
    }
}
