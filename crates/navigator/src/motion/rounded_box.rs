//! The robot's outline in a form that the distance to many points is quick to find for.

use brne_params::Outline;

use crate::geometry::Point;

/// Roundings that are tried, from none to the most that the box has room for.
const ROUNDINGS: u32 = 16;

/// All that is within `radius` of a box, in the robot's frame. It is exact for a disc and a rectangle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RoundedBox {
    pub centre: Point,
    pub half_size: Point,
    pub radius: f64,
}

impl RoundedBox {
    /// The outline's bounding box, rounded as much as still holds every corner.
    pub fn around(outline: Outline) -> Self {
        let corners = || outline.corners().iter().map(|&corner| Point::from(corner));
        let bounds = corners().map(|it| (it, it)).reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)));
        let Some((low, high)) = bounds else {
            let origin = Point::zeros();
            return Self { centre: origin, half_size: origin, radius: outline.reach() };
        };
        let (centre, half) = ((low + high) / 2.0, (high - low) / 2.0);
        let rounded = |step: u32| {
            let radius = half.min() * f64::from(step) / f64::from(ROUNDINGS);
            Self { centre, half_size: half.add_scalar(-radius), radius }
        };
        let holds = |it: &Self| {
            let outside =
                |corner: Point| ((corner - centre).abs() - it.half_size).sup(&Point::zeros());
            corners().all(|corner| outside(corner).norm() <= it.radius + 1e-9)
        };
        (1..=ROUNDINGS).rev().map(rounded).find(holds).unwrap_or(rounded(0))
    }
}
