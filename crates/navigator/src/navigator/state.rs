//! The navigator's state, and the calls that feed it.

use std::sync::Arc;

use crate::geometry::Pose;
use crate::input::{InputError, SpeedLimit, Target, check_pose, check_time};
use crate::limits::CLOCK_SLACK;
use crate::motion::{CommandLog, Footprint};
use crate::params::{ParamError, Params};
use crate::perception::{Arrival, LoadedMap, Map, PoseHistory, Surroundings, Track, Walls};
use crate::placement::Placement;
use crate::planner::Plan;
use crate::route::Mission;
use crate::status::Input;
use crate::supervisor::{Fault, Faults, Jump, OdometryWatch, Recovery, UnseenWatch};

/// s. Targets that follow each other within this time are a stream, as from a global planner.
const STREAM_SPACING: f64 = 1.5;
/// m that a robot may cover between its last pose before a jump of the clock and its first after.
const SAME_PLACE: f64 = 0.75;

/// Observations in, commands out. No call waits or takes long, whatever the planner is doing.
///
/// Every `now` is the driver's one clock, in seconds. When it goes back, as when a bag loops,
/// everything that depends on time is dropped and the target is kept.
#[derive(Debug)]
pub struct Navigator {
    pub(super) params: Arc<Params>,
    pub(super) footprint: Arc<Footprint>,
    pub(super) mission: Option<Mission>,
    pub(super) speed_limit: SpeedLimit,
    pub(super) held: bool,
    pub(super) faults: Faults,
    map: Option<LoadedMap>,
    map_frame: Placement,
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
    pub(super) odometry_watch: OdometryWatch,
    pub(super) odometry_arrival: Option<Arrival>,
    pub(super) surroundings: Surroundings,
    pub(super) commands: CommandLog,
    pub(super) unseen: UnseenWatch,
    pub(super) recovery: Recovery,
    pub(super) plan: Option<Arc<Plan>>,
    /// When the last plan was due.
    pub(super) plan_due: Option<f64>,
    /// When a target last came, unless it has been cancelled.
    target_came: Option<f64>,
    /// Where the robot was when time went back, until it is heard of again.
    pose_before: Option<Pose>,
}

