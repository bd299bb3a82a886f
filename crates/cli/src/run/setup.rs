//! The options that choose a scene, a robot and a planner, shared by `run` and `bench`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::Context;
use brne_navigator::Params;
use brne_report::{Recording, Tick};
use brne_sim::{Base, CrowdModel, PlannerKind, RecordedCrowd, Run, Scene, Sensor};
use clap::ValueEnum;

use super::external::External;
use crate::options::{Options, tell};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum PlannerName {
    /// The navigator that drives the real robot
    Ours,
    /// BRNE as published
    Paper,
    /// Optimal reciprocal collision avoidance
    Orca,
    /// The social force model
    SocialForce,
    /// Follows the route and ignores people
    Blind,
}

#[derive(Clone, Copy, ValueEnum)]
enum RobotName {
    /// Differential drive, up to 1.2 m/s and 1.1 rad/s, with limits on acceleration
    Benchmark,
    /// The paper's: up to 1.2 m/s in any direction, at once
    Holonomic,
    /// Acts 0.2 s late and does not start below 0.15 m/s
    Go1,
}

#[derive(Clone, Copy, ValueEnum)]
enum CrowdName {
    Orca,
    SocialForce,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum BuiltIn {
    /// A Go1 with a camera in a room of 3 m by 9 m, among people who react to it
    Atrium,
    /// The paper's five ORCA people on a circle
    Circle,
    /// A fast, dense crowd that ignores the robot
    Dense,
}

/// Where the scene for a seed comes from.
pub enum Source {
    Episode(PathBuf),
    Tracks { path: PathBuf, frame_rate: Option<f64>, recording: RecordedCrowd },
    BuiltIn { scene: BuiltIn, people: Option<usize> },
}

impl Source {
    pub fn tracks(path: PathBuf, frame_rate: Option<f64>) -> anyhow::Result<Self> {
        Ok(Self::Tracks { recording: RecordedCrowd::read(&path, frame_rate)?, path, frame_rate })
    }

    pub fn built_in(scene: BuiltIn, people: Option<usize>) -> anyhow::Result<Self> {
        let capacity = match scene {
            BuiltIn::Atrium => Scene::ATRIUM_CAPACITY,
            BuiltIn::Dense => Scene::DENSE_CAPACITY,
            BuiltIn::Circle if people.is_some() => {
                anyhow::bail!("--people: the circle always has five")
            }
            BuiltIn::Circle => 0,
        };
        anyhow::ensure!(people <= Some(capacity), "--people: this scene holds at most {capacity}");
        Ok(Self::BuiltIn { scene, people })
    }

    fn scene(&self, seed: u64) -> Result<Scene, brne_sim::Error> {
        match *self {
            Self::Episode(ref path) => Scene::episode(path),
            Self::Tracks { ref path, ref recording, .. } => Scene::crossing(
                &path.file_stem().unwrap_or_default().to_string_lossy(),
                recording,
                seed,
            ),
            Self::BuiltIn { scene: BuiltIn::Atrium, people } => Ok(Scene::atrium(seed, people)),
            Self::BuiltIn { scene: BuiltIn::Circle, .. } => Ok(Scene::circle(seed)),
            Self::BuiltIn { scene: BuiltIn::Dense, people } => Ok(Scene::dense(seed, people)),
        }
    }

    fn write_to(&self, line: &mut CommandLine) {
        match self {
            Self::Episode(path) => line.word(&path_text(path)),
            Self::Tracks { path, frame_rate, .. } => {
                line.option("--tracks", Some(path_text(path)));
                line.option("--frame-rate", *frame_rate);
            }
            Self::BuiltIn { scene, people } => {
                line.option("--scene", Some(name_of(*scene)));
                line.option("--people", *people);
            }
        }
    }
}

#[derive(clap::Args)]
pub struct Setup {
    /// Who drives
    #[arg(long, value_enum, default_value = "ours")]
    pub planner: PlannerName,
    /// Let a shell command drive, through the line protocol of `brne pipe`
    #[arg(long, value_name = "COMMAND", conflicts_with = "planner")]
    external: Option<String>,
    /// The robot's base [default: go1 in the atrium, else benchmark]
    #[arg(long, value_enum)]
    robot: Option<RobotName>,
    /// See through a ZED-like camera, as the robot in the atrium does by default
    #[arg(long)]
    camera: bool,
    /// See everyone exactly, as the robot does by default outside the atrium
    #[arg(long, conflicts_with = "camera")]
    exact: bool,
    /// Simulate the people by this model; recorded ones keep their routes and paces
    #[arg(long, value_enum)]
    crowd: Option<CrowdName>,
    /// Simulated people ignore the robot
    #[arg(long)]
    invisible: bool,
    /// Play a recorded crowd this many times as fast
    #[arg(long, value_name = "FACTOR")]
    speed: Option<f64>,
    #[command(flatten)]
    pub options: Options,
    /// What the options made of each scene's parameters, so that files are read and noted once.
    #[arg(skip)]
    loaded: Mutex<Vec<(Params, Params)>>,
}

impl Setup {
    /// The planner's name, for tables and titles.
    pub fn planner_name(&self) -> String {
        self.external.as_ref().map_or_else(|| name_of(self.planner), |_| "external".to_owned())
    }

