//! The navigator's state, and the calls that feed it.

use std::sync::Arc;

use crate::geometry::Pose;
use crate::input::{InputError, SpeedLimit, Target, check_pose, check_time};
use crate::limits::CLOCK_SLACK;
use crate::motion::CommandLog;
use crate::params::{ParamError, Params};
use crate::perception::{
    Arrival, Clearance, Map, PoseHistory, Surroundings, Track, Walls, without_people,
};
use crate::planner::Plan;
use crate::route::Mission;
use crate::status::Input;
use crate::supervisor::{Fault, Faults, JumpWatch, ProgressWatch, UnseenWatch};

/// Observations in, commands out. No call waits or takes long, whatever the planner is doing.
///
/// Every `now` is the driver's one clock, in seconds. When it goes back, as when a bag loops,
/// everything that depends on time is dropped and the target is kept.
#[derive(Debug)]
pub struct Navigator {
    pub(super) params: Arc<Params>,
    pub(super) mission: Option<Mission>,
    pub(super) speed_limit: SpeedLimit,
    pub(super) held: bool,
    pub(super) faults: Faults,
    map: Option<(Map, Arc<Clearance>)>,
    map_frame: Pose,
    /// Counts the events that make earlier plans invalid.
    pub(super) epoch: u64,
    /// Zeros sent since the robot last had something to do.
    pub(super) idle_zeros: u32,
    pub(super) recent: Recent,
}

/// Everything that depends on time.
#[derive(Debug, Default)]
pub(super) struct Recent {
    pub(super) now: Option<f64>,
    pub(super) odometry: PoseHistory,
    pub(super) jumps: JumpWatch,
    pub(super) odometry_arrival: Option<Arrival>,
    pub(super) surroundings: Surroundings,
    pub(super) commands: CommandLog,
    pub(super) progress: ProgressWatch,
    pub(super) unseen: UnseenWatch,
    pub(super) plan: Option<Arc<Plan>>,
    /// When the last plan was due.
    pub(super) plan_due: Option<f64>,
}

/// The figures, in seconds, that are held against `timeouts.*`; `None` for what has not come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "named as the timeouts are")]
pub struct Ages {
    pub odometry: Option<f64>,
    /// Of the freshest detector.
    pub people: Option<f64>,
    /// Of the freshest scan or cloud.
    pub obstacles: Option<f64>,
    pub plan: Option<f64>,
}

impl Navigator {
    /// Fails if the parameters contradict each other.
    pub fn new(params: Params) -> Result<Self, ParamError> {
        params.validate()?;
        Ok(Self {
            params: Arc::new(params),
            mission: None,
            speed_limit: SpeedLimit::None,
            held: false,
            faults: Faults::default(),
            map: None,
            map_frame: Pose::default(),
            epoch: 0,
            idle_zeros: 0,
            recent: Recent::default(),
        })
    }

    /// The parameters in force.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// Changes the parameters from the next command on, or keeps the old ones and says why.
    pub fn set_params(&mut self, params: Params) -> Result<(), ParamError> {
        params.validate()?;
        let rules_changed = params.map() != self.params.map();
        self.params = Arc::new(params);
        if rules_changed {
            let map = self.map.take().map(|(map, _)| map);
            self.set_map(map);
        }
        Ok(())
    }

    /// Replaces the target, without a pause: a new plan is due at once, and until it comes the old
    /// one stands. A target that ends where the present one does is the same errand.
    pub fn set_target(&mut self, target: Target) {
        let robot = self.pose();
        let new = match &mut self.mission {
            Some(mission) => mission.resume(target, robot, self.params.goal().tolerance),
            None => Some(target),
        };
        if let Some(target) = new {
            self.mission = Some(Mission::new(target));
            self.recent.progress.restart();
            self.recent.unseen = UnseenWatch::default();
            self.recent.plan_due = None;
        }
    }

    /// Moves the frame that the target was given in, as localisation corrects it.
    pub fn place_target(&mut self, frame: Pose) -> Result<(), InputError> {
        check_pose("the target's frame", &frame)?;
        if let Some(mission) = &mut self.mission {
            mission.target.frame = frame;
        }
        Ok(())
    }

