//! Agents as the rules of avoidance see them.

use brne_navigator::Point;

/// A moving disc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub position: Point,
    pub velocity: Point,
    pub radius: f64,
}

/// Someone to avoid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbour {
    pub body: Body,
    /// The part of the avoiding that falls to us under ORCA: a half between equals.
    pub share: f64,
}