    pub fn scene(&self, source: &Source, seed: u64) -> anyhow::Result<Scene> {
        let mut scene = source.scene(seed)?;
        tell("warning", scene.warnings.drain(..));
        scene.base = match self.robot {
            None => scene.base,
            Some(RobotName::Benchmark) => Base::BENCHMARK,
            Some(RobotName::Holonomic) => Base::HOLONOMIC,
            Some(RobotName::Go1) => Base::GO1,
        };
        if self.camera || self.exact {
            scene.sensor = if self.camera { Sensor::ZED } else { Sensor::EXACT };
        }
        if let Some(speed) = self.speed {
            scene.set_playback_speed(speed)?;
        }
        match self.crowd {
            None => {}
            Some(CrowdName::Orca) => scene.set_crowd_model(CrowdModel::Orca),
            Some(CrowdName::SocialForce) => scene.set_crowd_model(CrowdModel::SocialForce),
        }
        if self.invisible {
            scene.hide_robot();
        }
        Ok(scene)
    }

    /// The scene's description of its robot, then the files, then the scene's radii, then `--set`.
    /// So one file serves scenes with bodies of different sizes.
    pub fn params(&self, scene: &Scene) -> anyhow::Result<Params> {
        let described = scene.params()?;
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, params)) = loaded.iter().find(|(earlier, _)| *earlier == described) {
            return Ok(params.clone());
        }
        let mut options = self.options.clone();
        options.settings.splice(..0, scene.radii().map(|(key, radius)| format!("{key}={radius}")));
        let params = options.params_over(described.clone())?;
        loaded.push((described, params.clone()));
        Ok(params)
    }

    pub fn drive(
        &self,
        scene: &Scene,
        seed: u64,
        observer: Option<&mut dyn FnMut(&Tick)>,
    ) -> anyhow::Result<Run> {
        let kind = match self.planner {
            PlannerName::Ours => PlannerKind::Ours,
            PlannerName::Paper => PlannerKind::Paper,
            PlannerName::Orca => PlannerKind::Orca,
            PlannerName::SocialForce => PlannerKind::SocialForce,
            PlannerName::Blind => PlannerKind::Blind,
        };
        let mut planner = match &self.external {
            Some(command) => {
                External::start(command, scene, seed).map(|planner| Box::new(planner) as _)
            }
            None => kind.build(scene, &self.params(scene)?, seed),
        }
        .with_context(|| scene.name.clone())?;
        brne_sim::drive(scene, planner.as_mut(), seed, observer).with_context(|| scene.name.clone())
    }

    /// Drives, and keeps the run for a report or a picture.
    pub fn record(
        &self,
        scene: &Scene,
        seed: u64,
        mut observer: impl FnMut(&Tick),
    ) -> anyhow::Result<(Run, Recording)> {
        let mut recording = scene.recording(&self.params(scene)?);
        let mut record = |tick: &Tick| {
            recording.record(tick);
            observer(tick);
        };
        let run = self.drive(scene, seed, Some(&mut record))?;
        run.score.annotate(&mut recording);
        Ok((run, recording))
    }

    /// The shell command that makes this one run again.
    pub fn command(&self, source: &Source, seed: u64) -> String {
        let mut line = CommandLine("brne run".to_owned());
        source.write_to(&mut line);
        line.option("--seed", Some(seed));
        line.option(
            "--planner",
            (self.planner != PlannerName::Ours).then(|| name_of(self.planner)),
        );
        line.option("--external", self.external.as_ref());
        line.option("--robot", self.robot.map(name_of));
        line.option("--crowd", self.crowd.map(name_of));
        line.option("--speed", self.speed);
        let flags =
            [("--camera", self.camera), ("--exact", self.exact), ("--invisible", self.invisible)];
        flags.iter().filter(|(_, given)| *given).for_each(|(flag, _)| line.word(flag));
        self.options.files.iter().for_each(|file| line.option("--params", Some(path_text(file))));
        self.options.settings.iter().for_each(|setting| line.option("--set", Some(setting)));
        line.0
    }
}

/// The shell command that started this program.
pub fn own_command() -> String {
    let mut line = CommandLine("brne".to_owned());
    std::env::args_os().skip(1).for_each(|word| line.word(&word.to_string_lossy()));
    line.0
}

fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// A path that cannot be taken for an option.
fn path_text(path: &Path) -> Cow<'_, str> {
    let text = path.to_string_lossy();
    if text.starts_with('-') { format!("./{text}").into() } else { text }
}

struct CommandLine(String);

impl CommandLine {
    fn word(&mut self, word: &str) {
        self.0.push(' ');
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./=,:+".contains(letter);
        if !word.is_empty() && word.chars().all(is_plain) {
            self.0.push_str(word);
        } else {
            self.0.extend(["'", &word.replace('\'', r"'\''"), "'"]);
        }
    }

    fn option(&mut self, name: &str, value: Option<impl ToString>) {
        if let Some(value) = value {
            self.word(name);
            self.word(&value.to_string());
        }
    }
}
