//! Directions in the plane.

use brne_navigator::Point;

/// The vector turned a quarter turn anticlockwise.
pub(crate) fn left_of(vector: Point) -> Point {
    Point::new(-vector.y, vector.x)
}

/// The unit vector at `angle` radians from the x axis.
pub(crate) fn direction(angle: f64) -> Point {
    Point::new(angle.cos(), angle.sin())
}

/// The angle of a vector from the x axis, in radians.
pub(crate) fn angle_of(vector: Point) -> f64 {
    vector.y.atan2(vector.x)
}
