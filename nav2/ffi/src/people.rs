//! People's messages, placed with the transform at their own stamp.

use std::collections::VecDeque;

use brne_navigator::Navigator;
use brne_wire::{Dropped, Kind, Message, People, Placement, clock_fault};

use crate::failure::{Code, Failure, Result};
use crate::host::Surroundings;

/// s for which a frame waits for TF to reach its stamp.
const TRANSFORM_WAIT: f64 = 0.2;
/// s by which the newest pose of a camera may then fall short of that stamp.
const CAMERA_SLACK: f64 = 0.15;
/// s. Stamps this close are one instant: an `f64` of epoch seconds does not hold nanoseconds.
const SAME_INSTANT: f64 = 1e-6;
/// Bounds the waiting frames under a flood.
const MAX_WAITING: usize = 64;
/// s between warnings.
const WARNING_PERIOD: f64 = 10.0;

/// The decoder of `type_name`, if it is one that carries people.
pub(crate) fn people_kind(type_name: &str) -> Option<Kind> {
    use Kind::{AuthorsPedestrians, Pedestrians, PeopleMsgs, ZedObjects};
    Kind::of(type_name)
        .filter(|kind| matches!(kind, ZedObjects | Pedestrians | AuthorsPedestrians | PeopleMsgs))
}

#[derive(Debug, Default)]
pub(crate) struct PeopleInput {
    pub topic: String,
    /// Why the last message, or the topic itself, was of no use.
    pub problem: Option<Failure>,
    /// Each with when it came.
    waiting: VecDeque<(f64, People)>,
    warned_at: Option<f64>,
}

impl PeopleInput {
    pub fn receive(&mut self, around: &Surroundings, now: f64, type_name: &str, cdr: &[u8]) {
        let refusal = match people_kind(type_name).map(|kind| kind.decode(cdr)) {
            Some(Ok(Message::People(people))) => return self.waiting.push_back((now, people)),
            Some(Err(refusal)) => refusal.to_string(),
            _ => format!("{type_name} does not carry people"),
        };
        let message = format!("a message on {} was refused: {refusal}", self.topic);
        self.complain(around, now, Code::NoValidControl.because(message));
    }

    /// Hands over, in order, the frames whose transform has come or that have waited long enough.
    pub fn release(&mut self, around: &Surroundings, navigator: &mut Navigator, now: f64) {
        while let Some((received, people)) = self.waiting.pop_front() {
            let stamp = people.stamp().unwrap_or(received);
            let may_wait = (0.0..TRANSFORM_WAIT).contains(&(now - received))
                && self.waiting.len() < MAX_WAITING;
            if may_wait && around.locate_since(people.frame(), stamp - SAME_INSTANT).is_err() {
                return self.waiting.push_front((received, people));
            }
            match self.hand_over(around, navigator, now, received, &people) {
                Ok(()) => self.problem = None,
                Err(problem) => self.complain(around, now, problem),
            }
        }
    }

    fn hand_over(
        &self,
        around: &Surroundings,
        navigator: &mut Navigator,
        now: f64,
        received: f64,
        people: &People,
    ) -> Result {
        let (params, stamp) = (navigator.params(), people.stamp().unwrap_or(received));
        if let Some(fault) = clock_fault(&self.topic, received, stamp, params.timeouts().people) {
            return Err(Code::NoValidControl.because(fault));
        }
        let explain = |cause: String| format!("cannot place the people on {}: {cause}", self.topic);
        let placement = place(around, people.frame(), stamp, params.ros().transform_timeout)
            .map_err(|failure| failure.code.because(explain(failure.message)))?;
        let frame = people.place(received, &placement, params.ros(), &mut Dropped::default());
        navigator
            .observe_people(now, &frame)
            .map_err(|error| Code::NoValidControl.because(explain(error.to_string())))
    }

    pub fn complain(&mut self, around: &Surroundings, now: f64, problem: Failure) {
        if self.warned_at.is_none_or(|last| (now - last).abs() >= WARNING_PERIOD) {
            self.warned_at = Some(now);
            around.host.warn(&problem.message);
        }
        self.problem = Some(problem);
    }
}

fn place(around: &Surroundings, frame: &str, stamp: f64, timeout: f64) -> Result<Placement> {
    let is_sensor = around.is_on_robot(frame);
    let slack = if is_sensor { CAMERA_SLACK } else { timeout };
    let mut pose = around.locate_since(frame, stamp - slack)?;
    if !pose.is_static() && pose.stamp > stamp + SAME_INSTANT {
        pose = around.locate(frame, stamp)?;
    }
    Placement::new(pose.translation, pose.rotation, is_sensor)
        .ok_or_else(|| Code::TfError.because(format!("the transform of '{frame}' is not a pose")))
}
