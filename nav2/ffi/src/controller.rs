//! Nav2's calls, turned into the navigator's.

use brne_navigator::{
    Input, Lockstep, Params, Point, SpeedLimit, Status, StopReason, Target, Twist,
};
use brne_wire::encode::{self, Scene};
use brne_wire::{Problem, Sensors};

use crate::cycle::Cycle;
use crate::failure::{Code, Failure, Result};
use crate::footprint::Footprint;
use crate::host::{Environment, Output, ParentLookup, frame_name};
use crate::parameters::{self, Change};
use crate::topics::Topics;

const SEED: u64 = 0;
/// Seconds without a cycle after which the robot is taken to have been stopped. Humble does not say
/// when a task ends, and no distribution says when another controller takes it over.
const MAX_CYCLE_GAP: f64 = 0.5;

pub(crate) struct Controller {
    environment: Environment,
    robot: Lockstep,
    sensors: Sensors,
    topics: Topics,
    speed_limit: SpeedLimit,
    footprint: Footprint,
    /// `robot.max_side_speed` as the user set it. The navigator has 0 while the caller takes none.
    max_side_speed: f64,
    route: Option<Route>,
    /// When the last cycle was, while this controller is driving.
    last_cycle: Option<f64>,
    status: Status,
}

struct Route {
    frame: String,
    points: Vec<Point>,
    yaw: f64,
    /// Whether the navigator has yet to be given it.
    is_new: bool,
}

impl Route {
    fn end(&self) -> &[Point] {
        &self.points[self.points.len() - 1..]
    }
}

fn invalid_path(cause: impl ToString) -> Failure {
    Code::InvalidPath.because(cause)
}

fn start(params: Params) -> Result<Lockstep> {
    Lockstep::new(params, SEED).map_err(|error| Code::Failed.because(error))
}

impl Controller {
    pub fn new(environment: Environment) -> Result<Self> {
        Ok(Self {
            environment,
            robot: start(Params::default())?,
            sensors: Sensors::default(),
            topics: Topics::default(),
            speed_limit: SpeedLimit::None,
            footprint: Footprint::default(),
            max_side_speed: 0.0,
            route: None,
            last_cycle: None,
            status: Status::Idle,
        })
    }

    /// Drops whatever a panic may have left half changed. The user's settings stay.
    pub fn recover(&mut self, cause: &str) -> Result {
        self.robot = start(self.robot.navigator.params().clone())?;
        (self.route, self.last_cycle, self.sensors) = (None, None, Sensors::default());
        self.status = stopped(cause);
        self.set_speed_limit(self.speed_limit)
    }

    /// The parameters as the user set them, or else with no sideways motion.
    fn params(&self, may_sidestep: bool) -> Result<Params> {
        let mut params = self.robot.navigator.params().clone();
        let speed = if may_sidestep { self.max_side_speed } else { 0.0 };
        params.set("robot.max_side_speed", speed).map_err(|error| Code::Failed.because(error))?;
        Ok(params)
    }

    pub fn check_parameters(&self, changes: Vec<Change>) -> Result {
        parameters::changed(self.params(true)?, changes).map(drop)
    }

    pub fn set_parameters(&mut self, changes: Vec<Change>) -> Result {
        let (params, warnings) = parameters::changed(self.params(true)?, changes)?;
        warnings.iter().for_each(|warning| self.environment.host.warn(warning));
        self.max_side_speed = params.robot().max_side_speed;
        self.robot.navigator.set_params(params).map_err(|error| Code::Failed.because(error))
    }

    pub fn set_footprint(&mut self, corners: &[[f64; 2]]) -> Result {
        let mut params = self.robot.navigator.params().clone();
        if let Some(warning) = self.footprint.set(&mut params, corners)? {
            self.environment.host.warn(&warning);
        }
        self.robot.navigator.set_params(params).map_err(|error| Code::Failed.because(error))
    }

    pub fn set_speed_limit(&mut self, limit: SpeedLimit) -> Result {
        self.robot.navigator.set_speed_limit(limit).map_err(|error| Code::Failed.because(error))?;
        self.speed_limit = limit;
        Ok(())
    }

    pub fn note_restraint(&mut self) {
        self.robot.navigator.note_restraint();
    }

    pub fn set_parent_lookup(&mut self, lookup: ParentLookup) {
        self.environment.parent_lookup = Some(lookup);
    }

