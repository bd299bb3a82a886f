//! Which of a bag's topics feed the navigator.

use anyhow::{Result, bail};
use brne_bag::Topic;
use brne_wire::Kind;

/// Given for a topic, this leaves the input out.
const NONE: &str = "none";
/// A `PoseStamped` topic with more messages than this, and no "goal" in its name, is a pose stream.
const MAX_UNNAMED_GOALS: u64 = 10;
const MAX_LISTED: usize = 100;

const PEOPLE: &[Kind] =
    &[Kind::ZedObjects, Kind::Pedestrians, Kind::AuthorsPedestrians, Kind::PeopleMsgs];

/// Topics to use in place of those found by type.
#[derive(clap::Args)]
#[command(next_help_heading = "Topics (found by type unless given; `none` leaves one out)")]
pub struct Overrides {
    /// Odometry
    #[arg(long, value_name = "TOPIC")]
    odom_topic: Option<String>,
    /// ZED objects or skeletons, or pedestrians; repeatable
    #[arg(long, value_name = "TOPIC")]
    people_topic: Vec<String>,
    /// Transforms, static if the name says so; repeatable
    #[arg(long, value_name = "TOPIC")]
    tf_topic: Vec<String>,
    /// Goals
    #[arg(long, value_name = "TOPIC", conflicts_with = "goal")]
    goal_topic: Option<String>,
    /// Paths to follow
    #[arg(long, value_name = "TOPIC", conflicts_with = "goal")]
    path_topic: Option<String>,
    /// The map
    #[arg(long, value_name = "TOPIC", conflicts_with = "map")]
    map_topic: Option<String>,
    /// The recorded commands
    #[arg(long, value_name = "TOPIC")]
    cmd_vel_topic: Option<String>,
}

/// A topic that is replayed.
#[derive(Clone)]
pub struct Source {
    /// Its place among the bag's topics.
    pub index: usize,
    pub name: String,
    pub type_name: String,
    pub kind: Kind,
}

/// The topics that are replayed.
pub struct Selection {
    pub sources: Vec<Source>,
    /// Choices that could have gone another way.
    pub notes: Vec<String>,
}

/// One input of the navigator, and how its topic is found.
struct Role<'a> {
    what: &'static str,
    flag: &'static str,
    kinds: &'static [Kind],
    given: &'a [String],
    /// How well a topic of the right type suits, least first; `None` if it is for something else.
    rank: &'a dyn Fn(&Topic) -> Option<u8>,
}

fn kind_of(topic: &Topic) -> Option<Kind> {
    match Kind::of(&topic.type_name)? {
        Kind::Tf if topic.name.contains("static") => Some(Kind::StaticTf),
        kind => Some(kind),
    }
}

fn last_word(topic: &Topic) -> &str {
    topic.name.rsplit('/').next().unwrap_or_default()
}

fn is_named(topic: &Topic, name: &str) -> bool {
    topic.name.trim_start_matches('/') == name.trim_start_matches('/')
}

/// The node's own name for the topic is best, then that name in a namespace.
fn likeness(topic: &Topic, usual: &str) -> u8 {
    2 - u8::from(is_named(topic, usual)) - u8::from(last_word(topic) == usual)
}

