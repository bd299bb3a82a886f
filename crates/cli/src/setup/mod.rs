//! The options that choose a scene, a robot and a planner, shared by `run` and `bench`.

mod command_line;
mod external;
mod source;

use std::sync::{Mutex, PoisonError};

use anyhow::Context;
use brne_files::params::end_layer;
use brne_navigator::Params;
use brne_report::{Recording, Tick};
use brne_sim::{Base, BuiltInPolicy, CrowdModel, Run, Scene, Sensor, Sensors};
use clap::ValueEnum;

use crate::options::Options;
use crate::terminal::tell;
pub use command_line::own_command;
use command_line::{CommandLine, name_of, path_text};
use external::External;
pub use source::{BuiltIn, Source};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum PlannerName {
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

/// A scene's parameters, and whether it states the robot's radius.
type Description = (Params, bool);

#[derive(clap::Args)]
pub struct Setup {
    /// Who drives
    #[arg(long, value_enum, default_value = "ours")]
    planner: PlannerName,
    /// Let a shell command drive, through the line protocol of `brne pipe`
    #[arg(long, value_name = "COMMAND", conflicts_with = "planner")]
    external: Option<String>,
    /// The robot's base [default: go1 in the atrium and the office, else benchmark]
    #[arg(long, value_enum)]
    robot: Option<RobotName>,
    /// The robot's sensors: camera or exact, which detect people, depth and laser [default: the scene's]
    #[arg(long, value_name = "NAME,...", conflicts_with_all = ["camera", "exact"])]
    sensors: Option<Sensors>,
    /// Detect people through a ZED-like camera, as the robot in the atrium does by default
    #[arg(long)]
    camera: bool,
    /// See everyone exactly, as the robot does by default in open scenes and episodes
    #[arg(long, conflicts_with = "camera")]
    exact: bool,
    /// Simulate the people by this model; recorded ones keep their routes and paces
    #[arg(long, value_enum)]
    crowd: Option<CrowdName>,
    /// Simulated people ignore the robot
    #[arg(long)]
    invisible: bool,
    /// This share of the simulated people notice the robot only when it is very near
    #[arg(long, value_name = "SHARE", conflicts_with = "invisible")]
    distracted: Option<f64>,
    /// Play a recorded crowd this many times as fast
    #[arg(long, value_name = "FACTOR")]
    speed: Option<f64>,
    #[command(flatten)]
    pub options: Options,
    /// What the options made of each scene's parameters, so that files are read and noted once.
    #[arg(skip)]
    loaded: Mutex<Vec<(Description, Params)>>,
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
        scene.sensors = self.sensors.unwrap_or(scene.sensors);
        if self.camera || self.exact {
            scene.sensors.detector = Some(if self.camera { Sensor::ZED } else { Sensor::EXACT });
            scene.sensors.walls_hide_people &= self.camera;
        }
        if let Some(speed) = self.speed {
            scene.set_playback_speed(speed)?;
        }
        match self.crowd {
            None => {}
            Some(CrowdName::Orca) => scene.set_crowd_model(CrowdModel::Orca),
            Some(CrowdName::SocialForce) => scene.set_crowd_model(CrowdModel::SocialForce),
        }
        if let Some(share) = self.distracted {
            scene.distract(share, seed)?;
        }
        if self.invisible {
            scene.hide_robot();
        }
        scene.fit_robot(&self.params(&scene)?);
        Ok(scene)
    }

    /// The scene's description of its robot, then the files, then the scene's radii, then `--set`.
    /// So one file serves scenes with bodies of different sizes.
    fn params(&self, scene: &Scene) -> anyhow::Result<Params> {
        let described = (scene.params()?, scene.states_radius());
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, params)) = loaded.iter().find(|(earlier, _)| *earlier == described) {
            return Ok(params.clone());
        }
        let params = self.options.params_over(described.0.clone(), |params| {
            scene.radii().into_iter().try_for_each(|(key, radius)| params.set(key, radius))?;
            let note = end_layer(params, scene.states_radius().then_some("robot.radius"));
            tell("note", note.map(|note| format!("{}: {note}", scene.name.escape_debug())));
            Ok(())
        })?;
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
            PlannerName::Ours => BuiltInPolicy::Ours,
            PlannerName::Paper => BuiltInPolicy::Paper,
            PlannerName::Orca => BuiltInPolicy::Orca,
            PlannerName::SocialForce => BuiltInPolicy::SocialForce,
            PlannerName::Blind => BuiltInPolicy::Blind,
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
        line.option("--sensors", self.sensors);
        line.option("--distracted", self.distracted);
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
