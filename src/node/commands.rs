//! `cmd_vel` and the status: one of each a tick, and zero on every way out.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Error, Result};
use brne_navigator::{Fault, Output, Status, StopReason, Twist};
use brne_wire::encode;
use r2r::geometry_msgs::msg as geometry;
use r2r::{Node, Publisher, PublisherUntyped, QosProfile};
use tracing::info;

use super::clock::Ticker;
use super::{Shared, State};
use crate::arguments::Arguments;
use crate::messages::header;

/// The longest that a command waits for the navigator. With a period of 100 ms, a zero still beats
/// a bridge's timeout of 250 ms.
const LOCK_TIMEOUT: Duration = Duration::from_millis(100);
/// The last zero is repeated, with pauses in which DDS can resend it.
const LAST_ZEROS: usize = 3;
const LAST_ZERO_PAUSE: Duration = Duration::from_millis(30);

/// A twist, and the m/s to the left that go with it.
type Command = (Twist, f64);
const STOP: Command = (Twist::ZERO, 0.0);

/// The `cmd_vel` topic.
#[derive(Clone)]
pub(super) enum Bridge {
    Plain(Publisher<geometry::Twist>),
    Stamped(Publisher<geometry::TwistStamped>),
}

impl Bridge {
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Plain(_) => "geometry_msgs/Twist",
            Self::Stamped(_) => "geometry_msgs/TwistStamped",
        }
    }

    pub fn subscribers(&self) -> usize {
        let subscribers = match self {
            Self::Plain(publisher) => publisher.get_inter_process_subscription_count(),
            Self::Stamped(publisher) => publisher.get_inter_process_subscription_count(),
        };
        subscribers.unwrap_or(0)
    }

    fn send(
        &self,
        now: f64,
        frame: &str,
        (Twist { v, w }, side_speed): Command,
    ) -> r2r::Result<()> {
        let mut twist = geometry::Twist::default();
        (twist.linear.x, twist.linear.y, twist.angular.z) = (v, side_speed, w);
        match self {
            Self::Plain(publisher) => publisher.publish(&twist),
            Self::Stamped(publisher) => {
                publisher.publish(&geometry::TwistStamped { header: header(now, frame), twist })
            }
        }
    }
}

/// Commands the robot. Dropping it, which a panic does too, stops the robot.
pub(super) struct Commander {
    shared: Arc<Shared>,
    bridge: Bridge,
    status: PublisherUntyped,
    /// The parameters as last seen, for when the navigator cannot be reached.
    period: f64,
    base_frame: String,
    /// Whether a zero has gone out that the navigator does not know of.
    sent_own_zero: bool,
}

impl Commander {
    pub fn new(node: &mut Node, arguments: &Arguments, shared: Arc<Shared>) -> Result<Self> {
        let params = shared.state.lock().navigator.params().clone();
        // Reliable, because some bridges hear nothing else. Only the newest command is worth resending.
        let qos = QosProfile::default().keep_last(1);
        let bridge = if params.ros().stamped_cmd_vel {
            Bridge::Stamped(node.create_publisher("cmd_vel", qos)?)
        } else {
            Bridge::Plain(node.create_publisher("cmd_vel", qos)?)
        };
        info!("commanding with {} on {}", bridge.type_name(), arguments.resolve("cmd_vel"));
        let status = node.create_publisher_untyped(
            "~/status",
            "brne_nav/msg/Status",
            QosProfile::default(),
        )?;
        let (period, base_frame) = (1.0 / params.robot().command_rate, String::new());
        Ok(Self { shared, bridge, status, period, base_frame, sent_own_zero: false })
    }

    pub fn bridge(&self) -> Bridge {
        self.bridge.clone()
    }

    pub fn status(&self) -> PublisherUntyped {
        self.status.clone()
    }

    /// Goes on until a command cannot be sent.
    pub async fn run(&mut self) -> Error {
        let mut ticker = Ticker::new();
        loop {
            self.shared.clock.tick(&mut ticker, self.period).await;
            let (command, status) = self.decide();
            if let Err(error) = self.send(command, &status) {
                return Error::new(error).context("cannot publish a command");
            }
        }
    }

    /// No command means silence, so that the robot can lie down.
    fn decide(&mut self) -> (Option<Command>, Status) {
        let Some(mut state) = self.shared.state.try_lock_for(LOCK_TIMEOUT) else {
            self.sent_own_zero = true;
            return (Some(STOP), fault("overloaded: an input is taking too long to process"));
        };
        if std::mem::take(&mut self.sent_own_zero) {
            state.navigator.note_stop();
        }
        let output = command(&self.shared, &mut state);
        self.period = 1.0 / state.navigator.params().robot().command_rate;
        self.base_frame.clone_from(&state.navigator.params().ros().base_frame);
        (output.publish.then_some((output.command, output.side_speed)), output.status)
    }

    fn send(&self, command: Option<Command>, status: &Status) -> r2r::Result<()> {
        let now = self.shared.clock.now();
        if let Some(command) = command {
            let frame = if self.base_frame.is_empty() { "base_link" } else { &self.base_frame };
            self.bridge.send(now, frame, command)?;
        }
        self.status.publish_raw(&encode::status(now, status, &self.shared.topics.describe(status)))
    }
}

impl Drop for Commander {
    fn drop(&mut self) {
        for _ in 0..LAST_ZEROS {
            // There is nothing left to try if this fails; the bridge's timeout takes over.
            let _ = self.send(Some(STOP), &fault("the node is shutting down"));
            std::thread::sleep(LAST_ZERO_PAUSE);
        }
    }
}

/// Takes one tick's command from the navigator.
pub(super) fn command(shared: &Shared, state: &mut State) -> Output {
    let now = shared.clock.now();
    state.navigator.report_fault(Fault::Clock, shared.clock.fault().map(str::to_owned));
    state.feed.update(&mut state.navigator, now);
    state.feed.sensors().report_unheard(&mut state.navigator, now, &shared.topics.required);
    let output = state.navigator.command(now);
    state.status.clone_from(&output.status);
    state.speed = output.command.v.hypot(output.side_speed);
    state.ticks += 1;
    output
}

fn fault(cause: &str) -> Status {
    Status::Stopped(StopReason::Fault(cause.to_owned()))
}
