//! Turns a cloud into beams: in each direction, the nearest thing that the robot would hit.
//!
//! A sample of the points gives the [`floor`]. Then every point goes into a [`polar`] grid on that
//! floor, and [`reading`] finds each direction's beam in the grid. All of it is in the *level
//! frame*, whose origin is the sensor, whose z is up by TF, and which turns as the sensor does.

mod density;
mod fan;
mod floor;
mod patches;
mod planes;
mod polar;
mod reading;
mod vanishing;

use nalgebra::{Matrix3, Rotation3, Vector3};

use super::beams::Beams;
use crate::geometry::{Point, Pose};
use crate::input::Cloud;
use crate::params::Params;
use crate::perception::hull::Hull;
use fan::Fan;
use floor::FloorTracker;
use polar::{Band, PolarGrid};
use vanishing::VerticalView;

/// 1/m: the growth of a stereo camera's noise with the square of the range.
const NOISE_GROWTH: f32 = 0.003;
/// m. Drivers put a point that they could not measure at the origin.
const LEAST_RANGE: f32 = 0.02;
/// Points in which the floor is looked for, at most.
const SAMPLES: usize = 4000;

/// Remembers one sensor's floor and view from cloud to cloud.
#[derive(Debug, Default)]
pub(crate) struct CloudSlicer {
    /// The sensor's own axis that gives the level frame its heading.
    heading_axis: Option<Vector3<f64>>,
    floor: FloorTracker,
    fan: Fan,
    /// Kept only to save allocating it.
    grid: PolarGrid,
}

/// The robot seen from above, in the level frame.
#[derive(Clone, Copy)]
struct Body<'a>(Hull<'a>);

impl Body<'_> {
    fn covers(&self, x: f32, y: f32) -> bool {
        self.0.covers(Point::new(x.into(), y.into()))
    }
}

impl CloudSlicer {
    /// `robot` is where the robot was, in the odometry frame.
    pub fn slice(&mut self, cloud: &Cloud, robot: &Hull, params: &Params) -> Beams {
        let origin = cloud.pose.translation.vector.xy();
        let heading = self.heading(cloud);
        let from_odometry = Rotation3::from_axis_angle(&Vector3::z_axis(), -heading);
        let to_level = (from_odometry * cloud.pose.rotation.to_rotation_matrix()).matrix().cast();
        let body = Body(robot.seen_from(Pose::new(origin.x, origin.y, heading)));

        let samples = sample(&cloud.points, &to_level, body);
        let floor = self.floor.observe(&samples, &cloud.pose.translation.vector, params);
        let band = Band::above(&floor, params);
        self.grid.fill(&cloud.points, &(floor.levelling() * to_level), body, &band);

        let filled = self.grid.filled();
        let group = self.fan.choose_group(&filled);
        let view = VerticalView::new(&self.grid.density, band);
        let all_round = reading::beams(&mut self.grid, group, &view);
        let (first_angle, beams) = self.fan.crop(all_round, &filled, cloud.stamp);
        Beams {
            stamp: cloud.stamp,
            origin,
            first_angle: heading + first_angle,
            increment: self.fan.increment(),
            min_range: 0.0,
            noise_growth: NOISE_GROWTH.into(),
            beams,
        }
    }

    /// The level frame's yaw. A camera's frame may have x or z forward and be mounted on its side,
    /// so this follows whichever of x and y was the more level at first.
    fn heading(&mut self, cloud: &Cloud) -> f64 {
        let rotation = cloud.pose.rotation;
        let rise = |axis: Vector3<f64>| (rotation * axis).z.abs();
        let (x, y) = (Vector3::x(), Vector3::y());
        let axis = self.heading_axis.get_or_insert(if rise(x) <= rise(y) { x } else { y });
        let direction = rotation * *axis;
        direction.y.atan2(direction.x)
    }
}

/// Some of the valid points that are not on the robot, in the level frame.
fn sample(points: &[[f32; 3]], to_level: &Matrix3<f32>, body: Body) -> Vec<Vector3<f32>> {
    let runs = points.chunks(points.len().div_ceil(SAMPLES).max(1));
    // An even stride could pick the same few columns of an image, or one ring of a laser.
    let picked = runs.enumerate().map(|(index, run)| run[scatter(index, run.len())]);
    let is_used = |point: &Vector3<f32>| {
        (LEAST_RANGE..f32::INFINITY).contains(&point.norm()) && !body.covers(point.x, point.y)
    };
    picked.map(|point| to_level * Vector3::from(point)).filter(is_used).collect()
}

/// A number below `count` that looks random but depends only on `seed`.
fn scatter(seed: usize, count: usize) -> usize {
    let mixed = (seed as u32).wrapping_add(1).wrapping_mul(0x9e37_79b9);
    let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b);
    ((u64::from(mixed) * count as u64) >> 32) as usize
}

/// The value that `share` of `values` are below.
fn quantile(mut values: Vec<f32>, share: f32) -> Option<f32> {
    let index = (values.len().checked_sub(1)? as f32 * share) as usize;
    Some(*values.select_nth_unstable_by(index, f32::total_cmp).1)
}
