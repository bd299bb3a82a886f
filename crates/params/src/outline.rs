//! The robot's outline: the polygon of `robot.footprint`, or else the disc of `robot.radius`.

use crate::value::{Field, Value};

const MAX_CORNERS: usize = 64;
/// m from the centre: the farthest that a corner may be, as for `robot.radius`, and the nearest that
/// an edge may be.
const MAX_REACH: f64 = 1.2;
const LEAST_INSET: f64 = 0.01;

/// The text of `robot.footprint`, and the corners that it gives.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polygon {
    text: String,
    corners: Vec<[f64; 2]>,
}

impl Polygon {
    /// Reads Nav2's spelling, in which `""` and `"[]"` are no polygon. An error is the cause.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let bare: String = text.split_whitespace().collect();
        if bare.is_empty() || bare == "[]" {
            return Ok(Self { text: text.to_owned(), corners: Vec::new() });
        }
        let pairs = text.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let pairs = pairs.and_then(|pairs| pairs.trim_end().strip_suffix(']'));
        let pairs = pairs.ok_or("it must be written as [[x, y], [x, y], [x, y]]")?;
        let corner = |(number, pair): (usize, &str)| {
            read_corner(pair, number == 1).ok_or(format!("corner {number} is not [x, y]"))
        };
        let corners = (1..).zip(pairs.split(']')).take(MAX_CORNERS + 1).map(corner);
        let corners = corners.collect::<Result<Vec<_>, _>>()?;
        if !(3..=MAX_CORNERS).contains(&corners.len()) {
            return Err(format!("it must have from 3 to {MAX_CORNERS} corners"));
        }
        let outline = Outline { corners: &corners, radius: 0.0 };
        if outline.reach() > MAX_REACH {
            return Err(format!("no corner may be more than {MAX_REACH} m from the centre"));
        }
        if outline.distance([0.0, 0.0]) > -LEAST_INSET || has_crossing_edges(&corners) {
            return Err("its corners must go in order round the robot's centre, [0, 0]".to_owned());
        }
        Ok(Self { text: text.to_owned(), corners })
    }
}

/// Edges that only touch do not cross, so the first corner may be repeated at the end.
fn has_crossing_edges(corners: &[[f64; 2]]) -> bool {
    let edges = || corners.iter().zip(corners.iter().cycle().skip(1));
    let parts = |([ax, ay], [bx, by]): (&[f64; 2], &[f64; 2]), (one, other)| {
        let side = |[x, y]: &[f64; 2]| (bx - ax) * (y - ay) - (by - ay) * (x - ax);
        side(one) * side(other) < -1e-12
    };
    edges().any(|edge| edges().any(|other| parts(edge, other) && parts(other, edge)))
}

/// `pair` is such as `, [0.3, 0.15`, without the comma if it `is_first`.
fn read_corner(pair: &str, is_first: bool) -> Option<[f64; 2]> {
    let pair = if is_first { pair } else { pair.trim_start().strip_prefix(',')? };
    let (x, y) = pair.trim_start().strip_prefix('[')?.split_once(',')?;
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|it| it.is_finite());
    Some([number(x)?, number(y)?])
}

impl Field for Polygon {
    fn to_value(&self) -> Value {
        Value::Text(self.text.clone())
    }

    fn assign(&mut self, value: Value) {
        if let Value::Text(text) = value
            && let Ok(polygon) = Self::parse(&text)
        {
            *self = polygon;
        }
    }
}

/// The robot seen from above, in metres from its centre, with x forward and y to the left.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outline<'a> {
    corners: &'a [[f64; 2]],
    radius: f64,
}

impl<'a> Outline<'a> {
    pub(crate) fn new(polygon: &'a Polygon, radius: f64) -> Self {
        let radius = if polygon.corners.is_empty() { radius } else { 0.0 };
        Self { corners: &polygon.corners, radius }
    }

    /// In order; none for a disc.
    pub fn corners(&self) -> &'a [[f64; 2]] {
        self.corners
    }

    /// The radius of the circle that the robot sweeps as it turns on the spot.
    pub fn reach(&self) -> f64 {
        self.corners.iter().map(|[x, y]| x.hypot(*y)).fold(self.radius, f64::max)
    }

    /// From the edge to a point; negative inside.
    pub fn distance(&self, [x, y]: [f64; 2]) -> f64 {
        let Some(mut from) = self.corners.last() else {
            return (x * x + y * y).sqrt() - self.radius;
        };
        let (mut least, mut is_inside) = (f64::INFINITY, false);
        for to in self.corners {
            let (along, offset) = ([to[0] - from[0], to[1] - from[1]], [x - from[0], y - from[1]]);
            let length_squared = (along[0] * along[0] + along[1] * along[1]).max(1e-18);
            let share =
                ((offset[0] * along[0] + offset[1] * along[1]) / length_squared).clamp(0.0, 1.0);
            least = least.min(
                (offset[0] - share * along[0]).powi(2) + (offset[1] - share * along[1]).powi(2),
            );
            // A point is inside if a ray from it crosses an odd number of edges.
            is_inside ^=
                (from[1] > y) != (to[1] > y) && offset[0] < along[0] * offset[1] / along[1];
            from = to;
        }
        if is_inside { -least.sqrt() } else { least.sqrt() }
    }
}
