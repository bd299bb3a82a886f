//! The robots that are tried: their shapes, and how they may move.

use brne_navigator::{Params, Point};

/// m. The default disc, and half the length and width of a Go1.
const RADIUS: f64 = 0.35;
const HALF_SIZE: Point = Point::new(0.325, 0.15);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Body {
    Disc,
    Go1,
    /// A Go1 that may reverse and sidestep.
    OmniGo1,
}

impl Body {
    pub const ALL: [Self; 3] = [Self::Disc, Self::Go1, Self::OmniGo1];

    pub fn fit(self, mut params: Params) -> Params {
        if self != Self::Disc {
            let [x, y] = HALF_SIZE.into();
            let corners = format!("[[{x}, {y}], [-{x}, {y}], [-{x}, -{y}], [{x}, -{y}]]");
            params.set("robot.footprint", corners.as_str()).unwrap();
        }
        if self == Self::OmniGo1 {
            params.set("robot.max_reverse_speed", 0.3).unwrap();
            params.set("robot.max_side_speed", 0.4).unwrap();
        }
        params
    }

    /// The point of the body that is nearest to `point`, both in the body's frame.
    pub fn nearest(self, point: Point) -> Point {
        match self {
            Self::Disc => point.cap_magnitude(RADIUS),
            Self::Go1 | Self::OmniGo1 => point.sup(&-HALF_SIZE).inf(&HALF_SIZE),
        }
    }

    /// Points all round its edge, at most 3 cm apart.
    pub fn edge(self) -> impl Iterator<Item = Point> {
        (0..80).map(move |index| {
            let (sin, cos) = (f64::from(index) * std::f64::consts::TAU / 80.0).sin_cos();
            self.nearest(Point::new(cos, sin) * 0.36)
        })
    }
}
