//! Distance to the nearest sensed obstacle, worked out a tile at a time and only where it is asked
//! for. Obstacles are points, not cells, so a door loses none of its width to the grid.

use std::sync::OnceLock;

use nalgebra::Vector2;

use super::clearance::FAR;
use crate::geometry::Point;
use crate::perception::hull::Hull;

/// m between the nodes that each know their nearest obstacle.
const SPACING: f32 = 0.1;
/// Spaces along a tile's side. A tile has one more node each way, so a look-up stays within it.
const TILE: usize = 8;
const NODES: usize = TILE + 1;
const TILE_SIDE: f64 = SPACING as f64 * TILE as f64;
/// m from the centre beyond which points are left out, which bounds the number of tiles.
const HALF_WIDTH: f64 = 25.0;

/// m from the corner.
type Local = Vector2<f32>;

#[derive(Debug)]
pub(crate) struct Obstacles {
    /// Those within the robot's outline, such as the mark of a foot that came too close. They are
    /// left out of the clearance, where they would hide how near everything else is.
    pub intruders: Vec<Point>,
    corner: Point,
    columns: usize,
    rows: usize,
    /// Sorted by tile. Those of tile k are from `starts[k]` up to `starts[k + 1]`.
    points: Vec<Local>,
    starts: Vec<usize>,
    /// For each node of a tile, the nearest point; `None` for a tile with none in reach.
    tiles: Vec<OnceLock<Option<Box<[Local; NODES * NODES]>>>>,
}

impl Obstacles {
    /// `None` if no point is near the `robot`.
    pub fn new(points: impl Iterator<Item = Point>, robot: &Hull) -> Option<Self> {
        let mut points: Vec<Point> =
            points.filter(|point| (point - robot.centre).amax() < HALF_WIDTH).collect();
        let corner = points.iter().copied().reduce(|a, b| a.inf(&b))?.add_scalar(-FAR);
        let far_corner = points.iter().copied().reduce(|a, b| a.sup(&b))?.add_scalar(FAR);
        let intruders = points.extract_if(.., |point| robot.covers(*point)).collect();
        let tile_at = |point: Point| ((point - corner) / TILE_SIDE).map(|tiles| tiles as usize);
        let (columns, rows) = (tile_at(far_corner).x + 1, tile_at(far_corner).y + 1);

        let placed =
            |point: Point| (tile_at(point).y * columns + tile_at(point).x, (point - corner).cast());
        let mut sorted: Vec<(usize, Local)> = points.into_iter().map(placed).collect();
        sorted.sort_by_key(|(tile, _)| *tile);
        let start = |tile: usize| sorted.partition_point(|(other, _)| *other < tile);
        Some(Self {
            intruders,
            corner,
            columns,
            rows,
            starts: (0..=columns * rows).map(start).collect(),
            points: sorted.iter().map(|(_, point)| *point).collect(),
            tiles: vec![OnceLock::new(); columns * rows],
        })
    }

    /// The corners of a box beyond which no obstacle is near.
    pub fn extent(&self) -> (Point, Point) {
        (self.corner, self.corner + Point::new(self.columns as f64, self.rows as f64) * TILE_SIDE)
    }

    /// The distance from `point` to the nearest obstacle, up to 1.5 m.
    pub fn clearance(&self, point: Point) -> f64 {
        let local: Local = (point - self.corner).cast();
        let (column, row) = ((local.x / SPACING) as usize, (local.y / SPACING) as usize);
        let (across, down) = (column / TILE, row / TILE);
        if local.min() < 0.0 || across >= self.columns || down >= self.rows {
            return FAR;
        }
        let tile = self.tiles[down * self.columns + across].get_or_init(|| self.tile(across, down));
        let Some(nearest) = tile else { return FAR };
        let first = row % TILE * NODES + column % TILE;
        let squared =
            [0, 1, NODES, NODES + 1].map(|node| (nearest[first + node] - local).norm_squared());
        f64::from(squared.into_iter().fold(f32::MAX, f32::min).sqrt()).min(FAR)
    }

    fn tile(&self, across: usize, down: usize) -> Option<Box<[Local; NODES * NODES]>> {
        let reach = (FAR / TILE_SIDE).ceil() as usize;
        let (left, right) = (across.saturating_sub(reach), (across + reach + 1).min(self.columns));
        let node = |axis: usize, tile: usize| (tile * TILE + axis) as f32 * SPACING;
        let xs: [f32; NODES * NODES] = std::array::from_fn(|k| node(k % NODES, across));
        let ys: [f32; NODES * NODES] = std::array::from_fn(|k| node(k / NODES, down));
        let (mut least, mut nearest) = ([f32::MAX; NODES * NODES], [0_u32; NODES * NODES]);
        for row in down.saturating_sub(reach)..(down + reach + 1).min(self.rows) {
            for index in
                self.starts[row * self.columns + left]..self.starts[row * self.columns + right]
            {
                let point = self.points[index];
                for k in 0..NODES * NODES {
                    let squared = (xs[k] - point.x).powi(2) + (ys[k] - point.y).powi(2);
                    let is_nearer = squared < least[k];
                    nearest[k] = if is_nearer { index as u32 } else { nearest[k] };
                    least[k] = if is_nearer { squared } else { least[k] };
                }
            }
        }
        (least[0] < f32::MAX).then(|| Box::new(nearest.map(|index| self.points[index as usize])))
    }
}
