//! A small world round one navigator: a base, people on straight walks and a perfect sensor.

use std::collections::VecDeque;

use brne_navigator::params::Value;
use brne_navigator::{
    Cell, Detection, Lockstep, Map, Output, Params, PeopleFrame, Point, Pose, Status, StopReason,
    Target, Twist,
};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

pub const TICK: f64 = 0.1;

pub fn at(x: f64, y: f64) -> Point {
    Point::new(x, y)
}

/// The Go1's parameters with some changed.
pub fn params(changes: &[(&str, f64)]) -> Params {
    let mut params = Params::default();
    for &(key, value) in changes {
        params.set(key, value).unwrap();
    }
    params
}

/// The Go1's parameters with its real outline, 0.65 m by 0.30 m.
pub fn long(changes: &[(&str, f64)]) -> Params {
    let corners = "[[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]";
    with(params(changes), "robot.footprint", corners)
}

pub const REVERSES: (&str, f64) = ("robot.max_reverse_speed", 0.3);
pub const SIDESTEPS: (&str, f64) = ("robot.max_side_speed", 0.4);

/// A quick robot with an exact all-round sensor.
pub fn quick() -> Params {
    let mut params = params(&[
        ("robot.radius", 0.25),
        ("robot.max_speed", 1.2),
        ("robot.min_speed", 0.0),
        ("robot.max_acceleration", 2.0),
        ("robot.command_delay", 0.0),
        ("sensor.field_of_view", 6.3),
        ("sensor.noise", 0.0),
        ("sensor.noise_per_metre", 0.0),
    ]);
    params.set("sensor.occlusion", false).unwrap();
    params
}

pub fn with(mut params: Params, key: &str, value: impl Into<Value>) -> Params {
    params.set(key, value).unwrap();
    params
}

/// A map of 5 cm cells from (-5, -5) to (10, 5).
pub fn map(is_wall: impl Fn(f64, f64) -> bool) -> Map {
    let centre = |index: usize| -5.0 + (index as f64 + 0.5) * 0.05;
    let cell = |index: usize| {
        if is_wall(centre(index % 300), centre(index / 300)) { Cell::Occupied } else { Cell::Free }
    };
    Map::new(300, 200, 0.05, Pose::new(-5.0, -5.0, 0.0), (0..300 * 200).map(cell).collect())
        .unwrap()
}

/// A wall across the map at x = 2, with a door in it.
pub fn wall_with_door(width: f64, centre: f64) -> Map {
    map(|x, y| (2.0..2.2).contains(&x) && (y - centre).abs() > width / 2.0)
}

pub fn frame(stamp: f64, people: &[(i64, Point)]) -> PeopleFrame {
    PeopleFrame::new(
        stamp,
        people.iter().map(|&(id, place)| Detection::new(Some(id), place)).collect(),
    )
}

