//! Cuts a scan into pieces of surface: legs, bodies, posts and stretches of wall.

use super::beams::Beams;
use super::noise::RangeNoise;
use crate::geometry::{Point, direction};

/// m. A wider piece is more than one person.
pub(super) const BODY_WIDTH: f64 = 0.75;
/// m. A narrower piece may be one leg of two.
const LEG_WIDTH: f64 = 0.24;
/// m between the legs of one walker, at most.
const STRIDE: f64 = 0.7;
/// Lost beams in a row that a surface is taken to go on through.
const MAX_LOST: usize = 2;
/// m: the standard deviation of a person's centre as found from a body or both legs, and from one.
const WHOLE_SIGMA: f64 = 0.05;
const ONE_LEG_SIGMA: f64 = 0.16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    /// Its beam's number.
    pub index: usize,
    pub point: Point,
    pub range: f64,
    /// Whether it is on something that has stayed put.
    pub is_fixed: bool,
}

/// Hits in a row on one surface, none of which is on anything fixed.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// Never empty.
    pub hits: Vec<Hit>,
    /// Whether the surface goes on into something fixed.
    pub is_attached: bool,
    /// m from end to end.
    pub width: f64,
    /// The centre of a round thing that would look like this.
    pub centre: Point,
}

impl Piece {
    pub fn new(hits: &[Hit], is_attached: bool, beams: &Beams) -> Self {
        let mean = hits.iter().map(|hit| hit.point).sum::<Point>() / hits.len() as f64;
        let (first, last) = (hits[0], hits[hits.len() - 1]);
        let width = (last.point - first.point).norm() + first.range * beams.increment;
        // The mean of a half circle's points is π/4 of its radius in front of its centre.
        let behind = std::f64::consts::FRAC_PI_8 * width.min(BODY_WIDTH);
        let centre = mean + direction(mean - beams.origin) * behind;
        Self { hits: hits.to_vec(), is_attached, width, centre }
    }

    /// The same hits, in pieces that are each about as wide as one person.
    pub fn split(&self, beams: &Beams) -> impl Iterator<Item = Self> {
        let count = (self.width / BODY_WIDTH).ceil().max(1.0) as usize;
        self.hits.chunks(self.hits.len().div_ceil(count)).map(|hits| Self::new(hits, false, beams))
    }

    fn is_leg(&self) -> bool {
        self.width < LEG_WIDTH
    }
}

/// Whether two hits in a row are on one surface.
pub(super) fn are_joined(a: &Hit, b: &Hit, beams: &Beams, noise: &RangeNoise) -> bool {
    let apart = (b.index + beams.beams.len() - a.index) % beams.beams.len();
    let range = a.range.min(b.range);
    let most = 0.05 + 2.0 * range * beams.increment * apart as f64 + 3.5 * noise.at(range);
    let all_lost =
        || (1..apart).all(|k| !beams.beams[(a.index + k) % beams.beams.len()].is_known());
    apart <= MAX_LOST + 1 && (a.point - b.point).norm() <= most && all_lost()
}

/// The pieces among `hits`, which are in the order of their beams.
pub(super) fn cut(hits: &[Hit], beams: &Beams, noise: &RangeNoise) -> Vec<Piece> {
    let joined = |a: &Hit, b: &Hit| are_joined(a, b, beams, noise);
    // Start at a break, so that the seam of a sensor that sees all round splits nothing.
    let mut hits = hits.to_vec();
    let first_break = hits.windows(2).position(|pair| !joined(&pair[0], &pair[1]));
    hits.rotate_left(first_break.filter(|_| beams.is_all_round()).map_or(0, |before| before + 1));

    let mut pieces = Vec::new();
    for surface in hits.chunk_by(joined) {
        let runs = surface.chunk_by(|a, b| a.is_fixed == b.is_fixed).filter(|run| !run[0].is_fixed);
        pieces.extend(runs.map(|run| Piece::new(run, run.len() < surface.len(), beams)));
    }
    pieces
}

/// The pieces that are taken for one person: a body, a pair of legs, or one leg.
#[derive(Clone, Debug, Default)]
pub(super) struct Figure {
    pub pieces: Vec<Piece>,
}

impl Figure {
    /// Pairs the legs among `pieces`, the nearest first. Every other piece is a figure by itself.
    pub fn group(pieces: Vec<Piece>) -> Vec<Self> {
        let mut pairs = Vec::new();
        for (a, one) in pieces.iter().enumerate().filter(|(_, piece)| piece.is_leg()) {
            for (b, other) in pieces[..a].iter().enumerate().filter(|(_, piece)| piece.is_leg()) {
                let apart = (one.centre - other.centre).norm();
                pairs.extend((apart <= STRIDE).then_some((apart, a, b)));
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut single: Vec<Option<Piece>> = pieces.into_iter().map(Some).collect();
        let mut figures = Vec::new();
        for (_, a, b) in pairs {
            if single[a].is_some() && single[b].is_some() {
                figures.push(Self {
                    pieces: [a, b].iter().filter_map(|&k| single[k].take()).collect(),
                });
            }
        }
        figures.extend(single.into_iter().flatten().map(|piece| Self { pieces: vec![piece] }));
        figures
    }

    /// Whether `piece` could be of the same person as those so far.
    pub fn has_room_for(&self, piece: &Piece) -> bool {
        self.pieces.iter().all(|other| {
            let apart = (other.centre - piece.centre).norm();
            apart + (other.width + piece.width) / 2.0 <= STRIDE + LEG_WIDTH / 2.0
        })
    }

    pub fn hits(&self) -> impl Iterator<Item = &Hit> {
        self.pieces.iter().flat_map(|piece| &piece.hits)
    }

    pub fn centre(&self) -> Point {
        self.pieces.iter().map(|piece| piece.centre).sum::<Point>() / self.pieces.len() as f64
    }

    /// m from the centre to the farthest hit on anything wider than a leg.
    pub fn radius(&self) -> f64 {
        let (centre, bodies) = (self.centre(), self.pieces.iter().filter(|piece| !piece.is_leg()));
        bodies
            .flat_map(|piece| &piece.hits)
            .map(|hit| (hit.point - centre).norm())
            .fold(0.0, f64::max)
    }

    /// Of the centre, in each axis, m².
    pub fn variance(&self, noise: &RangeNoise) -> f64 {
        let is_one_leg = matches!(&self.pieces[..], [piece] if piece.is_leg());
        let sigma = if is_one_leg { ONE_LEG_SIGMA } else { WHOLE_SIGMA };
        let of_ranges = noise.at(self.pieces[0].hits[0].range).powi(2) / self.hits().count() as f64;
        sigma * sigma + of_ranges
    }
}
