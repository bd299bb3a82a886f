//! The last check on every command: it must leave a way to brake before a wall, a person in the
//! way, or space that has not been seen. It uses the newest tracks and obstacles, knows nothing of
//! the game and counts on nobody's cooperation.

use crate::geometry::direction;
use crate::motion::{State, Sweep, Velocity};
use crate::perception::{Track, Walls};
use crate::snapshot::Snapshot;
use crate::status::Activity;

/// s between checked points of the braking path.
const STEP: f64 = 0.05;
/// s over which a closing speed is measured.
const MOMENT: f64 = 1e-3;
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
    pub fn restrain(&self, planned: Velocity) -> (Velocity, Option<Activity>) {
        let Some(hazard) = self.hazard(planned) else { return (planned, None) };
        let Snapshot { footprint, limits, velocity, .. } = self.snapshot;
        let toward = |wanted| limits.toward(*velocity, wanted, self.period);
        let braking = toward(Velocity::turning(planned.w));
        let command = (1..=SLOWER_SPEEDS)
            .map(|k| {
                if k < SLOWER_SPEEDS {
                    toward(planned.lerp(braking, k as f64 / SLOWER_SPEEDS as f64))
                } else {
                    braking
                }
            })
            .find(|&slower| self.hazard(slower).is_none());
        // A disc loses nothing by steering as it brakes. Any other shape may swing into something.
        let last_resort = if footprint.is_disc() { braking } else { toward(Velocity::ZERO) };
        (command.unwrap_or(last_resort), Some(hazard))
    }

    /// What the robot would run into by holding `command` for a period and then braking.
    fn hazard(&self, command: Velocity) -> Option<Activity> {
        let snapshot @ Snapshot { footprint, limits, people, possible_walkers, .. } = self.snapshot;
        if command.speed() > snapshot.velocity.speed()
            && let Some(person) = people.iter().find(|person| self.is_near_and_unknown(person))
        {
            return Some(Activity::BrakingForPerson(person.id));
        }
        let (mut pose, mut velocity, mut time) = (snapshot.pose, command, 0.0);
        let mut sweep = Sweep::new(footprint, self.walls, &snapshot.state(), 0.0, 0.0);
        let may_retrace = snapshot.is_cramped(pose.position());
        while !velocity.is_on_the_spot() || velocity.w != 0.0 && !footprint.is_disc() {
            pose = velocity.carry(pose, STEP);
            time += STEP;
            let state = &State::new(pose, velocity);
            if !sweep.move_to(state, velocity.speed() * STEP) {
                return Some(Activity::BrakingForWall);
            }
            if velocity.v > 0.0 && snapshot.faces_unseen_space(state)
                || snapshot.steps_blindly(state, may_retrace)
            {
                return Some(Activity::BrakingForUnseenSpace);
            }
            if let Some(person) = people.iter().find(|it| self.runs_into(it, state, time)) {
                return Some(if person.has_vanished {
                    Activity::WaitingForUnseenPerson(person.id)
                } else {
                    Activity::BrakingForPerson(person.id)
                });
            }
            if possible_walkers.iter().any(|it| self.runs_into(it, state, time)) {
                return Some(Activity::BrakingForMovement);
            }
            if time + 1e-9 >= self.period {
                velocity = limits.braked(velocity, STEP);
            }
        }
        None
    }

    fn is_near_and_unknown(&self, person: &Track) -> bool {
        let distance = (person.position - self.snapshot.pose.position()).norm();
        person.velocity_sigma > UNKNOWN_VELOCITY
            && distance < self.snapshot.footprint.contact_distance(person) + STRIDE
    }

    /// Whether a robot in `state` in `time` seconds is moving into `person`, who keeps their velocity.
    fn runs_into(&self, person: &Track, state: &State, time: f64) -> bool {
        let Snapshot { footprint, params, .. } = self.snapshot;
        let place = person.position + person.velocity * time;
        let offset = place - state.position;
        // The allowance for a swerve is part of the guarantee that a robot with a range sensor gives.
        let swerve = if self.snapshot.visibility.is_limited() {
            SWERVE * person.velocity.norm() * (time + params.robot().command_delay)
        } else {
            0.0
        };
        let gap = PERSON_GAP + person.position_sigma.min(MAX_DOUBT) + swerve;
        if offset.norm() >= footprint.reach() + person.radius + gap {
            return false;
        }
        let distance_in = |state: &State| footprint.distance(state.position, state.heading, place);
        let distance = distance_in(state);
        // The nearest part of a turning robot may close on someone whom its centre does not.
        let (soon, _) = state.advanced(state.velocity, MOMENT);
        let closing = ((distance - distance_in(&soon)) / MOMENT)
            .max(state.ground_velocity().dot(&direction(offset)));
        // Braking does not help with someone whom the robot is passing, so the gap shrinks to the side.
        let head_on = (closing / state.velocity.speed().max(BRUSHING_SPEED)).min(1.0);
        let is_on_top = distance < 0.0 && person.is_in_sight();
        (closing > BRUSHING_SPEED || is_on_top) && distance < person.radius + gap * head_on
    }
}