    pub fn set_people_topic(&mut self, topic: &str, problem: &str) {
        let old = std::mem::replace(&mut self.topics.people, topic.to_owned());
        if !self.topics.contains(&old) {
            self.sensors.remove(&mut self.robot.navigator, &old);
        }
        self.note_problem(topic, problem);
    }

    pub fn add_topic(&mut self, topic: &str, input: Input, problem: &str) {
        self.topics.listed.insert(topic.to_owned(), input);
        self.note_problem(topic, problem);
    }

    pub fn remove_topic(&mut self, topic: &str) {
        if self.topics.people == topic {
            self.topics.people.clear();
        }
        self.topics.listed.remove(topic);
        self.sensors.remove(&mut self.robot.navigator, topic);
    }

    fn note_problem(&mut self, topic: &str, problem: &str) {
        let problem = (!problem.is_empty()).then(|| problem.to_owned());
        self.sensors.set_unreadable(self.environment.host.now(), topic, problem);
        self.log_warnings();
    }

    pub fn observe_people(&mut self, type_name: &str, cdr: &[u8]) {
        self.observe(&self.topics.people.clone(), type_name, cdr);
    }

    /// People are tracked between tasks too, so that their velocities are known when one starts.
    pub fn observe(&mut self, topic: &str, type_name: &str, cdr: &[u8]) {
        // A message that was under way when its topic was removed would start a watchdog on it.
        if !self.topics.contains(topic) {
            return;
        }
        let (now, tf) = (self.environment.host.now(), self.environment.tf());
        let navigator = &mut self.robot.navigator;
        if let Ok((stamp, pose)) = tf.robot_pose() {
            // A pose that is refused here is refused again, and reported, by the next cycle.
            let _ = navigator.observe_pose(now, stamp.unwrap_or(0.0), pose);
        }
        self.sensors.receive_bytes(navigator.params(), now, topic, type_name, cdr);
        self.sensors.update(navigator, &tf, now);
        self.log_warnings();
    }

    fn log_warnings(&mut self) {
        self.sensors.take_warnings().iter().for_each(|it| self.environment.host.warn(it));
    }

    pub fn set_path(&mut self, frame: &str, points: Vec<Point>, yaw: f64) -> Result {
        self.route = None;
        Target::path(&points, Some(yaw)).map_err(invalid_path)?;
        if frame.is_empty() {
            return Err(invalid_path("the path has no frame_id"));
        }
        self.route = Some(Route { frame: frame_name(frame), points, yaw, is_new: true });
        Ok(())
    }

    /// Stops for a reason that the navigator does not know of.
    pub fn fail(&mut self, failure: Failure) -> Failure {
        let now = self.environment.host.now();
        self.publish_status(now, stopped(&failure.message));
        self.come_to_rest(now);
        failure
    }

    /// The twist, and the m/s to the left that go with it.
    pub fn command(&mut self, cycle: Cycle, may_sidestep: bool) -> Result<(Twist, f64)> {
        let now = self.environment.host.now();
        self.notice_interruption(now);
        let prepared = self.prepare(now, cycle, may_sidestep);
        self.log_warnings();
        if let Err(failure) = prepared {
            return Err(self.fail(failure));
        }
        self.last_cycle = Some(now);
        let output = self.robot.tick(now);
        // The server gives up its goal at the first TF error, so a sensor's problem is no fault by
        // itself. It is given as the reason once the navigator has stopped for lack of data.
        let (status, code) = match output.status {
            Status::Stopped(reason) => match self.problem_behind(&reason) {
                Some(problem) => (stopped(&problem.to_string()), Some(Code::of_problem(problem))),
                None => (Status::Stopped(reason.clone()), Code::of(&reason)),
            },
            status => (status, None),
        };
        self.publish_status(now, status);
        let command = (output.command, output.side_speed);
        code.map_or(Ok(command), |code| Err(code.because(self.describe(&self.status))))
    }

    /// What is wrong with the topic for lack of whose data the navigator has stopped, if known.
    fn problem_behind(&self, reason: &StopReason) -> Option<&Problem> {
        let topics = match reason {
            StopReason::Missing(input) | StopReason::Stale(input, _) => self.lacking(*input),
            StopReason::Silent { name, .. } => vec![name.as_str()],
            // The only fault that this driver reports is a listed topic that has not been heard.
            StopReason::Fault(_) => {
                let listed = self.topics.listed.keys().map(String::as_str);
                listed.filter(|topic| !self.sensors.is_heard(topic)).collect()
            }
            _ => return None,
        };
        topics.into_iter().find_map(|topic| self.sensors.problem(topic))
    }

