//! The preflight check: the node's own inputs, navigator and planner, with no publisher of commands.

mod base;
mod clocks;
mod finding;
mod frames;
mod graph;
mod sensors;
mod survey;
mod trial;

use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use brne_navigator::Params;
use brne_wire::{Feed, MessageType};
use r2r::Node;
use tokio::task::yield_now;

use super::inputs::{Input, Inputs};
use super::{Shared, State};
use crate::arguments::Arguments;
use base::Base;
use graph::Graph;
pub(super) use survey::Survey;
use trial::Trial;

/// How long the robot is measured for, once it is ready or has been waited for long enough. The
/// navigator takes four seconds to say that it cannot see the way ahead.
const MEASURING: Duration = Duration::from_secs(5);
/// The longest sleep. The planner's results are taken on this thread, so it is short.
const SPIN: Duration = Duration::from_millis(10);

/// All that the checks go by.
struct Evidence<'a> {
    shared: &'a Shared,
    state: &'a State,
    params: &'a Params,
    feed: &'a Feed,
    survey: &'a Survey,
    inputs: &'a Inputs,
    graph: &'a Graph,
}

impl Evidence<'_> {
    /// The inputs that measure, odometry first, each with the type that it usually has.
    fn measuring(&self) -> impl Iterator<Item = (&Input, MessageType)> {
        let typed = self.inputs.iter().filter_map(|input| Some((input, input.types.first()?.0)));
        typed.filter(|(_, it)| it.is_sensor() || *it == MessageType::Odometry)
    }

    /// The age in seconds at which data of this type is stale, and the parameter that says so.
    fn timeout(&self, message_type: MessageType) -> (f64, &'static str) {
        let timeouts = self.params.timeouts();
        match message_type {
            MessageType::Odometry => (timeouts.odometry, "timeouts.odometry"),
            MessageType::Scan | MessageType::Cloud => (timeouts.obstacles, "timeouts.obstacles"),
            _ => (timeouts.people, "timeouts.people"),
        }
    }
}

/// Gives the robot up to `wait` to be ready, measures it, and prints the report.
pub(super) async fn run(
    node: &mut Node,
    arguments: &Arguments,
    shared: &Arc<Shared>,
    wait: Duration,
) -> Result<ExitCode> {
    let mut out = std::io::stdout();
    let most = (wait + MEASURING).as_secs();
    writeln!(out, "Preflight: listening for up to {most} s. No command is sent.")?;
    shared.state.lock().survey = Some(Survey::default());
    let graph = Graph::join()?;
    let mut inputs = Inputs::subscribe(node, arguments, shared.clone())?;
    let mut base = Base::watch(node, arguments, shared)?;
    let mut trial = Trial::new(shared, arguments.resolve("odom"))?;

    let (started, mut measuring) = (Instant::now(), None);
    while measuring.is_none_or(|since: Instant| since.elapsed() < MEASURING) {
        node.spin_once(SPIN);
        yield_now().await;
        inputs.watch(node).await?;
        base.listen();
        trial.tick(shared);
        let is_ready = || trial.is_ready() && base.is_there(&graph);
        if measuring.is_none() && (is_ready() || started.elapsed() >= wait) {
            measuring = Some(Instant::now());
            trial.start_afresh(shared);
        }
    }

    let state = &*shared.state.lock();
    let (params, feed) = (state.navigator.params(), &state.feed);
    let survey = state.survey.as_ref().context("the survey is gone")?;
    let evidence = Evidence { shared, state, params, feed, survey, inputs: &inputs, graph: &graph };
    let (report, has_passed) = finding::report(&[
        ("Inputs", sensors::check(&evidence)),
        ("TF", frames::check(&evidence)),
        ("Clocks", clocks::check(&evidence)),
        ("Commands", base.check(&graph)),
        ("Actions", base::check_actions(node, arguments, params)),
        ("Dry run", vec![trial.check(&evidence)]),
    ]);
    write!(out, "{report}")?;
    Ok(if has_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
