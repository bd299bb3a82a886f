//! One action's three services and two topics, and the record of its goals.
//!
//! r2r's own server never ends a cancelled goal, never expires a finished one, and answers a request
//! for an unknown goal's result from freed memory, so this stands in its place.

use std::collections::VecDeque;

use anyhow::Result;
use futures::StreamExt;
use futures::stream::LocalBoxStream;
use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::builtin_interfaces::msg::Time;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, Publisher, QosProfile, ServiceRequest, WrappedActionTypeSupport};
use serde_json::{Value, from_value, json};
use tracing::warn;

use crate::arguments::{Arguments, full_name};
use crate::messages::{LATCHED, arrived};

/// How many goals are remembered with their results, and how many requests may wait for one.
const REMEMBERED: usize = 64;

const UNKNOWN: i8 = GoalStatus::STATUS_UNKNOWN as i8;
const EXECUTING: i8 = GoalStatus::STATUS_EXECUTING as i8;
pub(super) const SUCCEEDED: i8 = GoalStatus::STATUS_SUCCEEDED as i8;
pub(super) const CANCELED: i8 = GoalStatus::STATUS_CANCELED as i8;
pub(super) const ABORTED: i8 = GoalStatus::STATUS_ABORTED as i8;

/// Results and feedback are given as JSON, of which a type takes the fields that it has. So the same
/// code serves every distribution's layout.
type Reply<T> = Box<dyn FnOnce(T) -> Result<()>>;
type SendFeedback = Box<dyn Fn(UUID, Value) -> Result<()>>;
/// A goal with its id. The reply is whether it is accepted, and when.
type GoalRequest<G> = (UUID, G, Reply<(bool, Time)>);
/// A status and a result.
type Outcome = (i8, Value);

/// What became of a request for a goal.
pub(super) enum Arrival<G> {
    Accepted(GoalInfo, G),
    /// It was left to the node of this name.
    LeftTo(String),
}

/// Serves one goal at a time, of which it hands on a `G`.
pub(super) struct Server<G> {
    /// The action as it is on the graph.
    pub name: String,
    own_node: String,
    /// Whether the last goal was left to another server.
    stands_aside: bool,
    goals: LocalBoxStream<'static, GoalRequest<G>>,
    cancels: LocalBoxStream<'static, ServiceRequest<CancelGoal::Service>>,
    result_requests: LocalBoxStream<'static, (UUID, Reply<Outcome>)>,
    feedback: SendFeedback,
    status: Publisher<GoalStatusArray>,
    /// Oldest first. Only the newest can be under way.
    records: VecDeque<(GoalInfo, Outcome)>,
    /// The requests for the result of the goal that is under way.
    waiting: VecDeque<Reply<Outcome>>,
}

/// The nodes other than `own_node` that serve the action `name`.
pub(in crate::node) fn rivals(node: &Node, name: &str, own_node: &str) -> Vec<String> {
    let servers = node.get_publishers_info_by_topic(&format!("{name}/_action/status"), false);
    let mut names: Vec<String> = (servers.unwrap_or_default().iter())
        .map(|it| full_name(&it.node_namespace, &it.node_name))
        .collect();
    // Only one entry is this node's: a second robot may have been given the same name.
    if let Some(own) = names.iter().position(|it| it == own_node) {
        names.remove(own);
    }
    names
}

