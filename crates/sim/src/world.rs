//! A scene in motion.

use brne_navigator::{Point, Pose, Twist};
use brne_report::Tick;

use crate::base::{Command, Robot};
use crate::crowd::Person;
use crate::hull::Hull;
use crate::scene::Scene;
use crate::score::{End, Score, Scorer};
use crate::sensing::{Readings, Senses};

/// The robot, the crowd and the sensors of one scene, from time 0.
///
/// It goes on stepping after the run has ended, but the score stays as it was then.
#[derive(Clone, Debug)]
pub struct World {
    scene: Scene,
    steps: u64,
    robot: Robot,
    people: Vec<Person>,
    senses: Senses,
    /// Where the last frame collected had people.
    detections: Vec<Point>,
    scorer: Scorer,
}

impl World {
    /// The seed is for the sensors' faults.
    pub fn new(scene: &Scene, seed: u64) -> Self {
        let mut world = Self {
            scene: scene.clone(),
            steps: 0,
            robot: Robot::new(scene.base, &scene.fitted, scene.start),
            people: Vec::new(),
            senses: Senses::new(scene.sensors, scene.person_radius, scene.step, seed),
            detections: Vec::new(),
            scorer: Scorer::new(scene),
        };
        world.observe();
        world
    }

    /// Sends the base a command, now. One that is not finite stops it.
    pub fn command(&mut self, command: impl Into<Command>) {
        self.robot.send(self.time(), command.into());
    }

    /// Moves everything on by [`Scene::step`].
    pub fn step(&mut self) {
        let (now, scene) = (self.time(), &mut self.scene);
        let hull = Hull::new(&scene.fitted, scene.robot_radius, self.robot.pose);
        let robot = (hull, self.robot.velocity());
        scene.crowd.step(now, scene.step, robot, &scene.walls, &scene.furniture);
        self.robot.step(now, scene.step);
        self.steps += 1;
        self.observe();
    }

    fn observe(&mut self) {
        let now = self.time();
        self.people = self.scene.crowd.people(now);
        self.senses.look(now, &self.robot, &self.people, &self.scene.walls, &self.scene.furniture);
        if self.end().is_none() {
            self.scorer.observe(&self.scene, now, &self.robot, &self.people);
        }
    }

    /// What has arrived from the sensors since the last call.
    pub fn readings(&mut self) -> Readings {
        let readings = self.senses.deliver(self.time());
        if let Some(frame) = readings.frames.last() {
            self.detections = frame.people.iter().map(|person| person.position).collect();
        }
        readings
    }

    /// Fills in the time, the goal, the detections and the true state of the robot and the people.
    pub fn describe(&self, tick: &mut Tick) {
        (tick.time, tick.goal) = (self.time(), Some(self.scene.goal));
        (tick.pose, tick.measured) = (Some(self.pose()), Some(self.twist()));
        tick.measured_side_speed = self.side_speed();
        tick.people = self.people.iter().map(|person| (person.id, person.position)).collect();
        tick.detections.clone_from(&self.detections);
    }

    /// Seconds from the start, to the nanosecond, so that they match times written in a file.
    pub fn time(&self) -> f64 {
        (self.steps as f64 * self.scene.step * 1e9).round() / 1e9
    }

    /// The robot's true pose.
    pub fn pose(&self) -> Pose {
        self.robot.pose
    }

    /// The robot's true forward speed and turn rate.
    pub fn twist(&self) -> Twist {
        self.robot.twist
    }

    /// The robot's true speed to the left.
    pub fn side_speed(&self) -> f64 {
        self.robot.side_speed
    }

    /// The robot's true speed over the ground.
    pub fn speed(&self) -> f64 {
        self.robot.twist.v.hypot(self.robot.side_speed)
    }

    /// Everyone who is really there.
    pub fn people(&self) -> &[Person] {
        &self.people
    }

    /// How the run has gone.
    pub fn score(&self) -> &Score {
        &self.scorer.score
    }

    /// How the run ended, once it has.
    pub fn end(&self) -> Option<End> {
        self.score().end
    }
}
