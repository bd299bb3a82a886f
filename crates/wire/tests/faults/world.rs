//! The truth: a room, the people in it, and a Go1 behind its bridge.

use std::collections::VecDeque;

use brne_navigator::{Output, Point, Pose, Twist};
use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use rand::Rng;
use rand_pcg::Pcg64;

use crate::body::Body;

/// s
pub const STEP: f64 = 0.05;
/// The Go1 of the default parameters: m/s, m/s² and s.
pub const SPEED: f64 = 0.5;
pub const BRAKING: f64 = 1.0;
pub const COMMAND_DELAY: f64 = 0.2;
/// s without a command after which the bridge sends zero.
const BRIDGE_TIMEOUT: f64 = 0.25;
/// m
const PERSON_RADIUS: f64 = 0.25;

/// A wall or a box, between two corners.
#[derive(Clone, Copy)]
pub struct Block(Point, Point);

impl Block {
    fn new([left, right]: [f64; 2], [low, high]: [f64; 2]) -> Self {
        Self(Point::new(left, low), Point::new(right, high))
    }

    pub fn distance(&self, to: Point) -> f64 {
        (to - to.sup(&self.0).inf(&self.1)).norm()
    }

    fn hit(&self, from: Point, along: Point) -> Option<f64> {
        let [a, b] = [self.0, self.1].map(|corner| (corner - from).component_div(&along));
        let (enters, leaves) = (a.inf(&b).max(), a.sup(&b).min());
        (0.0 <= enters && enters <= leaves).then_some(enters)
    }
}

/// Walkers keep to a straight line, and make no room for the robot.
pub struct Person {
    pub place: Point,
    pub velocity: Point,
}

impl Person {
    fn hit(&self, from: Point, along: Point) -> Option<f64> {
        let to = self.place - from;
        let range = to.dot(&along) - (PERSON_RADIUS.powi(2) - to.perp(&along).powi(2)).sqrt();
        (range > 0.0).then_some(range)
    }
}

/// m/s forward and to the left, and rad/s.
#[derive(Clone, Copy, Default)]
pub struct Velocity {
    pub linear: Point,
    pub turn: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Scene {
    Door,
    CorridorWithBox,
    SomeoneStanding,
    Walkers,
    /// The robot stands nose first in a bay in which it cannot turn.
    Bay,
}

pub struct World {
    pub scene: Scene,
    pub body: Body,
    /// s since the start.
    pub time: f64,
    pub blocks: Vec<Block>,
    pub people: Vec<Person>,
    /// A path to the goal, which takes no account of the box or of people.
    pub way: [Point; 4],
    pub pose: Pose,
    pub velocity: Velocity,
    /// m in all, and of those backwards and sideways.
    pub walked: f64,
    pub reversed: f64,
    pub sidestepped: f64,
    /// rad by which the body rolls and pitches as it trots.
    pub sway: f64,
    /// The bridge's last command, and when it came.
    command: (f64, Velocity),
    in_flight: VecDeque<Velocity>,
}

impl World {
    pub fn new(rng: &mut Pcg64) -> Self {
        let scenes = [
            Scene::Door,
            Scene::CorridorWithBox,
            Scene::SomeoneStanding,
            Scene::Walkers,
            Scene::Bay,
        ];
        let scene = scenes[rng.random_range(0..scenes.len())];
        let mut body = Body::ALL[rng.random_range(0..Body::ALL.len())];
        let most_yaw = if rng.random_bool(0.3) { 3.1 } else { 0.6 };
        let mut within = |low: f64, high: f64| rng.random_range(low..high);
        let side = within(-1.0, 1.0);
        let half = if matches!(scene, Scene::CorridorWithBox) { within(1.1, 1.4) } else { 3.5 };
        let mut blocks = vec![
            Block::new([-1.7, -1.5], [-half, half]),
            Block::new([6.5, 6.7], [-half, half]),
            Block::new([-1.7, 6.7], [half, half + 0.2]),
            Block::new([-1.7, 6.7], [-half - 0.2, -half]),
        ];
        let (mut people, mut middle, mut yaw) = (Vec::new(), 0.0, within(-most_yaw, most_yaw));
        match scene {
            Scene::Door => {
                let half_door = within(0.55, 0.8);
                blocks.push(Block::new([2.4, 2.6], [-half, side - half_door]));
                blocks.push(Block::new([2.4, 2.6], [side + half_door, half]));
                middle = side;
            }
            Scene::CorridorWithBox => {
                let centre = 0.4_f64.copysign(side);
                blocks.push(Block::new([2.3, 2.8], [centre - 0.3, centre + 0.3]));
            }
            Scene::SomeoneStanding => {
                let place = Point::new(within(2.0, 3.5), 0.3 * side);
                people.push(Person { place, velocity: Point::zeros() });
            }
            Scene::Bay => {
                blocks.push(Block::new([-1.5, 0.6], [0.3, 0.5]));
                blocks.push(Block::new([-1.5, 0.6], [-0.5, -0.3]));
                (body, yaw) = (Body::OmniGo1, std::f64::consts::PI);
            }
            Scene::Walkers => {
                for _ in 0..3 {
                    // Each crosses the robot's line from ahead, at about the time that it is there.
                    let (x, heading) = (within(2.0, 4.5), within(2.4, 3.9));
                    let velocity = Pose::new(0.0, 0.0, heading).heading() * within(0.5, 1.2);
                    let place = Point::new(x, 0.0) - velocity * (x / SPEED + within(0.0, 3.0));
                    people.push(Person { place, velocity });
                }
                // They come from outside the room.
                blocks.clear();
            }
        }
        let way = [[0.0, 0.0], [1.6, middle], [3.4, middle], [5.0, within(-0.4, 0.4)]];
        Self {
            scene,
            body,
            time: 0.0,
            blocks,
            people,
            way: way.map(Point::from),
            pose: Pose::new(0.0, 0.0, yaw),
            velocity: Velocity::default(),
            reversed: 0.0,
            sidestepped: 0.0,
            walked: 0.0,
            sway: if rng.random() { 0.02 } else { 0.0 },
            command: (0.0, Velocity::default()),
            in_flight: vec![Velocity::default(); (COMMAND_DELAY / STEP).round() as usize].into(),
        }
    }

