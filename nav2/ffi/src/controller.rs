//! Nav2's calls, turned into the navigator's.

use brne_navigator::{
    Input, Lockstep, Params, Point, SpeedLimit, Status, StopReason, Target, Twist,
};
use brne_wire::encode::{self, Scene, Topics};

use crate::cycle::Cycle;
use crate::failure::{Code, Failure, Result};
use crate::host::{Output, Surroundings};
use crate::parameters::{self, Change};
use crate::people::PeopleInput;

const SEED: u64 = 0;
/// s without a cycle after which the robot is taken to have been stopped. Humble does not say when
/// a task ends, and no distribution says when another controller takes it over.
const LAPSE: f64 = 0.5;

pub(crate) struct Controller {
    around: Surroundings,
    robot: Lockstep,
    people: PeopleInput,
    speed_limit: SpeedLimit,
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
    pub fn new(around: Surroundings) -> Result<Self> {
        Ok(Self {
            around,
            robot: start(Params::default())?,
            people: PeopleInput::default(),
            speed_limit: SpeedLimit::None,
            route: None,
            last_cycle: None,
            status: Status::Idle,
        })
    }

    /// Drops whatever a panic may have left half changed. The user's settings stay.
    pub fn recover(&mut self, cause: &str) -> Result {
        self.robot = start(self.robot.navigator.params().clone())?;
        (self.route, self.last_cycle) = (None, None);
        self.status = Status::Stopped(StopReason::Fault(cause.to_owned()));
        self.set_speed_limit(self.speed_limit)
    }

    pub fn check_parameters(&self, changes: Vec<Change>) -> Result {
        parameters::changed(self.robot.navigator.params().clone(), changes).map(drop)
    }

    pub fn set_parameters(&mut self, changes: Vec<Change>) -> Result {
        let (params, warnings) =
            parameters::changed(self.robot.navigator.params().clone(), changes)?;
        warnings.iter().for_each(|warning| self.around.host.warn(warning));
        self.robot.navigator.set_params(params).map_err(|error| Code::Failed.because(error))
    }

    pub fn set_speed_limit(&mut self, limit: SpeedLimit) -> Result {
        self.robot.navigator.set_speed_limit(limit).map_err(|error| Code::Failed.because(error))?;
        self.speed_limit = limit;
        Ok(())
    }

    pub fn set_people_topic(&mut self, topic: &str, problem: &str) {
        topic.clone_into(&mut self.people.topic);
        self.people.problem = None;
        if !problem.is_empty() {
            let now = self.around.host.now();
            self.people.complain(&self.around, now, Code::NoValidControl.because(problem));
        }
    }

    /// People are tracked between tasks too, so that their velocities are known when one starts.
    pub fn observe_people(&mut self, type_name: &str, cdr: &[u8]) {
        let now = self.around.host.now();
        if let Ok(base) = self.around.locate(&self.around.base_frame, 0.0) {
            // A pose that is refused here is refused again, and reported, by the next cycle.
            let _ = self.robot.navigator.observe_pose(now, base.stamp, base.planar());
        }
        self.people.receive(&self.around, now, type_name, cdr);
        self.people.release(&self.around, &mut self.robot.navigator, now);
    }

    pub fn set_path(&mut self, frame: &str, points: Vec<Point>, yaw: f64) -> Result {
        self.route = None;
        Target::path(&points, Some(yaw)).map_err(invalid_path)?;
        if frame.is_empty() {
            return Err(invalid_path("the path has no frame_id"));
        }
        self.route = Some(Route { frame: frame.to_owned(), points, yaw, is_new: true });
        Ok(())
    }

    /// Stops for a reason that the navigator does not know of.
    pub fn fail(&mut self, failure: Failure) -> Failure {
        let now = self.around.host.now();
        self.announce(now, fault(&failure));
        self.stand_down(now);
        failure
    }

    pub fn command(&mut self, cycle: Cycle) -> Result<Twist> {
        let now = self.around.host.now();
        self.notice_lapse(now);
        if let Err(failure) = self.prepare(now, cycle) {
            return Err(self.fail(failure));
        }
        self.last_cycle = Some(now);
        let output = self.robot.tick(now);
        let (status, code) = match (output.status, &self.people.problem) {
            (
                Status::Stopped(
                    StopReason::Missing(Input::People) | StopReason::Stale(Input::People, _),
                ),
                Some(problem),
            ) => (fault(problem), Some(problem.code)),
            (Status::Stopped(reason), _) => (Status::Stopped(reason.clone()), Code::of(&reason)),
            (status, _) => (status, None),
        };
        self.announce(now, status);
        code.map_or(Ok(output.command), |code| {
            Err(code.because(self.topics().describe(&self.status)))
        })
    }

