//! Where people who have not been seen yet are likely to come from: the lanes that others took.

use std::collections::BTreeMap;

use nalgebra::Vector4;

use super::answers::ORDINARY_PACE;
use super::forecast::is_well_known;
use super::predictor::MAX_PEOPLE;
use crate::geometry::{Point, direction};
use crate::snapshot::Snapshot;

/// s in which the weight of a lane falls by a factor of e once its walker has gone. A lane runs
/// as far behind its walker as they go in that time, and as far ahead as they go in a plan.
const LANE_MEMORY: f64 = 10.0;
/// The share of their weight that lanes have for a robot that sees all round. People still step out of doors.
const ALL_ROUND_SHARE: f64 = 0.17;
/// Nodes along each side of the grid that the lanes are summed on.
const SIDE: usize = 25;

struct Lane {
    seen: f64,
    position: Point,
    velocity: Point,
}

#[derive(Default)]
pub(crate) struct Lanes {
    epoch: u64,
    /// By track.
    lanes: BTreeMap<u64, Lane>,
    corner: Point,
    spacing: f64,
    /// The lanes' weight at each node, and its products with velocity (x, y) and squared speed.
    moments: Vec<Vector4<f32>>,
}

impl Lanes {
    /// Notes the lanes of those who are walking now.
    pub fn update(&mut self, snapshot: &Snapshot) {
        if std::mem::replace(&mut self.epoch, snapshot.epoch) != snapshot.epoch {
            self.lanes.clear();
        }
        let share = if snapshot.sees_all_round() { ALL_ROUND_SHARE } else { 1.0 };
        let weight = share * snapshot.params.costs().lane;
        let (now, robot) = (snapshot.stamp, snapshot.pose.position());
        let reach = snapshot.reach();
        self.lanes.retain(|_, lane| now - lane.seen < 3.0 * LANE_MEMORY);
        for person in snapshot.people.iter().filter(|it| is_well_known(it)) {
            let speed = person.trend.norm();
            if speed > ORDINARY_PACE / 3.0
                && (person.position - robot).norm() < reach + LANE_MEMORY * speed
            {
                self.lanes.insert(
                    person.id,
                    Lane { seen: now, position: person.position, velocity: person.trend },
                );
            }
        }
        while self.lanes.len() > MAX_PEOPLE {
            self.lanes.pop_first();
        }
        self.spacing = 2.0 * reach / (SIDE - 1) as f64;
        self.corner = robot.add_scalar(-reach);
        self.sum_lanes(snapshot, weight);
    }

    fn sum_lanes(&mut self, snapshot: &Snapshot, fresh_weight: f64) {
        let (now, horizon) = (snapshot.stamp, snapshot.params.planner().horizon);
        // A bell with no tails, as wide as a Gaussian whose standard deviation is the personal distance.
        let half_width = 2.5 * snapshot.personal_distance();
        self.moments.clear();
        self.moments.resize(if self.lanes.is_empty() { 0 } else { SIDE * SIDE }, Vector4::zeros());
        for lane in self.lanes.values() {
            let (flow, along) = (lane.velocity, direction(lane.velocity));
            let length = -LANE_MEMORY * flow.norm()..horizon * flow.norm();
            let weight = fresh_weight * ((lane.seen - now) / LANE_MEMORY).exp();
            let moment =
                (Vector4::new(1.0, flow.x, flow.y, flow.norm_squared()) * weight).cast::<f32>();
            for (row, nodes) in (0..).zip(self.moments.chunks_mut(SIDE)) {
                for (column, node) in (0..).zip(nodes) {
                    let offset = self.corner
                        + Point::new(f64::from(column), f64::from(row)) * self.spacing
                        - lane.position;
                    let across = 1.0 - (along.perp(&offset) / half_width).powi(2);
                    if across > 0.0 && length.contains(&along.dot(&offset)) {
                        *node += moment * (across * across) as f32;
                    }
                }
            }
        }
    }

    /// The weight of the lanes at `place`, times the speed at which a robot going at `velocity`
    /// would meet their walkers.
    pub fn encounter_rate(&self, place: Point, velocity: Point) -> f64 {
        if self.moments.is_empty() {
            return 0.0;
        }
        let grid = ((place - self.corner) / self.spacing)
            .map(|at| (at as f32).max(0.0).min(SIDE as f32 - 1.001));
        let (column, row) = (grid.x as i32, grid.y as i32);
        let along_row =
            |node: usize| self.moments[node].lerp(&self.moments[node + 1], grid.x - column as f32);
        let first = row as usize * SIDE + column as usize;
        let sum =
            along_row(first).lerp(&along_row(first + SIDE), grid.y - row as f32).cast::<f64>();
        let squared =
            sum.w - 2.0 * velocity.dot(&Point::new(sum.y, sum.z)) + sum.x * velocity.norm_squared();
        (sum.x * squared).max(0.0).sqrt()
    }
}
