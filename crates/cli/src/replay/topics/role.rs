//! The inputs of the navigator, and how the topic for each is found among a bag's.

use anyhow::Result;
use brne_bag::Topic;
use brne_wire::MessageType;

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
    pub message_type: MessageType,
}

/// One input.
pub(super) struct Role {
    pub what: &'static str,
    pub flag: &'static str,
    accepts: &'static [MessageType],
    /// How well a topic of the right type suits, with 0 the best; `None` if it is for something else.
    pub rank: fn(&Topic) -> Option<u8>,
}

pub(super) const ODOMETRY: Role = Role {
    what: "odometry",
    flag: "--odom-topic",
    accepts: &[MessageType::Odometry],
    rank: |topic| Some(name_rank(topic, "odom")),
};
/// The authors' pedestrians carry no frame, and are in that of their own odometry.
pub(super) const AUTHORS_ODOMETRY: Role =
    Role { rank: |topic| Some(name_rank(topic, "brne_odom")), ..ODOMETRY };
pub(super) const PEOPLE: Role = Role {
    what: "people",
    flag: "--people-topic",
    accepts: &MessageType::PEOPLE,
    rank: rank_people,
};
pub(super) const SCANS: Role = Role {
    what: "scans",
    flag: "--scan-topic",
    accepts: &[MessageType::Scan],
    rank: |topic| Some(name_rank(topic, "scan")),
};
pub(super) const CLOUDS: Role = Role {
    what: "clouds",
    flag: "--cloud-topic",
    accepts: &[MessageType::Cloud],
    rank: |topic| Some(name_rank(topic, "points")),
};
pub(super) const ANY_TF: Role = Role {
    what: "transforms",
    flag: "--tf-topic",
    accepts: &[MessageType::Tf, MessageType::StaticTf],
    rank: |topic| Some(name_rank(topic, "tf").min(name_rank(topic, "tf_static"))),
};
pub(super) const MOVING_TF: Role = Role { accepts: &[MessageType::Tf], ..ANY_TF };
pub(super) const STATIC_TF: Role = Role { accepts: &[MessageType::StaticTf], ..ANY_TF };
pub(super) const GOAL: Role =
    Role { what: "goal", flag: "--goal-topic", accepts: &[MessageType::Goal], rank: rank_goal };
pub(super) const PATH: Role =
    Role { what: "path", flag: "--path-topic", accepts: &[MessageType::Path], rank: rank_path };
pub(super) const MAP: Role =
    Role { what: "map", flag: "--map-topic", accepts: &[MessageType::Map], rank: rank_map };
pub(super) const COMMANDS: Role = Role {
    what: "commands",
    flag: "--cmd-vel-topic",
    accepts: &[MessageType::Twist, MessageType::TwistStamped],
    rank: |topic| topic.name.contains("cmd").then(|| name_rank(topic, "cmd_vel")),
};

pub(super) fn message_type_of(topic: &Topic) -> Option<MessageType> {
    match MessageType::of(&topic.type_name)? {
        MessageType::Tf if topic.name.contains("static") => Some(MessageType::StaticTf),
        message_type => Some(message_type),
    }
}

fn last_word(topic: &Topic) -> &str {
    topic.name.rsplit('/').next().unwrap_or_default()
}

pub(super) fn is_named(topic: &Topic, name: &str) -> bool {
    topic.name.trim_start_matches('/') == name.trim_start_matches('/')
}

/// 0 for the node's own name for the topic, 1 for that name in a namespace, and otherwise 2.
fn name_rank(topic: &Topic, usual: &str) -> u8 {
    2 - u8::from(is_named(topic, usual)) - u8::from(last_word(topic) == usual)
}

/// Poses under other names may be anything, such as a localiser's particles.
fn rank_people(topic: &Topic) -> Option<u8> {
    if message_type_of(topic) == Some(MessageType::Poses)
        && !["pedestrians", "people"].contains(&last_word(topic))
    {
        return None;
    }
    let preference =
        MessageType::PEOPLE.iter().position(|&it| Some(it) == message_type_of(topic))?;
    Some(3 * preference as u8 + name_rank(topic, "objects").min(name_rank(topic, "pedestrians")))
}

fn rank_goal(topic: &Topic) -> Option<u8> {
    let is_sparse = topic.count <= MAX_UNNAMED_GOALS && !last_word(topic).ends_with("pose");
    if topic.name.contains("goal") {
        Some(name_rank(topic, "goal_pose"))
    } else {
        is_sparse.then_some(3)
    }
}

/// Paths under other names are usually the robot's own trail, or a local planner's output.
fn rank_path(topic: &Topic) -> Option<u8> {
    ["plan", "global_plan"].contains(&last_word(topic)).then(|| name_rank(topic, "plan"))
}

/// A costmap has people marked in it, and a mask is not a map of walls.
fn rank_map(topic: &Topic) -> Option<u8> {
    let is_map = !["costmap", "mask"].iter().any(|word| topic.name.contains(word));
    is_map.then(|| name_rank(topic, "map"))
}

impl Role {
    /// The topics of the right type that have messages.
    fn readable(&self, topics: &[Topic]) -> impl Iterator<Item = Source> {
        topics.iter().enumerate().filter_map(|(index, topic)| {
            let message_type =
                message_type_of(topic).filter(|it| self.accepts.contains(it) && topic.count > 0)?;
            Some(Source {
                index,
                name: topic.name.clone(),
                type_name: topic.type_name.clone(),
                message_type,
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
        found.ok_or_else(|| {
            anyhow::anyhow!("{} {name}: {cause}.\n{}", self.flag, describe_topics(topics))
        })
    }

    fn types(&self) -> String {
        self.accepts.iter().flat_map(|it| it.type_names()).collect::<Vec<_>>().join(" or ")
    }

    pub fn lack(&self) -> String {
        format!("no {} ({})", self.what, self.types())
    }

    pub fn lacking(&self, topics: &[Topic], advice: &str) -> String {
        format!("the bag has {}; {advice}.\n{}", self.lack(), describe_topics(topics))
    }
}

/// What the bag holds, one topic a line.
pub fn describe_topics(topics: &[Topic]) -> String {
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
