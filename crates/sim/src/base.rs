//! The robot's base: what it does with the commands that it is sent.

use std::collections::VecDeque;

use brne_navigator::{Params, Point, Pose, Twist, wrap_angle};

use crate::geometry::{angle_of, direction, left_of};
use crate::time::INSTANT;

/// The turn rate, in rad/s, for each radian between the heading and a commanded velocity.
const STEERING_GAIN: f64 = 3.0;

/// The limits and faults of a robot's base. It reverses and sidesteps only as far as
/// [`Scene::fit_robot`](crate::Scene::fit_robot) allows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Base {
    /// m/s over the ground
    pub max_speed: f64,
    /// rad/s
    pub max_turn_rate: f64,
    /// m/s², forwards and sideways together
    pub max_acceleration: f64,
    /// rad/s²
    pub max_turn_acceleration: f64,
    /// From rest, a command below this many m/s does nothing.
    pub min_start_speed: f64,
    /// Seconds from a command to the base acting on it.
    pub command_delay: f64,
    /// Seconds without a command after which the base stops.
    pub command_timeout: f64,
    /// Whether it takes up a [`Command::Velocity`] at once, in any direction.
    pub holonomic: bool,
}

impl Base {
    /// SocNavBench's unicycle, with limits on acceleration.
    pub const BENCHMARK: Self = Self {
        max_speed: 1.2,
        max_turn_rate: 1.1,
        max_acceleration: 2.0,
        max_turn_acceleration: 3.0,
        min_start_speed: 0.0,
        command_delay: 0.0,
        command_timeout: f64::INFINITY,
        holonomic: false,
    };

    /// The paper's simulated robot.
    pub const HOLONOMIC: Self = Self { holonomic: true, ..Self::BENCHMARK };

    /// A Unitree Go1 behind a bridge. The speeds are the maker's limits for a trot; the
    /// accelerations, the delay and the starting speed are assumptions.
    pub const GO1: Self = Self {
        max_speed: 1.5,
        max_turn_rate: 4.0,
        max_acceleration: 1.0,
        max_turn_acceleration: 2.5,
        min_start_speed: 0.15,
        command_delay: 0.2,
        command_timeout: 0.25,
        holonomic: false,
    };
}

/// What a policy asks of the base.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// Forward speed and turn rate, and the speed to the left in m/s.
    Twist(Twist, f64),
    /// A velocity in the world frame. A base that is not holonomic steers towards it.
    Velocity(Point),
}

impl From<Twist> for Command {
    fn from(twist: Twist) -> Self {
        Self::Twist(twist, 0.0)
    }
}

impl Command {
    const STOP: Self = Self::Twist(Twist::ZERO, 0.0);

    /// The twist that carries this command out from `pose`, before any limit.
    pub fn twist(self, pose: Pose) -> Twist {
        match self {
            Self::Twist(twist, _) => twist,
            Self::Velocity(velocity) if velocity.norm() < 1e-6 => Twist::ZERO,
            Self::Velocity(velocity) => Twist {
                v: velocity.dot(&pose.heading()).max(0.0),
                w: STEERING_GAIN * wrap_angle(angle_of(velocity) - pose.yaw),
            },
        }
    }

    /// The speed to the left that goes with [`twist`](Self::twist).
    pub fn side_speed(self) -> f64 {
        if let Self::Twist(_, side_speed) = self { side_speed } else { 0.0 }
    }

    fn is_finite(self) -> bool {
        match self {
            Self::Twist(Twist { v, w }, side) => v.is_finite() && w.is_finite() && side.is_finite(),
            Self::Velocity(velocity) => velocity.norm().is_finite(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Robot {
    pub pose: Pose,
    pub twist: Twist,
    /// m/s to the left.
    pub side_speed: f64,
    base: Base,
    /// m/s
    max_reverse_speed: f64,
    max_side_speed: f64,
    /// Commands with the times at which they take effect; the first may be in force.
    commands: VecDeque<(f64, Command)>,
}

impl Robot {
    /// Of the `fitted` parameters it takes the speeds backwards and sideways.
    pub fn new(base: Base, fitted: &Params, pose: Pose) -> Self {
        Self {
            pose,
            twist: Twist::ZERO,
            side_speed: 0.0,
            base,
            max_reverse_speed: fitted.robot().max_reverse_speed,
            max_side_speed: fitted.robot().max_side_speed,
            commands: VecDeque::new(),
        }
    }

    pub fn velocity(&self) -> Point {
        self.pose.heading() * self.twist.v + left_of(self.pose.heading()) * self.side_speed
    }

    /// Where its present motion takes it in a short `duration`.
    pub fn pose_after(&self, duration: f64) -> Pose {
        let ahead = self.pose.advanced(self.twist, duration);
        let heading = direction(self.pose.yaw + self.twist.w * duration / 2.0);
        let aside = left_of(heading) * self.side_speed * duration;
        Pose::new(ahead.x + aside.x, ahead.y + aside.y, ahead.yaw)
    }

    pub fn send(&mut self, now: f64, command: Command) {
        let due = now + self.base.command_delay;
        self.commands.retain(|&(earlier, _)| earlier < due);
        self.commands.push_back((due, if command.is_finite() { command } else { Command::STOP }));
    }

    fn command_in_force(&mut self, now: f64) -> Command {
        while self.commands.get(1).is_some_and(|&(due, _)| due <= now + INSTANT) {
            self.commands.pop_front();
        }
        let is_live = |due: f64| (0.0..self.base.command_timeout).contains(&(now + INSTANT - due));
        self.commands.front().filter(|(due, _)| is_live(*due)).map_or(Command::STOP, |live| live.1)
    }

    pub fn step(&mut self, now: f64, step: f64) {
        match self.command_in_force(now) {
            Command::Velocity(velocity) if self.base.holonomic => self.glide(velocity, step),
            command => self.roll(command.twist(self.pose), command.side_speed(), step),
        }
    }

    /// A holonomic robot faces the way it goes, which is also where its camera looks.
    fn glide(&mut self, velocity: Point, step: f64) {
        let velocity = velocity.cap_magnitude(self.base.max_speed);
        let yaw = if velocity.norm() > 1e-6 { angle_of(velocity) } else { self.pose.yaw };
        (self.twist, self.side_speed) = (Twist { v: velocity.norm(), w: 0.0 }, 0.0);
        self.pose = Pose { yaw, ..self.pose }.advanced(self.twist, step);
    }

    fn roll(&mut self, wanted: Twist, side_speed: f64, step: f64) {
        let base = &self.base;
        let within = |value: f64, limit: f64| value.max(-limit).min(limit);
        let v = wanted.v.max(-self.max_reverse_speed).min(base.max_speed);
        let allowed = Point::new(v, within(side_speed, self.max_side_speed));
        let stays_put = self.velocity().norm() < 1e-9 && allowed.norm() < base.min_start_speed;
        let target = allowed.cap_magnitude(if stays_put { 0.0 } else { base.max_speed });
        let w = within(wanted.w, base.max_turn_rate);
        let change = target - Point::new(self.twist.v, self.side_speed);
        let change = change.cap_magnitude(base.max_acceleration * step);
        self.twist.v += change.x;
        self.side_speed += change.y;
        self.twist.w += within(w - self.twist.w, base.max_turn_acceleration * step);
        self.pose = self.pose_after(step);
    }
}
