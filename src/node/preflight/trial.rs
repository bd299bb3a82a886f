//! The dry run: the navigator gets a goal just ahead, and its commands go nowhere. So whatever would
//! stop the node stops this too, whether or not another check has a name for it.

use std::time::{Duration, Instant};

use anyhow::Result;
use brne_navigator::{Activity, Params, Point, Status, StopReason, Target};

use super::Evidence;
use super::finding::Finding;
use crate::node::{Shared, commands};

/// DDS finds publishers one by one, so a robot is ready only once nothing has been wrong for this long.
const SETTLING: Duration = Duration::from_secs(1);

pub(super) struct Trial {
    odometry_topic: String,
    period: Duration,
    ticked: Instant,
    /// When the robot was last refused, or else when the trial began.
    refused: Instant,
    /// The first stop for which the robot, and not what stands round it, is to blame.
    refusal: Option<Status>,
    /// The greatest speed that would have been commanded, in m/s.
    fastest: f64,
}

impl Trial {
    pub fn new(shared: &Shared, odometry_topic: String) -> Result<Self> {
        let navigator = &mut shared.state.lock().navigator;
        let mut params = navigator.params().clone();
        // The robot does not follow these commands, which must not count as being stuck.
        params.set("timeouts.progress", 0.0)?;
        let period = Duration::from_secs_f64(1.0 / params.robot().command_rate);
        navigator.set_params(params)?;
        let (ticked, refused) = (Instant::now(), Instant::now());
        Ok(Self { odometry_topic, period, ticked, refused, refusal: None, fastest: 0.0 })
    }

    /// Takes a command if one is due.
    pub fn tick(&mut self, shared: &Shared) {
        if self.ticked.elapsed() < self.period {
            return;
        }
        self.ticked = Instant::now();
        let state = &mut *shared.state.lock();
        // The goal keeps ahead of a robot that someone moves meanwhile, or whose pose comes late.
        let ahead = Point::new(goal_distance(state.navigator.params()), 0.0);
        let ahead = state.navigator.pose().unwrap_or_default().transform(ahead);
        let has_goal =
            state.navigator.target().is_some_and(|it| (it.position() - ahead).norm() < 0.1);
        if !has_goal && let Ok(goal) = Target::goal(ahead, None) {
            state.navigator.set_target(goal);
        }
        let status = commands::command(shared, state).status;
        self.fastest = self.fastest.max(state.speed);

        let now = shared.clock.now();
        if let Some(survey) = &mut state.survey {
            survey.note_age(&self.odometry_topic, state.navigator.ages(now).odometry);
            for view in state.navigator.sensor_views(now) {
                survey.note_age(&view.source, view.age);
            }
        }
        if is_refusal(&status) {
            self.refused = self.ticked;
            self.refusal.get_or_insert(status);
        }
    }

    pub fn is_ready(&self) -> bool {
        self.ticked.saturating_duration_since(self.refused) >= SETTLING
    }

    /// Forgets what happened while the robot was starting.
    pub fn start_afresh(&mut self, shared: &Shared) {
        (self.refusal, self.fastest) = (None, 0.0);
        shared.state.lock().survey.iter_mut().for_each(|survey| survey.start_afresh());
    }

    pub fn check(&self, Evidence { shared, state, params, .. }: &Evidence) -> Finding {
        let subject = format!("with a goal {} m ahead, the robot would", goal_distance(params));
        // What stops it still says more than what stopped it first.
        let refusal = Some(&state.status).filter(|it| is_refusal(it)).or(self.refusal.as_ref());
        if let Some(status @ Status::Stopped(reason)) = refusal {
            let text = format!("{subject} stop: {}", shared.topics.describe(status));
            return Finding::failed(text, cure(reason));
        }
        if state.planning.plans == 0 {
            return Finding::failed("the planner has made no plan", "lighten the computer's load");
        }
        if self.fastest > 0.0 {
            let milliseconds = 1e3 * state.planning.longest.as_secs_f64();
            return Finding::passed(format!(
                "{subject} set off; the slowest plan took {milliseconds:.0} ms"
            ));
        }
        let cure = match state.status {
            Status::Moving(Activity::BrakingForUnseenSpace) => cure(&StopReason::Unseen),
            _ => {
                "none if something stands there. Else see what the sensors take for an obstacle, \
                  such as the robot's own parts outside robot.footprint"
            }
        };
        Finding::warning(
            format!("{subject} stand: {}", shared.topics.describe(&state.status)),
            cure,
        )
    }
}

/// Metres. A robot that has arrived checks nothing, so the goal lies well outside the tolerance.
fn goal_distance(params: &Params) -> f64 {
    (2.0 * params.goal().tolerance).max(1.0)
}

fn is_refusal(status: &Status) -> bool {
    use StopReason::{Blocked, NoPlan, NoRoute, NoWayBack, Routing, Wedged};
    matches!(status, Status::Stopped(reason)
        if !matches!(reason, NoPlan | Routing | NoRoute | Blocked | NoWayBack | Wedged))
}

fn cure(reason: &StopReason) -> &'static str {
    match reason {
        StopReason::Unseen => {
            "a laser or depth camera must show the floor ahead to be clear. If the laser gives 0 or \
             NaN where it meets nothing, set obstacles.missing_is_clear"
        }
        StopReason::InObstacle | StopReason::InUnknownSpace => {
            "see that the robot is localised, and stands on free cells of the map"
        }
        StopReason::StalePlan(_) => "lighten the computer's load, or raise timeouts.plan",
        StopReason::OdometryJump | StopReason::TargetLost => {
            "see that one node alone publishes the odometry, and that it does not reset"
        }
        StopReason::Unplaced(_) => "keep people a metre clear of the detector, and check again",
        _ => "mend that. If a check above has failed, start there",
    }
}
