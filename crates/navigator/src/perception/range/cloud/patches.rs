//! The lowest point over each small square of ground. Planes are fitted to these, so that a surface
//! counts by its area and not by how near it is, and so that walls can be left out.

use nalgebra::Vector3;

use super::quantile;

/// Squares along each side of the window, whose middle is the sensor.
const SIDE: usize = 100;
/// m from the sensor to the window's edge, at least. Farther points are too noisy to be of use,
/// unless the sensor is so high that it sees no ground nearer.
const LEAST_REACH: f32 = 5.0;
/// m above a patch. Another point this far up shows it to be the foot of something upright; a
/// higher one may be on a table over it.
const UPRIGHT: std::ops::Range<f32> = 0.06..0.3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    /// In the level frame.
    pub point: Vector3<f32>,
    /// m from the sensor, seen from above.
    pub range: f32,
    /// The samples over its square.
    pub samples: u32,
    pub is_flat: bool,
}

pub(super) fn find(samples: &[Vector3<f32>]) -> Vec<Patch> {
    let downward = samples.iter().filter(|point| point.z < 0.0);
    let near = quantile(downward.map(|point| point.xy().norm()).collect(), 0.1).unwrap_or(0.0);
    let reach = LEAST_REACH.max(2.0 * near);
    let index = |metres: f32| ((metres / reach + 1.0) * (SIDE / 2) as f32) as usize % SIDE;
    let within = samples.iter().filter(|point| point.xy().norm_squared() < reach * reach);
    let placed: Vec<_> = within.map(|&it| (index(it.y) * SIDE + index(it.x), it)).collect();

    let mut patches: Vec<Patch> = Vec::new();
    let mut patch_of: Vec<Option<u16>> = vec![None; SIDE * SIDE];
    for &(square, point) in &placed {
        let number = *patch_of[square].get_or_insert_with(|| {
            patches.push(Patch { point, range: 0.0, samples: 0, is_flat: true });
            (patches.len() - 1) as u16
        });
        let patch = &mut patches[usize::from(number)];
        patch.samples += 1;
        if point.z < patch.point.z {
            patch.point = point;
        }
    }
    for &(square, point) in &placed {
        if let Some(patch) = patch_of[square].map(|number| &mut patches[usize::from(number)]) {
            patch.is_flat &= !UPRIGHT.contains(&(point.z - patch.point.z));
        }
    }
    patches.iter_mut().for_each(|patch| patch.range = patch.point.xy().norm());
    patches
}
