//! The last check on every command: it must leave a way to brake before a wall, a person in the
//! way, or space that has not been seen. It uses the newest tracks and obstacles, knows nothing of
//! the game and counts on nobody's cooperation.

use crate::geometry::{Pose, Twist, direction};
use crate::perception::{Track, Walls};
use crate::snapshot::Snapshot;
use crate::status::Activity;

/// s between checked points of the braking path.
const STEP: f64 = 0.05;
/// m, body to body, that braking must leave to a person.
const PERSON_GAP: f64 = 0.05;
/// m/s. Closing more slowly than this is passing, not running into.
const BRUSHING_SPEED: f64 = 0.02;
/// The robot does not speed up within a stride (m) of someone whose velocity has a standard
/// deviation above this (m/s), as that of a new track has.
const STRIDE: f64 = 0.5;
const UNKNOWN_VELOCITY: f64 = 0.7;
/// m. Beyond this a track is too vague for more margin to help.
const MAX_DOUBT: f64 = 0.1;
/// The share of their speed by which someone's velocity may change while the robot brakes.
const SWERVE: f64 = 0.15;
/// Speeds tried between the plan's and the hardest braking.
const SLOWER_SPEEDS: usize = 4;

pub(crate) struct SafetyCheck<'a> {
    pub snapshot: &'a Snapshot,
    /// In place of the snapshot's, which leave out what is taken for people.
    pub walls: &'a Walls,
    /// s for which the next command will stand.
    pub period: f64,
}

impl SafetyCheck<'_> {
    /// The fastest safe command up to `planned`, and what held it back if anything did.
    pub fn restrain(&self, planned: Twist) -> (Twist, Option<Activity>) {
        let Some(hazard) = self.hazard(planned) else { return (planned, None) };
        let Snapshot { limits, twist, .. } = self.snapshot;
        let at_speed = |v| limits.toward(*twist, Twist { v, ..planned }, self.period);
        let braking = at_speed(0.0);
        let command = (1..SLOWER_SPEEDS)
            .map(|k| at_speed(planned.lerp(braking, k as f64 / SLOWER_SPEEDS as f64).v))
            .find(|&slower| self.hazard(slower).is_none());
        (command.unwrap_or(braking), Some(hazard))
    }

    /// What the robot would run into by holding `command` for a period and then braking.
    fn hazard(&self, command: Twist) -> Option<Activity> {
        let Snapshot { footprint, limits, people, possible_walkers, .. } = self.snapshot;
        if command.v > self.snapshot.twist.v
            && let Some(person) = people.iter().find(|person| self.is_near_and_unknown(person))
        {
            return Some(Activity::BrakingForPerson(person.id));
        }
        let (mut pose, mut twist, mut time) = (self.snapshot.pose, command, 0.0);
        let mut sweep = footprint.sweep(self.walls, pose.position());
        while twist.v > 0.0 {
            pose = pose.advanced(twist, STEP);
            time += STEP;
            if !sweep.step_to(pose.position()) {
                return Some(Activity::BrakingForWall);
            }
            if self.snapshot.faces_unseen_space(pose.position(), pose.heading()) {
                return Some(Activity::BrakingForUnseenSpace);
            }
            if let Some(person) = people.iter().find(|it| self.runs_into(it, pose, twist, time)) {
                return Some(Activity::BrakingForPerson(person.id));
            }
            if possible_walkers.iter().any(|it| self.runs_into(it, pose, twist, time)) {
                return Some(Activity::BrakingForMovement);
            }
            if time + 1e-9 >= self.period {
                twist = limits.braked(twist, STEP);
            }
        }
        None
    }

    fn is_near_and_unknown(&self, person: &Track) -> bool {
        let distance = (person.position - self.snapshot.pose.position()).norm();
        person.velocity_sigma > UNKNOWN_VELOCITY
            && distance < self.snapshot.footprint.contact_distance(person) + STRIDE
    }

    /// m by which `person` may be off their line in `time` seconds. It is part of the guarantee that
    /// a robot with a range sensor gives.
    fn swerve(&self, person: &Track, time: f64) -> f64 {
        if !self.snapshot.visibility.is_limited() {
            return 0.0;
        }
        SWERVE * person.velocity.norm() * (time + self.snapshot.params.robot().command_delay)
    }

    /// Whether a robot at `pose` in `time` seconds is driving into `person`, who keeps their velocity.
    fn runs_into(&self, person: &Track, pose: Pose, twist: Twist, time: f64) -> bool {
        let footprint = &self.snapshot.footprint;
        let offset = person.position + person.velocity * time - pose.position();
        let gap = PERSON_GAP + person.position_sigma.min(MAX_DOUBT) + self.swerve(person, time);
        let (distance, contact) = (offset.norm(), footprint.contact_distance(person));
        if distance >= contact + gap {
            return false;
        }
        // Braking does not help with someone beside or behind, so the gap shrinks to the side.
        let ahead = direction(offset).dot(&pose.heading());
        let closing = twist.v * ahead > BRUSHING_SPEED
            || distance < footprint.radius() && person.is_in_sight();
        closing && distance < contact + gap * ahead
    }
}
