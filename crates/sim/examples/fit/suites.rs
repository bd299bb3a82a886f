//! The scenes that the search learns from, and what a run of one loses.

use std::fmt;
use std::path::Path;

use anyhow::Context;
use brne_navigator::params::Value;
use brne_sim::{Base, BuiltInPolicy, End, RecordedCrowd, Scene, Score, Sensor, Sensors, drive};

/// m of detour that are as bad as a touch, and as bad again if it was the robot's fault.
const TOUCH: f64 = 12.0;
/// m of detour for a pass with no gap at all, and the gap (m) over which that falls by a factor of e.
/// Near misses are far commoner than touches, so they steer the search with less noise.
const NEAR_MISS: f64 = 6.0;
const NEAR_MISS_GAP: f64 = 0.1;

pub type Settings = Vec<(String, Value)>;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Suite {
    Circle,
    CircleIgnored,
    Corridor,
    Atrium,
    Dense,
    Milling,
    MillingCamera,
    Tracks,
    TracksCamera,
    TracksGo1,
}

impl Suite {
    /// Runs for each round. Short scenes get more.
    pub fn runs(self) -> u64 {
        match self {
            Self::Circle | Self::CircleIgnored => 4,
            Self::Tracks | Self::TracksCamera | Self::Milling | Self::MillingCamera => 2,
            Self::Corridor | Self::Atrium | Self::Dense | Self::TracksGo1 => 1,
        }
    }

    pub fn scene(self, seed: u64, recordings: &[RecordedCrowd]) -> anyhow::Result<Scene> {
        let mut scene = match self {
            Self::Circle | Self::CircleIgnored => Scene::circle(seed),
            Self::Corridor => Scene::corridor(seed),
            Self::Milling | Self::MillingCamera => Scene::milling(seed),
            Self::Atrium => Scene::atrium(seed, None),
            Self::Dense => Scene::dense(seed, Some(25)),
            Self::Tracks | Self::TracksCamera | Self::TracksGo1 => {
                let index = (seed as usize).checked_rem(recordings.len());
                Scene::crossing("tracks", &recordings[index.context("give --tracks")?], seed)?
            }
        };
        match self {
            Self::CircleIgnored => scene.hide_robot(),
            Self::TracksCamera => scene.sensors = Sensors::only(Sensor::ZED),
            Self::TracksGo1 => scene.base = Base::GO1,
            Self::Milling | Self::MillingCamera => {
                // An agile base, so that the weights do not suit only those that turn slowly.
                let base = &mut scene.base;
                (base.max_speed, base.max_acceleration) = (1.0, 6.0);
                (base.max_turn_rate, base.max_turn_acceleration) = (4.0, 20.0);
                if self == Self::MillingCamera {
                    scene.sensors = Sensors::only(Sensor::ZED);
                }
            }
            _ => {}
        }
        Ok(scene)
    }

    pub fn run(self, scene: &Scene, seed: u64, settings: &Settings) -> anyhow::Result<Tally> {
        let (mut scene, mut params) = (scene.clone(), scene.params()?);
        if matches!(self, Self::TracksGo1 | Self::Milling) {
            let speed = 0.7 * params.robot().max_speed;
            params.set("robot.max_reverse_speed", speed)?;
            params.set("robot.max_side_speed", speed)?;
        }
        settings.iter().try_for_each(|(key, value)| params.set(key, value.clone()))?;
        scene.fit_robot(&params);
        let mut policy = BuiltInPolicy::Ours.build(&scene, &params, seed)?;
        let score = drive(&scene, policy.as_mut(), seed, None)?.score;
        Ok(Tally::of(&score, &scene, params.robot().max_speed))
    }
}

/// Reads `FILE` or `FILE:FRAME_RATE`.
pub fn recording(argument: &str) -> anyhow::Result<RecordedCrowd> {
    let with_rate =
        argument.rsplit_once(':').and_then(|(path, rate)| Some((path, rate.parse().ok()?)));
    let (path, rate) = with_rate.map_or((argument, None), |(path, rate)| (path, Some(rate)));
    Ok(RecordedCrowd::read(Path::new(path), rate)?)
}

/// Sums over runs.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    runs: f64,
    clean: f64,
    at_fault: f64,
    time: f64,
    gap: f64,
    loss: f64,
}

impl Tally {
    fn of(score: &Score, scene: &Scene, top_speed: f64) -> Self {
        let touches: Vec<_> = score.collisions.iter().filter(|it| it.foreseeable).collect();
        let at_fault = f64::from(touches.iter().any(|it| it.at_fault));
        let failed = f64::from(!touches.is_empty() || score.end != Some(End::Arrived));
        let gap = (score.closest - scene.robot_radius - scene.person_radius).clamp(0.0, 2.0);
        let detour = score.time * top_speed + score.distance_left - score.straight_distance;
        let loss = detour + TOUCH * (failed + at_fault) + NEAR_MISS * (-gap / NEAR_MISS_GAP).exp();
        Self { runs: 1.0, clean: 1.0 - failed, at_fault, time: score.time, gap, loss }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            runs: self.runs + other.runs,
            clean: self.clean + other.clean,
            at_fault: self.at_fault + other.at_fault,
            time: self.time + other.time,
            gap: self.gap + other.gap,
            loss: self.loss + other.loss,
        }
    }

    /// m of detour, or their like, for each run.
    pub fn loss(self) -> f64 {
        self.loss / self.runs
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { runs, clean, at_fault, time, gap, .. } = self;
        write!(f, "{clean:4} of {runs:4} clean, {at_fault:2} at fault, ")?;
        write!(f, "{:5.2} s, gap {:.2} m, loss {:.2}", time / runs, gap / runs, self.loss())
    }
}
