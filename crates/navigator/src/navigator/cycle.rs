//! The control cycle: when to plan, when to stop, and what to command.

use std::sync::Arc;

use super::state::Navigator;
use super::turns::{FACING, face_the_way, final_turn, turn_on_the_spot, watch_for};
use crate::geometry::Pose;
use crate::input::Target;
use crate::motion::{Limits, Velocity};
use crate::planner::{Plan, PlanRequest};
use crate::route::{Errand, Mission, Phase};
use crate::snapshot::Snapshot;
use crate::status::{Activity, Input, Output, Status, StopReason};
use crate::supervisor::{Outlook, SafetyCheck, Step, check_age, check_sources};

/// Zeros sent before falling silent; more than one, in case one is lost.
const ZEROS_BEFORE_SILENCE: u32 = 5;
/// m/s for a base that has no least speed, while it has not been seen to start.
const CRAWL: f64 = 0.15;
/// The share of a period by which a plan may be early, so that jitter does not skip a tick.
const EARLY: f64 = 0.1;

impl Navigator {
    /// The planner's next job, if one is due at `planner.rate`. Ask as often as you like.
    pub fn plan_request(&mut self, now: f64) -> Option<PlanRequest> {
        let now = self.advance_clock(now).ok()?;
        let period = 1.0 / self.params.planner().rate;
        let due = self.recent.plan_due.map_or(now, |last| last + period);
        if now < due - EARLY * period {
            return None;
        }
        let pose = self.pose_to_act_from(now).ok()?;
        let (limits, mission) = (self.limits(), self.mission.as_mut()?);
        if let Some(rejoin) = self.recent.plan.as_ref().and_then(|plan| plan.rejoin) {
            mission.rejoin(pose, rejoin, limits.reach(self.params.planner().horizon));
        }
        mission.update(pose, self.recent.commands.last(), &self.params);
        if mission.phase != Phase::Travelling {
            return None;
        }
        self.recent.plan_due = Some(if now - due < period / 2.0 { due } else { now });
        let errand = match self.recent.recovery.step() {
            Step::BackOff(place) => {
                Errand { target: Target::goal(place, None).ok()?, progress: 0.0 }
            }
            _ => mission.errand(),
        };
        Some(PlanRequest { snapshot: self.snapshot(now, pose), errand })
    }

    /// Takes the planner's answer, unless it was overtaken by events.
    pub fn accept_plan(&mut self, plan: Plan) {
        let newest = self.recent.plan.as_ref().is_none_or(|held| held.stamp <= plan.stamp);
        if plan.epoch == self.epoch && newest {
            for player in &plan.players {
                if let Some(id) = player.person {
                    self.recent.surroundings.tracker.set_cooperation(id, player.cooperation);
                }
            }
            self.recent.plan = Some(Arc::new(plan));
        }
    }

    /// The command to send now. Call it at `robot.command_rate`, and send what it returns.
    pub fn command(&mut self, now: f64) -> Output {
        let (command, status) = match self.advance_clock(now) {
            Ok(now) => {
                let period = self.period(now);
                let (command, status) = self
                    .decide(now, period)
                    .unwrap_or_else(|reason| (Velocity::ZERO, Status::Stopped(reason)));
                self.record(now, period, command);
                (command, status)
            }
            Err(error) => (Velocity::ZERO, Status::Stopped(StopReason::Fault(error.to_string()))),
        };
        let has_nothing_to_do =
            matches!(status, Status::Idle | Status::Arrived | Status::Stopped(StopReason::Held));
        self.idle_zeros = if has_nothing_to_do { self.idle_zeros.saturating_add(1) } else { 0 };
        Output {
            command: command.twist(),
            side_speed: command.side,
            status,
            publish: self.idle_zeros <= ZEROS_BEFORE_SILENCE,
        }
    }

    /// Says that the driver has sent a zero of its own, so that the next command starts from rest.
    pub fn note_stop(&mut self) {
        if let Some(now) = self.recent.now {
            self.recent.commands.push(now, Velocity::ZERO);
        }
    }

