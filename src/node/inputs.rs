//! The subscriptions: raw bytes in, through `brne_wire` to the navigator.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use brne_wire::{Message, MessageType};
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
/// Clouds are large, so only the newest one waits. See also [`Readers::match_reliability`].
const CLOUD: QosProfile = SENSOR.keep_last(1);
const RELIABLE: QosProfile = QosProfile::default();

/// A topic's name, the type that it usually has, and its QoS.
type Subscription = (&'static str, MessageType, QosProfile);

/// What is latched is subscribed to twice, because a bag may offer it unlatched.
const INPUTS: [Subscription; 12] = [
    ("odom", MessageType::Odometry, SENSOR),
    ("objects", MessageType::ZedObjects, SENSOR),
    ("pedestrians", MessageType::Pedestrians, SENSOR),
    ("scan", MessageType::Scan, SENSOR),
    ("points", MessageType::Cloud, CLOUD),
    ("/tf", MessageType::Tf, SENSOR.keep_last(100)),
    ("/tf_static", MessageType::StaticTf, LATCHED.keep_last(100)),
    ("/tf_static", MessageType::StaticTf, RELIABLE.keep_last(100)),
    ("map", MessageType::Map, LATCHED.keep_last(1)),
    ("map", MessageType::Map, RELIABLE.keep_last(1)),
    ("goal_pose", MessageType::Goal, RELIABLE),
    ("plan", MessageType::Path, RELIABLE),
];
const CLOCK: Subscription = ("/clock", MessageType::Clock, SENSOR.keep_last(1));

/// An array of any of the people types that is empty and stamped 1 ns after 1970, as CDR.
const EXPIRED_MESSAGE: [u8; 24] =
    [0, 1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

/// The ROS types of `wanted` whose packages were there when the node was built.
fn built_types(wanted: &[MessageType]) -> Vec<(MessageType, &'static str)> {
    let types = wanted.iter().flat_map(|&it| it.type_names().map(move |name| (it, name)));
    types.filter(|(_, name)| is_built(name)).collect()
}

/// The types that a topic takes, the usual one first. A people topic takes every people type, and
/// is the only sort that may have no usual one.
fn accepted_types(usual: Option<MessageType>) -> Vec<MessageType> {
    let is_people = usual.is_none_or(|usual| MessageType::PEOPLE.contains(&usual));
    let others = MessageType::PEOPLE.into_iter().filter(|&it| is_people && Some(it) != usual);
    usual.into_iter().chain(others).collect()
}

pub(super) struct Input {
    /// The topic before remapping.
    pub name: String,
    /// The topic as it is on the graph.
    pub topic: String,
    qos: QosProfile,
    /// The types that it takes, the usual one first.
    pub types: Vec<(MessageType, &'static str)>,
    /// The type in use, and the task that reads it.
    reading: Option<(&'static str, AbortHandle)>,
    /// Why a publisher was last found not to be heard.
    pub complaint: Option<String>,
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
        let mut readers = Readers { shared: shared.clone(), tasks: JoinSet::new() };
        let mut inputs: Vec<Input> = Vec::new();
        for (name, usual, qos) in clock.into_iter().chain(INPUTS) {
            let mut input = Input::new(arguments, name, Some(usual), qos);
            readers.start_as_usual(node, &mut input, usual)?;
            if inputs.iter().any(|other| other.name == name) {
                continue;
            }
            if input.reading.is_none() {
                let wanted: Vec<_> = usual.type_names().collect();
                warn!(
                    "{} is not read on {}: it was not installed when brne_nav was built. To use \
                     it, install its package and build again",
                    wanted.join(" or "),
                    input.topic,
                );
            }
            inputs.push(input);
        }
        for (name, usual) in &shared.topics.added {
            let qos = if *usual == Some(MessageType::Cloud) { CLOUD } else { SENSOR };
            let mut input = Input::new(arguments, name, *usual, qos);
            if inputs.iter().all(|other| other.topic != input.topic) {
                usual.map_or(Ok(()), |usual| readers.start_as_usual(node, &mut input, usual))?;
                inputs.push(input);
            }
        }
        Ok(Self { inputs, readers, watched: Instant::now() })
    }

    pub fn iter(&self) -> impl Iterator<Item = &Input> {
        self.inputs.iter()
    }

    /// Follows a publisher to another type that we know, and names those that cannot be heard.
    /// Call it often: it does nothing until [`WATCH_PERIOD`] has passed.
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
            let is_settled = (input.reading.as_ref())
                .is_some_and(|(name, reader)| is_offered(name) && !reader.is_finished());
            let other = input.types.iter().copied().find(|(_, name)| is_offered(name));
            if let Some(other) = other.filter(|_| !is_settled) {
                input.unsubscribe(node).await?;
                // If the old subscription lingers this fails, and the next round tries again.
                if self.readers.start(node, input, other).is_ok() {
                    info!("reading {} on {}", other.1, input.topic);
                }
            }
            self.readers.match_reliability(node, input, &offers)?;
            let complaint = offers.iter().find_map(|(name, qos)| input.complain(name, qos));
            if let Some(complaint) = complaint.filter(|it| input.complaint.as_ref() != Some(it)) {
                warn!("{}", input.complaint.insert(complaint));
            }
        }
        Ok(())
    }
}

impl Input {
    fn new(arguments: &Arguments, name: &str, usual: Option<MessageType>, qos: QosProfile) -> Self {
        let (topic, types) = (arguments.resolve(name), built_types(&accepted_types(usual)));
        Self { name: name.to_owned(), topic, qos, types, reading: None, complaint: None }
    }

    /// Why a publisher of this type and reliability is not heard, if it is not.
    fn complain(&self, offered: &str, reliability: &ReliabilityPolicy) -> Option<String> {
        let topic = &self.topic;
        let expected = self.reading.as_ref().map_or("no type there", |(name, _)| name);
        if offered != expected {
            let is_unbuilt = MessageType::of(offered).is_some() && !is_built(offered);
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
        let publisher = node.create_publisher_untyped(&self.name, type_name, SENSOR)?;
        publisher.publish_raw(&EXPIRED_MESSAGE)?;
        node.spin_once(Duration::from_millis(20));
        node.destroy_publisher_untyped(publisher);
        Ok(())
    }
}

impl Readers {
    /// Does nothing if the node was built without the `usual` type.
    fn start_as_usual(
        &mut self,
        node: &mut Node,
        input: &mut Input,
        usual: MessageType,
    ) -> Result<()> {
        let first = input.types.first().copied().filter(|(it, _)| *it == usual);
        first.map_or(Ok(()), |first| self.start(node, input, first))
    }

    /// A cloud travels in dozens of fragments, and with best effort it is lost if any one is. So
    /// clouds are read reliably for as long as all the `offers` allow it.
    fn match_reliability(
        &mut self,
        node: &mut Node,
        input: &mut Input,
        offers: &[(String, ReliabilityPolicy)],
    ) -> Result<()> {
        let [cloud @ (MessageType::Cloud, _)] = input.types[..] else { return Ok(()) };
        let is_allowed = offers.iter().all(|(_, it)| *it == ReliabilityPolicy::Reliable);
        let qos = if is_allowed { CLOUD.reliable() } else { CLOUD };
        if offers.is_empty() || qos.reliability == input.qos.reliability {
            return Ok(());
        }
        // r2r ends the old subscription at its next message.
        input.reading.iter().for_each(|(_, reader)| reader.abort());
        input.qos = qos;
        self.start(node, input, cloud)
    }

    fn start(
        &mut self,
        node: &mut Node,
        input: &mut Input,
        (message_type, type_name): (MessageType, &'static str),
    ) -> Result<()> {
        let messages = node
            .subscribe_raw(&input.name, type_name, input.qos.clone())
            .with_context(|| format!("cannot subscribe to {}", input.topic))?;
        let reader = read(messages, message_type, input.topic.clone(), self.shared.clone());
        input.reading = Some((type_name, self.tasks.spawn_local(reader)));
        Ok(())
    }
}

async fn read(
    mut messages: impl Stream<Item = Vec<u8>> + Unpin,
    message_type: MessageType,
    topic: String,
    shared: Arc<Shared>,
) {
    while let Some(bytes) = messages.next().await {
        let map_threshold = || shared.state.lock().navigator.params().ros().map_threshold;
        match message_type.decode_with(&bytes, map_threshold) {
            Ok(Message::Clock(seconds)) => shared.clock.set(seconds),
            decoded => {
                let state = &mut *shared.state.lock();
                let now = shared.clock.now();
                if matches!(message_type, MessageType::Goal | MessageType::Path) {
                    state.interruption = Some(format!("a message came on {topic}"));
                }
                if let Some(survey) = &mut state.survey {
                    survey.note(now, &topic, &decoded);
                }
                state.feed.receive(&mut state.navigator, now, &topic, decoded);
            }
        }
    }
}
