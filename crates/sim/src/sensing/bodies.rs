//! People as a range sensor meets them: a trunk on two legs that swing.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use brne_navigator::Point;

use crate::crowd::Person;
use crate::geometry::left_of;
use crate::solid::Solid;

/// m above the floor.
const HIP: f64 = 0.85;
const CROWN: f64 = 1.75;
/// As shares of a person's radius: the radii of the trunk and of a leg, how far each leg is to the
/// side, and how far it swings ahead and behind.
const TRUNK: f64 = 0.85;
const LEG: f64 = 0.26;
const STANCE: f64 = 0.4;
const SWING: f64 = 0.84;
/// m walked in two steps. With a radius of 0.25 m, the leg that bears the weight then stands still.
const STRIDE: f64 = 1.3;
/// m/s below which the swing shrinks, so that someone who stands has their feet side by side.
const FULL_SWING_SPEED: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
struct Gait {
    position: Point,
    /// The way that they last moved, with length 1.
    heading: Point,
    /// Radians through the stride.
    phase: f64,
    /// From 0 when standing to 1.
    vigour: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Bodies(BTreeMap<i64, Gait>);

impl Bodies {
    /// Takes everyone's place, `step` seconds after the last.
    pub fn follow(&mut self, people: &[Person], step: f64) {
        let gait = |&Person { id, position }: &Person| {
            // Starting from their id keeps people out of step with each other.
            let new = Gait { position, heading: Point::x(), phase: id as f64 % TAU, vigour: 0.0 };
            let before = self.0.get(&id).unwrap_or(&new);
            let moved = position - before.position;
            let gait = Gait {
                position,
                heading: moved.try_normalize(1e-3 * step).unwrap_or(before.heading),
                phase: before.phase + TAU * moved.norm() / STRIDE,
                vigour: (moved.norm() / step / FULL_SWING_SPEED).min(1.0),
            };
            (id, gait)
        };
        self.0 = people.iter().map(gait).collect();
    }

    /// The parts of everyone, each of whom has this `radius`.
    pub fn solids(&self, radius: f64) -> impl Iterator<Item = Solid> {
        self.0.values().flat_map(move |&Gait { position, heading, phase, vigour }| {
            let foot =
                (heading * SWING * vigour * phase.sin() + left_of(heading) * STANCE) * radius;
            [
                Solid::post(position + foot, LEG * radius, 0.0..HIP),
                Solid::post(position - foot, LEG * radius, 0.0..HIP),
                Solid::post(position, TRUNK * radius, HIP..CROWN),
            ]
        })
    }
}