fn rank_people(topic: &Topic) -> Option<u8> {
    let kind = PEOPLE.iter().position(|&kind| Some(kind) == kind_of(topic))?;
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

impl Overrides {
    /// Whether a topic could be chosen, as far as can be told before the bag has been counted.
    pub fn may_use(&self, topic: &Topic) -> bool {
        let is_given = |name: &Option<String>| name.iter().any(|name| is_named(topic, name));
        match kind_of(topic) {
            Some(Kind::Map) => rank_map(topic).is_some() || is_given(&self.map_topic),
            Some(Kind::Path) => rank_path(topic).is_some() || is_given(&self.path_topic),
            Some(Kind::Clock) | None => false,
            Some(_) => true,
        }
    }

    /// `has_goal` and `has_map` say that those come from the command line instead.
    pub fn select(&self, topics: &[Topic], has_goal: bool, has_map: bool) -> Result<Selection> {
        let mut selection = Selection { sources: Vec::new(), notes: Vec::new() };
        self.select_sensors(&mut selection, topics)?;
        if !has_goal {
            let goal = Role::new(
                "goal",
                "--goal-topic",
                &[Kind::Goal],
                self.goal_topic.as_slice(),
                &rank_goal,
            );
            let path = Role::new(
                "path",
                "--path-topic",
                &[Kind::Path],
                self.path_topic.as_slice(),
                &rank_path,
            );
            if selection.fill(topics, &goal)? + selection.fill(topics, &path)? == 0 {
                let advice = "give --goal X,Y, or the robot will stay idle";
                selection.notes.push(goal.lacking(topics, advice));
            }
        }
        if !has_map {
            let map =
                Role::new("map", "--map-topic", &[Kind::Map], self.map_topic.as_slice(), &rank_map);
            selection.fill(topics, &map)?;
        }
        let kinds = &[Kind::Twist, Kind::TwistStamped];
        let rank = |topic: &Topic| topic.name.contains("cmd").then(|| likeness(topic, "cmd_vel"));
        let commands =
            Role::new("commands", "--cmd-vel-topic", kinds, self.cmd_vel_topic.as_slice(), &rank);
        selection.fill(topics, &commands)?;
        Ok(selection)
    }

    fn select_sensors(&self, selection: &mut Selection, topics: &[Topic]) -> Result<()> {
        let people =
            Role::new("people", "--people-topic", PEOPLE, &self.people_topic, &rank_people);
        let people_found = selection.fill(topics, &people)?;
        // The authors' pedestrians carry no frame, and are in that of their own odometry.
        let usual = if selection.has(Kind::AuthorsPedestrians) { "brne_odom" } else { "odom" };
        let rank = |topic: &Topic| Some(likeness(topic, usual));
        let odometry = Role::new(
            "odometry",
            "--odom-topic",
            &[Kind::Odometry],
            self.odom_topic.as_slice(),
            &rank,
        );
        match (selection.fill(topics, &odometry)?, people_found) {
            (0, 0) => bail!(odometry.lacking(topics, &people.lack())),
            (0, _) => bail!(odometry.lacking(topics, "replay needs it")),
            (_, 0) => bail!(people.lacking(topics, "replay needs them")),
            _ => {}
        }
        for kinds in [&[Kind::Tf], &[Kind::StaticTf]] {
            if self.tf_topic.is_empty() {
                let rank =
                    |topic: &Topic| Some(likeness(topic, "tf").min(likeness(topic, "tf_static")));
                selection
                    .fill(topics, &Role::new("transforms", "--tf-topic", kinds, &[], &rank))?;
            }
        }
        if !self.tf_topic.is_empty() {
            let kinds = &[Kind::Tf, Kind::StaticTf];
            selection.fill(
                topics,
                &Role::new("transforms", "--tf-topic", kinds, &self.tf_topic, &|_| None),
            )?;
        }
        Ok(())
    }
}

impl Selection {
    pub fn has(&self, kind: Kind) -> bool {
        self.sources.iter().any(|source| source.kind == kind)
    }

    /// The places among the bag's topics of the sources whose kind is `wanted`.
    pub fn indices(&self, wanted: impl Fn(Kind) -> bool) -> Vec<usize> {
        self.sources.iter().filter(|it| wanted(it.kind)).map(|source| source.index).collect()
    }

    /// The topics' names, for the sentence that says an input is missing.
    pub fn names(&self) -> brne_wire::encode::Topics {
        let names = |kinds: &[Kind]| {
            let sources = self.sources.iter().filter(|source| kinds.contains(&source.kind));
            sources.map(|source| source.name.as_str()).collect::<Vec<_>>().join(" or ")
        };
        brne_wire::encode::Topics { odometry: names(&[Kind::Odometry]), people: names(PEOPLE) }
    }

    /// Adds the topics given for a role, or else the best one found. Returns how many it added.
    fn fill(&mut self, topics: &[Topic], role: &Role) -> Result<usize> {
        let given = role.given.iter().filter(|name| *name != NONE);
        let mut chosen = given.map(|name| role.named(topics, name)).collect::<Result<Vec<_>>>()?;
        if role.given.is_empty() {
            let candidates = role.candidates(topics);
            chosen.extend(candidates.first().cloned());
            if let [best, others @ ..] = &candidates[..]
                && !others.is_empty()
            {
                let others: Vec<_> = others.iter().map(|other| other.name.as_str()).collect();
                let (what, flag, name, others) =
                    (role.what, role.flag, &best.name, others.join(", "));
                self.notes.push(format!(
                    "taking the {what} from {name}, not {others}; choose with {flag}"
                ));
            }
        }
        for source in &chosen {
            let Topic { name, format, .. } = &topics[source.index];
            if !format.is_empty() && format != "cdr" {
                bail!("{name} is serialised as {format:?}, and only \"cdr\" can be read");
            }
        }
        self.sources.extend_from_slice(&chosen);
        Ok(chosen.len())
    }
}

impl<'a> Role<'a> {
    fn new(
        what: &'static str,
        flag: &'static str,
        kinds: &'static [Kind],
        given: &'a [String],
        rank: &'a dyn Fn(&Topic) -> Option<u8>,
    ) -> Self {
        Self { what, flag, kinds, given, rank }
    }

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
    fn candidates(&self, topics: &[Topic]) -> Vec<Source> {
        let rank = |source: &Source| (self.rank)(&topics[source.index]);
        let mut found: Vec<_> = self.readable(topics).filter(|it| rank(it).is_some()).collect();
        found.sort_by_key(|it| (rank(it), std::cmp::Reverse(topics[it.index].count)));
        found
    }

    fn named(&self, topics: &[Topic], name: &str) -> Result<Source> {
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

    fn lack(&self) -> String {
        format!("no {} ({})", self.what, self.types())
    }

    fn lacking(&self, topics: &[Topic], advice: &str) -> String {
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
