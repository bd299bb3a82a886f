//! The people in a scene: replayed from a recording, or simulated.

mod attention;
mod person;
mod recorded;
mod walkers;

pub use person::Person;
pub(crate) use recorded::MAX_COORDINATE;
pub use recorded::RecordedCrowd;
pub use walkers::CrowdModel;
pub(crate) use walkers::{Finish, Leg, Manner, Walker, Walkers};

use brne_navigator::Point;

use crate::furniture::Furniture;
use crate::hull::Hull;
use crate::walls::Walls;

#[derive(Clone, Debug)]
pub(crate) enum Crowd {
    Recorded(RecordedCrowd),
    Simulated(Walkers),
}

impl Crowd {
    /// Who is there at `time`. A simulated crowd must already have been stepped to that time.
    pub fn people(&self, time: f64) -> Vec<Person> {
        match self {
            Self::Recorded(recording) => recording.people(time).collect(),
            Self::Simulated(walkers) => walkers.people().collect(),
        }
    }

    /// Moves on from `time` by `step` seconds. The robot comes with its velocity.
    pub fn step(
        &mut self,
        time: f64,
        step: f64,
        robot: (Hull, Point),
        walls: &Walls,
        furniture: &Furniture,
    ) {
        if let Self::Simulated(walkers) = self {
            walkers.step(time, step, Some(robot), walls, furniture);
        }
    }
}
