//! Ray-cast clouds of a world of boxes, as depth cameras and 3D lasers would give them.

use std::collections::BTreeMap;

use brne_navigator::{Cloud, Point, Pose};
use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

/// The least and the greatest x, y and z.
#[derive(Clone, Copy)]
pub struct Block(pub [f64; 2], pub [f64; 2], pub [f64; 2]);

pub const GROUND: Block = Block([-50.0, 50.0], [-50.0, 50.0], [-1.0, 0.0]);

pub fn wall_at(x: f64) -> Block {
    Block([x, x + 0.2], [-20.0, 20.0], [-3.0, 2.5])
}

impl Block {
    /// m from `point`, seen from above.
    pub fn distance_to(&self, point: Point) -> f64 {
        let outside = |[low, high]: [f64; 2], value: f64| (low - value).max(value - high).max(0.0);
        outside(self.0, point.x).hypot(outside(self.1, point.y))
    }

    fn hit(&self, from: &Vector3<f64>, along: &Vector3<f64>) -> Option<f64> {
        let (mut enters, mut leaves) = (0.0, f64::INFINITY);
        for (axis, sides) in [self.0, self.1, self.2].into_iter().enumerate() {
            let [a, b] = sides.map(|side| (side - from[axis]) / along[axis]);
            (enters, leaves) = (a.min(b).max(enters), a.max(b).min(leaves));
        }
        (enters < leaves).then_some(enters)
    }
}

pub struct Sensor {
    /// With x forward. The depth of a point is the multiple of its ray that reaches it.
    pub rays: Vec<Vector3<f64>>,
    /// m above the ground, and ahead of the robot's centre.
    pub height: f64,
    pub ahead: f64,
    /// Degrees of downward pitch that TF knows of, and of roll and pitch that it does not.
    pub pitch: f64,
    pub tilt_error: [f64; 2],
    /// The height that TF gives.
    pub reported_height: f64,
    /// 1/m: the standard deviation of a depth, over its square.
    pub noise: f64,
    /// The share of points that come at a random depth.
    pub strays: f64,
    /// m: the side of the voxels that the cloud is thinned to.
    pub voxel: Option<f64>,
    pub random: Pcg64Mcg,
}

impl Sensor {
    /// A stereo camera that sees 93 by 62 degrees.
    pub fn camera(height: f64) -> Self {
        Self::camera_of(448, 256, height)
    }

    pub fn camera_of(columns: usize, rows: usize, height: f64) -> Self {
        let focal = columns as f64 / 2.0 / 46.5_f64.to_radians().tan();
        let offset = |index: usize, count: usize| ((count - 1) as f64 / 2.0 - index as f64) / focal;
        let ray = |k| Vector3::new(1.0, offset(k % columns, columns), offset(k / columns, rows));
        Self::new((0..columns * rows).map(ray).collect(), height, 0.003)
    }

    /// A spinning laser with 16 rings, 2 degrees apart.
    pub fn laser(columns: usize, height: f64) -> Self {
        let ray = |k: usize| {
            let turn = (k / 16) as f64 / columns as f64 * std::f64::consts::TAU;
            let rise = (2.0 * (k % 16) as f64 - 15.0).to_radians();
            Vector3::new(turn.cos() * rise.cos(), turn.sin() * rise.cos(), rise.sin())
        };
        Self::new((0..16 * columns).map(ray).collect(), height, 0.0005)
    }

    fn new(rays: Vec<Vector3<f64>>, height: f64, noise: f64) -> Self {
        Self {
            rays,
            height,
            ahead: 0.0,
            pitch: 0.0,
            tilt_error: [0.0; 2],
            reported_height: 0.0,
            noise,
            strays: 0.0,
            voxel: None,
            random: Pcg64Mcg::seed_from_u64(1),
        }
    }

    /// Rolls and pitches by up to 3 and 5 degrees, as on a trotting robot.
    pub fn trot(&mut self, time: f64) {
        self.tilt_error = [3.0 * (17.0 * time).cos(), 5.0 * (13.0 * time + 1.0).sin()];
    }

    /// Depths from 0.3 to 15 m are measured.
    pub fn cloud(&mut self, stamp: f64, robot: Pose, world: &[Block]) -> Cloud {
        let turned = |[roll, pitch]: [f64; 2]| {
            let (roll, pitch) = (roll.to_radians(), (self.pitch + pitch).to_radians());
            UnitQuaternion::from_euler_angles(roll, pitch, robot.yaw)
        };
        let (rotation, reported) = (turned(self.tilt_error), turned([0.0; 2]));
        let place = robot.position() + robot.heading() * self.ahead;
        let mut points = Vec::new();
        for ray in &self.rays {
            let along = rotation * ray;
            let hits = world.iter().filter_map(|block| block.hit(&place.push(self.height), &along));
            let mut depth = hits.fold(f64::INFINITY, f64::min);
            depth += self.noise * depth * depth * self.random.sample::<f64, _>(StandardNormal);
            if self.random.random_bool(self.strays) {
                depth = self.random.random_range(0.3..8.0);
            }
            let depth = if (0.3..15.0).contains(&depth) { depth } else { f64::NAN };
            points.push((ray * depth).cast::<f32>().into());
        }
        if let Some(side) = self.voxel {
            let valid = points.into_iter().filter(|point: &[f32; 3]| point[0].is_finite());
            let voxel = |point: [f32; 3]| point.map(|it| (f64::from(it) / side).floor() as i64);
            let voxels: BTreeMap<_, _> = valid.map(|point| (voxel(point), point)).collect();
            points = voxels.into_values().collect();
        }
        let pose = Isometry3::from_parts(place.push(self.reported_height).into(), reported);
        Cloud::new("depth", stamp, pose, points)
    }
}
