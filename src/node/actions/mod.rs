//! Nav2's actions `NavigateToPose` and `FollowPath`. Their goals take the way of those on the topics,
//! and the robot has one at a time.

mod progress;
mod pursuit;
mod server;

use std::sync::Arc;

use anyhow::Result;
use brne_navigator::Point;
use brne_wire::{Message, MessageType};
use r2r::{Node, WrappedTypesupport};
use tracing::{info, warn};

use super::Shared;
use crate::arguments::Arguments;
use crate::messages::header;
use pursuit::{Ending, Pursuit, Step};
pub(super) use server::rivals;
use server::{Arrival, Server};

pub(super) const NAMES: [&str; 2] = ["navigate_to_pose", "follow_path"];

/// A goal of either action.
struct Goal {
    /// The error says why it is not valid.
    decoded: Result<Message>,
    /// The goal alone, or the path, in its own frame.
    points: Vec<Point>,
}

impl Goal {
    /// `message` is what the topic of `message_type` would carry, and `poses` are those in it.
    fn new(
        message_type: MessageType,
        message: &impl WrappedTypesupport,
        poses: &[r2r::geometry_msgs::msg::PoseStamped],
    ) -> Self {
        let decode = || Ok(message_type.decode(&message.to_serialized_bytes()?)?);
        let points = poses.iter().map(|it| Point::new(it.pose.position.x, it.pose.position.y));
        Self { decoded: decode(), points: points.collect() }
    }
}

#[cfg(nav2_msgs)]
fn servers(node: &mut Node, arguments: &Arguments) -> Result<Vec<Server<Goal>>> {
    use r2r::nav2_msgs::action::{FollowPath, NavigateToPose};
    let [to_pose, along_path] = NAMES;
    Ok(vec![
        Server::new::<NavigateToPose::Action>(node, arguments, to_pose, |goal| {
            Goal::new(MessageType::Goal, &goal.pose, std::slice::from_ref(&goal.pose))
        })?,
        Server::new::<FollowPath::Action>(node, arguments, along_path, |goal| {
            Goal::new(MessageType::Path, &goal.path, &goal.path.poses)
        })?,
    ])
}

#[cfg(not(nav2_msgs))]
fn servers(_: &mut Node, _: &Arguments) -> Result<Vec<Server<Goal>>> {
    info!("no action is served: nav2_msgs was not installed when brne_nav was built");
    Ok(Vec::new())
}

/// Dropping it aborts the goal under way, so that its client does not wait for ever.
pub(super) struct Actions {
    shared: Arc<Shared>,
    servers: Vec<Server<Goal>>,
    /// The goal under way, with the index of its server.
    active: Option<(usize, Pursuit)>,
}

impl Actions {
    pub fn serve(node: &mut Node, arguments: &Arguments, shared: Arc<Shared>) -> Result<Self> {
        let is_wanted = shared.state.lock().navigator.params().ros().serve_actions;
        let servers = if is_wanted { servers(node, arguments)? } else { Vec::new() };
        servers.iter().for_each(|server| info!("serving the action {}", server.name));
        Ok(Self { shared, servers, active: None })
    }

    /// Call it after each spin.
    pub fn watch(&mut self, node: &Node) {
        // This comes first, so that to cancel a goal that has been replaced does not stop the robot.
        self.follow();
        for index in 0..self.servers.len() {
            if self.servers[index].is_cancelled(node) {
                self.shared.state.lock().navigator.cancel();
                self.end(&Ending::Cancelled);
            }
            let stamp = header(self.shared.clock.now(), "").stamp;
            match self.servers[index].accept(node, stamp) {
                Some(Arrival::Accepted(info, goal)) => {
                    let cause = format!("another goal came on {}", self.servers[index].name);
                    self.end(&Ending::Preempted(cause));
                    self.servers[index].begin(info);
                    match Pursuit::begin(&self.shared, goal) {
                        Ok(pursuit) => self.active = Some((index, pursuit)),
                        Err(ending) => report(&mut self.servers[index], &ending),
                    }
                }
                // Otherwise two programs would drive the robot, to different goals.
                Some(Arrival::LeftTo(rival)) if self.active.is_some() => {
                    self.shared.state.lock().navigator.cancel();
                    self.end(&Ending::Preempted(format!("another goal was left to {rival}")));
                }
                _ => {}
            }
            self.servers[index].give_result(node);
        }
    }

    fn follow(&mut self) {
        let Some((index, pursuit)) = &mut self.active else { return };
        match pursuit.step(&self.shared) {
            Some(Step::Feedback(fields)) => self.servers[*index].give_feedback(fields),
            Some(Step::End(ending)) => self.end(&ending),
            None => {}
        }
    }

    fn end(&mut self, ending: &Ending) {
        if let Some((index, _)) = self.active.take() {
            report(&mut self.servers[index], ending);
        }
    }
}

impl Drop for Actions {
    fn drop(&mut self) {
        self.end(&Ending::shutdown());
    }
}

fn report(server: &mut Server<Goal>, ending: &Ending) {
    let (status, code, message) = ending.outcome();
    // Humble's results have no room for the reason, so the log must have it.
    if let Ending::Failed { .. } = ending {
        warn!("the goal on {} is aborted: {message}", server.name);
    } else {
        info!("the goal on {} has ended: {message}", server.name);
    }
    // A message may quote a frame's name, and r2r panics on a string with a NUL in it.
    let message = if status == server::ABORTED { message.replace('\0', "") } else { String::new() };
    server.end(status, serde_json::json!({"error_code": code, "error_msg": message}));
}
