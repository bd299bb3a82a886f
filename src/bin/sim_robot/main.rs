//! A simulated robot in a crowd, in real time. It takes `cmd_vel` as a Go1's bridge does, reports as
//! a ZED does, sends the scene's goal, and says how the run went.

mod handshake;
mod markers;
mod navigator;
mod ranges;
mod recorder;
mod rig;
mod turtlebot;

use std::path::PathBuf;
use std::pin::pin;
use std::process::ExitCode;
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Result, bail};
use brne_nav::arguments::Arguments;
use brne_nav::process;
use brne_navigator::Params;
use brne_sim::{Base, Scene, Sensors, World};
use clap::{Parser, ValueEnum};
use r2r::Node;
use tracing::info;

use handshake::Handshake;
use navigator::NavigatorLink;
use recorder::RunRecorder;
use rig::Rig;

/// Seconds of one simulation step. The camera reports people every fourth step, and the odometry
/// reports every second one.
const STEP: f64 = 1.0 / 60.0;
const CAMERA_RATE: f64 = 15.0;
const STEPS_PER_ODOMETRY: u64 = 2;
const STEPS_PER_TICK: u64 = 6;
/// Seconds for which the robot may go on after the scoring has ended, to come to rest.
const RUN_OUT: f64 = 3.0;
const NAVIGATOR_TIMEOUT: Duration = Duration::from_secs(30);