    /// Says that something between the navigator and the base, such as a collision monitor, is
    /// holding the commands back. A base that has not followed them is then not taken for stuck.
    #[doc(hidden)]
    pub fn note_restraint(&mut self) {
        self.recent.odometry_watch.excuse(&self.params);
    }

    fn decide(&mut self, now: f64, period: f64) -> Result<(Velocity, Status), StopReason> {
        let checked = self.pose_to_act_from(now);
        let (limits, last) = (self.limits(), self.recent.commands.last());
        let mission = match &mut self.mission {
            _ if self.held => return Err(StopReason::Held),
            None => return Ok((Velocity::ZERO, Status::Idle)),
            Some(mission) if mission.phase == Phase::Arrived => {
                return Ok((Velocity::ZERO, Status::Arrived));
            }
            Some(mission) => mission,
        };
        let pose = checked?;
        mission.update(pose, last, &self.params);
        let (phase, yaw_error, turn_to_the_way) =
            (mission.phase, mission.yaw_error(pose), mission.turn_to_the_way(pose));
        let snapshot = &self.snapshot(now, pose);
        let (wanted, activity) = match phase {
            Phase::Arrived => {
                self.start_afresh();
                return Ok((Velocity::ZERO, Status::Arrived));
            }
            Phase::Turning(_) if yaw_error == 0.0 => (Velocity::ZERO, Activity::Driving),
            Phase::Turning(_) => (final_turn(yaw_error, snapshot)?, Activity::FinalTurn),
            Phase::Travelling => self.travel(snapshot, turn_to_the_way, period)?,
        };
        let check = SafetyCheck { snapshot, walls: &self.everything_solid(), period };
        let (command, braking) = check.restrain(limits.toward(last, wanted, period));
        if phase == Phase::Travelling && self.recent.unseen.is_held(snapshot, command) {
            return Err(StopReason::Unseen);
        }
        Ok((command, Status::Moving(braking.unwrap_or(activity))))
    }

    /// What the robot would do on its way, before the safety check.
    fn travel(
        &mut self,
        snapshot: &Snapshot,
        turn_to_the_way: f64,
        period: f64,
    ) -> Result<(Velocity, Activity), StopReason> {
        let planned = self.follow_plan(snapshot.stamp, period);
        let outlook = match planned {
            Ok(_) => Outlook::Open,
            Err(StopReason::NoRoute | StopReason::Blocked | StopReason::NoWayBack) => Outlook::Shut,
            Err(_) => Outlook::Unknown,
        };
        let is_backing_off = |step| matches!(step, Step::BackOff(_));
        let was_backing_off = is_backing_off(self.recent.recovery.step());
        self.recent.recovery.update(snapshot, outlook, period);
        let step = self.recent.recovery.step();
        // Backing off has plans of its own.
        if is_backing_off(step) != was_backing_off {
            self.drop_plan();
            return Ok((Velocity::ZERO, Activity::BackingOff));
        }
        match step {
            Step::CarryOn if outlook == Outlook::Shut => {
                face_the_way(turn_to_the_way, snapshot).map_or(planned, Ok)
            }
            Step::CarryOn => planned.map(|(wanted, activity)| match activity {
                Activity::WaitingForUnseenPerson(id) => watch_for(id, wanted, snapshot),
                _ => (wanted, activity),
            }),
            Step::WaitFor(id) => planned.map(|(wanted, _)| watch_for(id, wanted, snapshot)),
            Step::BackOff(_) => planned.map(|(wanted, _)| (wanted, Activity::BackingOff)),
            Step::LookRound(left) => {
                Ok((turn_on_the_spot(left + FACING, &snapshot.limits), Activity::LookingAgain))
            }
            Step::GiveUp => Err(StopReason::Wedged),
        }
    }

    /// Says why the robot may not move on `input`, if it is missing or older than its timeout.
    pub fn check_input(&self, input: Input, now: f64) -> Result<(), StopReason> {
        let (params, sources) = (&self.params, &self.recent.surroundings.sources);
        let timeouts = params.timeouts();
        match input {
            Input::Odometry => check_age(input, self.ages(now).odometry, timeouts.odometry),
            Input::People => {
                check_sources(sources, input, params.people().required, now, timeouts.people)
            }
            Input::Obstacles => {
                // A robot that needs no detector must still have something to see with.
                let has_other_eyes = params.people().required
                    || sources.of(Input::People).next().is_some()
                    || self.has_sensed_map();
                let is_required = params.obstacles().required || !has_other_eyes;
                check_sources(sources, input, is_required, now, timeouts.obstacles)
            }
        }
    }

