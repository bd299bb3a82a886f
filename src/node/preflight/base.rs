//! Who takes `cmd_vel`, and who else would drive the robot.

use anyhow::Result;
use brne_navigator::Params;
use brne_wire::MessageType;
use futures::StreamExt;
use futures::stream::LocalBoxStream;
use r2r::{Node, QosProfile};

use super::finding::Finding;
use super::graph::{Endpoint, Graph};
use crate::arguments::Arguments;
use crate::messages::arrived;
use crate::node::recorders::RECORDER;
use crate::node::{Shared, actions};

const PLAIN: &str = "geometry_msgs/msg/Twist";
const STAMPED: &str = "geometry_msgs/msg/TwistStamped";
/// How the names of nodes start that only look at commands.
const ONLOOKERS: [&str; 4] = [RECORDER, "_ros2cli", "rviz", "rqt"];

pub(super) struct Base {
    topic: String,
    type_name: &'static str,
    own_node: String,
    commands: LocalBoxStream<'static, Vec<u8>>,
    /// Whether someone has sent a command.
    is_commanded: bool,
}

impl Base {
    pub fn watch(node: &mut Node, arguments: &Arguments, shared: &Shared) -> Result<Self> {
        let is_stamped = shared.state.lock().navigator.params().ros().stamped_cmd_vel;
        let type_name = if is_stamped { STAMPED } else { PLAIN };
        let commands = node.subscribe_raw("cmd_vel", type_name, QosProfile::sensor_data())?;
        Ok(Self {
            topic: arguments.resolve("cmd_vel"),
            type_name,
            own_node: arguments.full_name(),
            commands: commands.boxed_local(),
            is_commanded: false,
        })
    }

    /// Call it after each spin.
    pub fn listen(&mut self) {
        self.is_commanded |= arrived(&mut self.commands).is_some();
    }

    pub fn is_there(&self, graph: &Graph) -> bool {
        !self.takers(graph, &self.topic).is_empty()
    }

    pub fn check(&self, graph: &Graph) -> Vec<Finding> {
        let (topic, takers) = (&self.topic, self.takers(graph, &self.topic));
        // A node may offer to take either type.
        let takes_ours =
            |node: &str| takers.iter().any(|it| it.node == node && it.type_name == self.type_name);
        let mut findings: Vec<_> = (takers.iter())
            .filter(|it| it.type_name == self.type_name || !takes_ours(&it.node))
            .map(|taker| self.check_taker(taker))
            .collect();
        if takers.is_empty() {
            findings.push(Finding::failed(format!("nobody takes {topic}"), self.find_base(graph)));
        }

        let rivals: Vec<_> = graph.publishers(topic).into_iter().map(|it| it.node).collect();
        let text = format!("{topic} is also published by {}", rivals.join(" and "));
        let cure = "end that, or put a multiplexer such as twist_mux before the base";
        findings.push(if self.is_commanded && !rivals.is_empty() {
            Finding::failed(text + ", and commands are coming", cure)
        } else if !rivals.is_empty() {
            Finding::warning(text + ", though no command came", cure)
        } else {
            Finding::passed(format!("nobody else publishes {topic}"))
        });
        findings
    }

    fn check_taker(&self, Endpoint { node, type_name, is_latched }: &Endpoint) -> Finding {
        let text = format!("{node} takes {type_name} on {}", self.topic);
        if type_name != self.type_name {
            let cure = match type_name.as_str() {
                STAMPED => "set ros.stamped_cmd_vel to true",
                PLAIN => "set ros.stamped_cmd_vel to false",
                _ => "put a node between the two that converts the commands",
            };
            Finding::failed(format!("{text}, but the node sends {}", self.type_name), cure)
        } else if *is_latched {
            let cure = "make its subscription volatile, since commands are not latched";
            Finding::failed(text + ", but only from a transient local publisher", cure)
        } else {
            Finding::passed(text)
        }
    }

    /// The cure for a topic that nobody takes, with those on which someone waits for commands.
    fn find_base(&self, graph: &Graph) -> String {
        let is_twist = |it: &Endpoint| {
            matches!(
                MessageType::of(&it.type_name),
                Some(MessageType::Twist | MessageType::TwistStamped)
            )
        };
        let mut topics = graph.topics();
        topics.retain(|topic| self.takers(graph, topic).iter().any(is_twist));
        let cure = "start the base's driver or bridge, or name its topic with cmd_vel:=";
        if topics.is_empty() {
            cure.to_owned()
        } else {
            format!("{cure}. On offer: {}", topics.join(", "))
        }
    }

    fn takers(&self, graph: &Graph, topic: &str) -> Vec<Endpoint> {
        let mut subscribers = graph.subscribers(topic);
        subscribers.retain(|Endpoint { node, .. }| {
            let name = node.rsplit('/').next().unwrap_or_default();
            *node != self.own_node && !ONLOOKERS.iter().any(|it| name.starts_with(it))
        });
        subscribers
    }
}

pub(super) fn check_actions(node: &Node, arguments: &Arguments, params: &Params) -> Vec<Finding> {
    if !cfg!(nav2_msgs) {
        return vec![Finding::passed("none: brne_nav was built without nav2_msgs")];
    }
    if !params.ros().serve_actions {
        return vec![Finding::passed("none: ros.serve_actions is false")];
    }
    let check = |name: String| match actions::rivals(node, &name, &arguments.full_name()).first() {
        None => Finding::passed(format!("nobody else serves {name}")),
        Some(rival) => Finding::warning(
            format!("{rival} serves {name}, so the node would leave its goals alone"),
            "end that node, or if this is meant, set ros.serve_actions to false",
        ),
    };
    actions::NAMES.iter().map(|name| check(arguments.resolve(name))).collect()
}