pub fn sign_changes(values: impl Iterator<Item = f64>, dead_band: f64) -> usize {
    let signs: Vec<bool> =
        values.filter(|value| value.abs() > dead_band).map(|value| value > 0.0).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

pub struct Step {
    pub pose: Pose,
    pub output: Output,
}

pub struct Rig {
    pub robot: Lockstep,
    pub time: f64,
    pub pose: Pose,
    pub twist: Twist,
    /// m/s to the left.
    pub side_speed: f64,
    /// Position and velocity.
    pub people: Vec<(Point, Point)>,
    /// Commands and side speeds on their way to the base; its length is the delay in ticks.
    pub in_flight: VecDeque<(Twist, f64)>,
    /// s. The time constant with which the base follows.
    pub lag: f64,
    /// m/s below which the base ignores a command, and rad/s that it adds while walking.
    pub dead_band: f64,
    pub yaw_bias: f64,
    /// Added to the position that odometry reports.
    pub odometry_error: Point,
    /// The pose of the world in the odometry frame, and a pose that odometry repeats instead.
    pub odometry_frame: Pose,
    pub frozen_pose: Option<Pose>,
    /// m within which the detector finds nobody, and the standard deviation of its positions.
    pub blind_within: f64,
    pub noise: f64,
    rng: Pcg64Mcg,
    pub sends_odometry: bool,
    pub sends_people: bool,
    pub log: Vec<Step>,
    pub closest: f64,
}

impl Rig {
    /// A base that behaves as `params` say.
    pub fn new(params: Params) -> Self {
        Self::seeded(params, 0)
    }

    pub fn seeded(params: Params, seed: u64) -> Self {
        let delay = (params.robot().command_delay / TICK).round() as usize;
        Self {
            in_flight: vec![(Twist::ZERO, 0.0); delay].into(),
            robot: Lockstep::new(params, seed).unwrap(),
            time: 0.0,
            pose: Pose::default(),
            twist: Twist::ZERO,
            side_speed: 0.0,
            people: Vec::new(),
            lag: 0.0,
            dead_band: 0.0,
            yaw_bias: 0.0,
            odometry_error: Point::zeros(),
            odometry_frame: Pose::default(),
            frozen_pose: None,
            blind_within: 0.0,
            noise: 0.0,
            rng: Pcg64Mcg::seed_from_u64(seed),
            sends_odometry: true,
            sends_people: true,
            log: Vec::new(),
            closest: f64::INFINITY,
        }
    }

    pub fn to(mut self, x: f64, y: f64) -> Self {
        self.robot.navigator.set_target(Target::goal(at(x, y), None).unwrap());
        self
    }

    pub fn along(mut self, path: &[Point]) -> Self {
        self.robot.navigator.set_target(Target::path(path, None).unwrap());
        self
    }

    pub fn within(mut self, map: Map) -> Self {
        self.robot.navigator.set_map(Some(map));
        self
    }

    pub fn person(mut self, position: Point, velocity: Point) -> Self {
        self.people.push((position, velocity));
        self
    }

    pub fn sense(&mut self) {
        let navigator = &mut self.robot.navigator;
        if self.sends_odometry {
            let seen = self.pose.position() + self.odometry_error;
            let pose = self.odometry_frame.compose(&Pose::new(seen.x, seen.y, self.pose.yaw));
            navigator.observe_pose(self.time, self.time, self.frozen_pose.unwrap_or(pose)).unwrap();
        }
        if self.sends_people {
            let mut error = || self.noise * self.rng.sample::<f64, _>(StandardNormal);
            let people: Vec<_> = (0..)
                .zip(self.people.iter().map(|person| person.0))
                .filter(|(_, place)| (place - self.pose.position()).norm() >= self.blind_within)
                .map(|(id, place)| {
                    (id, self.odometry_frame.transform(place + at(error(), error())))
                })
                .collect();
            navigator.observe_people(self.time, &frame(self.time, &people)).unwrap();
        }
    }

    pub fn act(&mut self, output: Output) -> Output {
        self.in_flight.push_back((output.command, output.side_speed));
        let (mut command, side_speed) = self.in_flight.pop_front().unwrap();
        command.v = if command.v.abs() < self.dead_band { 0.0 } else { command.v };
        command.w += if command.v > 0.0 { self.yaw_bias } else { 0.0 };
        let share = if self.lag > 0.0 { 1.0 - (-TICK / self.lag).exp() } else { 1.0 };
        self.twist.v += (command.v - self.twist.v) * share;
        self.twist.w += (command.w - self.twist.w) * share;
        self.side_speed += (side_speed - self.side_speed) * share;
        let aside = Pose::new(0.0, self.side_speed * TICK / 2.0, 0.0);
        self.pose = self.pose.compose(&aside).advanced(self.twist, TICK).compose(&aside);
        self.time += TICK;
        for (position, velocity) in &mut self.people {
            *position += *velocity * TICK;
            self.closest = self.closest.min((*position - self.pose.position()).norm());
        }
        self.log.push(Step { pose: self.pose, output: output.clone() });
        output
    }

    pub fn tick(&mut self) -> Output {
        self.sense();
        let output = self.robot.tick(self.time);
        self.act(output)
    }

    /// Returns the last output.
    pub fn run(&mut self, seconds: f64) -> Output {
        (0..(seconds / TICK).round() as usize).map(|_| self.tick()).reduce(|_, last| last).unwrap()
    }

    /// Returns the seconds that it took.
    #[track_caller]
    pub fn arrive_within(&mut self, seconds: f64) -> f64 {
        let start = self.time;
        loop {
            let status = self.tick().status;
            if status == Status::Arrived {
                return self.time - start;
            }
            assert!(self.time - start < seconds, "still at {:?}: {status:?}", self.pose);
        }
    }

    pub fn commands(&self) -> impl Iterator<Item = Twist> {
        self.log.iter().map(|step| step.output.command)
    }

    pub fn poses(&self) -> impl Iterator<Item = Pose> {
        self.log.iter().map(|step| step.pose)
    }

    /// m from `point` to the edge of the robot, were it at `pose`.
    pub fn gap(&self, pose: Pose, point: Point) -> f64 {
        let outline = self.robot.navigator.params().robot().outline();
        outline.distance(pose.inverse().transform(point).into())
    }

    pub fn distance_to(&self, x: f64, y: f64) -> f64 {
        (self.pose.position() - at(x, y)).norm()
    }
}

/// Why the robot has stopped; it must have, and with a zero command that is sent.
#[track_caller]
pub fn reason(output: &Output) -> StopReason {
    assert_eq!(output.command, Twist::ZERO);
    match &output.status {
        Status::Stopped(reason) => reason.clone(),
        other => panic!("not stopped but {other:?}"),
    }
}