    /// If nothing forbids moving: where the robot will be when a command sent now takes effect.
    fn pose_to_act_from(&self, now: f64) -> Result<Pose, StopReason> {
        if let Some(message) = self.faults.first() {
            return Err(StopReason::Fault(message.to_owned()));
        }
        self.check_input(Input::Odometry, now)?;
        if self.recent.odometry_watch.jumps.is_settling(now) {
            return Err(StopReason::OdometryJump);
        }
        self.check_input(Input::People, now)?;
        self.check_input(Input::Obstacles, now)?;
        let (stamp, pose) =
            self.recent.odometry.latest().ok_or(StopReason::Missing(Input::Odometry))?;
        self.recent.odometry_watch.check(&self.params)?;
        if self.mission.as_ref().is_some_and(Mission::is_lost) {
            return Err(StopReason::TargetLost);
        }
        if let Some(name) = self.recent.surroundings.sources.with_unplaced_stranger() {
            return Err(StopReason::Unplaced(name));
        }
        let limits = self.limits();
        if limits.max_speed < limits.min_speed {
            return Err(StopReason::LimitBelowMinSpeed(limits.max_speed));
        }
        Ok(self.recent.commands.replay(pose, stamp - self.params.robot().command_delay, now))
    }

    fn follow_plan(&self, now: f64, period: f64) -> Result<(Velocity, Activity), StopReason> {
        let plan = self.recent.plan.as_ref().ok_or(StopReason::NoPlan)?;
        if now - plan.stamp > self.params.timeouts().plan {
            return Err(StopReason::StalePlan(now - plan.stamp));
        }
        if let Some(reason) = &plan.failure {
            return Err(reason.clone());
        }
        let mut wanted = plan.velocity_at(now + period);
        let least = self.params.robot().min_speed;
        if wanted.speed() < least {
            // Between a standstill and the least speed there is nothing to ramp through.
            let later = plan.velocity_at(now + period.max(plan.step)).capped(least);
            wanted = Velocity { w: wanted.w, ..later };
        }
        Ok((wanted, plan.activity))
    }

    fn record(&mut self, now: f64, period: f64, command: Velocity) {
        self.recent.commands.push(now, command);
        self.recent.surroundings.note_command(command == Velocity::ZERO, period);
        self.recent.odometry_watch.command(command, period, &self.params);
    }

    /// `pose` is where the robot will be when a command sent `now` takes effect.
    fn snapshot(&self, now: f64, pose: Pose) -> Snapshot {
        let then = now + self.params.robot().command_delay;
        Snapshot {
            stamp: now,
            epoch: self.epoch,
            params: self.params.clone(),
            footprint: self.footprint.clone(),
            limits: self.limits(),
            pose,
            velocity: self.recent.commands.last(),
            people: self.tracks(then),
            possible_walkers: self.recent.surroundings.possible_walkers(then, &self.params),
            walls: self.walls(),
            views: self.recent.surroundings.views(),
            wedged_at: self.recent.recovery.wedged_at().to_vec(),
            visibility: self.recent.surroundings.visibility(),
        }
    }

    /// s for which a command stands: the driver's own tick, up to twice the nominal one.
    fn period(&self, now: f64) -> f64 {
        let nominal = 1.0 / self.params.robot().command_rate;
        self.recent.commands.elapsed(now).map_or(nominal, |elapsed| elapsed.min(2.0 * nominal))
    }

    fn limits(&self) -> Limits {
        let robot = self.params.robot();
        let is_doubtful = self.recent.odometry_watch.is_doubtful(&self.params);
        let most = if is_doubtful { robot.min_speed.max(CRAWL) } else { f64::INFINITY };
        Limits::new(robot, self.speed_limit.apply(robot.max_speed).min(most))
    }
}