    /// Gives the navigator everything that it needs for this cycle.
    fn prepare(&mut self, now: f64, cycle: Cycle) -> Result {
        let navigator = &mut self.robot.navigator;
        let route =
            self.route.as_mut().ok_or_else(|| invalid_path("there is no path to follow"))?;
        let params = cycle.settings.applied_to(navigator.params().clone())?;
        let oldest = now - params.ros().transform_timeout;
        navigator.set_params(params).map_err(|error| Code::Failed.because(error))?;
        let tf_error = |error| Code::TfError.because(error);
        navigator.observe_pose(now, cycle.stamp, cycle.pose).map_err(tf_error)?;
        self.people.release(&self.around, navigator, now);
        navigator.set_map(Some(cycle.costmap));

        let frame = self.around.locate_since(&route.frame, oldest).map_err(|failure| {
            failure.code.because(format!("cannot place the path: {}", failure.message))
        })?;
        let points = if std::mem::take(&mut route.is_new) || navigator.target().is_none() {
            &route.points
        } else if self.status == Status::Arrived {
            // The goal checker is not content yet, so the end stays a goal: the robot may drift.
            route.end()
        } else {
            return navigator.place_target(frame.planar()).map_err(tf_error);
        };
        let yaw = cycle.settings.wants_heading().then_some(route.yaw);
        let target = Target::path(points, yaw).map_err(invalid_path)?;
        navigator.set_target(target.in_frame(frame.planar()).map_err(tf_error)?);
        Ok(())
    }

    pub fn end_task(&mut self) {
        self.stand_down(self.around.host.now());
        self.route = None;
    }

    fn notice_lapse(&mut self, now: f64) {
        if self.last_cycle.is_some_and(|last| now - last > LAPSE) {
            self.stand_down(now);
        }
    }

    /// Brings the navigator to rest. The reason for a stop outlives the task that it ended.
    fn stand_down(&mut self, now: f64) {
        if self.last_cycle.take().is_none() {
            return;
        }
        let is_at_goal = self.is_at_goal();
        self.robot.navigator.cancel();
        // The navigator ramps from its last command, so it has to see this zero.
        let idle = self.robot.navigator.command(now).status;
        if !matches!(&self.status, Status::Stopped(reason) if Code::of(reason).is_some()) {
            self.announce(now, if is_at_goal { Status::Arrived } else { idle });
        }
    }

    /// The server does not say why a task ended, and its goal checker is quicker than the navigator.
    fn is_at_goal(&self) -> bool {
        let (around, navigator) = (&self.around, &self.robot.navigator);
        let (Some(target), Ok(base)) = (navigator.target(), around.locate(&around.base_frame, 0.0))
        else {
            return false;
        };
        (target.position() - base.planar().position()).norm() <= navigator.params().goal().tolerance
    }

    pub fn report(&mut self) {
        let now = self.around.host.now();
        self.notice_lapse(now);
        if self.last_cycle.is_none() {
            self.announce(now, self.status.clone());
        }
        let Surroundings { host, fixed_frame, .. } = &self.around;
        let scene = || Scene::of(&self.robot.navigator, now);
        if host.has_subscribers(Output::Markers) {
            host.publish(Output::Markers, &scene().markers(fixed_frame));
        }
        if host.has_subscribers(Output::Plan) {
            host.publish(Output::Plan, &scene().path(fixed_frame));
        }
    }

    fn announce(&mut self, now: f64, status: Status) {
        self.around.host.publish(Output::Status, &encode::status(now, &status, &self.topics()));
        self.status = status;
    }

    fn topics(&self) -> Topics {
        let Surroundings { fixed_frame, base_frame, .. } = &self.around;
        let odometry = format!("TF, from '{fixed_frame}' to '{base_frame}'");
        Topics { odometry, people: self.people.topic.clone() }
    }
}

fn fault(failure: &Failure) -> Status {
    Status::Stopped(StopReason::Fault(failure.message.clone()))
}
