//! One run of one planner through one scene.

use brne_navigator::{Pose, Twist};

use crate::score::Differences;
use crate::statistics::timed;
use crate::world::INSTANT;
use crate::{Decision, Error, Explanation, Frame, Person, Planner, Scene, Score, World};

/// Seconds between commands.
pub(crate) const TICK: f64 = 0.1;

/// A finished run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// How it went.
    pub score: Score,
    /// One for each command, if they were asked for.
    pub ticks: Vec<Tick>,
    /// Of the positions at the ticks.
    pub(crate) motion: Differences,
    pub(crate) planning_ms: f64,
    pub(crate) cycles_ms: Vec<f64>,
}

/// The world and the planner's mind at one command.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tick {
    /// Seconds from the start.
    pub time: f64,
    /// The robot's true pose.
    pub pose: Pose,
    /// The robot's true velocity.
    pub twist: Twist,
    /// Everyone who was really there.
    pub people: Vec<Person>,
    /// The sensor frames that arrived since the last tick.
    pub frames: Vec<Frame>,
    /// What the planner answered.
    pub decision: Decision,
    /// Why.
    pub explanation: Explanation,
}

/// Asks `planner` for a command ten times a simulated second until the run ends. The world waits
/// for each answer. The seed is for the sensor.
pub fn drive(
    scene: &Scene,
    planner: &mut dyn Planner,
    seed: u64,
    keep_ticks: bool,
) -> Result<Run, Error> {
    if !(1e-4..=TICK).contains(&scene.step) {
        return Err(Error::Scene(format!(
            "the step is {} s, but must be from 0.0001 to {TICK}",
            scene.step
        )));
    }
    let mut world = World::new(scene, seed);
    let (mut ticks, mut cycles_ms) = (Vec::new(), Vec::new());
    let (mut motion, mut planning_ms, mut next_tick) = (Differences::default(), 0.0, 0.0);
    while world.end().is_none() {
        let (time, pose) = (world.time(), world.pose());
        if time + INSTANT >= next_tick {
            next_tick += TICK;
            motion.add(pose.position(), TICK);
            let frames: Vec<Frame> = std::iter::from_fn(|| world.next_frame()).collect();
            let (decision, milliseconds) = timed(|| planner.decide(time, pose, &frames));
            let decision = decision?;
            planning_ms += milliseconds;
            cycles_ms.extend(decision.planned.then_some(milliseconds));
            world.command(decision.command);
            if keep_ticks {
                let (twist, people) = (world.twist(), world.people().to_vec());
                let explanation = planner.explain(time);
                ticks.push(Tick { time, pose, twist, people, frames, decision, explanation });
            }
        }
        world.step();
    }
    Ok(Run { score: world.score().clone(), ticks, motion, planning_ms, cycles_ms })
}
