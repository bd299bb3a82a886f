//! Which of a bag's topics feed the navigator.

mod robot;
mod role;

use anyhow::{Result, bail, ensure};
use brne_bag::Topic;
use brne_wire::MessageType;

pub use robot::RobotTopics;
use role::{COMMANDS, GOAL, MAP, PATH, Role, is_named, message_type_of};
pub use role::{Source, describe_topics};

/// Given for a topic, this leaves the input out.
const NONE: &str = "none";

/// Topics to use in place of those found by type.
#[derive(clap::Args)]
#[command(
    next_help_heading = "Topics (found by type unless given; `none` leaves out any but the odometry)"
)]
pub struct Overrides {
    #[command(flatten)]
    robot: RobotTopics,
    /// Goals
    #[arg(long, value_name = "TOPIC", conflicts_with = "goal")]
    goal_topic: Option<String>,
    /// Paths to follow
    #[arg(long, value_name = "TOPIC", conflicts_with = "goal")]
    path_topic: Option<String>,
    /// The map
    #[arg(long, value_name = "TOPIC", conflicts_with = "map")]
    map_topic: Option<String>,
}

/// The topics that are replayed.
#[derive(Default)]
pub struct Selection {
    pub sources: Vec<Source>,
    /// The places among the bag's topics of the scans and clouds that no flag named.
    pub unasked: Vec<usize>,
    /// Choices that could have gone another way.
    pub notes: Vec<String>,
}

impl Overrides {
    /// Whether a topic could be chosen, as far as can be told before the bag has been counted.
    pub fn may_use(&self, topic: &Topic) -> bool {
        let is_given = |name: &Option<String>| name.iter().any(|name| is_named(topic, name));
        match message_type_of(topic) {
            Some(MessageType::Map) => (MAP.rank)(topic).is_some() || is_given(&self.map_topic),
            Some(MessageType::Path) => (PATH.rank)(topic).is_some() || is_given(&self.path_topic),
            Some(MessageType::Goal) => true,
            _ => self.robot.may_use(topic),
        }
    }

    /// `has_goal` and `has_map` say that those come from the command line instead.
    pub fn select(&self, topics: &[Topic], has_goal: bool, has_map: bool) -> Result<Selection> {
        let mut selection = Selection::default();
        self.robot.select_for_replay(&mut selection, topics)?;
        if !has_goal {
            let goals = selection.fill(topics, &GOAL, self.goal_topic.as_slice())?;
            if goals + selection.fill(topics, &PATH, self.path_topic.as_slice())? == 0 {
                let advice = "give --goal X,Y, or the robot will stay idle";
                selection.notes.push(GOAL.lacking(topics, advice));
            }
        }
        if !has_map {
            selection.fill(topics, &MAP, self.map_topic.as_slice())?;
        }
        selection.fill(topics, &COMMANDS, self.robot.cmd_vel_topic.as_slice())?;
        Ok(selection)
    }
}

impl Selection {
    pub fn has(&self, message_type: MessageType) -> bool {
        self.sources.iter().any(|source| source.message_type == message_type)
    }

    pub fn has_people(&self) -> bool {
        MessageType::PEOPLE.into_iter().any(|it| self.has(it))
    }

    /// The topics of people, scans and clouds.
    pub fn sensors(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter().filter(|source| source.message_type.is_sensor())
    }

    /// The source at this place among the bag's topics.
    pub fn source(&self, index: usize) -> Option<&Source> {
        self.sources.iter().find(|source| source.index == index)
    }

    /// Drops the topics at these places, with a note of each cause. Some sensor must be left.
    pub fn leave_out(&mut self, unusable: Vec<(usize, String)>) -> Result<()> {
        let causes: Vec<_> = unusable.iter().map(|(_, cause)| cause.as_str()).collect();
        ensure!(
            unusable.len() < self.sensors().count(),
            "no scan or cloud could be used: {}",
            causes.join("; ")
        );
        for (index, cause) in unusable {
            for source in self.sources.extract_if(.., |source| source.index == index) {
                self.notes.push(format!("leaving out {}: {cause}", source.name));
            }
        }
        Ok(())
    }

    /// The places among the bag's topics of the sources whose type is `wanted`.
    pub fn indices(&self, wanted: impl Fn(MessageType) -> bool) -> Vec<usize> {
        self.sources
            .iter()
            .filter(|it| wanted(it.message_type))
            .map(|source| source.index)
            .collect()
    }

    /// The topics' names, for the sentence that says an input is missing.
    pub fn names(&self) -> brne_wire::encode::Topics {
        let names = |wanted: &[MessageType]| {
            let sources =
                self.sources.iter().filter(|source| wanted.contains(&source.message_type));
            sources.map(|source| source.name.as_str()).collect::<Vec<_>>().join(" or ")
        };
        brne_wire::encode::Topics {
            odometry: names(&[MessageType::Odometry]),
            people: names(&MessageType::PEOPLE),
        }
    }

    /// Adds the topics given for a role, or else all that are found. Returns how many it added.
    fn fill_with_all(&mut self, topics: &[Topic], role: &Role, given: &[String]) -> Result<usize> {
        if !given.is_empty() {
            return self.fill(topics, role, given);
        }
        let mut found = role.candidates(topics);
        found.retain(|source| is_cdr(&topics[source.index]));
        self.unasked.extend(found.iter().map(|source| source.index));
        self.sources.extend_from_slice(&found);
        Ok(found.len())
    }

    /// Adds the topics given for a role, or else the best one found. Returns how many it added.
    fn fill(&mut self, topics: &[Topic], role: &Role, given: &[String]) -> Result<usize> {
        let wanted = given.iter().filter(|name| *name != NONE);
        let mut chosen = wanted.map(|name| role.named(topics, name)).collect::<Result<Vec<_>>>()?;
        if given.is_empty() {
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
            let topic @ Topic { name, format, .. } = &topics[source.index];
            if !is_cdr(topic) {
                bail!("{name} is serialised as {format:?}, and only \"cdr\" can be read");
            }
        }
        self.sources.extend_from_slice(&chosen);
        Ok(chosen.len())
    }
}

fn is_cdr(topic: &Topic) -> bool {
    topic.format.is_empty() || topic.format == "cdr"
}
