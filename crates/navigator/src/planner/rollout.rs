//! One trajectory of the robot, driven within its limits and checked against walls.

use super::context::Context;
use crate::geometry::{Point, distance_to_segment};
use crate::motion::{Limits, State, Sweep, Velocity};
use crate::prediction::COMMITMENT;
use crate::route::{Progress, WayAhead};
use crate::snapshot::Snapshot;

/// m from walls beyond what the safety check needs, so that it seldom has to step in.
const WALL_SPARE: f64 = 0.015;
/// m/s at which the robot edges round a corner, and backs out of a place where it cannot see.
const CREEPING_SPEED: f64 = 0.2;

#[derive(Clone, Debug, Default)]
pub(super) struct Rollout {
    /// Velocities and positions at every step of the horizon, starting with the present. After the
    /// goal or a wall, the robot stands.
    pub velocities: Vec<Velocity>,
    pub points: Vec<Point>,
    /// The steps that were driven, from the first up to the goal or a wall.
    pub stages: Vec<Stage>,
    /// The first step at the goal.
    pub arrival: Option<usize>,
    /// False if it meets a wall or a dead end.
    pub is_feasible: bool,
    /// Whether this is the one sample whose policy is to stop.
    pub is_stop: bool,
    /// s by which it ends nearer the goal than it began.
    pub gain: f64,
}

/// The robot at the end of one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    /// s from the start.
    pub time: f64,
    pub state: State,
    /// The unit vector along the route from there.
    pub way: Point,
    /// m from its edge to the nearest wall, and from its centre to the path if there is one.
    pub gap: f64,
    pub off_path: f64,
    /// s lost so far, against going the best way at top speed.
    pub delay: f64,
}

/// What a policy knows at each step.
pub(super) struct Situation<'a> {
    /// s from the start to the end of this step.
    pub time: f64,
    pub position: Point,
    pub heading: Point,
    pub gap: f64,
    pub ahead: &'a WayAhead,
}

impl Rollout {
    /// Replaces this rollout with one that follows `policy` as nearly as the limits allow.
    pub fn drive(&mut self, context: &Context, policy: impl FnMut(&Situation) -> Velocity) {
        self.velocities.clear();
        self.points.clear();
        self.stages.clear();
        self.velocities.push(context.snapshot.velocity);
        self.points.push(context.snapshot.pose.position());
        (self.arrival, self.gain, self.is_stop) = (None, 0.0, false);
        self.is_feasible = self.try_to_drive(context, policy).is_some();
        let last = self.points[self.points.len() - 1];
        self.points.resize(context.horizon.steps + 1, last);
        self.velocities.resize(context.horizon.steps + 1, Velocity::ZERO);
    }

