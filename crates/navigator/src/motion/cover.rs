//! Covers a polygon's edge with a few discs, so that its distance from the walls takes one look-up of
//! clearance for each.

use brne_params::Outline;

use crate::geometry::{Point, direction};

/// The most by which a disc may stand out beyond the edge, as a share of the robot's reach, and in m.
const OVERHANG: f64 = 0.04;
const LEAST_OVERHANG: f64 = 0.01;
/// Centres that are tried along each axis.
const CANDIDATES: u32 = 48;

#[derive(Clone, Copy, Debug)]
pub(super) struct Disc {
    pub centre: Point,
    pub radius: f64,
}

/// A point of the edge, and the direction that faces outwards there.
#[derive(Clone, Copy, Debug)]
pub(super) struct EdgePoint {
    pub at: Point,
    pub outwards: Point,
}

/// Points along each side of a polygon, at most `spacing` apart and with both its ends.
pub(super) fn edge_points(outline: Outline, spacing: f64) -> Vec<EdgePoint> {
    let corners = || outline.corners().iter().copied().map(Point::from);
    let sides = || corners().zip(corners().cycle().skip(1));
    let winding = sides().map(|(from, to)| from.perp(&to)).sum::<f64>().signum();
    let along = |(from, to): (Point, Point)| {
        let parts = ((to - from).norm() / spacing).ceil().max(1.0);
        let outwards = direction(Point::new(to.y - from.y, from.x - to.x)) * winding;
        (0..=parts as u32)
            .map(move |part| EdgePoint { at: from.lerp(&to, f64::from(part) / parts), outwards })
    };
    sides().flat_map(along).collect()
}

/// Discs that between them hold the whole edge. Each is the one that holds the most of what is left.
pub(super) fn cover(outline: Outline) -> Vec<Disc> {
    let overhang = (OVERHANG * outline.reach()).max(LEAST_OVERHANG);
    let mut left: Vec<Point> =
        edge_points(outline, overhang).iter().map(|point| point.at).collect();
    let (low, high) = left
        .iter()
        .fold((Point::zeros(), Point::zeros()), |(low, high), at| (low.inf(at), high.sup(at)));
    let shares = || (0..=CANDIDATES).map(|k| f64::from(k) / f64::from(CANDIDATES));
    let lattice = shares()
        .flat_map(|x| shares().map(move |y| low + (high - low).component_mul(&Point::new(x, y))));
    // With the edge's own points among the centres, even a thin spike is covered.
    let candidates: Vec<Disc> = lattice
        .chain(left.iter().copied())
        .map(|centre| Disc { centre, radius: overhang - outline.distance(centre.into()) })
        .filter(|disc| disc.radius > overhang / 2.0)
        .collect();

    let holds =
        |disc: &Disc, at: &Point| (at - disc.centre).norm_squared() <= disc.radius * disc.radius;
    // What a disc holds only ever falls, so most counts need not be renewed.
    let mut by_count: std::collections::BinaryHeap<_> =
        (0..candidates.len()).map(|index| (usize::MAX, index)).collect();
    let mut discs = Vec::new();
    while let Some((_, index)) = by_count.pop().filter(|_| !left.is_empty()) {
        let disc = candidates[index];
        let count = left.iter().filter(|at| holds(&disc, at)).count();
        if by_count.peek().is_none_or(|&(next, _)| count >= next) {
            left.retain(|at| !holds(&disc, at));
            discs.push(disc);
        } else if count > 0 {
            by_count.push((count, index));
        }
    }
    discs
}
