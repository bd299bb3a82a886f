//! The people in a scene: replayed from a recording, or simulated.

mod recorded;
mod walkers;

pub use recorded::RecordedCrowd;
pub(crate) use recorded::{MAX_COORDINATE, Track};
pub use walkers::CrowdModel;
pub(crate) use walkers::{Finish, Leg, Manner, Walker, Walkers};

use brne_navigator::Point;

use crate::{steering::Body, walls::Walls};

/// Someone's true state, or what a sensor made of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Person {
    /// Stays the same from step to step, unless a camera loses track.
    pub id: i64,
    /// In the world frame, in metres.
    pub position: Point,
}

#[derive(Clone, Debug)]
pub(crate) enum Crowd {
    Recorded(RecordedCrowd),
    Simulated(Walkers),
}

impl Crowd {
    /// Who is there at `time`, to which a simulated crowd has been stepped.
    pub fn people(&self, time: f64) -> Vec<Person> {
        match self {
            Self::Recorded(recording) => recording.people(time).collect(),
            Self::Simulated(walkers) => walkers.people().collect(),
        }
    }

    /// Moves on from `time` by `step` seconds.
    pub fn step(&mut self, time: f64, step: f64, robot: Body, walls: &Walls) {
        if let Self::Simulated(walkers) = self {
            walkers.step(time, step, Some(robot), walls);
        }
    }
}
