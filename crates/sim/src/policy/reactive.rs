//! The baselines that do not look for a plan: follow the route, with or without a rule of avoidance.

use brne_navigator::{Params, Point, Pose};
use brne_report::Tick;

use super::interface::{Decision, Policy};
use super::route::Route;
use super::sightings::Sightings;
use crate::base::Command;
use crate::error::Error;
use crate::scene::Scene;
use crate::sensing::Readings;
use crate::steering::{Avoidance, Body, Intent, Neighbour, ORCA_MARGIN};
use crate::time::TICK;

/// The robot aims at the point of the route that it would reach in this many seconds.
const LOOK_AHEAD: f64 = 0.25;

pub(super) struct Reactive {
    avoidance: Option<Avoidance>,
    scene: Scene,
    speed: f64,
    robot_radius: f64,
    person_radius: f64,
    route: Route,
    sightings: Sightings,
    /// Where the robot was at the last tick, and the velocity that it then chose.
    position: Point,
    velocity: Point,
}

impl Reactive {
    pub fn new(
        avoidance: Option<Avoidance>,
        scene: &Scene,
        params: &Params,
    ) -> Result<Self, Error> {
        Ok(Self {
            avoidance,
            scene: scene.clone(),
            speed: params.robot().max_speed,
            robot_radius: params.robot().outline().reach() + ORCA_MARGIN,
            person_radius: params.people().radius + ORCA_MARGIN,
            route: Route::new(scene)?,
            sightings: Sightings::new(scene.sensors.detector),
            position: scene.start.position(),
            velocity: Point::zeros(),
        })
    }
}

impl Policy for Reactive {
    fn decide(&mut self, now: f64, pose: Pose, readings: &Readings) -> Result<Decision, Error> {
        let position = pose.position();
        self.sightings.observe(&readings.frames);
        self.route.update(position);
        let aim = self.route.point_at(position, self.speed * LOOK_AHEAD);
        let preferred = (aim - position) / LOOK_AHEAD;
        self.position = position;
        self.velocity = self.avoidance.map_or(preferred, |avoidance| {
            let me = Body { position, velocity: self.velocity, radius: self.robot_radius };
            let people = self.sightings.at(now).into_iter().map(|person| {
                let (position, velocity) = (person.position, person.velocity);
                Neighbour {
                    body: Body { position, velocity, radius: self.person_radius },
                    share: 0.5,
                }
            });
            let intent = Intent { velocity: preferred, max_speed: self.speed, step: TICK };
            avoidance.velocity(&me, intent, people, |at, range| self.scene.walls.around(at, range))
        });
        Ok(Decision::moving(Command::Velocity(self.velocity)))
    }

    fn explain(&self, now: f64) -> Tick {
        let mut tick = Tick::default();
        tick.plan = vec![self.position, self.position + self.velocity];
        if self.avoidance.is_some() {
            tick.tracks = self.sightings.at(now);
        }
        tick
    }
}
