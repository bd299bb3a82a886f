//! The real navigator as a planner.

use brne_navigator::{Detection, Lockstep, Params, PeopleFrame, Pose, Target};

use super::{Decision, Explanation, Planner, SAMPLES_SHOWN, SampledStrategy, TrackedPerson};
use crate::{Error, Frame, Scene};

pub(super) struct Ours(Lockstep);

impl Ours {
    pub fn new(scene: &Scene, params: &Params, seed: u64) -> Result<Self, Error> {
        let mut robot = Lockstep::new(params.clone(), seed)?;
        robot.navigator.set_map(scene.map().cloned());
        robot.navigator.set_target(Target::goal(scene.goal, None)?);
        Ok(Self(robot))
    }
}

impl Planner for Ours {
    fn decide(&mut self, now: f64, pose: Pose, frames: &[Frame]) -> Result<Decision, Error> {
        let navigator = &mut self.0.navigator;
        navigator.observe_pose(now, now, pose)?;
        for frame in frames {
            let people =
                frame.people.iter().map(|seen| Detection::new(Some(seen.id), seen.position));
            navigator.observe_people(now, &PeopleFrame::new(frame.stamp, people.collect()))?;
        }
        let output = self.0.tick(now);
        Ok(Decision {
            command: output.command.into(),
            status: output.status.name().to_owned(),
            reason: output.status.reason(),
            planned: self.0.navigator.plan().is_some_and(|plan| plan.stamp() == now),
        })
    }

    fn explain(&self, now: f64) -> Explanation {
        let navigator = &self.0.navigator;
        let tracks = navigator.tracks(now).into_iter().map(|track| TrackedPerson {
            id: track.id,
            position: track.position,
            velocity: track.velocity,
            deviation: track.position_sigma,
            unseen_for: track.unseen_for,
            cooperation: track.cooperation,
        });
        let plan = navigator.plan().into_iter();
        let strategies =
            plan.clone().flat_map(|plan| plan.strategies(SAMPLES_SHOWN)).map(|strategy| {
                let samples =
                    strategy.samples.into_iter().map(|sample| (sample.weight, sample.points));
                SampledStrategy { person: strategy.person, samples: samples.collect() }
            });
        Explanation {
            tracks: tracks.collect(),
            plan: plan.flat_map(|plan| plan.poses()).map(Pose::position).collect(),
            strategies: strategies.collect(),
        }
    }
}
