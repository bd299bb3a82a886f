//! Tells people's marks in a sensed map from walls.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::grid::{Cell, Map};
use crate::geometry::{Point, Pose, distance_to_segment};
use crate::perception::Track;

/// m beyond a person's radius: arms, legs, and disagreement between two sensors.
const SLACK: f64 = 0.2;
/// s for which a mark may linger where the person was.
const LINGER: f64 = 0.8;

/// The map without the marks that tracked people leave, so that they are players and not walls;
/// `None` if it has none.
///
/// A patch of touching cells is lifted only if people account for all of it. Anything that reaches
/// farther is a wall and stays whole, even with someone leaning on it. What was in `old_walls`
/// before they came stays too, unless they are standing on it.
pub(super) fn without_people(
    map: &Map,
    old_walls: Option<&Map>,
    frame: Pose,
    tracks: &[Track],
    radius: f64,
) -> Option<Map> {
    if !map.sensed {
        return None;
    }
    let to_grid = frame.compose(&map.origin).inverse();
    let in_cells = |point: Point| to_grid.transform(point) / map.resolution;
    let reach = (radius + SLACK) / map.resolution;
    let trails: Vec<(Point, Point)> = tracks
        .iter()
        .filter(|track| track.is_in_sight())
        .map(|track| (in_cells(track.position - track.velocity * LINGER), in_cells(track.position)))
        .collect();
    let centre_of = |&(column, row): &(i64, i64)| Point::new(column as f64 + 0.5, row as f64 + 0.5);
    let on_a_trail = |cell: &(i64, i64)| {
        trails.iter().any(|&(from, to)| distance_to_segment(centre_of(cell), from, to) <= reach)
    };
    let is_theirs = |cell: &(i64, i64)| {
        let place = map.origin.transform(centre_of(cell) * map.resolution);
        let is_under = |&(_, person): &(Point, Point)| {
            (centre_of(cell) - person).norm() * map.resolution <= radius + map.resolution
        };
        old_walls.is_none_or(|old| old.cell_at(place) != Some(Cell::Occupied))
            || trails.iter().any(is_under)
    };
    let occupied = |&(column, row): &(i64, i64)| {
        map.index(column, row).is_some_and(|index| map.cells[index] == Cell::Occupied)
    };

    let mut cells = Cow::Borrowed(map.cells.as_slice());
    let mut visited = FxHashSet::default();
    for &(from, to) in &trails {
        let (low, high) = (from.inf(&to).add_scalar(-reach), from.sup(&to).add_scalar(reach));
        for start in block(map, low, high).filter(occupied).filter(on_a_trail) {
            if !visited.insert(start) {
                continue;
            }
            let (mut patch, mut next, mut is_wall) = (vec![start], 0, false);
            while let Some(&(column, row)) = patch.get(next) {
                next += 1;
                let centre = Point::new(column as f64, row as f64);
                let around = block(map, centre.add_scalar(-1.0), centre.add_scalar(1.0));
                for neighbour in around.filter(occupied) {
                    if !on_a_trail(&neighbour) {
                        is_wall = true;
                    } else if visited.insert(neighbour) {
                        patch.push(neighbour);
                    }
                }
            }
            for (column, row) in patch.into_iter().filter(|cell| !is_wall && is_theirs(cell)) {
                cells.to_mut()[row as usize * map.width + column as usize] = Cell::Free;
            }
        }
    }
    match cells {
        Cow::Borrowed(_) => None,
        Cow::Owned(cells) => Some(Map { cells: Arc::new(cells), ..map.clone() }),
    }
}

/// The map's cells between two corners, given in cells.
fn block(map: &Map, low: Point, high: Point) -> impl Iterator<Item = (i64, i64)> + use<> {
    let span =
        |low: f64, high: f64, size: usize| (low as i64).max(0)..=(high as i64).min(size as i64 - 1);
    let columns = span(low.x, high.x, map.width);
    span(low.y, high.y, map.height)
        .flat_map(move |row| columns.clone().map(move |column| (column, row)))
}
