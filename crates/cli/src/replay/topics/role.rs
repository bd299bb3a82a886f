//! The inputs of the navigator, and how the topic for each is found among a bag's.

use anyhow::Result;
use brne_bag::Topic;
use brne_wire::Kind;

/// A `PoseStamped` topic with more messages than this, and no "goal" in its name, is a pose stream.
const MAX_UNNAMED_GOALS: u64 = 10;
const MAX_LISTED: usize = 100;

/// A topic that is replayed.
#[derive(Clone)]
pub struct Source {
    /// Its place among the bag's topics.
    pub index: usize,
    pub name: String,
    pub type_name: String,
    pub kind: Kind,
}

/// One input.
pub(super) struct Role {
    pub what: &'static str,
    pub flag: &'static str,
    kinds: &'static [Kind],
    /// How well a topic of the right type suits, least first; `None` if it is for something else.
    pub rank: fn(&Topic) -> Option<u8>,
}

pub(super) const ODOMETRY: Role = Role {
    what: "odometry",
    flag: "--odom-topic",
    kinds: &[Kind::Odometry],
    rank: |topic| Some(likeness(topic, "odom")),
};
/// The authors' pedestrians carry no frame, and are in that of their own odometry.
pub(super) const AUTHORS_ODOMETRY: Role =
    Role { rank: |topic| Some(likeness(topic, "brne_odom")), ..ODOMETRY };
pub(super) const PEOPLE: Role =
    Role { what: "people", flag: "--people-topic", kinds: &Kind::PEOPLE, rank: rank_people };
pub(super) const ANY_TF: Role = Role {
    what: "transforms",
    flag: "--tf-topic",
    kinds: &[Kind::Tf, Kind::StaticTf],
    rank: |topic| Some(likeness(topic, "tf").min(likeness(topic, "tf_static"))),
};
pub(super) const MOVING_TF: Role = Role { kinds: &[Kind::Tf], ..ANY_TF };
pub(super) const STATIC_TF: Role = Role { kinds: &[Kind::StaticTf], ..ANY_TF };
pub(super) const GOAL: Role =
    Role { what: "goal", flag: "--goal-topic", kinds: &[Kind::Goal], rank: rank_goal };
pub(super) const PATH: Role =
    Role { what: "path", flag: "--path-topic", kinds: &[Kind::Path], rank: rank_path };
pub(super) const MAP: Role =
    Role { what: "map", flag: "--map-topic", kinds: &[Kind::Map], rank: rank_map };
pub(super) const COMMANDS: Role = Role {
    what: "commands",
    flag: "--cmd-vel-topic",
    kinds: &[Kind::Twist, Kind::TwistStamped],
    rank: |topic| topic.name.contains("cmd").then(|| likeness(topic, "cmd_vel")),
};

pub(super) fn kind_of(topic: &Topic) -> Option<Kind> {
    match Kind::of(&topic.type_name)? {
        Kind::Tf if topic.name.contains("static") => Some(Kind::StaticTf),
        kind => Some(kind),
    }
}

fn last_word(topic: &Topic) -> &str {
    topic.name.rsplit('/').next().unwrap_or_default()
}

pub(super) fn is_named(topic: &Topic, name: &str) -> bool {
    topic.name.trim_start_matches('/') == name.trim_start_matches('/')
}

/// The node's own name for the topic is best, then that name in a namespace.
fn likeness(topic: &Topic, usual: &str) -> u8 {
    2 - u8::from(is_named(topic, usual)) - u8::from(last_word(topic) == usual)
}

fn rank_people(topic: &Topic) -> Option<u8> {
    let kind = Kind::PEOPLE.iter().position(|&kind| Some(kind) == kind_of(topic))?;
    Some(3 * kind as u8 + likeness(topic, "objects").min(likeness(topic, "pedestrians")))
}

fn rank_goal(topic: &Topic) -> Option<u8> {
    let is_sparse = topic.count <= MAX_UNNAMED_GOALS && !last_word(topic).ends_with("pose");
    if topic.name.contains("goal") {
        Some(likeness(topic, "goal_pose"))
    } else {
        is_sparse.then_some(3)
    }
}

/// Other paths are trails and other planners' outputs.
fn rank_path(topic: &Topic) -> Option<u8> {
    ["plan", "global_plan"].contains(&last_word(topic)).then(|| likeness(topic, "plan"))
}

/// A costmap has people marked in it, and a mask is not a map of walls.
fn rank_map(topic: &Topic) -> Option<u8> {
    let is_map = !["costmap", "mask"].iter().any(|word| topic.name.contains(word));
    is_map.then(|| likeness(topic, "map"))
}

impl Role {
    /// The topics of the right type that have messages.
    fn readable(&self, topics: &[Topic]) -> impl Iterator<Item = Source> {
        topics.iter().enumerate().filter_map(|(index, topic)| {
            let kind =
                kind_of(topic).filter(|kind| self.kinds.contains(kind) && topic.count > 0)?;
            Some(Source {
                index,
                name: topic.name.clone(),
                type_name: topic.type_name.clone(),
                kind,
            })
        })
    }

    /// Best first, and the busiest first among equals.
    pub fn candidates(&self, topics: &[Topic]) -> Vec<Source> {
        let rank = |source: &Source| (self.rank)(&topics[source.index]);
        let mut found: Vec<_> = self.readable(topics).filter(|it| rank(it).is_some()).collect();
        found.sort_by_key(|it| (rank(it), std::cmp::Reverse(topics[it.index].count)));
        found
    }

    pub fn named(&self, topics: &[Topic], name: &str) -> Result<Source> {
        let found = self.readable(topics).find(|source| is_named(&topics[source.index], name));
        let cause = match topics.iter().find(|topic| is_named(topic, name)) {
            None => "there is no such topic".to_owned(),
            Some(topic) if topic.count == 0 => "it has no messages".to_owned(),
            Some(topic) => format!("its type is {}, not {}", topic.type_name, self.types()),
        };
        found.ok_or_else(|| anyhow::anyhow!("{} {name}: {cause}.\n{}", self.flag, holdings(topics)))
    }

    fn types(&self) -> String {
        self.kinds.iter().flat_map(|kind| kind.type_names()).collect::<Vec<_>>().join(" or ")
    }

    pub fn lack(&self) -> String {
        format!("no {} ({})", self.what, self.types())
    }

    pub fn lacking(&self, topics: &[Topic], advice: &str) -> String {
        format!("the bag has {}; {advice}.\n{}", self.lack(), holdings(topics))
    }
}

/// What the bag holds, one topic a line.
pub fn holdings(topics: &[Topic]) -> String {
    if topics.is_empty() {
        return "It holds no topics.".into();
    }
    let mut text = String::from("It holds:");
    for Topic { name, type_name, count, .. } in topics.iter().take(MAX_LISTED) {
        text += &format!("\n  {}  {}  {count}", name.escape_debug(), type_name.escape_debug());
    }
    if topics.len() > MAX_LISTED {
        text += "\n  and more, which --list shows";
    }
    text
}
