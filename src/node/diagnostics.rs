//! `/diagnostics`, once a second of real time: what would keep the robot from moving, even while it
//! has no goal.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use anyhow::Result;
use brne_navigator::{Input, Status};
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use r2r::{Node, QosProfile};
use tracing::warn;

use super::commands::Bridge;
use super::{Shared, State};
use crate::arguments::Arguments;
use crate::messages::header;

const PERIOD: Duration = Duration::from_secs(1);
/// Rounds for which a problem lasts before it is logged, which gives DDS time to find everyone.
const ROUNDS_BEFORE_LOGGING: u32 = 3;

const UNHEARD: &str = "nothing of use has arrived";

const OK: u8 = DiagnosticStatus::OK as u8;
const WARN: u8 = DiagnosticStatus::WARN as u8;
const ERROR: u8 = DiagnosticStatus::ERROR as u8;

pub(super) fn publish(
    node: &mut Node,
    arguments: &Arguments,
    shared: Arc<Shared>,
    bridge: Bridge,
) -> Result<impl Future<Output = ()> + use<>> {
    let publisher = node.create_publisher("/diagnostics", QosProfile::default())?;
    let (name, cmd_vel) = (arguments.full_name(), arguments.resolve("cmd_vel"));
    Ok(async move {
        let mut rounds_in_trouble = [0; 2];
        loop {
            tokio::time::sleep(PERIOD).await;
            let (inputs, navigation, sensors) = {
                let mut state = shared.state.lock();
                (inputs(&shared, &state), navigation(&shared, &mut state), sensors(&shared, &state))
            };
            let mut status = vec![inputs, commands(&shared, &bridge, &cmd_vel), navigation];
            for (entry, rounds) in status.iter().zip(&mut rounds_in_trouble) {
                *rounds = if entry.level == OK { 0 } else { *rounds + 1 };
                if *rounds == ROUNDS_BEFORE_LOGGING {
                    warn!("{}", entry.message);
                }
            }
            status.extend(sensors);
            for entry in &mut status {
                entry.name = format!("{}: {}", name.trim_start_matches('/'), entry.name);
                entry.hardware_id.clone_from(&name);
            }
            let header = header(shared.clock.now(), "");
            if let Err(error) = publisher.publish(&DiagnosticArray { header, status }) {
                warn!("cannot publish diagnostics: {error}");
            }
        }
    })
}

fn inputs(shared: &Shared, state: &State) -> DiagnosticStatus {
    let now = shared.clock.now();
    let lack = |input| {
        let reason = state.navigator.check_input(input, now).err()?;
        Some(shared.topics.describe(&Status::Stopped(reason)))
    };
    let problems = [
        shared.clock.fault().map(str::to_owned),
        lack(Input::Odometry),
        lack(Input::People),
        lack(Input::Obstacles),
    ];
    let unheard = shared.topics.required.iter().filter(|it| !state.feed.sensors().is_heard(it));
    let unheard = unheard.map(|topic| format!("{UNHEARD} on {topic}"));
    let problems = problems.into_iter().flatten().chain(unheard).collect::<Vec<_>>().join("; ");

    let ages = state.navigator.ages(now);
    let mut values = vec![
        value("odometry_age", age(ages.odometry)),
        value("people_age", age(ages.people)),
        value("obstacles_age", age(ages.obstacles)),
        value("refused_messages", state.feed.refused()),
    ];
    let dropped = state.feed.dropped();
    values
        .extend(dropped.by_cause().map(|(cause, count)| value(format!("dropped_{cause}"), count)));
    let (level, message) = if problems.is_empty() { (OK, "fresh") } else { (ERROR, &*problems) };
    entry("inputs", level, message, values)
}

/// An entry for each sensor topic that is required or has sent anything, named for the topic.
fn sensors(shared: &Shared, state: &State) -> Vec<DiagnosticStatus> {
    let (sensors, timeouts) = (state.feed.sensors(), state.navigator.params().timeouts());
    let views = state.navigator.sensor_views(shared.clock.now());
    let known = views.iter().map(|view| &view.source).chain(&shared.topics.required);
    let topics: BTreeSet<&str> =
        known.map(String::as_str).chain(sensors.problems().map(|(topic, _)| topic)).collect();
    let report = |topic: &str| {
        let view = views.iter().find(|view| view.source == topic);
        let is_people = view.is_some_and(|view| view.input == Input::People);
        let timeout = if is_people { timeouts.people } else { timeouts.obstacles };
        let seconds = view.and_then(|view| view.age);
        let problem = sensors.problem(topic).map(ToString::to_string);
        let (level, summary) = match seconds {
            None => (ERROR, UNHEARD),
            Some(seconds) if seconds > timeout => (ERROR, "stale"),
            Some(_) => (if problem.is_some() { WARN } else { OK }, "fresh"),
        };
        entry(topic, level, problem.as_deref().unwrap_or(summary), vec![value("age", age(seconds))])
    };
    topics.into_iter().map(report).collect()
}

fn commands(shared: &Shared, bridge: &Bridge, topic: &str) -> DiagnosticStatus {
    let type_name = bridge.type_name();
    let subscribers = bridge.subscribers();
    if subscribers > shared.recorders.load(Ordering::Relaxed) {
        return entry("commands", OK, &format!("{type_name} on {topic}"), Vec::new());
    }
    let but = if subscribers > 0 { " but a bag recorder" } else { "" };
    let message = format!(
        "nobody subscribes to {type_name} on {topic}{but}: start the bridge, or if it takes the \
         other type, change ros.stamped_cmd_vel"
    );
    entry("commands", WARN, &message, Vec::new())
}

fn navigation(shared: &Shared, state: &mut State) -> DiagnosticStatus {
    let now = shared.clock.now();
    let timing = std::mem::take(&mut state.planning);
    let milliseconds = |time: Duration| format!("{:.2}", 1e3 * time.as_secs_f64());
    let values = vec![
        value("plan_age", age(state.navigator.ages(now).plan)),
        value("plans", timing.plans),
        value("planning_ms_mean", milliseconds(timing.total / timing.plans.max(1))),
        value("planning_ms_max", milliseconds(timing.longest)),
        value("tracks", state.navigator.tracks(now).len()),
    ];
    let level = if matches!(state.status, Status::Stopped(_)) { WARN } else { OK };
    let message = format!("{}: {}", state.status.name(), shared.topics.describe(&state.status));
    entry("navigation", level, message.trim_end_matches([':', ' ']), values)
}

fn entry(name: &str, level: u8, message: &str, values: Vec<KeyValue>) -> DiagnosticStatus {
    // A message may quote a frame's name, and r2r panics on a string with a NUL in it.
    let message = message.replace('\0', "");
    DiagnosticStatus { level, name: name.to_owned(), message, values, hardware_id: String::new() }
}

fn value(key: impl Into<String>, value: impl ToString) -> KeyValue {
    KeyValue { key: key.into(), value: value.to_string() }
}

fn age(seconds: Option<f64>) -> String {
    seconds.map_or("none".to_owned(), |seconds| format!("{seconds:.3}"))
}
