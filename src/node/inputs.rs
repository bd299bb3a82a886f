//! The subscriptions: raw bytes in, through `brne_wire` to the navigator.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use brne_wire::encode::Topics;
use brne_wire::{Kind, Message};
use futures::{Stream, StreamExt};
use r2r::qos::ReliabilityPolicy;
use r2r::{Node, QosProfile};
use tokio::task::{AbortHandle, JoinSet, yield_now};
use tracing::{info, warn};

use super::Shared;
use crate::arguments::Arguments;
use crate::messages::{LATCHED, is_built};

/// How often the publishers on the graph are compared with the subscriptions.
const WATCH_PERIOD: Duration = Duration::from_millis(250);

/// Best effort hears every publisher. The queue is short, so that a flood leaves no backlog.
const SENSOR: QosProfile = QosProfile::sensor_data();
const RELIABLE: QosProfile = QosProfile::default();

/// Each topic, with the kinds of message that it takes, the usual one first.
///
/// What is latched is subscribed to twice, because a bag may offer it unlatched.
const INPUTS: [(&str, &[Kind], QosProfile); 10] = [
    ("odom", &[Kind::Odometry], SENSOR),
    ("objects", &[Kind::ZedObjects], SENSOR),
    ("pedestrians", &[Kind::Pedestrians, Kind::AuthorsPedestrians], SENSOR),
    ("/tf", &[Kind::Tf], SENSOR.keep_last(100)),
    ("/tf_static", &[Kind::StaticTf], LATCHED.keep_last(100)),
    ("/tf_static", &[Kind::StaticTf], RELIABLE.keep_last(100)),
    ("map", &[Kind::Map], LATCHED.keep_last(1)),
    ("map", &[Kind::Map], RELIABLE.keep_last(1)),
    ("goal_pose", &[Kind::Goal], RELIABLE),
    ("plan", &[Kind::Path], RELIABLE),
];
const CLOCK: (&str, &[Kind], QosProfile) = ("/clock", &[Kind::Clock], SENSOR.keep_last(1));

