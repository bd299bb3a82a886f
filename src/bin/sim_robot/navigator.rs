//! What the simulated robot sends to the navigation node, and hears from it.

use anyhow::Result;
use brne_nav::messages::{self, arrived, header};
use brne_navigator::{Point, Pose, Twist};
use brne_sim::Command;
use futures::StreamExt;
use futures::stream::LocalBoxStream;
use r2r::brne_nav::msg::Status;
use r2r::geometry_msgs::msg as geometry;
use r2r::visualization_msgs::msg::MarkerArray;
use r2r::{Node, Publisher, QosProfile};

use crate::rig::ODOMETRY_FRAME;

/// The newest of what the node has published.
#[derive(Default)]
pub struct Heard {
    pub command: Twist,
    /// m/s to the left.
    pub side_speed: f64,
    pub status: Status,
    pub markers: MarkerArray,
}

pub struct NavigatorLink {
    commands: LocalBoxStream<'static, geometry::Twist>,
    statuses: LocalBoxStream<'static, Status>,
    markers: LocalBoxStream<'static, MarkerArray>,
    goal: Publisher<geometry::PoseStamped>,
    heard: Heard,
}

impl NavigatorLink {
    pub fn new(node: &mut Node) -> Result<Self> {
        let qos = QosProfile::default;
        Ok(Self {
            commands: node.subscribe("cmd_vel", qos())?.boxed_local(),
            statuses: node.subscribe("brne_nav/status", qos())?.boxed_local(),
            markers: node.subscribe("brne_nav/markers", qos())?.boxed_local(),
            goal: node.create_publisher("goal_pose", qos())?,
            heard: Heard::default(),
        })
    }

    /// Whether the node has been heard, and listens for a goal.
    pub fn is_ready(&self) -> Result<bool> {
        let takes_goals = self.goal.get_inter_process_subscription_count()? > 0;
        Ok(takes_goals && !self.heard.status.state.is_empty())
    }

    pub fn send_goal(&self, stamp: f64, goal: Point) -> Result<()> {
        let pose = messages::pose(Pose::new(goal.x, goal.y, 0.0));
        Ok(self
            .goal
            .publish(&geometry::PoseStamped { header: header(stamp, ODOMETRY_FRAME), pose })?)
    }

    /// Takes what the last spin brought, and gives the command if there was one.
    pub fn receive(&mut self) -> Option<Command> {
        if let Some(status) = arrived(&mut self.statuses) {
            self.heard.status = status;
        }
        if let Some(markers) = arrived(&mut self.markers) {
            self.heard.markers = markers;
        }
        let twist = arrived(&mut self.commands)?;
        self.heard.command = Twist { v: twist.linear.x, w: twist.angular.z };
        self.heard.side_speed = twist.linear.y;
        Some(Command::Twist(self.heard.command, self.heard.side_speed))
    }

    pub fn heard(&self) -> &Heard {
        &self.heard
    }
}
