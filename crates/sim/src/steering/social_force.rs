//! The social force model, with the interaction law that Moussaïd and others fitted to walkers
//! ("Experimental study of the behavioural mechanisms underlying self-organization in human
//! crowds", 2009).

use brne_navigator::Point;

use super::body::{Body, Neighbour};
use crate::geometry::left_of;

/// Seconds in which a walker returns to their preferred velocity.
const RELAXATION: f64 = 0.54;
/// The paper's A, in m/s².
const STRENGTH: f64 = 4.5;
/// Its γ: how the range of the force grows with the closing speed.
const RANGE: f64 = 0.35;
/// Its λ: the weight of relative velocity against direction.
const ANTICIPATION: f64 = 2.0;
/// Its n and n′: how fast turning and braking fade with the angle.
const TURNING_FALLOFF: f64 = 2.0;
const BRAKING_FALLOFF: f64 = 3.0;
/// The push of a body or a wall at contact, in m/s², and the gap in metres over which it fades.
const CONTACT_PUSH: f64 = 5.0;
const CONTACT_RANGE: f64 = 0.1;

/// The acceleration of `me`, in m/s².
pub(super) fn acceleration(
    me: &Body,
    preferred: Point,
    neighbours: &[Neighbour],
    walls: &[Point],
) -> Point {
    let people: Point = (neighbours.iter().map(|neighbour| &neighbour.body))
        .map(|other| interaction(me, other) + contact(me, other.position, other.radius))
        .sum();
    let nearest_wall = walls.iter().min_by(|a, b| {
        (*a - me.position).norm_squared().total_cmp(&(*b - me.position).norm_squared())
    });
    let wall = nearest_wall.map_or(Point::zeros(), |&point| contact(me, point, 0.0));
    (preferred - me.velocity) / RELAXATION + people + wall
}

fn interaction(me: &Body, other: &Body) -> Point {
    let towards = other.position - me.position;
    let Some(direction) = towards.try_normalize(0.0) else { return Point::zeros() };
    let encounter = (me.velocity - other.velocity) * ANTICIPATION + direction;
    let Some(ahead) = encounter.try_normalize(1e-9) else { return Point::zeros() };
    let range = RANGE * encounter.norm();
    let angle = ahead.perp(&direction).atan2(ahead.dot(&direction));
    let fade = |falloff: f64| (-(falloff * range * angle).powi(2)).exp();
    let gap = (towards.norm() - me.radius - other.radius).max(0.0);
    // Someone dead ahead counts as being on the left, so both step to their right.
    let side = if angle >= 0.0 { 1.0 } else { -1.0 };
    let push = ahead * fade(BRAKING_FALLOFF) + left_of(ahead) * side * fade(TURNING_FALLOFF);
    -push * STRENGTH * (-gap / range).exp()
}

fn contact(me: &Body, centre: Point, radius: f64) -> Point {
    let away = me.position - centre;
    let gap = (away.norm() - me.radius - radius).max(-CONTACT_RANGE);
    away.try_normalize(0.0).unwrap_or(Point::x()) * CONTACT_PUSH * (-gap / CONTACT_RANGE).exp()
}