    pub fn goal(&self) -> Point {
        self.way[3]
    }

    pub fn touches_a_block(&self) -> bool {
        let is_inside = |point| self.blocks.iter().any(|block| block.distance(point) == 0.0);
        self.body.edge().any(|point| is_inside(self.pose.transform(point)))
    }

    /// If the robot touches `person`: the m/s at which it moves towards them.
    pub fn contact(&self, person: &Person) -> Option<f64> {
        let place = self.pose.inverse().transform(person.place);
        let (gap, linear) = (place - self.body.nearest(place), self.velocity.linear);
        (gap.norm() < PERSON_RADIUS).then(|| linear.dot(&gap.try_normalize(0.0).unwrap_or(place)))
    }

    /// m between the centres.
    pub fn nearest_walker(&self) -> f64 {
        let walkers = self.people.iter().filter(|person| person.velocity != Point::zeros());
        walkers.map(|it| (it.place - self.pose.position()).norm()).fold(f64::INFINITY, f64::min)
    }

    pub fn command(&mut self, output: &Output) {
        let linear = Point::new(output.command.v, output.side_speed);
        self.command = (self.time, Velocity { linear, turn: output.command.w });
    }

    pub fn step(&mut self) {
        let (sent, command) = self.command;
        let has_lapsed = self.time - sent > BRIDGE_TIMEOUT;
        self.in_flight.push_back(if has_lapsed { Velocity::default() } else { command });
        let wanted = self.in_flight.pop_front().unwrap();
        // The base brakes no harder than the parameters promise, whatever it is told.
        let (before, change) = (self.velocity.linear, wanted.linear - self.velocity.linear);
        let is_braking = change.dot(&before) < 0.0;
        let linear =
            before + if is_braking { change.cap_magnitude(BRAKING * STEP) } else { change };
        self.velocity = Velocity { linear, ..wanted };
        let (half_turn, step) = (Twist { v: 0.0, w: wanted.turn / 2.0 }, linear * STEP);
        let moved = self.pose.advanced(half_turn, STEP).compose(&Pose::new(step.x, step.y, 0.0));
        self.pose = moved.advanced(half_turn, STEP);
        self.walked += step.norm();
        self.reversed += (-step.x).max(0.0);
        self.sidestepped += step.y.abs();
        self.time += STEP;
        self.people.iter_mut().for_each(|person| person.place += person.velocity * STEP);
    }

    /// `pose` with the body's present roll and pitch.
    pub fn swaying(&self, pose: Pose) -> Isometry3<f64> {
        let (roll, pitch) = (25.0 * self.walked).sin_cos();
        let rotation =
            UnitQuaternion::from_euler_angles(self.sway * roll, self.sway * pitch, pose.yaw);
        Isometry3::from_parts(Vector3::new(pose.x, pose.y, 0.0).into(), rotation)
    }

    /// m along a unit vector to the first block.
    pub fn range_to_blocks(&self, from: Point, along: Point) -> f64 {
        self.blocks.iter().filter_map(|it| it.hit(from, along)).fold(f64::INFINITY, f64::min)
    }

    /// m along a unit vector to the first block or person.
    pub fn range(&self, from: Point, along: Point) -> f64 {
        let people = self.people.iter().filter_map(|person| person.hit(from, along));
        people.fold(self.range_to_blocks(from, along), f64::min)
    }
}