/// A simulated robot for brne_node to drive. Exits with 0 on a clean arrival.
#[derive(Parser)]
#[command(name = "sim_robot", version, no_binary_name = true)]
struct Options {
    /// An episode file; without one, a Go1 crosses a built-in scene.
    episode: Option<PathBuf>,
    /// The built-in scene.
    #[arg(long, value_enum, default_value = "atrium", conflicts_with = "episode")]
    scene: BuiltIn,
    /// In place of the scene's: camera or exact, which detect people, depth (on `points`) and laser
    /// (on `scan`).
    #[arg(long, value_name = "NAME,...")]
    sensors: Option<Sensors>,
    /// Varies the built-in scene and the sensors' faults.
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Writes the run to this page, and a picture of it beside that as PNG.
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Goes on after the run, for goals from RViz.
    #[arg(long)]
    keep_running: bool,
    /// In place of the Go1 and its run: a TurtleBot with a laser, which stands in the office and
    /// obeys TwistStamped on cmd_vel until it is ended.
    #[arg(long, conflicts_with_all = ["episode", "scene", "sensors", "report", "keep_running"])]
    turtlebot: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum BuiltIn {
    /// One bare room, seen by a camera that detects people.
    Atrium,
    /// Two rooms with furniture that is on no map, seen by that camera and its depth.
    Office,
}

fn main() -> ExitCode {
    process::main("sim_robot", async |arguments: Arguments| {
        let options = Options::parse_from(&arguments.own);
        let mut end_signal = pin!(process::end_signal()?);
        let mut node = process::create_node(&arguments)?;
        if options.turtlebot {
            let mut world = turtlebot::world(options.seed);
            tokio::select! {
                _ = end_signal => {}
                failed = turtlebot::run(&mut node, &mut world) => failed?,
            }
            println!("the TurtleBot: {}", world.score());
            return Ok(ExitCode::SUCCESS);
        }
        let mut simulation = Simulation::new(node, &options)?;
        let was_interrupted = tokio::select! {
            _ = &mut end_signal => true,
            ended = simulation.run(&options) => ended.map(|()| false)?,
        };
        let score = simulation.world.score().clone();
        println!("{}: {score}", simulation.scene.name);
        if let Some(path) = &options.report {
            simulation.recorder.save(&score, path)?;
        }
        if options.keep_running && !was_interrupted {
            tokio::select! {
                _ = end_signal => {}
                failed = async { loop { simulation.step().await? } } => return failed,
            }
        }
        Ok(if score.is_clean() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    })
}

struct Simulation {
    node: Node,
    scene: Scene,
    world: World,
    rig: Rig,
    navigator: NavigatorLink,
    recorder: RunRecorder,
    steps: u64,
    /// The world's time 0, and its stamp.
    start: (Instant, f64),
}

impl Simulation {
    fn new(mut node: Node, options: &Options) -> Result<Self> {
        let mut scene = match (&options.episode, options.scene) {
            (Some(path), _) => Scene::episode(path)?,
            (None, BuiltIn::Atrium) => Scene::atrium(options.seed, None),
            (None, BuiltIn::Office) => Scene::office(options.seed, None),
        };
        scene.sensors = options.sensors.unwrap_or(scene.sensors);
        scene.step = STEP;
        scene.sensors.detector.iter_mut().for_each(|detector| detector.rate = CAMERA_RATE);
        scene.base.command_timeout = Base::GO1.command_timeout;
        Ok(Self {
            world: World::new(&scene, options.seed),
            rig: Rig::new(&mut node, &scene)?,
            navigator: NavigatorLink::new(&mut node)?,
            recorder: RunRecorder::new(&scene, &scene.params()?),
            steps: 0,
            start: now(),
            node,
            scene,
        })
    }

    async fn run(&mut self, options: &Options) -> Result<()> {
        let params = self.wait_for_navigator(options.episode.is_some()).await?;
        self.scene.fit_robot(&params);
        self.world = World::new(&self.scene, options.seed);
        self.recorder = RunRecorder::new(&self.scene, &params);
        info!("{}: off to ({:.1}, {:.1})", self.scene.name, self.scene.goal.x, self.scene.goal.y);
        self.start = now();
        self.navigator.send_goal(self.start.1, self.scene.goal)?;
        while self.world.end().is_none() {
            self.step_and_record().await?;
        }
        let deadline = self.world.time() + RUN_OUT;
        let is_moving = |world: &World| world.speed() != 0.0 || world.twist().w != 0.0;
        while is_moving(&self.world) && self.world.time() < deadline {
            self.step_and_record().await?;
        }
        Ok(())
    }

    /// The crowd stands still until the navigator can hear and be heard. Returns the parameters
    /// that describe the robot.
    async fn wait_for_navigator(&mut self, share_sizes: bool) -> Result<Params> {
        info!("waiting for brne_node");
        let mut handshake = Handshake::new(&mut self.node, share_sizes)?;
        loop {
            if let Some(params) = handshake.agree(&self.scene)?
                && self.navigator.is_ready()?
                && self.rig.is_heard()
            {
                return Ok(params);
            }
            if self.start.0.elapsed() > NAVIGATOR_TIMEOUT {
                bail!("no brne_node answered in {NAVIGATOR_TIMEOUT:?}; is it in this namespace?");
            }
            self.rig.send_odometry(now().1, self.world.pose())?;
            self.listen_until(Instant::now() + Duration::from_millis(50)).await;
        }
    }

    async fn step_and_record(&mut self) -> Result<()> {
        if self.steps.is_multiple_of(STEPS_PER_TICK) {
            self.recorder.record(&self.world, self.navigator.heard());
        }
        self.step().await
    }

    async fn step(&mut self) -> Result<()> {
        let (start, start_stamp) = self.start;
        if self.steps.is_multiple_of(STEPS_PER_ODOMETRY) {
            self.rig.send_odometry(start_stamp + self.world.time(), self.world.pose())?;
        }
        self.rig.send_readings(start_stamp, &self.world.readings())?;
        self.listen_until(start + Duration::from_secs_f64(self.world.time() + STEP)).await;
        self.world.step();
        self.steps += 1;
        Ok(())
    }

    async fn listen_until(&mut self, deadline: Instant) {
        loop {
            self.node.spin_once(deadline.saturating_duration_since(Instant::now()));
            if let Some(command) = self.navigator.receive() {
                self.world.command(command);
            }
            tokio::task::yield_now().await;
            if Instant::now() >= deadline {
                return;
            }
        }
    }
}

fn now() -> (Instant, f64) {
    (Instant::now(), SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64())
}
