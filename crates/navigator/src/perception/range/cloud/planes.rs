//! Finds the roughly level surfaces below the sensor: the floor, and also tables, beds and landings.

use nalgebra::{Matrix2, Matrix3, Vector2, Vector3};

use super::patches::Patch;
use super::scatter;

/// The steepest that a level surface may seem, which is 20 degrees. Stairs are steeper.
const MAX_SLOPE: f32 = 0.36;
/// Level surfaces are parallel. A small one whose slope is this far from a large one's is chance.
const MAX_SKEW: f32 = 0.12;
/// m below the sensor, at least. The points of one sweep of a laser all lie in a plane through it.
const LEAST_DEPTH: f32 = 0.05;
/// m from a plane within which a patch is on it, and what each metre of range adds.
const THICKNESS: f32 = 0.02;
const THICKNESS_PER_METRE: f32 = 0.006;
const LEAST_PATCHES: usize = 12;
/// m. A narrower surface is a line, which fits any plane.
const LEAST_WIDTH: f32 = 0.17;
/// Surfaces that are looked for, planes that are tried for each, and patches that judge a try.
const SEARCHES: usize = 4;
const TRIES: usize = 48;
const JUDGES: usize = 160;

/// A plane in the level frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plane {
    /// Its rise for each metre along x and y.
    pub slope: Vector2<f32>,
    /// m straight down from the sensor.
    pub depth: f32,
}

impl Plane {
    pub fn height_of(&self, point: &Vector3<f32>) -> f32 {
        point.z + self.depth - self.slope.dot(&point.xy())
    }

    fn through([a, b, c]: [Vector3<f32>; 3]) -> Option<Self> {
        let normal = (b - a).cross(&(c - a));
        let slope = -normal.xy() / normal.z;
        Self { slope, depth: slope.dot(&a.xy()) - a.z }.if_level()
    }

    /// By least squares, in which far patches count for less.
    fn fitted_to<'a>(patches: impl Iterator<Item = &'a Patch>) -> Option<Self> {
        let (mut normal, mut right) = (Matrix3::<f64>::zeros(), Vector3::zeros());
        for Patch { point, range, .. } in patches {
            let row = point.xy().push(1.0).cast::<f64>();
            let weighted = row / f64::from(4.0 + range * range);
            normal += weighted * row.transpose();
            right += weighted * f64::from(point.z);
        }
        let solution = (normal.try_inverse()? * right).cast::<f32>();
        Self { slope: solution.xy(), depth: -solution.z }.if_level()
    }

    fn if_level(self) -> Option<Self> {
        (self.slope.norm() <= MAX_SLOPE && self.depth >= LEAST_DEPTH).then_some(self)
    }

    /// How far `patch` is from the plane, in thicknesses.
    fn misfit(&self, patch: &Patch) -> f32 {
        self.height_of(&patch.point).abs() / (THICKNESS + THICKNESS_PER_METRE * patch.range)
    }

    /// Patches on the plane, less those just off it. A real surface has few of the second kind,
    /// and a plane that cuts through clutter or across a step has many.
    fn support(&self, patches: &[Patch]) -> i32 {
        let vote = |misfit: f32| 2 * i32::from(misfit <= 1.0) - i32::from(misfit <= 3.0);
        patches.iter().map(|patch| vote(self.misfit(patch))).sum()
    }
}

#[derive(Debug)]
pub(super) struct Surface {
    pub plane: Plane,
    pub patches: Vec<Patch>,
    /// m: the sides of a rectangle that is as spread out as the patches are.
    pub length: f32,
    pub width: f32,
}

impl Surface {
    fn new(plane: Plane, patches: Vec<Patch>) -> Self {
        let places = || patches.iter().map(|patch| patch.point.xy());
        let count = patches.len() as f32;
        let mean = places().sum::<Vector2<f32>>() / count;
        let scatter: Matrix2<f32> = places().map(|it| (it - mean) * (it - mean).transpose()).sum();
        let half_gap = ((scatter.m11 - scatter.m22) / 2.0).hypot(scatter.m12);
        let side = |sum_of_squares: f32| (12.0 * sum_of_squares / count).sqrt();
        let [length, width] = [half_gap, -half_gap].map(|gap| side(scatter.trace() / 2.0 + gap));
        Self { plane, patches, length, width }
    }
}

/// The best supported come first.
pub(super) fn find(patches: &[Patch]) -> Vec<Surface> {
    let mut left: Vec<Patch> = patches.iter().filter(|patch| patch.is_flat).copied().collect();
    let mut surfaces: Vec<Surface> = Vec::new();
    for _ in 0..SEARCHES {
        let Some(plane) = best_plane(&left) else { break };
        let support = plane.support(&left);
        let on_it = left.iter().filter(|patch| plane.misfit(patch) <= 1.0);
        let surface = Surface::new(plane, on_it.copied().collect());
        left.retain(|patch| plane.misfit(patch) > 2.0);
        let needed = LEAST_PATCHES.max(surface.patches.len() / 3);
        let is_askew = surfaces.first().is_some_and(|first| {
            first.patches.len() > 2 * surface.patches.len()
                && (first.plane.slope - plane.slope).norm() > MAX_SKEW
        });
        if support >= needed as i32 && surface.width >= LEAST_WIDTH && !is_askew {
            surfaces.push(surface);
        }
    }
    surfaces
}

fn best_plane(patches: &[Patch]) -> Option<Plane> {
    if patches.len() < LEAST_PATCHES {
        return None;
    }
    let mut judges: Vec<Patch> =
        patches.iter().step_by(patches.len().div_ceil(JUDGES)).copied().collect();
    judges.sort_unstable_by(|a, b| a.point.z.total_cmp(&b.point.z));
    let tries = (0..TRIES).filter_map(|number| {
        // Every other try is among the lowest, where a floor in clutter has a better chance.
        let among = if number % 2 == 0 { judges.len() } else { judges.len() / 3 };
        Plane::through([0, 1, 2].map(|corner| judges[scatter(3 * number + corner, among)].point))
    });
    let best = tries.max_by_key(|plane| plane.support(&judges))?;
    let refit = |plane: Plane, _| {
        Plane::fitted_to(patches.iter().filter(|patch| plane.misfit(patch) <= 1.0)).unwrap_or(plane)
    };
    Some((0..2).fold(best, refit))
}