    /// The goal or path in force.
    pub fn target(&self) -> Option<&Target> {
        self.mission.as_ref().map(|mission| &mission.target)
    }

    /// Drops the target; the next command is zero.
    pub fn cancel(&mut self) {
        self.mission = None;
        self.start_afresh();
    }

    /// Replaces the map; `None` is open space. In a [sensed](Map::sensed) map, the marks of the
    /// people tracked now are told from walls.
    pub fn set_map(&mut self, map: Option<Map>) {
        self.map = map.map(|map| {
            let tracks = self.tracks(self.recent.now.unwrap_or_default());
            let walls = without_people(&map, self.map_frame, &tracks, self.params.people().radius);
            (map, Arc::new(Clearance::new(walls, self.params.map().unknown_is_free)))
        });
    }

    /// Sets the pose of the map's frame in the odometry frame, for this map and later ones.
    pub fn place_map(&mut self, frame: Pose) -> Result<(), InputError> {
        check_pose("the map's frame", &frame)?;
        self.map_frame = frame;
        Ok(())
    }

    /// Caps the speed until the next call, through new targets and parameter changes.
    pub fn set_speed_limit(&mut self, limit: SpeedLimit) -> Result<(), InputError> {
        limit.check()?;
        self.speed_limit = limit;
        Ok(())
    }

    /// The latching stop. While it is on the robot stands, whatever targets come.
    pub fn set_hold(&mut self, held: bool) {
        self.held = held;
    }

    /// Reports a problem that only the driver can see, such as a missing transform, or with `None`
    /// its end. While any fault stands, a robot with a target stops and gives the message of the
    /// one with the highest priority.
    pub fn report_fault(&mut self, fault: Fault, message: Option<String>) {
        self.faults.report(fault, message);
    }

    /// The same as [`report_fault`](Self::report_fault) with [`Fault::Other`].
    pub fn set_fault(&mut self, source: &'static str, message: Option<String>) {
        self.report_fault(Fault::Other(source), message);
    }

    /// The robot's newest pose.
    pub fn pose(&self) -> Option<Pose> {
        self.recent.odometry.latest().map(|(_, pose)| pose)
    }

    /// Everyone tracked or remembered, as predicted for `time`.
    pub fn tracks(&self, time: f64) -> Vec<Track> {
        self.recent.surroundings.tracker.tracks(time, &self.params)
    }

    /// The plan being followed.
    pub fn plan(&self) -> Option<&Arc<Plan>> {
        self.recent.plan.as_ref()
    }

    /// How old the inputs and the plan are.
    pub fn ages(&self, now: f64) -> Ages {
        Ages {
            odometry: self.recent.odometry_arrival.map(|arrival| arrival.age(now)),
            people: self.recent.surroundings.sources.age(Input::People, now),
            obstacles: self.recent.surroundings.sources.age(Input::Obstacles, now),
            plan: self.recent.plan.as_ref().map(|plan| now - plan.stamp),
        }
    }

    pub(super) fn walls(&self) -> Walls {
        let place =
            |(_, clearance): &(Map, Arc<Clearance>)| Walls::new(clearance.clone(), self.map_frame);
        self.map
            .as_ref()
            .map(place)
            .unwrap_or_default()
            .with_obstacles(self.recent.surroundings.obstacles())
    }

    pub(super) fn has_sensed_map(&self) -> bool {
        self.walls().is_sensed()
    }

    /// Returns the time to use, which only ever goes back by starting over.
    pub(super) fn advance_clock(&mut self, now: f64) -> Result<f64, InputError> {
        check_time("the time", now)?;
        if self.recent.now.is_some_and(|before| before - now > CLOCK_SLACK) {
            let mut surroundings = std::mem::take(&mut self.recent.surroundings);
            surroundings.start_afresh();
            self.recent = Recent { surroundings, ..Recent::default() };
            self.start_afresh();
        }
        Ok(*self.recent.now.insert(self.recent.now.map_or(now, |before| before.max(now))))
    }

    /// Drops the plan, and any that is still being made.
    pub(super) fn start_afresh(&mut self) {
        self.epoch += 1;
        self.recent.plan = None;
        self.recent.plan_due = None;
        if let Some(mission) = &mut self.mission {
            mission.lose_place();
        }
    }
}
