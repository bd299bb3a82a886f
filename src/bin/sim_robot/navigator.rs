//! What the simulated robot sends to the navigation node, and hears from it.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use brne_nav::messages::{self, header};
use brne_navigator::{Point, Pose, Twist};
use brne_sim::Scene;
use futures::future::LocalBoxFuture;
use futures::stream::LocalBoxStream;
use futures::{FutureExt, StreamExt};
use r2r::brne_nav::msg::Status;
use r2r::geometry_msgs::msg as geometry;
use r2r::rcl_interfaces::msg::{Parameter, ParameterType, ParameterValue};
use r2r::rcl_interfaces::srv::SetParametersAtomically as SetParameters;
use r2r::visualization_msgs::msg::MarkerArray;
use r2r::{Client, Node, Publisher, QosProfile};

use crate::rig::ODOMETRY_FRAME;

/// A request that is sent before DDS has matched both ways is lost, so it is repeated.
const RESEND: Duration = Duration::from_millis(500);

type Reply = LocalBoxFuture<'static, r2r::Result<SetParameters::Response>>;

/// The newest of what the node has published.
#[derive(Default)]
pub struct Heard {
    pub command: Twist,
    pub status: Status,
    pub markers: MarkerArray,
}

pub struct NavigatorLink {
    commands: LocalBoxStream<'static, geometry::Twist>,
    statuses: LocalBoxStream<'static, Status>,
    markers: LocalBoxStream<'static, MarkerArray>,
    goal: Publisher<geometry::PoseStamped>,
    parameters: Client<SetParameters::Service>,
    request: Option<(Instant, Reply)>,
    has_answered: bool,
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
            parameters: node.create_client("brne_nav/set_parameters_atomically", qos())?,
            request: None,
            has_answered: false,
            heard: Heard::default(),
        })
    }

    /// Whether the node has taken `parameters` and listens for a goal. Ask until it has.
    pub fn is_ready(&mut self, parameters: &[Parameter]) -> Result<bool> {
        if !self.has_answered {
            self.has_answered = self.set(parameters)?;
        }
        let takes_goals = self.goal.get_inter_process_subscription_count()? > 0;
        Ok(self.has_answered && takes_goals && !self.heard.status.state.is_empty())
    }

    fn set(&mut self, parameters: &[Parameter]) -> Result<bool> {
        if let Some((sent, reply)) = &mut self.request {
            match reply.now_or_never().transpose()? {
                Some(reply) if reply.result.successful => return Ok(true),
                Some(reply) => bail!("brne_node refused the scene: {}", reply.result.reason),
                None if sent.elapsed() < RESEND => return Ok(false),
                None => {}
            }
        }
        let request = SetParameters::Request { parameters: parameters.to_vec() };
        self.request = Some((Instant::now(), self.parameters.request(&request)?.boxed_local()));
        Ok(false)
    }

    pub fn send_goal(&self, stamp: f64, goal: Point) -> Result<()> {
        let pose = messages::pose(Pose::new(goal.x, goal.y, 0.0));
        Ok(self
            .goal
            .publish(&geometry::PoseStamped { header: header(stamp, ODOMETRY_FRAME), pose })?)
    }

    /// Takes what the last spin brought, and gives the command if there was one.
    pub fn receive(&mut self) -> Option<Twist> {
        if let Some(status) = arrived(&mut self.statuses) {
            self.heard.status = status;
        }
        if let Some(markers) = arrived(&mut self.markers) {
            self.heard.markers = markers;
        }
        let twist = arrived(&mut self.commands)?;
        self.heard.command = Twist { v: twist.linear.x, w: twist.angular.z };
        Some(self.heard.command)
    }

    pub fn heard(&self) -> &Heard {
        &self.heard
    }
}

/// What the node must know of the scene: which sensors to wait for, and perhaps the bodies' sizes.
pub fn parameters_for(scene: &Scene, with_sizes: bool) -> Vec<Parameter> {
    let of = |type_| ParameterValue { type_, ..Default::default() };
    let sizes = scene.radii().into_iter().filter(|_| with_sizes).map(|(name, double_value)| {
        (name, ParameterValue { double_value, ..of(ParameterType::PARAMETER_DOUBLE as u8) })
    });
    let sensors = scene.sensors.settings().map(|(name, bool_value)| {
        (name, ParameterValue { bool_value, ..of(ParameterType::PARAMETER_BOOL as u8) })
    });
    sizes.chain(sensors).map(|(name, value)| Parameter { name: name.to_owned(), value }).collect()
}

fn arrived<T>(messages: &mut LocalBoxStream<'static, T>) -> Option<T> {
    messages.next().now_or_never().flatten()
}