/// An array of any of the people types that is empty and stamped 1 ns after 1970, as CDR.
const ANCIENT_FRAME: [u8; 24] =
    [0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

/// The topics to name when an input is missing.
pub(super) fn topics(arguments: &Arguments) -> Topics {
    let (objects, pedestrians) = (arguments.resolve("objects"), arguments.resolve("pedestrians"));
    let people = if built_types(&[Kind::ZedObjects]).is_empty() {
        format!("{pedestrians} (built without zed_msgs, so {objects} is not read)")
    } else {
        format!("{objects} or {pedestrians}")
    };
    Topics { odometry: arguments.resolve("odom"), people }
}

/// The types of `kinds` whose packages were there when the node was built.
fn built_types(kinds: &[Kind]) -> Vec<(Kind, &'static str)> {
    let types = kinds.iter().flat_map(|&kind| kind.type_names().map(move |name| (kind, name)));
    types.filter(|(_, name)| is_built(name)).collect()
}

struct Input {
    /// As the code names it, and as the graph does.
    name: &'static str,
    topic: String,
    qos: QosProfile,
    types: Vec<(Kind, &'static str)>,
    /// The type in use, and the task that reads it.
    reading: Option<(&'static str, AbortHandle)>,
    complaint: Option<String>,
}

pub(super) struct Inputs {
    inputs: Vec<Input>,
    readers: Readers,
    watched: Instant,
}

struct Readers {
    shared: Arc<Shared>,
    tasks: JoinSet<()>,
}

impl Inputs {
    pub fn subscribe(node: &mut Node, arguments: &Arguments, shared: Arc<Shared>) -> Result<Self> {
        let clock = shared.clock.is_simulated().then_some(CLOCK);
        let mut readers = Readers { shared, tasks: JoinSet::new() };
        let mut inputs: Vec<Input> = Vec::new();
        for (name, kinds, qos) in clock.into_iter().chain(INPUTS) {
            let (topic, types) = (arguments.resolve(name), built_types(kinds));
            let mut input = Input { name, topic, qos, types, reading: None, complaint: None };
            if let Some(&usual) = input.types.first() {
                readers.start(node, &mut input, usual)?;
            }
            if inputs.iter().any(|other| other.name == name) {
                continue;
            }
            if input.reading.is_none() {
                let wanted: Vec<_> = kinds.iter().flat_map(|kind| kind.type_names()).collect();
                warn!(
                    "{} is not read: {} was not installed when brne_nav was built. To use it, \
                     install its package and build again",
                    input.topic,
                    wanted.join(" or "),
                );
            }
            inputs.push(input);
        }
        Ok(Self { inputs, readers, watched: Instant::now() })
    }

    /// Follows a publisher to another type that we know, and names those that cannot be heard.
    /// Call it often: it keeps its own time.
    pub async fn watch(&mut self, node: &mut Node) -> Result<()> {
        if let Some(Err(error)) = self.readers.tasks.try_join_next() {
            anyhow::ensure!(error.is_cancelled(), "reading an input failed: {error}");
        }
        if self.watched.elapsed() < WATCH_PERIOD {
            return Ok(());
        }
        self.watched = Instant::now();
        for input in &mut self.inputs {
            let publishers = node.get_publishers_info_by_topic(&input.topic, false);
            let offers: Vec<_> = (publishers.unwrap_or_default().into_iter())
                .map(|publisher| (publisher.topic_type, publisher.qos_profile.reliability))
                .collect();
            let is_offered = |name: &str| offers.iter().any(|(offered, _)| offered == name);
            let is_content = (input.reading.as_ref())
                .is_some_and(|(name, reader)| is_offered(name) && !reader.is_finished());
            let other = input.types.iter().copied().find(|(_, name)| is_offered(name));
            if let Some(other) = other.filter(|_| !is_content) {
                input.unsubscribe(node).await?;
                // If the old subscription lingers this fails, and the next round tries again.
                if self.readers.start(node, input, other).is_ok() {
                    info!("reading {} on {}", other.1, input.topic);
                }
            }
            let complaint = offers.iter().find_map(|(name, qos)| input.complain(name, qos));
            if let Some(complaint) = complaint.filter(|it| input.complaint.as_ref() != Some(it)) {
                warn!("{}", input.complaint.insert(complaint));
            }
        }
        Ok(())
    }
}

impl Input {
    /// Why a publisher of this type and reliability is not heard, if it is not.
    fn complain(&self, offered: &str, reliability: &ReliabilityPolicy) -> Option<String> {
        let topic = &self.topic;
        let expected = self.reading.as_ref().map_or("no type there", |(name, _)| name);
        if offered != expected {
            let is_unbuilt = Kind::of(offered).is_some() && !is_built(offered);
            let advice =
                if is_unbuilt { "; build brne_nav with that package installed" } else { "" };
            return Some(format!(
                "{topic} carries {offered}, but the node reads {expected}{advice}"
            ));
        }
        let is_too_weak = self.qos.reliability == ReliabilityPolicy::Reliable
            && *reliability == ReliabilityPolicy::BestEffort;
        is_too_weak.then(|| format!("a publisher on {topic} is best effort, but must be reliable"))
    }

    /// DDS allows a process one type a topic, so the old subscription has to go before the new one
    /// comes. r2r ends a subscription only when a message finds its reader gone. Nobody else sends
    /// this type, so we do, with a frame too old for anyone to act on.
    async fn unsubscribe(&mut self, node: &mut Node) -> Result<()> {
        let Some((type_name, reader)) = &self.reading else { return Ok(()) };
        reader.abort();
        while !reader.is_finished() {
            yield_now().await;
        }
        let publisher = node.create_publisher_untyped(self.name, type_name, SENSOR)?;
        publisher.publish_raw(&ANCIENT_FRAME)?;
        node.spin_once(Duration::from_millis(20));
        node.destroy_publisher_untyped(publisher);
        Ok(())
    }
}

impl Readers {
    fn start(
        &mut self,
        node: &mut Node,
        input: &mut Input,
        (kind, type_name): (Kind, &'static str),
    ) -> Result<()> {
        let messages = node
            .subscribe_raw(input.name, type_name, input.qos.clone())
            .with_context(|| format!("cannot subscribe to {}", input.topic))?;
        let reader = read(messages, kind, input.topic.clone(), self.shared.clone());
        input.reading = Some((type_name, self.tasks.spawn_local(reader)));
        Ok(())
    }
}

async fn read(
    mut messages: impl Stream<Item = Vec<u8>> + Unpin,
    kind: Kind,
    topic: String,
    shared: Arc<Shared>,
) {
    while let Some(bytes) = messages.next().await {
        match kind.decode(&bytes) {
            Ok(Message::Clock(seconds)) => shared.clock.set(seconds),
            decoded => {
                let state = &mut *shared.state.lock();
                state.feed.receive(&mut state.navigator, shared.clock.now(), &topic, decoded);
            }
        }
    }
}
