//! The walls of a scene, which are the cells of its map that are not free.

use std::f64::consts::TAU;

use brne_navigator::{Cell, Map, Point, Pose};

use crate::geometry::direction;

const RAYS: usize = 16;

/// By default, open space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Walls {
    pub map: Option<Map>,
}

impl Walls {
    /// A closed room from the origin to `length` along x, and `width` wide about the x axis.
    pub fn room(length: f64, width: f64) -> Self {
        Self::divided_room(length, width, |_| false)
    }

    /// Such a room, with more walls wherever `is_wall` says.
    pub fn divided_room(length: f64, width: f64, is_wall: impl Fn(Point) -> bool) -> Self {
        const CELL: f64 = 0.05;
        const THICKNESS: usize = 4;
        let [columns, rows] =
            [length, width].map(|side| (side / CELL).round() as usize + 2 * THICKNESS);
        let is_inside = |index, count: usize| (THICKNESS..count - THICKNESS).contains(&index);
        let wall = THICKNESS as f64 * CELL;
        let origin = Pose::new(-wall, -width / 2.0 - wall, 0.0);
        let is_floor = |column: usize, row: usize| {
            let centre = origin.transform(Point::new(column as f64 + 0.5, row as f64 + 0.5) * CELL);
            is_inside(column, columns) && is_inside(row, rows) && !is_wall(centre)
        };
        let cells = (0..columns * rows)
            .map(|c| if is_floor(c % columns, c / columns) { Cell::Free } else { Cell::Occupied });
        Self { map: Map::new(columns, rows, CELL, origin, cells.collect()).ok() }
    }

    /// Unknown cells and everything off the map count as wall.
    pub fn blocks(&self, point: Point) -> bool {
        self.map.as_ref().is_some_and(|map| map.cell_at(point) != Some(Cell::Free))
    }

    /// The nearest point of each stretch of wall within `range`, as found by a fan of rays.
    pub fn around(&self, centre: Point, range: f64) -> Vec<Point> {
        let Some(map) = &self.map else { return Vec::new() };
        let ray = |index: usize| direction(TAU * index as f64 / RAYS as f64);
        let hits: [f64; RAYS] =
            std::array::from_fn(|index| self.cast(centre, ray(index), range, map.resolution()));
        let is_nearest = |&index: &usize| {
            let beside = hits[(index + 1) % RAYS].min(hits[(index + RAYS - 1) % RAYS]);
            hits[index] < range && hits[index] <= beside
        };
        (0..RAYS).filter(is_nearest).map(|index| centre + ray(index) * hits[index]).collect()
    }

    /// m to the first wall along a ray of length 1. It may be infinite if that is beyond `range`.
    pub fn distance_along(&self, from: Point, ray: Point, range: f64) -> f64 {
        self.map.as_ref().map_or(f64::INFINITY, |map| self.cast(from, ray, range, map.resolution()))
    }

    /// The distance to the first wall along a ray, to a sixty-fourth of `stride`.
    fn cast(&self, from: Point, ray: Point, range: f64, stride: f64) -> f64 {
        let is_blocked = |distance: &f64| self.blocks(from + ray * *distance);
        let strides = (1..=(range / stride).ceil() as usize).map(|count| count as f64 * stride);
        let Some(mut inside) = strides.into_iter().find(is_blocked) else { return f64::INFINITY };
        for halving in 1..=6 {
            let nearer = inside - stride / f64::from(1 << halving);
            if is_blocked(&nearer) {
                inside = nearer;
            }
        }
        inside
    }
}
