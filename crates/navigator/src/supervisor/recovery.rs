//! What the robot does when it gets no further: it backs off, looks round and tries again, and in the
//! end gives up.

use std::f64::consts::TAU;

use crate::geometry::{Point, wrap_angle};
use crate::perception::Track;
use crate::snapshot::Snapshot;

/// s for which the way must be shut, and for which the robot must get nowhere, before it acts.
const SHUT_PATIENCE: f64 = 2.0;
const PATIENCE: f64 = 6.0;
/// m from one place within which the robot has got nowhere, and beyond which it has got away.
const NOWHERE: f64 = 0.3;
const AWAY: f64 = 1.5;
/// Tries in one place.
const TRIES: u32 = 3;
/// Gaps that are remembered.
const MOST_WEDGES: usize = 8;
/// m that it backs off, and how near to the place it aims for is near enough.
const BACK_OFF: f64 = 0.8;
const BACKED_OFF: f64 = 0.3;
/// s after which each step is left undone. Backing off may take a turn on the spot first.
const STEP_TIME: f64 = 12.0;
/// m from the robot's edge within which a wall may be what holds it, and from its centre within which
/// a person may be.
const WALL_RANGE: f64 = 0.15;
const PERSON_RANGE: f64 = 2.5;
/// m, body to body, that a turn on the spot must leave to someone who cannot be seen.
const TURNING_GAP: f64 = 0.1;

/// What the navigator is to do in place of following its plan to the target.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Step {
    #[default]
    CarryOn,
    /// Drive to this place.
    BackOff(Point),
    /// Turn on the spot, with so many radians to go.
    LookRound(f64),
    /// Wait for the track with this id, which has vanished, until a plan leads somewhere.
    WaitFor(u64),
    GiveUp,
}

/// How the newest plan stands.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Outlook {
    Open,
    /// Walls or obstacles leave no way.
    Shut,
    /// There is no plan for some other reason.
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
enum Trouble {
    Shut,
    Wedged,
    /// Someone vanished at a place that is too near to be seen.
    Vanished(Track),
}

#[derive(Debug, Default)]
pub(crate) struct Recovery {
    step: Step,
    /// s spent on this step, with the way shut, and in one place.
    in_step: f64,
    shut_for: f64,
    still_for: f64,
    place: Point,
    last_yaw: f64,
    /// The tries so far, and where the first was.
    tries: u32,
    trouble_place: Point,
    /// Whether the way has stayed shut since the last try, so that another would show nothing new.
    is_still_shut: bool,
    wedged_at: Vec<Point>,
}

impl Recovery {
    pub fn step(&self) -> Step {
        self.step
    }

    /// The gaps that the robot has failed to get through, which routes avoid.
    pub fn wedged_at(&self) -> &[Point] {
        &self.wedged_at
    }

    /// Moves on by one command of `period` seconds.
    pub fn update(&mut self, snapshot: &Snapshot, outlook: Outlook, period: f64) {
        let robot = snapshot.pose.position();
        let turned = wrap_angle(
            snapshot.pose.yaw - std::mem::replace(&mut self.last_yaw, snapshot.pose.yaw),
        );
        let has_moved = (robot - self.place).norm() > NOWHERE;
        if has_moved {
            (self.place, self.still_for) = (robot, 0.0);
        }
        if self.step == Step::CarryOn && (robot - self.trouble_place).norm() > AWAY + BACK_OFF {
            self.tries = 0;
        }
        self.in_step += period;
        let is_late = self.in_step > STEP_TIME;
        let next = match self.step {
            Step::CarryOn => self.watch(snapshot, outlook, period),
            Step::BackOff(to)
                if is_late || outlook == Outlook::Shut || (to - robot).norm() < BACKED_OFF =>
            {
                look_round(snapshot).filter(|_| self.shut_for > 0.0).unwrap_or_default()
            }
            Step::LookRound(left) if is_late || left <= 0.0 || outlook == Outlook::Open => {
                Step::CarryOn
            }
            Step::LookRound(left) => Step::LookRound(left - turned),
            Step::WaitFor(id) if snapshot.vanished(id).is_none() => Step::CarryOn,
            Step::WaitFor(_) | Step::GiveUp if has_moved => Step::CarryOn,
            step => step,
        };
        if std::mem::discriminant(&next) != std::mem::discriminant(&self.step) {
            (self.in_step, self.still_for) = (0.0, 0.0);
            if next == Step::CarryOn {
                self.shut_for = 0.0;
            }
        }
        self.step = next;
    }

