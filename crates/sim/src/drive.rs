//! One run of one policy through one scene.

use std::fmt;

use brne_report::Tick;

use crate::error::Error;
use crate::policy::Policy;
use crate::scene::Scene;
use crate::score::{Differences, End, Score};
use crate::statistics::timed;
use crate::time::{INSTANT, TICK};
use crate::world::World;

/// A finished run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// How it went.
    pub score: Score,
    /// The policy's last status, and its reason.
    last_status: (String, Option<String>),
    /// The speed, acceleration and jerk, from the positions at the control ticks.
    pub(crate) motion: Differences,
    pub(crate) planning_ms: f64,
    pub(crate) cycles_ms: Vec<f64>,
}

impl fmt::Display for Run {
    /// The score, and for a run that timed out, the last status that the policy gave.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.score)?;
        let (status, reason) = &self.last_status;
        if self.score.end == Some(End::TimedOut) {
            write!(f, "; the planner's last status was {status:?}")?;
            reason.iter().try_for_each(|reason| write!(f, ": {reason:?}"))?;
        }
        Ok(())
    }
}

/// Asks `policy` for a command ten times a simulated second until the run ends. The world waits
/// for each answer. The seed is for the sensors. An `observer` is shown every tick.
pub fn drive(
    scene: &Scene,
    policy: &mut dyn Policy,
    seed: u64,
    mut observer: Option<&mut dyn FnMut(&Tick)>,
) -> Result<Run, Error> {
    if !(1e-4..=TICK).contains(&scene.step) {
        return Err(Error::Scene(format!(
            "the step is {} s, but must be from 0.0001 to {TICK}",
            scene.step
        )));
    }
    let mut world = World::new(scene, seed);
    let (mut cycles_ms, mut last_status) = (Vec::new(), Default::default());
    let (mut motion, mut planning_ms, mut next_tick) = (Differences::default(), 0.0, 0.0);
    while world.end().is_none() {
        let (time, pose) = (world.time(), world.pose());
        if time + INSTANT >= next_tick {
            next_tick += TICK;
            motion.add(pose.position(), TICK);
            let readings = world.readings();
            let (decision, milliseconds) = timed(|| policy.decide(time, pose, &readings));
            let decision = decision?;
            planning_ms += milliseconds;
            cycles_ms.extend(decision.planned.then_some(milliseconds));
            world.command(decision.command);
            last_status = (decision.status, decision.reason);
            if let Some(observer) = &mut observer {
                let mut tick = policy.explain(time);
                tick.command = decision.command.twist(pose);
                tick.side_speed = decision.command.side_speed();
                (tick.status, tick.reason) = last_status.clone();
                world.describe(&mut tick);
                observer(&tick);
            }
        }
        world.step();
    }
    Ok(Run { score: world.score().clone(), last_status, motion, planning_ms, cycles_ms })
}
