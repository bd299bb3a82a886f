//! Finds the floor in a cloud. TF cannot say where it is: odometry may start at the camera's height,
//! and a trotting robot pitches by degrees between two of its poses.

use nalgebra::{Matrix3, Vector3};

/// m from the sensor within which points are used. Farther ones are too noisy.
const RANGE: f32 = 3.5;
/// Points that are used at most.
const SAMPLES: usize = 2000;
/// m from the plane within which a point is on the floor, in each round of the fit.
const BANDS: [f32; 4] = [0.15, 0.08, 0.04, 0.03];
/// The steepest that the floor may seem.
const MAX_SLOPE: f32 = 0.25;
/// Points on it that a floor needs.
const LEAST_POINTS: usize = 30;

/// A plane in level axes whose origin is at the sensor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Floor {
    /// Its z is `[x, y, 1]` times these.
    coefficients: Vector3<f32>,
}

impl Floor {
    /// Fits a plane to the lowest of `points`.
    pub fn find(points: &[Vector3<f32>]) -> Option<Self> {
        let near = points.iter().step_by(points.len() / SAMPLES + 1);
        let near: Vec<_> =
            near.filter(|point| point.xy().norm() < RANGE && point.z < 0.0).collect();
        let mut heights: Vec<f32> = near.iter().map(|point| point.z).collect();
        heights.sort_by(f32::total_cmp);
        let mut floor = Self { coefficients: Vector3::z() * *heights.get(near.len() / 5)? };
        for band in BANDS {
            let (mut normal, mut right, mut count) = (Matrix3::zeros(), Vector3::zeros(), 0);
            for point in near.iter().filter(|point| floor.height_of(point).abs() < band) {
                let row = point.xy().push(1.0);
                (normal, right, count) =
                    (normal + row * row.transpose(), right + row * point.z, count + 1);
            }
            floor.coefficients = normal.try_inverse().filter(|_| count >= LEAST_POINTS)? * right;
        }
        (floor.coefficients.xy().norm() <= MAX_SLOPE).then_some(floor)
    }

    /// m above the floor.
    pub fn height_of(&self, point: &Vector3<f32>) -> f32 {
        point.z - self.coefficients.dot(&point.xy().push(1.0))
    }
}
