//! Turns a cloud into beams: in each direction, the nearest thing that the robot would hit.

use std::f32::consts::{PI, TAU};

use nalgebra::Vector3;

use super::beams::{Beam, Beams};
use super::floor::Floor;
use crate::input::Cloud;
use crate::params::Params;

/// Directions in a full turn.
const DIRECTIONS: usize = 720;
/// 1/m: the growth of a stereo camera's noise with the square of the range.
const NOISE_GROWTH: f64 = 0.003;

/// Remembers one sensor's floor, for the clouds that show none.
#[derive(Debug, Default)]
pub(crate) struct CloudSlicer {
    floor: Option<Floor>,
}

impl CloudSlicer {
    /// With no floor known, nothing is known of any direction.
    pub fn slice(&mut self, cloud: &Cloud, params: &Params) -> Beams {
        let rotation = cloud.pose.rotation.to_rotation_matrix().cast::<f32>();
        let level = cloud.points.iter().map(|&point| rotation * Vector3::from(point));
        let points: Vec<_> = level.filter(|point| point.norm_squared().is_finite()).collect();
        self.floor = Floor::find(&points).or(self.floor);
        let (step, top) = (params.obstacles().step_height as f32, params.robot().height as f32);

        let mut beams = vec![Beam::UNKNOWN; DIRECTIONS];
        for (point, floor) in points.iter().zip(self.floor.iter().cycle()) {
            let turns = (point.y.atan2(point.x) + PI) / TAU;
            let beam = &mut beams[(turns * DIRECTIONS as f32).round() as usize % DIRECTIONS];
            let (range, height) = (point.xy().norm(), floor.height_of(point));
            if (step..=top).contains(&height) && (!beam.is_hit || range < beam.range) {
                *beam = Beam::hit(range);
            } else if height < step && !beam.is_hit {
                *beam = Beam::clear(range.max(beam.range));
            }
        }
        let increment = std::f64::consts::TAU / DIRECTIONS as f64;
        Beams {
            stamp: cloud.stamp,
            origin: cloud.pose.translation.vector.xy(),
            first_angle: -std::f64::consts::PI,
            increment,
            min_range: 0.0,
            noise_growth: NOISE_GROWTH,
            beams,
        }
    }
}
