//! Which values of a live map are walls.

use brne_navigator::{Cell, Map, Pose};
use brne_wire::{Message, MessageType};

use crate::messages;

const SIDE: usize = 15;

fn grid(value: impl Fn(usize, usize) -> i8) -> Vec<i8> {
    (0..SIDE * SIDE).map(|index| value(index % SIDE, index / SIDE)).collect()
}

/// Checks that the walls are the cells of `least` or more. With no `threshold`, the default holds.
#[track_caller]
fn assert_walls(values: &[i8], threshold: Option<usize>, least: i8) {
    let bytes = messages::map("map", SIDE, values);
    let decoded = match threshold {
        Some(threshold) => MessageType::Map.decode_with(&bytes, || threshold),
        None => MessageType::Map.decode(&bytes),
    };
    let Ok(Message::Map { map, .. }) = decoded else { panic!("{decoded:?}") };
    let cell = |&value: &i8| Cell::from_occupancy(if value >= least { 100 } else { value });
    let cells = values.iter().map(cell).collect();
    assert!(map == Map::new(SIDE, SIDE, 1.0, Pose::default(), cells).unwrap());
}

/// Nav2's inflation round a post at (4, 4).
fn inflation(x: usize, y: usize) -> i8 {
    match (x as f64 - 4.0).hypot(y as f64 - 4.0) {
        0.0 => 100,
        ..=2.0 => 99,
        far @ ..=6.0 => (98.0 * (0.15 * (2.0 - far)).exp()) as i8,
        _ => 0,
    }
}

#[test]
fn a_mappers_likely_cells_are_walls_from_the_threshold_up() {
    let values = grid(|x, y| [-1, 0, 50, 64, 65, 90, 99, 100, 90, 30][(x + y / 5) % 10]);
    assert_walls(&values, None, 65);
    assert_walls(&values, Some(95), 95);
}

#[test]
fn a_costmaps_inflation_is_no_wall() {
    assert_walls(&grid(inflation), None, 100);
    assert_walls(&grid(|x, y| if x == 14 { -1 } else { inflation(x, y) }), Some(30), 100);
}

#[test]
fn one_patch_that_looks_like_inflation_does_not_hide_a_mappers_walls() {
    assert_walls(&grid(|x, y| if x == 13 { 90 } else { inflation(x, y) }), None, 65);
    let thin = |x, y: usize| if x == 7 { [100, 99].get(y).copied().unwrap_or(90) } else { 0 };
    assert_walls(&grid(thin), None, 65);
}
