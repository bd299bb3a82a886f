//! The last check on every command: it must leave a way to brake before a wall or a person in the
//! way. It uses the newest tracks, knows nothing of the game and counts on nobody's cooperation.

use crate::drive::Limits;
use crate::geometry::{Pose, Twist, direction};
use crate::map::Walls;
use crate::params::Params;
use crate::status::Activity;
use crate::tracking::Track;

/// s between checked points of the braking path.
const STEP: f64 = 0.05;
/// m, body to body, that braking must leave to a person.
const PERSON_GAP: f64 = 0.05;
/// m/s. Closing more slowly than this is passing, not running into.
const BRUSHING_SPEED: f64 = 0.02;
/// The robot does not speed up within a stride (m) of someone whose velocity is still this
/// doubtful (m/s).
const STRIDE: f64 = 0.5;
const UNREAD: f64 = 0.7;
/// m. Beyond this a track is too vague for more margin to help.
const MAX_DOUBT: f64 = 0.1;
/// m by which clearance may seem to fall from rounding alone.
const CLEARANCE_ROUNDING: f64 = 0.004;
/// Speeds tried between the plan's and the hardest braking.
const SLOWER_SPEEDS: usize = 4;

/// The least clearance that a robot may have next, given the most that it has had. One that starts
/// too near a wall may move, but only so as not to get nearer.
pub(crate) fn least_clearance(radius: f64, best_so_far: f64) -> f64 {
    radius.min(best_so_far - CLEARANCE_ROUNDING).max(CLEARANCE_ROUNDING)
}

/// The world at the moment when a command sent now takes effect.
pub(crate) struct Guard<'a> {
    pub params: &'a Params,
    pub limits: Limits,
    pub walls: &'a Walls,
    pub people: &'a [Track],
    pub pose: Pose,
    /// The last command, and for how many seconds the next will stand.
    pub twist: Twist,
    pub period: f64,
}

impl Guard<'_> {
    /// The fastest safe command up to `planned`, and what held it back if anything did.
    pub fn restrain(&self, planned: Twist) -> (Twist, Option<Activity>) {
        let Some(hazard) = self.hazard(planned) else { return (planned, None) };
        let at_speed = |v| self.limits.toward(self.twist, Twist { v, ..planned }, self.period);
        let braking = at_speed(0.0);
        let command = (1..SLOWER_SPEEDS)
            .map(|k| at_speed(planned.lerp(braking, k as f64 / SLOWER_SPEEDS as f64).v))
            .find(|&slower| self.hazard(slower).is_none());
        (command.unwrap_or(braking), Some(hazard))
    }

    /// What the robot would run into by holding `command` for a period and then braking.
    fn hazard(&self, command: Twist) -> Option<Activity> {
        let (robot, contact) = (&self.params.robot, self.params.contact_distance());
        let unread = |person: &&Track| {
            let distance = (person.position - self.pose.position()).norm();
            person.velocity_sigma > UNREAD && distance < contact + STRIDE
        };
        if command.v > self.twist.v
            && let Some(person) = self.people.iter().find(unread)
        {
            return Some(Activity::BrakingForPerson(person.id));
        }
        let (mut pose, mut twist, mut time) = (self.pose, command, 0.0);
        let mut best_clearance = self.walls.clearance(pose.position());
        while twist.v > 0.0 {
            pose = pose.advanced(twist, STEP);
            time += STEP;
            let clearance = self.walls.clearance(pose.position());
            if clearance < least_clearance(robot.radius, best_clearance) {
                return Some(Activity::BrakingForWall);
            }
            best_clearance = best_clearance.max(clearance);
            let heading = pose.heading();
            for person in self.people {
                let offset = person.position + person.velocity * time - pose.position();
                let gap = PERSON_GAP + person.position_sigma.min(MAX_DOUBT);
                // Braking does not help with someone beside or behind, so the gap shrinks to the side.
                let (distance, ahead) = (offset.norm(), direction(offset).dot(&heading));
                let closing = twist.v * ahead > BRUSHING_SPEED || distance < robot.radius;
                if closing && distance < contact + gap * ahead {
                    return Some(Activity::BrakingForPerson(person.id));
                }
            }
            if time + 1e-9 >= self.period {
                twist.v -= self.limits.acceleration * STEP;
                let eased = (twist.w.abs() - self.limits.turn_acceleration * STEP).max(0.0);
                twist.w = eased.copysign(twist.w);
            }
        }
        None
    }
}
