//! The scenes that the search learns from, and what a run of one loses.

use std::fmt;
use std::path::Path;

use anyhow::Context;
use brne_navigator::Params;
use brne_navigator::params::Value;
use brne_sim::{Base, BuiltInPolicy, End, RecordedCrowd, Scene, Score, Sensor, Sensors, drive};

/// m of detour that are as bad as a touch, and as bad again if it was the robot's fault.
const TOUCH: f64 = 20.0;
/// m of detour for a pass with no gap at all, and the gap (m) over which that falls by a factor of e.
/// Near misses are far commoner than touches, so they steer the search with less noise.
const NEAR_MISS: f64 = 6.0;
const NEAR_MISS_GAP: f64 = 0.1;

/// Crossings of a recording from which one is chosen.
const CROSSINGS: u64 = 6;

pub type Settings = Vec<(String, Value)>;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Suite {
    Circle,
    CircleIgnored,
    Corridor,
    Atrium,
    Dense,
    DenseCamera,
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
            Self::Corridor | Self::Atrium | Self::Dense | Self::DenseCamera | Self::TracksGo1 => 1,
        }
    }

    fn scene(self, seed: u64, recordings: &[RecordedCrowd]) -> anyhow::Result<Scene> {
        let mut scene = match self {
            Self::Circle | Self::CircleIgnored => Scene::circle(seed),
            Self::Corridor => Scene::corridor(seed),
            Self::Milling | Self::MillingCamera => Scene::milling(seed),
            Self::Atrium => Scene::atrium(seed, None),
            Self::Dense | Self::DenseCamera => Scene::dense(seed, Some(25)),
            Self::Tracks | Self::TracksCamera | Self::TracksGo1 => {
                let index = (seed as usize).checked_rem(recordings.len());
                contested_crossing(&recordings[index.context("give --tracks")?], seed)?
            }
        };
        match self {
            Self::CircleIgnored => scene.hide_robot(),
            Self::TracksCamera | Self::DenseCamera => scene.sensors = Sensors::only(Sensor::ZED),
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
}

/// One scene with its robot, ready to be run under several settings.
pub struct Trial {
    suite: Suite,
    seed: u64,
    scene: Scene,
    params: Params,
}

impl Trial {
    pub fn new(
        suite: Suite,
        seed: u64,
        recordings: &[RecordedCrowd],
        settings: &Settings,
    ) -> anyhow::Result<Self> {
        let scene = suite.scene(seed, recordings)?;
        let mut params = scene.params()?;
        if matches!(suite, Suite::TracksGo1 | Suite::Milling) {
            let speed = 0.7 * params.robot().max_speed;
            params.set("robot.max_reverse_speed", speed)?;
            params.set("robot.max_side_speed", speed)?;
        }
        apply(settings, &mut params)?;
        Ok(Self { suite, seed, scene, params })
    }

    /// A number that no other trial has.
    pub fn id(&self) -> u64 {
        self.seed << 8 | self.suite as u64
    }

    pub fn run(&self, settings: &Settings) -> anyhow::Result<Tally> {
        let (mut scene, mut params) = (self.scene.clone(), self.params.clone());
        apply(settings, &mut params)?;
        scene.fit_robot(&params);
        let mut policy = BuiltInPolicy::Ours.build(&scene, &params, self.seed)?;
        let score = drive(&scene, policy.as_mut(), self.seed, None)?.score;
        Ok(Tally::of(&score, &scene, params.robot().max_speed))
    }
}

pub fn apply(settings: &Settings, params: &mut Params) -> anyhow::Result<()> {
    Ok(settings.iter().try_for_each(|(key, value)| params.set(key, value.clone()))?)
}

/// Of a few crossings, the one on which a robot that ignores people touches the most. An empty
/// pavement would tell the search nothing.
fn contested_crossing(recording: &RecordedCrowd, seed: u64) -> anyhow::Result<Scene> {
    let try_one = |seed: u64| {
        let scene = Scene::crossing("tracks", recording, seed)?;
        let mut blind = BuiltInPolicy::Blind.build(&scene, &scene.params()?, seed)?;
        Ok((drive(&scene, blind.as_mut(), seed, None)?.score.collisions.len(), scene))
    };
    let tried = (seed * CROSSINGS..(seed + 1) * CROSSINGS).map(try_one);
    let tried: Vec<(usize, Scene)> = tried.collect::<anyhow::Result<_>>()?;
    Ok(tried.into_iter().max_by_key(|it| it.0).context("no crossing was tried")?.1)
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
