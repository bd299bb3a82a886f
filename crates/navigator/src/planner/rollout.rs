//! One trajectory of the robot: driven within its limits, checked against walls, and priced.
//! Prices are in seconds of delay, and make the robot's nominal strategy.

use super::guide::{Advice, Guide, Progress};
use super::traffic::Traffic;
use crate::geometry::{Point, Twist, distance_to_segment, rotate, unit};
use crate::mission::WELL_INSIDE;
use crate::plan::PlanRequest;
use crate::safety::least_clearance;

/// The share of the delay that is judged at the horizon; the rest is its mean along the way, which
/// makes progress now worth more than a promise of it.
const END_SHARE: f64 = 0.9;
/// s per second spent at 1 m/s², at 1 rad/s² and at 1 rad/s.
const ACCELERATION_PRICE: f64 = 0.04;
const TURN_ACCELERATION_PRICE: f64 = 0.008;
const TURN_PRICE: f64 = 0.04;
/// s per second spent right beside a wall, and far off the path.
const WALL_PRICE: f64 = 0.5;
const OFF_PATH_PRICE: f64 = 0.35;
/// m off the path at which half of that is due.
const PATH_WIDTH: f64 = 0.25;
/// s per second spent at top speed towards space that the sensor has not looked at.
const UNSEEN_PRICE: f64 = 3.0;
/// s ahead at which that space is probed, and for which it matters: later it will have been seen.
const UNSEEN_PROBE: f64 = 1.0;
const UNSEEN_TIME: f64 = 1.5;
/// m from walls beyond what the safety check needs, so that it seldom has to step in.
const WALL_SPARE: f64 = 0.015;
/// m beyond the wall margin at which a manoeuvre starts to run along the wall.
const WALL_ANTICIPATION: f64 = 0.15;
/// The share of the braking limit that is planned for at the goal.
const GOAL_BRAKING: f64 = 0.7;

#[derive(Clone, Debug, Default)]
pub(super) struct Rollout {
    /// Velocities and positions at each step, starting with the present.
    pub twists: Vec<Twist>,
    pub points: Vec<Point>,
    /// The first step at the goal.
    pub arrival: Option<usize>,
    /// Infinite for a trajectory that meets a wall.
    pub price: f64,
    /// s by which it ends nearer the goal than it began.
    pub gain: f64,
}

/// What a policy knows at each step.
pub(super) struct Situation<'a> {
    /// s from the start to the end of this step.
    pub time: f64,
    pub position: Point,
    pub heading: Point,
    pub clearance: f64,
    pub advice: &'a Advice,
}

/// Everything that is the same for all the rollouts of a cycle.
pub(super) struct Course<'a> {
    pub request: &'a PlanRequest,
    pub guide: Guide<'a>,
    traffic: &'a Traffic,
    pub steps: usize,
    /// s
    pub step: f64,
    /// m from the robot's edge within which a wall affects it.
    pub wall_band: f64,
    /// m from the guide's goal that count as there.
    arrival_radius: f64,
}

impl<'a> Course<'a> {
    pub fn new(request: &'a PlanRequest, guide: Guide<'a>, traffic: &'a Traffic) -> Self {
        let (params, moved_out) =
            (&request.params, (guide.goal - request.target.position()).norm());
        let tolerance = params.goal.tolerance;
        Self {
            request,
            guide,
            traffic,
            steps: params.planner.steps,
            step: params.plan_step(),
            wall_band: params.map.wall_margin + WALL_ANTICIPATION,
            arrival_radius: (WELL_INSIDE * tolerance).min(0.85 * tolerance - moved_out),
        }
    }

    /// s from the start to step number `step`.
    pub fn time(&self, step: usize) -> f64 {
        step as f64 * self.step
    }

    /// Drives `policy` into `rollout`. The policy only wishes; the limits decide.
    pub fn drive(&self, rollout: &mut Rollout, policy: impl FnMut(&Situation) -> Twist) {
        rollout.twists.clear();
        rollout.points.clear();
        rollout.twists.push(self.request.twist);
        rollout.points.push(self.request.pose.position());
        (rollout.arrival, rollout.gain) = (None, 0.0);
        rollout.price = self.try_to_drive(rollout, policy).unwrap_or(f64::INFINITY);
        let last = rollout.points[rollout.points.len() - 1];
        rollout.points.resize(self.steps + 1, last);
        rollout.twists.resize(self.steps + 1, Twist::ZERO);
    }

