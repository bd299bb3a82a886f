//! The navigation node: topics, parameters and tasks round one [`Navigator`].
//!
//! Three threads share the work, so that none can hold up a command:
//!
//! - the main thread commands, and hands plans to and from the worker;
//! - the worker plans;
//! - the ROS thread takes messages, answers services and actions, and writes markers, diagnostics
//!   and the log.

#[cfg_attr(not(nav2_msgs), allow(dead_code))]
mod actions;
mod clock;
mod commands;
mod diagnostics;
mod inputs;
mod parameters;
mod planning;
mod preflight;
mod recorders;
mod reports;
mod services;
mod topics;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use brne_navigator::{Navigator, Status};
use brne_wire::Feed;
use clap::Parser;
use parking_lot::Mutex;
use r2r::Node;
use tokio::task::{JoinSet, spawn_blocking, yield_now};
use tracing::{info, warn};

use crate::arguments::Arguments;
use crate::{messages, process};
use actions::Actions;
use clock::Clock;
use commands::Commander;
use inputs::Inputs;
pub use planning::PlanFn;
use recorders::Recorders;
use topics::Topics;

/// The longest that the ROS thread sleeps, and so the most that its timers are late.
const SPIN: Duration = Duration::from_millis(50);
/// How long the ROS thread gets to leave the graph in good order.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(2);

/// Drives a robot through people. Parameters and remappings go after --ros-args.
#[derive(Parser)]
#[command(name = "brne_node", version, no_binary_name = true)]
struct Options {
    /// A Nav2 map file to publish on `map`, in the frame `map`.
    #[arg(long, value_name = "MAP.yaml")]
    map: Option<PathBuf>,
    /// Checks the inputs, TF, the clocks and who takes cmd_vel, prints a report and ends, with 0 if
    /// the robot is fit to drive. Sends no command. Waits up to SECONDS for the robot to be ready.
    #[arg(long, value_name = "SECONDS", num_args = 0..=1, default_missing_value = "10")]
    preflight: Option<u16>,
}

/// What the threads share.
struct Shared {
    /// Held briefly: never while planning, decoding, publishing or logging.
    state: Mutex<State>,
    clock: Clock,
    topics: Topics,
    /// How many subscribers of `cmd_vel` only record it.
    recorders: AtomicUsize,
    is_ending: AtomicBool,
}

struct State {
    navigator: Navigator,
    feed: Feed,
    /// The status of the last command.
    status: Status,
    /// Its speed over the ground in m/s, and how many commands have been decided so far.
    speed: f64,
    ticks: u64,
    /// What has replaced or dropped the target since an action last set it.
    interruption: Option<String>,
    planning: planning::Timing,
    /// Kept only during a preflight check.
    survey: Option<preflight::Survey>,
}

/// Runs the node until it is asked to end. Tests pass a `plan` that fails on demand.
pub fn main(plan: PlanFn) -> ExitCode {
    process::main("brne_nav", async |arguments| run(arguments, plan).await)
}

async fn run(arguments: Arguments, plan: PlanFn) -> Result<ExitCode> {
    let options = Options::parse_from(&arguments.own);
    let end_signal = process::end_signal()?;
    let navigator = Navigator::new(parameters::load(&arguments)?)?;
    let topics = Topics::new(&arguments, navigator.params())?;
    let mut node = process::create_node(&arguments)?;
    if let Some(path) = options.map {
        let (map, warnings) = brne_files::map::read(path)?;
        warnings.iter().for_each(|warning| warn!("{warning}"));
        messages::serve_map(&mut node, &map, "map")?;
    }

    let state = State {
        navigator,
        feed: Feed::default(),
        status: Status::Idle,
        speed: 0.0,
        ticks: 0,
        interruption: None,
        planning: planning::Timing::default(),
        survey: None,
    };
    let shared = Arc::new(Shared {
        state: Mutex::new(state),
        clock: Clock::new(uses_sim_time(&node)?),
        topics,
        recorders: AtomicUsize::new(0),
        is_ending: AtomicBool::new(false),
    });
    if let Some(seconds) = options.preflight {
        let wait = Duration::from_secs(seconds.into());
        return tokio::select! {
            signal = end_signal => Err(anyhow!("the preflight check was ended by {signal}")),
            verdict = preflight::run(&mut node, &arguments, &shared, wait) => verdict,
            never = planning::run(&shared, plan) => match never {},
        };
    }
    let mut commander = Commander::new(&mut node, &arguments, shared.clone())?;
    let mut ros = spawn_blocking({
        let (shared, bridge) = (shared.clone(), commander.bridge());
        let recorders = Recorders::new(commander.status());
        move || serve(node, &arguments, &shared, bridge, recorders)
    });

    // A thread that fails gives the node back, because the last zeros need its publishers.
    let mut returned = None;
    let outcome = tokio::select! {
        signal = end_signal => Ok(signal),
        error = commander.run() => Err(error),
        never = planning::run(&shared, plan) => match never {},
        ended = &mut ros => {
            let (node, result) = ended?;
            returned = Some(node);
            result.map(|()| "a request")
        }
    };
    drop(commander);
    shared.is_ending.store(true, Ordering::Relaxed);
    if returned.is_none() {
        let _ = tokio::time::timeout(SHUTDOWN_TIMEOUT, ros).await;
    }
    info!("stopped the robot and ended on {}", outcome?);
    Ok(ExitCode::SUCCESS)
}

fn uses_sim_time(node: &Node) -> Result<bool> {
    let value: Option<bool> = node.get_parameter("use_sim_time")?;
    Ok(value.unwrap_or(false))
}

/// The ROS thread.
fn serve(
    mut node: Node,
    arguments: &Arguments,
    shared: &Arc<Shared>,
    bridge: commands::Bridge,
    mut recorders: Recorders,
) -> (Node, Result<()>) {
    let serving = AssertUnwindSafe(|| {
        process::run_tasks(async {
            let mut tasks = JoinSet::new();
            tasks.spawn_local(parameters::serve(&mut node, arguments, shared.clone())?);
            tasks.spawn_local(services::serve(&mut node, shared.clone())?);
            tasks.spawn_local(reports::publish(&mut node, shared.clone())?);
            tasks.spawn_local(diagnostics::publish(&mut node, arguments, shared.clone(), bridge)?);
            let mut inputs = Inputs::subscribe(&mut node, arguments, shared.clone())?;
            let mut actions = Actions::serve(&mut node, arguments, shared.clone())?;
            while !shared.is_ending.load(Ordering::Relaxed) {
                // r2r queues ten messages a topic and then drops the newest. A spin takes one, and
                // the tasks deal with it before the next spin, so that queue never fills.
                node.spin_once(SPIN);
                yield_now().await;
                actions.watch(&node);
                inputs.watch(&mut node).await?;
                recorders.watch(&node, shared);
                tasks.try_join_next().transpose().context("a task failed")?;
            }
            Ok(())
        })
    });
    let result = catch_unwind(serving).unwrap_or_else(|_| Err(anyhow!("the ROS thread failed")));
    (node, result)
}