impl Recent {
    /// Whatever stood near the robot still does after the clock has jumped either way, unless the
    /// robot's new `pose` is elsewhere, as when a bag loops.
    pub(super) fn keep_the_near_across_time(&mut self, stamp: f64, pose: Pose, params: &Params) {
        let tracker = &mut self.surroundings.tracker;
        let longest = params.people().memory.max(params.timeouts().odometry);
        if let Some((_, last)) = self.odometry.latest().filter(|(then, _)| stamp - then > longest) {
            tracker.clear();
            self.pose_before = Some(last);
        }
        if let Some(before) = self.pose_before.take() {
            let has_stayed = (pose.position() - before.position()).norm() < SAME_PLACE;
            let shift = has_stayed.then(Pose::default);
            tracker.bring_back(shift, stamp);
            self.surroundings.bring_back_obstacles(shift, (stamp, pose), params);
        }
    }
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
            footprint: Arc::new(Footprint::new(params.robot())),
            params: Arc::new(params),
            mission: None,
            speed_limit: SpeedLimit::None,
            held: false,
            faults: Faults::default(),
            map: None,
            map_frame: Placement::default(),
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
        if !self.footprint.fits(params.robot()) {
            self.footprint = Arc::new(Footprint::new(params.robot()));
        }
        self.params = Arc::new(params);
        if rules_changed {
            let map = self.map.as_ref().map(|loaded| loaded.given().clone());
            self.load_map(map);
        }
        Ok(())
    }

    /// Replaces the target, without a pause: a new plan is due at once, and until it comes the old
    /// one stands. A target that ends where the present one does is the same errand.
    ///
    /// A target that comes more than 1.5 s after the last is deliberate. It makes a robot that has
    /// given up try again, and it is taken to be in the odometry frame as that is now.
    pub fn set_target(&mut self, target: Target) {
        let (robot, now) = (self.pose(), self.recent.now.unwrap_or_default());
        let last = self.recent.target_came.replace(now);
        let is_deliberate = last.is_none_or(|last| now - last > STREAM_SPACING);
        self.recent.odometry_watch.note_target(now, is_deliberate, &self.params);
        if is_deliberate && let Some(mission) = &mut self.mission {
            mission.place(Placement::renew);
        }
        let is_new = match &mut self.mission {
            Some(mission) => mission.retarget(target, robot, self.params.goal().tolerance),
            none => none.replace(Mission::new(target)).is_none(),
        };
        if is_deliberate {
            self.recent.recovery = Recovery::default();
        }
        if is_new {
            self.recent.unseen = UnseenWatch::default();
            self.recent.plan_due = None;
        }
    }

    /// Moves the frame that the target was given in, as localisation corrects it.
    pub fn place_target(&mut self, frame: Pose) -> Result<(), InputError> {
        check_pose("the target's frame", &frame)?;
        if let Some(mission) = &mut self.mission {
            mission.place(|placement| placement.place(frame));
        }
        Ok(())
    }

    /// The goal or path in force.
    pub fn target(&self) -> Option<&Target> {
        self.mission.as_ref().map(|mission| &mission.target)
    }

    /// Drops the target; the next command is zero.
    pub fn cancel(&mut self) {
        (self.mission, self.recent.target_came) = (None, None);
        self.start_afresh();
    }

    /// Replaces the map; `None` is open space. In a [sensed](Map::sensed) map, the marks of the
    /// people tracked now are told from walls.
    pub fn set_map(&mut self, map: Option<Map>) {
        self.map_frame.renew();
        self.load_map(map);
    }

    fn load_map(&mut self, map: Option<Map>) {
        let tracks = self.tracks(self.recent.now.unwrap_or_default());
        let (before, frame) = (self.map.take(), self.map_frame.pose());
        self.map =
            map.map(|map| LoadedMap::new(map, before.as_ref(), frame, &tracks, &self.params));
    }

    /// Sets the pose of the map's frame in the odometry frame, for this map and later ones.
    pub fn place_map(&mut self, frame: Pose) -> Result<(), InputError> {
        check_pose("the map's frame", &frame)?;
        self.map_frame.place(frame);
        Ok(())
    }

    /// Caps the speed until the next call, through new targets and parameter changes.
    pub fn set_speed_limit(&mut self, limit: SpeedLimit) -> Result<(), InputError> {
        limit.check()?;
        self.speed_limit = limit;
        Ok(())
    }

    /// The latching stop. While it is on the robot stands, whatever targets come.
    ///
    /// Switching it off, even when it is not on, is the operator's word that the robot may go on: it
    /// tries again if it had given up, and forgets anyone who vanished close by.
    pub fn set_hold(&mut self, held: bool) {
        self.held = held;
        if !held {
            self.recent.odometry_watch.restart();
            self.recent.recovery = Recovery::default();
            self.recent.surroundings.tracker.forget_the_vanished();
        }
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
        let of_map = self.map.as_ref().map(|map| map.walls(self.map_frame.pose()));
        of_map.unwrap_or_default().with_obstacles(self.recent.surroundings.obstacles())
    }

    /// The walls with the marks of people left in, in case one of those marks is a post.
    pub(super) fn everything_solid(&self) -> Walls {
        let of_map = self.map.as_ref().map(|map| map.walls_and_people(self.map_frame.pose()));
        of_map.unwrap_or_default().with_obstacles(self.recent.surroundings.obstacles())
    }

    /// Tells the frames of the target and the map that a pose of this `stamp` has come.
    pub(super) fn note_pose_time(&mut self, stamp: f64) {
        self.map_frame.note_time(stamp);
        if let Some(mission) = &mut self.mission {
            mission.place(|placement| placement.note_time(stamp));
        }
    }

    /// Keeps the target and the map where they are in the world.
    pub(super) fn carry_across(&mut self, jump: Jump) {
        let has_fixed_map = self.map.as_ref().is_some_and(|map| !map.is_sensed());
        // Poses that are used against a map with nothing in between come from a localiser, whose jumps
        // are corrections.
        if has_fixed_map && !self.map_frame.is_localised && !jump.is_restart {
            return;
        }
        if has_fixed_map {
            self.map_frame.carry_across(jump);
        }
        if let Some(mission) = &mut self.mission {
            mission.place(|placement| placement.carry_across(jump));
        }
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
            let pose_before = self.pose().or(self.recent.pose_before);
            self.recent = Recent { surroundings, pose_before, ..Recent::default() };
            self.map_frame.renew();
            self.start_afresh();
        }
        Ok(*self.recent.now.insert(self.recent.now.map_or(now, |before| before.max(now))))
    }

    /// Drops the plan, and any that is still being made.
    pub(super) fn drop_plan(&mut self) {
        self.epoch += 1;
        (self.recent.plan, self.recent.plan_due) = (None, None);
    }

    /// Drops all that depends on where the robot has just been.
    pub(super) fn start_afresh(&mut self) {
        self.drop_plan();
        self.recent.recovery = Recovery::default();
        if let Some(mission) = &mut self.mission {
            mission.lose_place();
        }
    }
}
