//! What a person may do in place of walking straight on. Each answer is a change of velocity that
//! they take up, hold for a while and drop again: a step aside, a slowing, a spurt or a stop.

use std::f64::consts::PI;

use nalgebra::DVector;

use crate::geometry::{Point, direction, rotate, unit};

/// m/s. It is also the largest change of velocity, unless the spread is very wide.
pub(super) const ORDINARY_PACE: f64 = 1.2;
/// The largest change as a multiple of the smallest.
const RANGE_OF_CHANGES: f64 = 15.0;
/// The odds of something that people hardly ever do. Not zero, so that evidence can still tell.
pub(super) const RARELY: f64 = 0.02;
/// s that a change takes, and after which the person walks on as before.
pub(super) const REACTION_TIME: f64 = 0.3;
const HOLD_TIME: f64 = 2.0;

/// The metres by which an answer has moved someone at `time`, for each m/s of change.
pub(crate) fn displacement(time: f64) -> f64 {
    let held = time.min(HOLD_TIME);
    held - REACTION_TIME * (1.0 - (-held / REACTION_TIME).exp())
}

/// The share of changes that are larger than `size`, for a standard deviation of `spread` in each
/// axis. It is Student's t with four degrees of freedom, since real changes have heavy tails.
fn share_beyond(size: f64, spread: f64) -> f64 {
    (1.0 + 0.5 * (size / spread.max(1e-3)).powi(2)).powi(-2)
}

/// One person's answers. The first four are to walk on, to stop, and to speed up half or all of the way
/// to an ordinary pace.
#[derive(Clone, Debug)]
pub(crate) struct Answers {
    /// The changes of velocity in the odometry frame, m/s.
    pub x: Vec<f32>,
    pub y: Vec<f32>,
    /// How likely each is for someone who is alone.
    pub prior: DVector<f32>,
    /// m/s: the largest change.
    pub largest: f64,
}

impl Answers {
    /// `count` answers of someone who walks at `velocity`, and speeds up at the odds `resuming`. All but the
    /// first four lie on a spiral in mirrored pairs. Each pair has the weight of its ring, so that rare large
    /// answers are held as well as common ones.
    pub fn new(count: usize, velocity: Point, spread: f64, resuming: f64) -> Self {
        let golden = (5f64.sqrt() - 1.0) / 2.0;
        let pairs = (count - 3) / 2;
        let most = ORDINARY_PACE.max(3.0 * spread);
        let least = most / RANGE_OF_CHANGES;
        let ratio = RANGE_OF_CHANGES.powf(0.5 / pairs as f64);
        let ahead = if velocity == Point::zeros() { Point::x() } else { direction(velocity) };
        let held_up = (ORDINARY_PACE - velocity.norm()).max(0.0);
        let mut answers = vec![
            (Point::zeros(), 1.0 - share_beyond(least, spread)),
            (-velocity, share_beyond(most, spread)),
            (ahead * held_up / 2.0, resuming / 2.0),
            (ahead * held_up, resuming / 2.0),
        ];
        let mut inner = least;
        for pair in 0..pairs {
            let (size, outer) = (inner * ratio, inner * ratio * ratio);
            let weight = share_beyond(inner, spread) - share_beyond(outer, spread);
            // The outermost pair steps straight aside.
            let left = unit(PI * (0.5 + golden * (pairs - 1 - pair) as f64).fract()) * size;
            let right = Point::new(left.x, -left.y);
            // An odd count leaves room for only one, which slows straight down.
            if answers.len() + 1 == count {
                answers.push((-ahead * size, weight));
            } else {
                answers.extend([left, right].map(|side| (rotate(side, ahead), weight / 2.0)));
            }
            inner = outer;
        }
        Self {
            x: answers.iter().map(|(change, _)| change.x as f32).collect(),
            y: answers.iter().map(|(change, _)| change.y as f32).collect(),
            prior: DVector::from_iterator(
                count,
                answers.iter().map(|it| (it.1 / (1.0 + resuming)) as f32),
            ),
            largest: most.max(velocity.norm()).max(held_up),
        }
    }

    pub fn len(&self) -> usize {
        self.x.len()
    }

    pub fn change(&self, answer: usize) -> Point {
        Point::new(self.x[answer].into(), self.y[answer].into())
    }

    pub fn changes(&self) -> impl Iterator<Item = Point> {
        (0..self.len()).map(|answer| self.change(answer))
    }

    /// The mean change under `weights`.
    pub fn mean(&self, weights: &DVector<f32>) -> Point {
        self.changes().zip(weights).map(|(change, &weight)| change * f64::from(weight)).sum()
    }
}
