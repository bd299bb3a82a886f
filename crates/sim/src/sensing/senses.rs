//! All of one robot's sensors, running.

use brne_navigator::{Cloud, Scan, Twist};

use super::bodies::Bodies;
use super::choice::Sensors;
use super::detector::{Detector, Frame};
use super::scenery::Scenery;
use super::shutter::Shutter;
use super::{depth, laser};
use crate::base::Robot;
use crate::crowd::Person;
use crate::furniture::Furniture;
use crate::random::{Random, Stream, random};
use crate::walls::Walls;

/// What has arrived from the sensors, each kind oldest first.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Readings {
    /// From the people detector.
    pub frames: Vec<Frame>,
    /// From the laser.
    pub scans: Vec<Scan>,
    /// From the depth camera.
    pub clouds: Vec<Cloud>,
}

#[derive(Clone, Debug)]
pub(crate) struct Senses {
    sensors: Sensors,
    person_radius: f64,
    /// Seconds between looks.
    step: f64,
    bodies: Bodies,
    detector: Option<(Shutter<Frame>, Detector)>,
    laser: Option<(Shutter<Scan>, Random)>,
    depth: Option<(Shutter<Cloud>, Random)>,
}

impl Senses {
    pub fn new(sensors: Sensors, person_radius: f64, step: f64, seed: u64) -> Self {
        Self {
            sensors,
            person_radius,
            step,
            bodies: Bodies::default(),
            detector: (sensors.detector).map(|sensor| {
                (Shutter::new(sensor.rate, sensor.delay), Detector::new(sensor, seed))
            }),
            laser: (sensors.laser)
                .then(|| (Shutter::new(laser::RATE, laser::DELAY), random(seed, Stream::Laser))),
            depth: (sensors.depth)
                .then(|| (Shutter::new(depth::RATE, depth::DELAY), random(seed, Stream::Depth))),
        }
    }

    /// Takes the readings that are due. It is called at every step of the world.
    pub fn look(
        &mut self,
        now: f64,
        robot: &Robot,
        people: &[Person],
        walls: &Walls,
        furniture: &Furniture,
    ) {
        let fixed = Scenery { walls, furniture: &furniture.0, bodies: &[] };
        if let Some((shutter, detector)) = &mut self.detector {
            let screens = self.sensors.walls_hide_people.then_some(fixed);
            shutter.take(now, || detector.frame(now, robot.pose, people, screens));
        }
        if !self.sensors.measure_ranges() {
            return;
        }
        self.bodies.follow(people, self.step);
        let bodies: Vec<_> = self.bodies.solids(self.person_radius).collect();
        let scenery = Scenery { bodies: &bodies, ..fixed };
        if let Some((shutter, rng)) = &mut self.laser {
            shutter.take(now, || laser::scan(now, robot.pose, scenery, rng));
        }
        if let Some((shutter, rng)) = &mut self.depth {
            let gait = Twist { v: robot.twist.v.hypot(robot.side_speed), w: robot.twist.w };
            shutter.take(now, || depth::cloud(now, robot.pose, gait, scenery, rng));
        }
    }

    pub fn deliver(&mut self, now: f64) -> Readings {
        Readings {
            frames: self.detector.as_mut().map(|it| it.0.deliver(now)).unwrap_or_default(),
            scans: self.laser.as_mut().map(|it| it.0.deliver(now)).unwrap_or_default(),
            clouds: self.depth.as_mut().map(|it| it.0.deliver(now)).unwrap_or_default(),
        }
    }
}
