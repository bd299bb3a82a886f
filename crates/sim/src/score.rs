//! Scoring one run, by SocNavBench's rules.

use std::collections::HashMap;
use std::fmt;

use brne_navigator::{Point, wrap_angle};
use brne_report::Recording;
use serde::Serialize;

use crate::base::Robot;
use crate::crowd::Person;
use crate::geometry::angle_of;
use crate::scene::Scene;
use crate::statistics::Spread;

/// Seconds before contact with the same person counts as another collision.
const COOL_DOWN: f64 = 1.0;
/// Someone who has been in the scene for fewer seconds than this could not be foreseen.
const SURPRISE: f64 = 1.0;
/// Moving towards someone faster than this, in m/s, puts a collision down to the robot.
const FAULT_SPEED: f64 = 0.1;
/// Seconds over which that speed is taken. It is the nearest edge's, so a turn counts too.
const MOMENT: f64 = 1e-6;
/// The closest approach, in metres, of a run that met nobody.
const FAR: f64 = 10.0;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum End {
    /// The robot's centre came within the tolerance of the goal.
    Arrived,
    /// The robot ran into a wall or off the map.
    HitWall,
    /// The robot's edge touched something that is on no map.
    HitFurniture,
    /// The time limit passed.
    TimedOut,
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Arrived => "arrived",
            Self::HitWall => "hit a wall",
            Self::HitFurniture => "hit furniture",
            Self::TimedOut => "timed out",
        })
    }
}

/// The robot and a person overlapped.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Collision {
    /// Seconds from the start of the run.
    pub time: f64,
    /// The person's true id.
    pub person: i64,
    /// The person had been in the scene for a second or more.
    pub foreseeable: bool,
    /// It was foreseeable, and the robot's edge was moving towards the person at over 0.1 m/s.
    pub at_fault: bool,
}

/// The speed, acceleration and jerk of positions taken at equal intervals.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Differences {
    /// The latest position, velocity and acceleration, as far as there have been enough points.
    latest: [Option<Point>; 3],
    pub speed: Spread,
    pub acceleration: Spread,
    pub jerk: Spread,
}

impl Differences {
    pub fn add(&mut self, position: Point, interval: f64) {
        let mut value = position;
        let spreads = [&mut self.speed, &mut self.acceleration, &mut self.jerk];
        for (latest, spread) in self.latest.iter_mut().zip(spreads) {
            let Some(before) = latest.replace(value) else { return };
            value = (value - before) / interval;
            spread.add(value.norm());
        }
    }
}

/// How a run has gone so far.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// `None` while the run goes on.
    pub end: Option<End>,
    /// In order of time.
    pub collisions: Vec<Collision>,
    /// Seconds from the start.
    pub time: f64,
    /// Metres driven.
    pub length: f64,
    /// The least distance between the robot's centre and a person's, up to 10 m.
    pub closest: f64,
    /// Metres from the start to the goal in a straight line.
    pub straight_distance: f64,
    /// Metres from the robot to the goal in a straight line.
    pub distance_left: f64,
    /// The sum over the steps of the squared speed.
    #[serde(skip)]
    pub(crate) energy: f64,
    /// SocNavBench's angle between the way to the goal and the robot's position vector.
    #[serde(skip)]
    pub(crate) irregularity: Spread,
    #[serde(skip)]
    pub(crate) motion: Differences,
}

impl Score {
    /// Whether the robot arrived without touching anybody.
    pub fn is_clean(&self) -> bool {
        self.end == Some(End::Arrived) && self.collisions.is_empty()
    }

    /// Puts the result and the collisions on the recording of the run.
    pub fn annotate(&self, recording: &mut Recording) {
        recording.set_summary(self.to_string());
        for Collision { time, person, .. } in &self.collisions {
            recording.mark(*time, &format!("collision with person {person}"));
        }
    }

    /// The collisions that could be foreseen.
    pub fn foreseeable(&self) -> usize {
        self.collisions.iter().filter(|collision| collision.foreseeable).count()
    }

    /// The collisions that were the robot's doing.
    pub fn at_fault(&self) -> usize {
        self.collisions.iter().filter(|collision| collision.at_fault).count()
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.end {
            Some(end) => write!(f, "{end}")?,
            None => f.write_str("under way")?,
        }
        write!(
            f,
            " after {:.1} s and {:.1} m, closest {:.2} m, ",
            self.time, self.length, self.closest
        )?;
        let Some(first) = self.collisions.first() else { return f.write_str("no collision") };
        let (count, foreseeable, at_fault) =
            (self.collisions.len(), self.foreseeable(), self.at_fault());
        let plural = if count == 1 { "" } else { "s" };
        write!(f, "{count} collision{plural} ({foreseeable} foreseeable, {at_fault} at fault), ")?;
        write!(f, "first at {:.2} s with person {}", first.time, first.person)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scorer {
    pub score: Score,
    /// When each person was first there, and last counted in a collision.
    history: HashMap<i64, (f64, f64)>,
}

impl Scorer {
    pub fn new(scene: &Scene) -> Self {
        let straight_distance = (scene.goal - scene.start.position()).norm();
        let score = Score { closest: FAR, straight_distance, ..Score::default() };
        Self { score, history: HashMap::new() }
    }

    /// Takes the robot's state and the people at one step.
    pub fn observe(&mut self, scene: &Scene, time: f64, robot: &Robot, people: &[Person]) {
        let (score, at, velocity) = (&mut self.score, robot.pose.position(), robot.velocity());
        score.length += velocity.norm() * scene.step;
        if time > scene.time_limit - scene.step / 2.0 {
            score.end = Some(End::TimedOut);
            return;
        }
        score.time = time;
        score.distance_left = (scene.goal - at).norm();
        score.energy += velocity.norm_squared();
        score.irregularity.add(wrap_angle(angle_of(scene.goal - at) - angle_of(at)).abs());
        score.motion.add(at, scene.step);

        let hull = scene.hull(robot.pose);
        for person in people {
            let (entered, last_hit) =
                self.history.entry(person.id).or_insert((time, f64::NEG_INFINITY));
            score.closest = score.closest.min((person.position - at).norm());
            let distance = hull.distance_to(person.position);
            if distance < scene.person_radius && time - *last_hit >= COOL_DOWN {
                *last_hit = time;
                let foreseeable = time - *entered >= SURPRISE;
                let next = scene.hull(robot.pose_after(MOMENT)).distance_to(person.position);
                let at_fault = foreseeable && distance - next > FAULT_SPEED * MOMENT;
                score.collisions.push(Collision { time, person: person.id, foreseeable, at_fault });
            }
        }
        if scene.touches_wall(hull) {
            score.end = Some(End::HitWall);
        } else if scene.furniture.touches_robot(hull) {
            score.end = Some(End::HitFurniture);
        } else if score.distance_left < scene.goal_tolerance {
            score.end = Some(End::Arrived);
        }
    }
}
