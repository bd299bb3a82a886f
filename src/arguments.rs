//! A node's command line.
//!
//! rcl reads the ROS arguments too, but r2r does not tell what a name is remapped to or which file a
//! parameter came from, and users need both in messages.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};
use tracing::Level;

/// One source of parameters.
#[derive(Debug, PartialEq)]
pub(crate) enum ParameterSource {
    File(PathBuf),
    /// Each `KEY:=VALUE` with no file between them.
    Assignments(Vec<String>),
}

/// The executable's own arguments, and what the ROS ones say about this node.
#[derive(Debug)]
pub struct Arguments {
    /// All that stands outside `--ros-args ... --`.
    pub own: Vec<String>,
    /// In order: later ones win.
    pub(crate) parameters: Vec<ParameterSource>,
    pub(crate) log_level: Level,
    name: String,
    /// Without a trailing slash, so the root is empty.
    namespace: String,
    remappings: Vec<(String, String)>,
}

impl Arguments {
    pub(crate) fn parse(name: &str, words: impl Iterator<Item = OsString>) -> Result<Self> {
        let text = |word: OsString| word.into_string().map_err(|it| anyhow!("{it:?} is not UTF-8"));
        let mut words = words.map(text).collect::<Result<Vec<_>>>()?.into_iter();
        let (mut own, mut options, mut is_ros) = (Vec::new(), Vec::new(), false);
        while let Some(word) = words.next() {
            match word.as_str() {
                "--ros-args" => is_ros = true,
                _ if !is_ros => own.push(word),
                "--" => is_ros = false,
                "-r" | "--remap" | "-p" | "--param" | "--params-file" | "--log-level" => {
                    let value = words.next().with_context(|| format!("{word} needs a value"))?;
                    options.push((word, value));
                }
                _ => {}
            }
        }

        let remappings = |node: &str| -> Vec<(String, String)> {
            let rules = options.iter().filter(|(flag, _)| flag == "-r" || flag == "--remap");
            rules.filter_map(|(_, rule)| rule_for(node, &rule.replace("rostopic://", ""))).collect()
        };
        let special = |node: &str, keys: &[&str]| {
            remappings(node).into_iter().find(|rule| keys.contains(&&*rule.0)).map(|rule| rule.1)
        };
        let name = special(name, &["__node", "__name"]).unwrap_or_else(|| name.to_owned());
        let namespace = special(&name, &["__ns"]).unwrap_or_default();
        let mut levels = options.iter().rev().filter(|(flag, _)| flag == "--log-level");
        Ok(Self {
            own,
            parameters: parameter_sources(&name, &options),
            log_level: levels.find_map(|(_, level)| level.parse().ok()).unwrap_or(Level::INFO),
            namespace: namespace.trim_end_matches('/').to_owned(),
            remappings: remappings(&name),
            name,
        })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn full_name(&self) -> String {
        full_name(&self.namespace, &self.name)
    }

    /// The name that `topic` has on the graph.
    pub(crate) fn resolve(&self, topic: &str) -> String {
        let topic = self.expand(topic);
        let rule = self.remappings.iter().find(|(from, _)| self.expand(from) == topic);
        rule.map_or(topic, |(_, to)| self.expand(to))
    }

    fn expand(&self, topic: &str) -> String {
        match topic.strip_prefix('~') {
            Some(private) => self.full_name() + private,
            None if topic.starts_with('/') => topic.to_owned(),
            None => format!("{}/{topic}", self.namespace),
        }
    }
}

/// A node's name with its namespace.
pub(crate) fn full_name(namespace: &str, name: &str) -> String {
    format!("{}/{name}", namespace.trim_end_matches('/'))
}

/// `options` are flags with their values.
fn parameter_sources(node: &str, options: &[(String, String)]) -> Vec<ParameterSource> {
    let mut sources = Vec::new();
    for (flag, value) in options {
        if flag == "--params-file" {
            sources.push(ParameterSource::File(value.into()));
        } else if let ("-p" | "--param", Some((key, value))) = (&**flag, rule_for(node, value)) {
            let assignment = format!("{key}:={value}");
            match sources.last_mut() {
                Some(ParameterSource::Assignments(earlier)) => earlier.push(assignment),
                _ => sources.push(ParameterSource::Assignments(vec![assignment])),
            }
        }
    }
    sources
}

/// The two sides of `[NODE:]LEFT:=RIGHT`, unless it is for another node.
fn rule_for(node: &str, rule: &str) -> Option<(String, String)> {
    let (left, right) = rule.split_once(":=")?;
    let (addressee, left) = left.split_once(':').unwrap_or((node, left));
    (addressee == node).then(|| (left.to_owned(), right.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Arguments {
        Arguments::parse("brne_nav", line.split(' ').map(OsString::from)).unwrap()
    }

    #[test]
    fn topics_resolve_as_in_rcl() {
        let arguments = parse(
            "--ros-args -r __ns:=/go1 -r __node:=nav -r other:odom:=wrong -r /go1/odom:=/zed/odom \
             -r odom:=second -r nav:objects:=~/seen -r rostopic://map:=floor",
        );
        let resolved =
            ["odom", "objects", "map", "/tf", "~/status"].map(|it| arguments.resolve(it));
        assert_eq!(
            resolved,
            ["/zed/odom", "/go1/nav/seen", "/go1/floor", "/tf", "/go1/nav/status"]
        );
    }

    #[test]
    fn parameters_keep_their_order_and_own_arguments_stay_apart() {
        let arguments =
            parse("--map --ros-args -p a:=1 -p other:b:=2 -p c:=3 --params-file f -- m.yaml");
        assert_eq!(arguments.own, ["--map", "m.yaml"]);
        assert_eq!(
            arguments.parameters,
            [
                ParameterSource::Assignments(vec!["a:=1".into(), "c:=3".into()]),
                ParameterSource::File("f".into())
            ]
        );
    }
}
