//! What the planner hands back to the navigator.

use crate::geometry::{Point, Pose};
use crate::motion::Velocity;
use crate::snapshot::Snapshot;
use crate::status::{Activity, StopReason};

/// The robot's checked plan, and the game that it came from.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) stamp: f64,
    pub(crate) epoch: u64,
    /// s between the entries of `velocities` and `poses`, which both start with the present.
    pub(crate) step: f64,
    pub(crate) velocities: Vec<Velocity>,
    pub(crate) poses: Vec<Pose>,
    pub(crate) failure: Option<StopReason>,
    pub(crate) costs: Vec<(&'static str, f64)>,
    pub(crate) fallback: Vec<Pose>,
    /// Where a detour meets the path again.
    pub(crate) rejoin: Option<Point>,
    pub(crate) activity: Activity,
    /// Samples are stored as f32 offsets from here, so that precision does not depend on place.
    pub(crate) origin: Point,
    pub(crate) players: Vec<PlayerRecord>,
}

/// The heaviest samples of one player, heaviest first.
#[derive(Clone, Debug)]
pub(crate) struct PlayerRecord {
    pub person: Option<u64>,
    pub cooperation: f64,
    pub samples: Vec<(f32, Vec<[f32; 2]>)>,
}

/// One player's mixed strategy at the equilibrium.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Strategy {
    /// The [`Track::id`](crate::Track::id), or `None` for the robot.
    pub person: Option<u64>,
    /// From 0, for one who is expected to make no room, to 1.
    pub cooperation: f64,
    /// Heaviest first.
    pub samples: Vec<WeightedSample>,
}

/// One trajectory of a [`Strategy`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WeightedSample {
    /// Its share of the whole strategy.
    pub weight: f64,
    /// Positions in the odometry frame, [`Plan::step`] apart.
    pub points: Vec<Point>,
}

impl Plan {
    /// A plan from `snapshot` with nothing in it yet.
    pub(crate) fn blank(snapshot: &Snapshot) -> Self {
        Self {
            stamp: snapshot.stamp,
            epoch: snapshot.epoch,
            step: snapshot.horizon().step,
            velocities: Vec::new(),
            poses: Vec::new(),
            failure: None,
            costs: Vec::new(),
            fallback: Vec::new(),
            rejoin: None,
            activity: Activity::Driving,
            origin: snapshot.pose.position(),
            players: Vec::new(),
        }
    }

    /// When the plan was asked for.
    pub fn stamp(&self) -> f64 {
        self.stamp
    }

    /// s between poses.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// Where the robot means to go, in the odometry frame; empty if no plan could be made.
    pub fn poses(&self) -> &[Pose] {
        &self.poses
    }

    /// Where the robot would go from the same start if nobody made room, in the odometry frame.
    pub fn fallback(&self) -> &[Pose] {
        &self.fallback
    }

    /// The plan's cost term by term, in seconds of delay; empty if no plan could be made. It is for
    /// display, and the terms may change from one release to the next.
    pub fn costs(&self) -> &[(&'static str, f64)] {
        &self.costs
    }

    /// Each player's `most` heaviest samples (32 are kept), the robot first. Built on each call.
    pub fn strategies(&self, most: usize) -> Vec<Strategy> {
        let place = |&[x, y]: &[f32; 2]| self.origin + Point::new(x.into(), y.into());
        let sample = |(weight, points): &(f32, Vec<[f32; 2]>)| WeightedSample {
            weight: f64::from(*weight),
            points: points.iter().map(place).collect(),
        };
        let strategy = |player: &PlayerRecord| Strategy {
            person: player.person,
            cooperation: player.cooperation,
            samples: player.samples.iter().take(most).map(sample).collect(),
        };
        self.players.iter().map(strategy).collect()
    }

    /// s from the first pose to the last.
    pub(crate) fn duration(&self) -> f64 {
        self.poses.len().saturating_sub(1) as f64 * self.step
    }

    pub(crate) fn velocity_at(&self, time: f64) -> Velocity {
        let (before, after, share) = self.around(&self.velocities, time);
        before.lerp(after, share)
    }

    pub(crate) fn position_at(&self, time: f64) -> Point {
        let (before, after, share) = self.around(&self.poses, time);
        before.lerp(&after, share).position()
    }

    /// The entries on either side of `time` and how far it is between them; past the end, the last.
    fn around<T: Copy + Default>(&self, entries: &[T], time: f64) -> (T, T, f64) {
        let steps = ((time - self.stamp) / self.step).clamp(0.0, entries.len() as f64);
        let at = |index: usize| entries.get(index).or(entries.last()).copied().unwrap_or_default();
        (at(steps as usize), at(steps as usize + 1), steps - (steps as usize) as f64)
    }
}
