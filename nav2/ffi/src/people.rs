//! People's messages, placed with the transform at their own stamp.

use brne_navigator::Navigator;
use brne_wire::{
    Dropped, Kind, Message, POSE_SLACK, People, Placement, Waiting, Warnings, clock_fault,
};

use crate::failure::{Code, Failure, Result};
use crate::host::Surroundings;

/// s. Stamps this close are one instant: an `f64` of epoch seconds does not hold nanoseconds.
const SAME_INSTANT: f64 = 1e-6;

/// The decoder of `type_name`, if it is one that carries people.
pub(crate) fn people_kind(type_name: &str) -> Option<Kind> {
    Kind::of(type_name).filter(|kind| Kind::PEOPLE.contains(kind))
}

#[derive(Debug, Default)]
pub(crate) struct PeopleInput {
    pub topic: String,
    /// Why the last message, or the topic itself, was of no use.
    pub problem: Option<Failure>,
    waiting: Waiting<People>,
    warnings: Warnings,
}

impl PeopleInput {
    pub fn receive(&mut self, around: &Surroundings, now: f64, type_name: &str, cdr: &[u8]) {
        let refusal = match people_kind(type_name).map(|kind| kind.decode(cdr)) {
            Some(Ok(Message::People(people))) => {
                return self.waiting.push(now, people.stamped(now));
            }
            Some(Err(refusal)) => refusal.to_string(),
            _ => format!("{type_name} does not carry people"),
        };
        let message = format!("a message on {} was refused: {refusal}", self.topic);
        self.complain(around, now, Code::NoValidControl.because(message));
    }

    /// Hands over, in order, the frames whose transform has come or that have waited long enough.
    pub fn release(&mut self, around: &Surroundings, navigator: &mut Navigator, now: f64) {
        let has_pose = |people: &People| {
            around
                .locate_since(people.frame(), people.stamp().unwrap_or(now) - SAME_INSTANT)
                .is_ok()
        };
        while let Some((received, people)) = self.waiting.pop(now, has_pose) {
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
        let frame = people.place(received, &placement, params, &mut Dropped::default());
        navigator
            .observe_people(now, &frame)
            .map_err(|error| Code::NoValidControl.because(explain(error.to_string())))
    }

    pub fn complain(&mut self, around: &Surroundings, now: f64, problem: Failure) {
        self.warnings.raise(now, "people", &problem.message);
        self.warnings.take().iter().for_each(|warning| around.host.warn(warning));
        self.problem = Some(problem);
    }
}

fn place(around: &Surroundings, frame: &str, stamp: f64, timeout: f64) -> Result<Placement> {
    let is_sensor = around.is_on_robot(frame);
    let slack = if is_sensor { POSE_SLACK } else { timeout };
    let mut pose = around.locate_since(frame, stamp - slack)?;
    if !pose.is_static() && pose.stamp > stamp + SAME_INSTANT {
        pose = around.locate(frame, stamp)?;
    }
    Placement::new(pose.translation, pose.rotation, is_sensor)
        .ok_or_else(|| Code::TfError.because(format!("the transform of '{frame}' is not a pose")))
}
