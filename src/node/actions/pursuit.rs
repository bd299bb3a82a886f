//! One goal of an action, from the navigator's status: how it is getting on, and how it ends.

use std::time::Duration;

use brne_navigator::{Activity, Input, InputError, Point, Pose, Status, StopReason};
use brne_wire::Message;
use serde_json::{Value, json};

use super::Goal;
use super::progress::Progress;
use super::server::{ABORTED, CANCELED, SUCCEEDED};
use crate::messages::{self, header};
use crate::node::Shared;

/// Metres that the robot must cover for its stops so far to be forgiven.
const HEADWAY: f64 = 0.5;

// The error codes of FollowPath, which Nav2 passes on in the result of NavigateToPose too.
const NONE: u16 = 0;
const UNKNOWN: u16 = 100;
const TF_ERROR: u16 = 102;
const INVALID_PATH: u16 = 103;
const FAILED_TO_MAKE_PROGRESS: u16 = 105;
const NO_VALID_CONTROL: u16 = 106;

pub(super) enum Ending {
    Arrived,
    Cancelled,
    /// By what.
    Preempted(String),
    /// `reason` is a fixed word, as in the status.
    Failed {
        code: u16,
        reason: &'static str,
        detail: String,
    },
}

impl Ending {
    pub fn shutdown() -> Self {
        Self::Failed { code: UNKNOWN, reason: "fault", detail: "the node is shutting down".into() }
    }

    /// The goal's status, the error code and the words. As in Nav2, a goal that has been pre-empted
    /// is aborted with no error code.
    pub fn outcome(&self) -> (i8, u16, String) {
        match self {
            Self::Arrived => (SUCCEEDED, NONE, "arrived".to_owned()),
            Self::Cancelled => (CANCELED, NONE, "cancelled".to_owned()),
            Self::Preempted(cause) => (ABORTED, NONE, format!("preempted: {cause}")),
            Self::Failed { code, reason, detail } => {
                (ABORTED, *code, format!("{reason}: {detail}"))
            }
        }
    }
}

pub(super) enum Step {
    /// The fields of both actions' feedback in every distribution.
    Feedback(Value),
    End(Ending),
}

pub(super) struct Pursuit {
    progress: Progress,
    frame: String,
    /// When it began, in seconds.
    began: f64,
    /// The last tick that has been looked at. The status of an earlier one is another goal's.
    tick: u64,
    /// Seconds of stops near `place`, counted in ticks so that they pass even if the clock does not
    /// run. They add up, since a way that opens and shuts by turns would otherwise never end the goal.
    stopped_for: f64,
    place: Point,
    was_placed: bool,
    is_recovering: bool,
    recoveries: i16,
}

impl Pursuit {
    /// Gives the goal to the navigator. One that is not valid stops the robot, which would otherwise
    /// carry on with a goal that its sender has replaced.
    pub fn begin(shared: &Shared, Goal { decoded, points }: Goal) -> Result<Self, Ending> {
        let progress = Progress::new(points);
        let state = &mut *shared.state.lock();
        let Ok(Message::Target { stamp, frame, target }) = decoded else {
            state.navigator.cancel();
            let detail = decoded.err().unwrap_or(InputError::EmptyPath.into()).to_string();
            return Err(Ending::Failed { code: INVALID_PATH, reason: "invalid_goal", detail });
        };
        let began = shared.clock.now();
        state.feed.set_target(&mut state.navigator, began, (stamp, frame.clone()), target);
        state.interruption = None;
        Ok(Self {
            progress,
            frame,
            began,
            tick: state.ticks,
            stopped_for: 0.0,
            place: state.navigator.pose().unwrap_or_default().position(),
            was_placed: false,
            is_recovering: false,
            recoveries: 0,
        })
    }

