//! The names of the sensor topics: those that the parameters add, and how they read in a sentence.

use anyhow::{Result, ensure};
use brne_navigator::{Input, Params, Status};
use brne_wire::{MessageType, encode};

use crate::arguments::Arguments;
use crate::messages::is_built;

/// A topic that a parameter adds, before remapping, with its type. That of people is not known.
pub(super) type Added = (String, Option<MessageType>);

pub(super) struct Topics {
    pub added: Vec<Added>,
    /// The topics, as they are on the graph, that must each be heard before the robot moves.
    pub required: Vec<String>,
    /// Each input's topics in words, such as `/scan or /points`.
    odometry: String,
    people: String,
    obstacles: String,
}

impl Topics {
    pub fn new(arguments: &Arguments, params: &Params) -> Result<Self> {
        let ros = params.ros();
        let people = names("ros.people_topics", &ros.people_topics)?;
        let scans = names("ros.scan_topics", &ros.scan_topics)?;
        let clouds = names("ros.cloud_topics", &ros.cloud_topics)?;
        let required = names("ros.required_topics", &ros.required_topics)?;
        let resolve = |lists: &[&[&str]]| {
            let mut topics = Vec::new();
            for topic in lists.concat().iter().map(|name| arguments.resolve(name)) {
                if !topics.contains(&topic) {
                    topics.push(topic);
                }
            }
            topics
        };

        let added = [
            (&people, None),
            (&scans, Some(MessageType::Scan)),
            (&clouds, Some(MessageType::Cloud)),
        ];
        let added =
            added.iter().flat_map(|&(list, it)| list.iter().map(move |&name| (name.into(), it)));
        let zed_is_built = MessageType::ZedObjects.type_names().any(is_built);
        let note = if zed_is_built { "" } else { " (built without zed_msgs, so not from a ZED)" };
        Ok(Self {
            added: added.collect(),
            required: resolve(&[&people, &scans, &clouds, &required]),
            odometry: arguments.resolve("odom"),
            people: resolve(&[&["objects", "pedestrians"], &people]).join(" or ") + note,
            obstacles: resolve(&[&["scan", "points"], &scans, &clouds]).join(" or "),
        })
    }

    /// What the robot is doing, in words that name the topics of a missing or stale input.
    pub fn describe(&self, status: &Status) -> String {
        encode::describe(status, |input| match input {
            Input::Odometry => &self.odometry,
            Input::People => &self.people,
            _ => &self.obstacles,
        })
    }
}

/// The names in the list parameter `key`. ROS cannot always spell an empty list, so `[""]` is one.
fn names<'a>(key: &str, list: &'a [String]) -> Result<Vec<&'a str>> {
    let is_word = |word: &str| {
        word.starts_with(|first: char| !first.is_ascii_digit())
            && word.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
    };
    let check = |name: &'a String| {
        let relative = name.strip_prefix("~/").or(name.strip_prefix('/')).unwrap_or(name);
        ensure!(relative.split('/').all(is_word), "{key} has {name:?}, which is not a topic name");
        Ok(name.as_str())
    };
    list.iter().filter(|name| !name.is_empty()).map(check).collect()
}