    fn try_to_drive(
        &self,
        rollout: &mut Rollout,
        mut policy: impl FnMut(&Situation) -> Twist,
    ) -> Option<f64> {
        let PlanRequest { params, limits, walls, .. } = self.request;
        let (mut position, mut heading) =
            (self.request.pose.position(), self.request.pose.heading());
        let (mut twist, mut progress) = (self.request.twist, Progress::new(self.request.progress));
        let mut advice = self.guide.advise(position, 0.0, &mut progress)?;
        let mut clearance = walls.clearance(position);
        let mut best_clearance = clearance;
        let at_start = self.time_to_go(&advice, heading);
        let (mut delay, mut summed_delay, mut extras) = (0.0, 0.0, 0.0);

        for index in 1..=self.steps {
            let time = self.time(index);
            let mut wish =
                policy(&Situation { time, position, heading, clearance, advice: &advice });
            wish.v = wish.v.min(self.approach_speed(advice.to_goal - twist.v * self.step));
            let next = limits.toward(twist, wish, self.step);
            let mean = twist.lerp(next, 0.5);
            let half_turn = unit(mean.w * self.step / 2.0);
            let (chord, stride) = (rotate(heading, half_turn), mean.v * self.step);
            let (from, from_clearance) = (position, clearance);
            position += chord * stride;
            heading = rotate(chord, half_turn);

            // Clearance falls no faster than the robot moves, which spares most look-ups.
            clearance -= stride;
            if clearance < params.robot.radius + self.wall_band + 0.02 {
                clearance = walls.clearance(position);
            }
            let least = least_clearance(params.robot.radius + WALL_SPARE, best_clearance);
            let may_touch = from_clearance + clearance - stride < 2.0 * least;
            if stride > 0.0 && may_touch && !walls.is_clear(from, position, least) {
                return None;
            }
            best_clearance = best_clearance.max(clearance);
            let before = advice;
            advice = self.guide.advise(position, stride, &mut progress)?;
            rollout.twists.push(next);
            rollout.points.push(position);
            extras += self.step * (self.effort(twist, next) + self.exposure(clearance, &advice));
            extras += self.step * self.blindness(position, heading, next.v, time);
            extras += self.step * self.traffic.price(position, heading * next.v);
            twist = next;

            if let Some(share) = self.arrival(from, position, stride, &before) {
                let there = Advice {
                    remaining: self.arrival_radius + progress.unearned,
                    to_goal: 0.0,
                    direction: heading,
                    ..before
                };
                delay =
                    time - (1.0 - share) * self.step + self.time_to_go(&there, heading) - at_start;
                summed_delay += delay * (self.steps - index + 1) as f64;
                (rollout.arrival, rollout.gain) = (Some(index), f64::INFINITY);
                break;
            }
            rollout.gain = at_start - self.time_to_go(&advice, heading);
            delay = time - rollout.gain;
            summed_delay += delay;
        }
        Some(END_SHARE * delay + (1.0 - END_SHARE) * summed_delay / self.steps as f64 + extras)
    }

    /// The share of the step from `from` to `to` after which the robot is at the goal, if it is.
    fn arrival(&self, from: Point, to: Point, stride: f64, before: &Advice) -> Option<f64> {
        let radius = self.arrival_radius;
        let near = before.to_goal <= stride + radius
            && distance_to_segment(self.guide.goal, from, to) <= radius;
        (near && stride > 0.0).then(|| ((before.to_goal - radius) / stride).max(0.0))
    }

    /// The top speed at `distance` from the goal.
    fn approach_speed(&self, distance: f64) -> f64 {
        let (limits, distance) = (&self.request.limits, distance.max(self.arrival_radius / 2.0));
        let stoppable = (2.0 * GOAL_BRAKING * limits.acceleration * distance).sqrt();
        stoppable.min(distance / self.request.params.goal.approach_time).max(limits.min_speed)
    }

    /// s to the goal with nobody about: the distance, the slow approach, and the turn onto the way.
    fn time_to_go(&self, advice: &Advice, heading: Point) -> f64 {
        let limits = &self.request.limits;
        let (approach_time, radius) = (self.request.params.goal.approach_time, self.arrival_radius);
        let slow = advice.to_goal.min(limits.max_speed * approach_time).max(radius);
        // Up to a constant, which is what far goals get.
        let full = (limits.max_speed * approach_time).max(radius);
        let approach = if slow < full { approach_time * (slow / full).ln() } else { 0.0 };
        // The turn loses (angle - sin angle) / rate; this is within a fifth of that, and cheap.
        let askew = 1.0 - heading.dot(&advice.direction);
        let turn = askew * (0.3 + 0.5 * askew) / limits.max_turn_rate;
        (advice.remaining - slow) / limits.max_speed + approach + turn
    }

    fn effort(&self, from: Twist, to: Twist) -> f64 {
        let per_second = self.step.recip();
        let (linear, angular) = ((to.v - from.v) * per_second, (to.w - from.w) * per_second);
        ACCELERATION_PRICE * linear * linear
            + TURN_ACCELERATION_PRICE * angular * angular
            + TURN_PRICE * to.w * to.w
    }

    fn exposure(&self, clearance: f64, advice: &Advice) -> f64 {
        let params = &self.request.params;
        let nearness =
            (1.0 - (clearance - params.robot.radius) / params.map.wall_margin).clamp(0.0, 1.0);
        let astray = advice.off_path * advice.off_path;
        WALL_PRICE * nearness * nearness
            + OFF_PATH_PRICE * astray / (astray + PATH_WIDTH * PATH_WIDTH)
    }

    /// The price of speed towards space that has not been in view: the robot turns to look first.
    fn blindness(&self, position: Point, heading: Point, speed: f64, time: f64) -> f64 {
        if time > UNSEEN_TIME || self.request.sees_all_round() {
            return 0.0;
        }
        let probe = position + heading * (self.request.params.robot.radius + speed * UNSEEN_PROBE);
        let depth = self.request.views.iter().map(|view| view.depth(probe)).reduce(f64::max);
        let unseen =
            depth.map_or(0.0, |depth| (-depth / self.request.params.robot.radius).clamp(0.0, 1.0));
        UNSEEN_PRICE * unseen * speed / self.request.limits.max_speed
    }
}
