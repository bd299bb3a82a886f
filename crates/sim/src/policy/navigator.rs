//! The real navigator as a policy.

use brne_navigator::{Detection, Lockstep, Output, Params, PeopleFrame, Pose, Target};
use brne_report::Tick;

use super::interface::{Decision, Policy};
use crate::base::Command;
use crate::error::Error;
use crate::scene::Scene;
use crate::sensing::Readings;

pub(super) struct Ours {
    robot: Lockstep,
    output: Option<Output>,
}

impl Ours {
    pub fn new(scene: &Scene, params: &Params, seed: u64) -> Result<Self, Error> {
        let mut robot = Lockstep::new(params.clone(), seed)?;
        robot.navigator.set_map(scene.map().cloned());
        robot.navigator.set_target(Target::goal(scene.goal, None)?);
        Ok(Self { robot, output: None })
    }
}

impl Policy for Ours {
    fn decide(&mut self, now: f64, pose: Pose, readings: &Readings) -> Result<Decision, Error> {
        let navigator = &mut self.robot.navigator;
        navigator.observe_pose(now, now, pose)?;
        for frame in &readings.frames {
            let people =
                frame.people.iter().map(|seen| Detection::new(Some(seen.id), seen.position));
            navigator.observe_people(now, &PeopleFrame::new(frame.stamp, people.collect()))?;
        }
        readings.scans.iter().try_for_each(|scan| navigator.observe_scan(now, scan))?;
        readings.clouds.iter().try_for_each(|cloud| navigator.observe_cloud(now, cloud))?;
        let output = self.output.insert(self.robot.tick(now));
        Ok(Decision {
            command: Command::Twist(output.command, output.side_speed),
            status: output.status.name().to_owned(),
            reason: output.status.reason(),
            planned: self.robot.navigator.plan().is_some_and(|plan| plan.stamp() == now),
        })
    }

    fn explain(&self, now: f64) -> Tick {
        let tick = |output| Tick::of(&self.robot.navigator, now, output);
        self.output.as_ref().map(tick).unwrap_or_default()
    }
}