    /// What there is to tell since the last call. A goal that fails is taken from the navigator.
    pub fn step(&mut self, shared: &Shared) -> Option<Step> {
        let mut state = shared.state.lock();
        if let Some(cause) = state.interruption.take() {
            return Some(Step::End(Ending::Preempted(cause)));
        }
        let ticks = state.ticks - std::mem::replace(&mut self.tick, state.ticks);
        if ticks == 0 {
            return None;
        }
        let (params, frame) = (state.navigator.params(), state.feed.target_frame());
        let (top_speed, ros) = (params.robot().max_speed, params.ros());
        self.was_placed |= frame.is_some();
        self.note_recovery(&state.status);
        let position = state.navigator.pose().map_or(self.place, |pose| pose.position());
        if (position - self.place).norm() > HEADWAY {
            (self.place, self.stopped_for) = (position, 0.0);
        }
        match &state.status {
            Status::Arrived => return Some(Step::End(Ending::Arrived)),
            Status::Stopped(reason)
                if !matches!(reason, StopReason::Held | StopReason::Routing) =>
            {
                self.stopped_for += ticks as f64 / params.robot().command_rate;
                // A frame that TF has never had is most likely a mistake, and not worth a long wait.
                let is_unknown_frame = !self.was_placed && state.navigator.pose().is_some();
                if is_unknown_frame && self.stopped_for >= ros.transform_timeout
                    || ros.action_patience > 0.0 && self.stopped_for >= ros.action_patience
                {
                    let code = if frame.is_none() { TF_ERROR } else { error_code(reason) };
                    let (reason, detail) = (reason.code(), shared.topics.describe(&state.status));
                    state.navigator.cancel();
                    return Some(Step::End(Ending::Failed { code, reason, detail }));
                }
            }
            _ => {}
        }
        let (robot, speed) = (frame?.inverse().compose(&state.navigator.pose()?), state.speed);
        let unnamed = state.feed.odometry_frame().filter(|_| self.frame.is_empty());
        let header = header(shared.clock.now(), unnamed.unwrap_or(&self.frame));
        drop(state);
        Some(Step::Feedback(self.feedback(header, shared.clock.now(), robot, [speed, top_speed])))
    }

    /// Backing off and then looking round is one recovery.
    fn note_recovery(&mut self, status: &Status) {
        if let Status::Moving(activity) = status {
            let is_recovering = matches!(activity, Activity::BackingOff | Activity::LookingAgain);
            let was_recovering = std::mem::replace(&mut self.is_recovering, is_recovering);
            self.recoveries =
                self.recoveries.saturating_add((is_recovering && !was_recovering).into());
        }
    }

    /// `robot` is in the goal's frame, and the speeds are in m/s.
    fn feedback(
        &mut self,
        header: r2r::std_msgs::msg::Header,
        now: f64,
        robot: Pose,
        [speed, top_speed]: [f64; 2],
    ) -> Value {
        let place = self.progress.locate(robot);
        let pose = json!({"header": header, "pose": messages::pose(robot)});
        json!({
            "current_pose": pose,
            "navigation_time": duration(now - self.began),
            "estimated_time_remaining": duration(place.left / top_speed),
            "number_of_recoveries": self.recoveries,
            "distance_remaining": place.left,
            "distance_to_goal": place.left,
            "speed": speed,
            // The rest are Lyrical's.
            "position_tracking_error": place.offset,
            "heading_tracking_error": place.heading_error,
            "tracking_feedback": {
                "header": header,
                "position_tracking_error": place.offset,
                "heading_tracking_error": place.heading_error,
                "current_path_index": place.index,
                "robot_pose": pose,
                "distance_to_goal": place.to_end,
                "speed": speed,
                "remaining_path_length": place.left,
            },
        })
    }
}

fn error_code(reason: &StopReason) -> u16 {
    match reason {
        StopReason::Missing(Input::Odometry) | StopReason::Stale(Input::Odometry, _) => TF_ERROR,
        StopReason::TargetLost => INVALID_PATH,
        StopReason::NoProgress | StopReason::Wedged => FAILED_TO_MAKE_PROGRESS,
        _ => NO_VALID_CONTROL,
    }
}

/// A `builtin_interfaces/Duration`, which holds no more than 68 years.
fn duration(seconds: f64) -> Value {
    let duration = Duration::try_from_secs_f64(seconds.min(i32::MAX.into())).unwrap_or_default();
    json!({"sec": duration.as_secs(), "nanosec": duration.subsec_nanos()})
}