    fn try_to_drive(
        &mut self,
        context: &Context,
        mut policy: impl FnMut(&Situation) -> Velocity,
    ) -> Option<()> {
        let Snapshot { footprint, limits, walls, .. } = context.snapshot;
        let (step, mut state) = (context.horizon.step, context.snapshot.state());
        let mut progress = Progress::new(context.progress);
        let mut ahead = context.route.ahead_of(state.position, 0.0, &mut progress)?;
        let mut sweep = Sweep::new(footprint, walls, &state, WALL_SPARE, context.wall_band + 0.02);
        let at_start = context.time_to_go(&ahead, state.heading);

        for index in 1..=context.horizon.steps {
            let (time, State { position: from, heading, velocity }) =
                (context.horizon.time(index), state);
            let wish = policy(&Situation {
                time,
                position: from,
                heading,
                gap: sweep.gap(),
                ahead: &ahead,
            })
            .capped(context.approach_speed(ahead.to_goal - velocity.speed() * step))
            .capped(context.snapshot.speed_for_corners(from, heading));
            let fits = |wish: &Velocity| {
                let ((next, stride), mut onward) =
                    (step_with_care(context, &state, *wish, &ahead), sweep);
                onward.move_to(&next, stride).then_some((next, stride, onward))
            };
            let stride;
            (state, stride, sweep) = match fits(&wish) {
                None if !footprint.is_disc() => {
                    // A long robot gets round a tight corner by halting, turning and creeping in turn.
                    // Were that ruled out, it would put off every gap that it cannot take at speed.
                    // It may halt only where later plans have time to do the braking.
                    let can_halt = time > limits.max_speed / limits.acceleration + COMMITMENT;
                    let halted = (State { velocity: Velocity::ZERO, ..state }, 0.0, sweep);
                    let edged =
                        [Velocity::turning(wish.w), creeping(wish, limits)].iter().find_map(fits);
                    edged.or(can_halt.then_some(halted))?
                }
                driven => driven?,
            };
            let before = ahead;
            ahead = context.route.ahead_of(state.position, stride, &mut progress)?;

            let delay = match arrival(context, from, state.position, stride, &before) {
                Some(share) => {
                    (self.arrival, self.gain) = (Some(index), f64::INFINITY);
                    let remaining = context.arrival_radius + progress.shortcut;
                    let there =
                        WayAhead { remaining, to_goal: 0.0, direction: state.heading, ..before };
                    time - (1.0 - share) * step + context.time_to_go(&there, state.heading)
                        - at_start
                }
                None => {
                    self.gain = at_start - context.time_to_go(&ahead, state.heading);
                    time - self.gain
                }
            };
            let (gap, off_path) = (sweep.gap(), ahead.off_path);
            self.stages.push(Stage { time, state, way: ahead.direction, gap, off_path, delay });
            self.velocities.push(state.velocity);
            self.points.push(state.position);
            if self.arrival.is_some() {
                break;
            }
        }
        Some(())
    }
}

/// `wish` with no turn, and slowly. In place of a turn on the spot it pulls forward, which may make room.
fn creeping(wish: Velocity, limits: &Limits) -> Velocity {
    let is_turn = wish.is_on_the_spot() && wish.w != 0.0;
    let linear = if is_turn { Point::new(limits.max_speed, 0.0) } else { wish.linear() };
    Velocity::new(linear, 0.0).capped(creeping_speed(limits))
}

fn creeping_speed(limits: &Limits) -> f64 {
    limits.min_speed.max(CREEPING_SPEED)
}

/// One step on from `state`, and the metres driven. The robot backs and sidesteps only into space that
/// it has looked at, unless it has no room to turn and the way on is behind it.
fn step_with_care(
    context: &Context,
    state: &State,
    wish: Velocity,
    ahead: &WayAhead,
) -> (State, f64) {
    let (snapshot, step) = (context.snapshot, context.horizon.step);
    let toward = |wish| state.advanced(snapshot.limits.toward(state.velocity, wish, step), step);
    // It looks as far as it would need to stop.
    let is_blind = |next: &State, may_retrace| {
        let stopping = next.velocity.speed() / (2.0 * snapshot.limits.acceleration) + step / 2.0;
        let position = next.position + next.ground_velocity() * stopping;
        snapshot.steps_blindly(&State { position, ..*next }, may_retrace)
    };
    let wished = toward(wish);
    if !is_blind(&wished.0, false) {
        return wished;
    }
    let slowly = toward(wish.capped(creeping_speed(&snapshot.limits)));
    let must_retrace =
        ahead.direction.dot(&state.heading) < 0.0 && snapshot.is_cramped(state.position);
    if must_retrace && !is_blind(&slowly.0, true) {
        return slowly;
    }
    toward(Velocity { v: wish.v.max(0.0), side: 0.0, ..wish })
}

/// The share of the step from `from` to `to` after which the robot is at the goal, if it is.
fn arrival(
    context: &Context,
    from: Point,
    to: Point,
    stride: f64,
    before: &WayAhead,
) -> Option<f64> {
    let radius = context.arrival_radius;
    // A robot that has to wait gains nothing by pushing through to the goal.
    let near = context.route.wait.is_none()
        && before.to_goal <= stride + radius
        && distance_to_segment(context.route.goal, from, to) <= radius;
    (near && stride > 0.0).then(|| ((before.to_goal - radius) / stride).max(0.0))
}
