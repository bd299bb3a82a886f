//! Which way the target lies from any place, and how far it is, people on the move aside.

use super::field::Field;
use super::wait::Wait;
use crate::geometry::{Point, Pose, direction, rotate, unrotate};
use crate::polyline::Polyline;

/// m of path ahead in which a rollout is looked for, beyond its stride; enough to round a hairpin.
const HAIRPIN: f64 = 0.5;
/// The most metres of progress that one metre of driving can make. Otherwise it would pay to cut a path's
/// corners, or to push through a standing person to be rid of the field's penalty.
const MOST_PROGRESS: f64 = 1.05;
/// m. Within this of the goal, the straight line to it is the way.
const STRAIGHT_IN: f64 = 0.3;

/// The way on from one place.
pub(crate) struct WayAhead {
    /// m still to travel, up to a constant.
    pub remaining: f64,
    pub direction: Point,
    /// m to the goal itself, or along the path to its end; what the robot brakes for.
    pub to_goal: f64,
    /// m from the path, if there is one.
    pub off_path: f64,
    /// Whether this is as far as the robot should go for now.
    pub must_wait: bool,
}

/// How far one rollout has got, in metres.
pub(crate) struct Progress {
    along_path: f64,
    remaining: f64,
    /// What it has gained by cutting across, which is added back to the distance left.
    pub shortcut: f64,
}

impl Progress {
    pub fn new(along_path: f64) -> Self {
        Self { along_path, remaining: f64::NEG_INFINITY, shortcut: 0.0 }
    }
}

/// The way to the target from any place within a plan's reach.
pub(crate) struct CostToGo<'a> {
    /// Where the robot can stand at the target.
    pub goal: Point,
    /// Where a detour meets the path again.
    pub rejoin: Option<Point>,
    pub wait: Option<Wait>,
    pub(super) way: Way<'a>,
}

pub(super) enum Way<'a> {
    Straight,
    Field(&'a Field),
    /// Round something on the path, and back to it.
    Detour(&'a Field),
    Path {
        line: &'a Polyline,
        frame: Pose,
        axis: Point,
        look_ahead: f64,
    },
}

impl CostToGo<'_> {
    /// The way ahead of a robot that has come `stride` metres to `point`; `None` in a dead end.
    pub fn ahead_of(&self, point: Point, stride: f64, progress: &mut Progress) -> Option<WayAhead> {
        let mut ahead = self.look_up(point, stride, &mut progress.along_path)?;
        if let Some(wait) = self.wait {
            // Going past the place to wait is as bad as being short of it.
            let short = ahead.remaining - wait.remaining;
            (ahead.remaining, ahead.must_wait) =
                (wait.remaining + short.abs(), wait.is_reached || short <= 0.0);
        }
        let gained = progress.remaining - ahead.remaining;
        progress.shortcut += match self.way {
            // In a squeeze the field is steep on both sides, and a swerve must cost no more than its length.
            Way::Field(field) | Way::Detour(field) if gained < 0.0 && gained.is_finite() => {
                gained - gained / field.squeeze(point)
            }
            _ => (gained - MOST_PROGRESS * stride).max(0.0),
        };
        progress.remaining = ahead.remaining;
        Some(WayAhead { remaining: ahead.remaining + progress.shortcut, ..ahead })
    }

    fn look_up(&self, point: Point, stride: f64, along_path: &mut f64) -> Option<WayAhead> {
        let to_goal = (self.goal - point).norm();
        let straight = WayAhead {
            remaining: to_goal,
            direction: (self.goal - point) * to_goal.max(1e-9).recip(),
            to_goal,
            off_path: 0.0,
            must_wait: false,
        };
        match self.way {
            Way::Straight => Some(straight),
            Way::Field(_) if to_goal < STRAIGHT_IN => Some(straight),
            Way::Field(field) => {
                let (remaining, direction) = field.at(point)?;
                // A goal just behind a wall is not near.
                let to_goal = to_goal.max(remaining.min(to_goal + 1.0) - 0.3);
                Some(WayAhead { remaining, direction, to_goal, off_path: 0.0, must_wait: false })
            }
            Way::Detour(field) => {
                let (remaining, direction) = field.at(point)?;
                Some(WayAhead {
                    remaining,
                    direction,
                    to_goal: f64::INFINITY,
                    off_path: 0.0,
                    must_wait: false,
                })
            }
            Way::Path { line, frame, axis, look_ahead } => {
                let local = unrotate(point - frame.position(), axis);
                let (along, off_path) = line.advance(local, *along_path, 2.0 * stride + HAIRPIN);
                *along_path = along;
                let beyond = line.length() - along - look_ahead;
                if beyond <= 0.0 {
                    return Some(straight);
                }
                let aim = rotate(line.point_at(along + look_ahead) - local, axis);
                let remaining = beyond + Point::new(look_ahead, off_path).norm();
                Some(WayAhead {
                    remaining,
                    direction: direction(aim),
                    to_goal: remaining,
                    off_path,
                    must_wait: false,
                })
            }
        }
    }
}