impl<G: 'static> Server<G> {
    pub fn new<A: WrappedActionTypeSupport + 'static>(
        node: &mut Node,
        arguments: &Arguments,
        name: &str,
        read: fn(A::Goal) -> G,
    ) -> Result<Self> {
        let name = arguments.resolve(name);
        let (part, qos) = (|part| format!("{name}/_action/{part}"), QosProfile::services_default);
        let goals = node.create_service::<A::SendGoal>(&part("send_goal"), qos())?.map(move |it| {
            let (id, goal) = A::destructure_goal_request_msg(it.message.clone());
            let reply: Reply<_> = Box::new(|(is_accepted, stamp)| {
                Ok(it.respond(A::make_goal_response_msg(is_accepted, stamp))?)
            });
            (id, read(goal), reply)
        });
        let results = node.create_service::<A::GetResult>(&part("get_result"), qos())?.map(|it| {
            let id = A::destructure_result_request_msg(it.message.clone());
            let reply: Reply<Outcome> = Box::new(|(status, result)| {
                Ok(it.respond(A::make_result_response_msg(status, from_value(result)?))?)
            });
            (id, reply)
        });
        let feedback = node.create_publisher(&part("feedback"), QosProfile::default())?;
        Ok(Self {
            own_node: arguments.full_name(),
            stands_aside: false,
            goals: goals.boxed_local(),
            cancels: node.create_service(&part("cancel_goal"), qos())?.boxed_local(),
            result_requests: results.boxed_local(),
            feedback: Box::new(move |id, fields| {
                Ok(feedback.publish(&A::make_feedback_msg(id, from_value(fields)?))?)
            }),
            status: node.create_publisher(&part("status"), LATCHED.keep_last(1))?,
            records: VecDeque::new(),
            waiting: VecDeque::new(),
            name,
        })
    }

    /// Accepts a goal if one has come. End the last one, and then [`begin`](Self::begin) this.
    ///
    /// Every server of a name gets each request, so while there is another this one keeps silent.
    pub fn accept(&mut self, node: &Node, stamp: Time) -> Option<Arrival<G>> {
        let (goal_id, goal, reply) = arrived(&mut self.goals)?;
        if let Some(rival) = rivals(node, &self.name, &self.own_node).pop() {
            if !std::mem::replace(&mut self.stands_aside, true) {
                warn!("goals on {} are left to {rival}, which serves that action too", self.name);
            }
            return Some(Arrival::LeftTo(rival));
        }
        self.stands_aside = false;
        let is_new = self.outcome(&goal_id).is_none();
        // The robot must not set off for a client that has not been told.
        let is_told = self.check(reply((is_new, stamp.clone())));
        (is_new && is_told).then_some(Arrival::Accepted(GoalInfo { goal_id, stamp }, goal))
    }

    pub fn begin(&mut self, goal: GoalInfo) {
        if self.records.len() == REMEMBERED {
            self.records.pop_front();
        }
        self.records.push_back((goal, (EXECUTING, json!({}))));
        self.publish_status();
    }

    /// Answers a request to cancel if one has come, and says whether the goal under way must end.
    pub fn is_cancelled(&mut self, node: &Node) -> bool {
        let Some(request) = arrived(&mut self.cancels) else { return false };
        // A request is for one goal, for those up to a time, for both, or with neither for all.
        let GoalInfo { goal_id, stamp } = &request.message.goal_info;
        let (has_id, has_stamp) = (*goal_id != UUID::default(), *stamp != Time::default());
        let goal = self.under_way().filter(|goal| {
            let is_older = (goal.stamp.sec, goal.stamp.nanosec) <= (stamp.sec, stamp.nanosec);
            goal.goal_id == *goal_id || if has_stamp { is_older } else { !has_id }
        });
        let is_known = goal.is_some() || self.outcome(goal_id).is_some();
        let code = if goal.is_some() || !has_id {
            CancelGoal::Response::ERROR_NONE as i8
        } else if is_known {
            CancelGoal::Response::ERROR_GOAL_TERMINATED as i8
        } else {
            CancelGoal::Response::ERROR_UNKNOWN_GOAL_ID as i8
        };
        if is_known || !self.has_rival(node) {
            let goals_canceling = goal.into_iter().cloned().collect();
            let response = CancelGoal::Response { return_code: code, goals_canceling };
            self.check(request.respond(response).map_err(Into::into));
        }
        goal.is_some()
    }

    /// Answers a request for a result if one has come, or keeps it until the goal ends.
    pub fn give_result(&mut self, node: &Node) {
        let Some((id, reply)) = arrived(&mut self.result_requests) else { return };
        match self.outcome(&id) {
            Some((EXECUTING, _)) => {
                self.waiting.truncate(REMEMBERED - 1);
                self.waiting.push_back(reply);
            }
            None if self.has_rival(node) => {}
            outcome => {
                self.check(reply(outcome.cloned().unwrap_or((UNKNOWN, json!({})))));
            }
        }
    }

    pub fn give_feedback(&self, fields: Value) {
        if let Some(goal) = self.under_way() {
            self.check((self.feedback)(goal.goal_id.clone(), fields));
        }
    }

    /// Ends the goal that is under way.
    pub fn end(&mut self, status: i8, result: Value) {
        if let Some((_, outcome)) = self.records.back_mut() {
            *outcome = (status, result.clone());
        }
        self.publish_status();
        for reply in std::mem::take(&mut self.waiting) {
            self.check(reply((status, result.clone())));
        }
    }

    fn under_way(&self) -> Option<&GoalInfo> {
        self.records.back().filter(|(_, (status, _))| *status == EXECUTING).map(|(goal, _)| goal)
    }

    fn outcome(&self, id: &UUID) -> Option<&Outcome> {
        self.records.iter().find(|(goal, _)| goal.goal_id == *id).map(|(_, outcome)| outcome)
    }

    fn has_rival(&self, node: &Node) -> bool {
        !rivals(node, &self.name, &self.own_node).is_empty()
    }

    fn publish_status(&self) {
        let status_list = (self.records.iter())
            .map(|(goal, (status, _))| GoalStatus { goal_info: goal.clone(), status: *status })
            .collect();
        self.check(self.status.publish(&GoalStatusArray { status_list }).map_err(Into::into));
    }

    /// Whether something was sent. A client that has gone does the node no harm.
    fn check(&self, sent: Result<()>) -> bool {
        sent.inspect_err(|error| warn!("cannot answer on {}: {error}", self.name)).is_ok()
    }
}