    /// The topics to blame if `input` is missing or stale: those that it has come on, or else all.
    fn lacking(&self, input: Input) -> Vec<&str> {
        let mut topics = self.topics.of(input);
        if topics.iter().any(|topic| self.sensors.is_heard(topic)) {
            topics.retain(|topic| self.sensors.is_heard(topic));
        }
        topics
    }

    /// Gives the navigator everything that it needs for this cycle.
    fn prepare(&mut self, now: f64, cycle: Cycle, may_sidestep: bool) -> Result {
        let params = self.params(may_sidestep)?;
        let navigator = &mut self.robot.navigator;
        let route =
            self.route.as_mut().ok_or_else(|| invalid_path("there is no path to follow"))?;
        let params = cycle.settings.applied_to(params)?;
        let oldest = now - params.ros().transform_timeout;
        navigator.set_params(params).map_err(|error| Code::Failed.because(error))?;
        let tf_error = |error| Code::TfError.because(error);
        navigator.observe_pose(now, cycle.stamp, cycle.pose).map_err(tf_error)?;
        let tf = self.environment.tf();
        self.sensors.update(navigator, &tf, now);
        navigator.set_map(Some(cycle.costmap));
        self.sensors.report_unheard(navigator, now, self.topics.listed.keys());

        let frame = (tf.newest_pose(&route.frame, oldest))
            .map_err(|cause| Code::TfError.because(format!("cannot place the path: {cause}")))?;
        let points = if std::mem::take(&mut route.is_new) || navigator.target().is_none() {
            &route.points
        } else if self.status == Status::Arrived {
            // Nav2 has not ended the task yet and the robot may drift, so the path's end stays a goal.
            route.end()
        } else {
            return navigator.place_target(frame).map_err(tf_error);
        };
        let yaw = cycle.settings.wants_heading().then_some(route.yaw);
        let target = Target::path(points, yaw).map_err(invalid_path)?;
        navigator.set_target(target.in_frame(frame).map_err(tf_error)?);
        Ok(())
    }

    pub fn end_task(&mut self) {
        self.come_to_rest(self.environment.host.now());
        self.route = None;
    }

    fn notice_interruption(&mut self, now: f64) {
        if self.last_cycle.is_some_and(|last| now - last > MAX_CYCLE_GAP) {
            self.come_to_rest(now);
        }
    }

    /// Brings the navigator to rest. If a failure ended the task, the status keeps its reason.
    fn come_to_rest(&mut self, now: f64) {
        if self.last_cycle.take().is_none() {
            return;
        }
        let is_at_goal = self.is_at_goal();
        self.robot.navigator.cancel();
        // The navigator ramps from its last command, so it has to see this zero.
        let idle = self.robot.navigator.command(now).status;
        if !matches!(&self.status, Status::Stopped(reason) if Code::of(reason).is_some()) {
            self.publish_status(now, if is_at_goal { Status::Arrived } else { idle });
        }
    }

    /// The server does not say why a task ended, and its goal checker may end one before the navigator
    /// reports an arrival.
    fn is_at_goal(&self) -> bool {
        let navigator = &self.robot.navigator;
        let (Some(target), Ok((_, robot))) =
            (navigator.target(), self.environment.tf().robot_pose())
        else {
            return false;
        };
        (target.position() - robot.position()).norm() <= navigator.params().goal().tolerance
    }

    pub fn report(&mut self) {
        let now = self.environment.host.now();
        self.notice_interruption(now);
        if self.last_cycle.is_none() {
            self.publish_status(now, self.status.clone());
        }
        let Environment { host, fixed_frame, .. } = &self.environment;
        let scene = || Scene::of(&self.robot.navigator, now);
        if host.has_subscribers(Output::Markers) {
            host.publish(Output::Markers, &scene().markers(fixed_frame));
        }
        if host.has_subscribers(Output::Plan) {
            host.publish(Output::Plan, &scene().path(fixed_frame));
        }
    }

    fn publish_status(&mut self, now: f64, status: Status) {
        self.environment
            .host
            .publish(Output::Status, &encode::status(now, &status, &self.describe(&status)));
        self.status = status;
    }

    fn describe(&self, status: &Status) -> String {
        let Environment { fixed_frame, base_frame, .. } = &self.environment;
        encode::describe(status, |input| match input {
            Input::Odometry => format!("TF, from '{fixed_frame}' to '{base_frame}'"),
            _ => self.lacking(input).join(" or "),
        })
    }
}

fn stopped(cause: &str) -> Status {
    Status::Stopped(StopReason::Fault(cause.to_owned()))
}