    fn watch(&mut self, snapshot: &Snapshot, outlook: Outlook, period: f64) -> Step {
        self.shut_for = if outlook == Outlook::Shut { self.shut_for + period } else { 0.0 };
        self.is_still_shut &= outlook != Outlook::Open;
        let held_by = match outlook {
            Outlook::Unknown => None,
            // A way that is shut for good is no wedge, but one that opens and shuts by turns is.
            _ if self.shut_for > SHUT_PATIENCE => None,
            _ => what_holds(snapshot),
        };
        self.still_for = if held_by.is_some() { self.still_for + period } else { 0.0 };
        let trouble = match held_by {
            _ if self.shut_for > SHUT_PATIENCE => Trouble::Shut,
            Some(trouble) if self.still_for > PATIENCE => trouble,
            _ => return Step::CarryOn,
        };
        if self.tries >= TRIES || self.is_still_shut {
            return match trouble {
                // A shut way has its own reason, and ends by itself.
                Trouble::Shut => Step::CarryOn,
                Trouble::Wedged => Step::GiveUp,
                Trouble::Vanished(person) => Step::WaitFor(person.id),
            };
        }
        let Some(step) = first_step(snapshot, trouble) else { return Step::CarryOn };
        if self.tries == 0 {
            self.trouble_place = snapshot.pose.position();
        }
        self.tries += 1;
        self.is_still_shut = trouble == Trouble::Shut;
        let is_cramped = trouble == Trouble::Shut && snapshot.is_cramped(snapshot.pose.position());
        if trouble == Trouble::Wedged || is_cramped {
            self.wedged_at.insert(
                0,
                snapshot.pose.position() + snapshot.pose.heading() * snapshot.footprint.reach(),
            );
            self.wedged_at.truncate(MOST_WEDGES);
        }
        step
    }
}

/// What may be keeping a robot that has a plan from getting anywhere. Waiting for people who can be
/// seen is no trouble.
fn what_holds(snapshot: &Snapshot) -> Option<Trouble> {
    let (robot, heading) = (snapshot.pose.position(), snapshot.pose.heading());
    let distance = |person: &&Track| (person.position - robot).norm();
    let near = snapshot.people.iter().filter(|person| distance(person) < PERSON_RANGE);
    match near.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
        Some(person) if person.has_vanished && distance(&person) < snapshot.near_zone() => {
            Some(Trouble::Vanished(*person))
        }
        Some(_) => None,
        None => (snapshot.footprint.gap(&snapshot.walls, robot, heading, WALL_RANGE) < WALL_RANGE)
            .then_some(Trouble::Wedged),
    }
}

/// `None` if nothing that the robot can do would help.
fn first_step(snapshot: &Snapshot, trouble: Trouble) -> Option<Step> {
    let robot = snapshot.pose.position();
    let back_off = |from: Point, distance: f64| {
        let mut way_in = snapshot.visibility.way_in.places();
        let straight_back = || robot - snapshot.pose.heading() * (distance - (robot - from).norm());
        Step::BackOff(
            way_in.find(|place| (place - from).norm() >= distance).unwrap_or_else(straight_back),
        )
    };
    match trouble {
        // Turning round would sweep through their place.
        Trouble::Vanished(person)
            if !snapshot.footprint.is_disc()
                && (person.position - robot).norm()
                    < snapshot.footprint.reach() + person.radius + TURNING_GAP =>
        {
            Some(Step::WaitFor(person.id))
        }
        Trouble::Vanished(person) => {
            Some(back_off(person.position, snapshot.near_zone() + BACKED_OFF))
        }
        Trouble::Wedged => Some(back_off(robot, BACK_OFF)),
        // A map's walls look the same from anywhere.
        Trouble::Shut
            if snapshot.limits.can_reverse()
                && (snapshot.walls.has_obstacles() || snapshot.is_cramped(robot)) =>
        {
            Some(back_off(robot, BACK_OFF))
        }
        Trouble::Shut => look_round(snapshot),
    }
}

/// An obstacle is cleared only by being seen through, so one that is out of view may have gone.
fn look_round(snapshot: &Snapshot) -> Option<Step> {
    let may_help = snapshot.walls.has_obstacles() && !snapshot.sees_all_round();
    (may_help && snapshot.can_turn(TAU)).then_some(Step::LookRound(TAU))
}
