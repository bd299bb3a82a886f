//! Decides which surface in a cloud is the floor. TF cannot say: odometry may start at the camera's
//! height, and a trotting robot pitches by degrees between two of its poses.
//!
//! At first the floor is the lowest surface. Once the robot has driven on it, it is the surface at
//! that depth below the sensor, and neither a bed nor the foot of the stairs can take its place.

use std::f32::consts::TAU;

use nalgebra::{Matrix3, Rotation3, Vector2, Vector3};

use super::patches::{self, Patch};
use super::planes::{self, Plane, Surface};
use super::quantile;
use crate::geometry::Point;
use crate::params::Params;

/// m by which the floor's depth may change from one cloud to the next.
const MAX_BOUNCE: f32 = 0.1;
/// m of travel that prove a floor, and m without a sight of it after which it is in doubt again.
const PROVING_TRAVEL: f64 = 1.0;
const DOUBTING_TRAVEL: f64 = 2.0;
/// m. Beds and tables are shorter than the first of these, and higher than the second.
const FURNITURE_LENGTH: f32 = 2.6;
const FURNITURE_HEIGHT: f32 = 0.3;
/// m across a surface that gives a good slope.
const BROAD: f32 = 0.4;
/// m by which a sensor may be above `robot.height`.
const MAST: f32 = 0.15;
/// The share of the way that one cloud moves the usual slope.
const SLOPE_GAIN: f32 = 0.15;
/// Directions in which surfaces are compared, and the share that one under the robot is nearest in.
const SECTORS: usize = 36;
const UNDERFOOT_SHARE: f32 = 0.85;

/// The floor for one cloud.
pub(super) enum Floor {
    /// The slope is from this cloud: that of the floor, or else of some other level surface.
    Measured(Plane),
    /// Nothing level shows, so the plane has the last depth and the usual slope.
    Remembered(Plane),
    /// None has ever shown. The cloud reaches this many metres below the sensor.
    Unknown { lowest: f32 },
}

impl Floor {
    /// The rotation of the level frame that makes the floor level.
    pub fn levelling(&self) -> Matrix3<f32> {
        let (Self::Measured(plane) | Self::Remembered(plane)) = self else {
            return Matrix3::identity();
        };
        let axis = Vector3::new(-plane.slope.y, plane.slope.x, 0.0);
        let angle = plane.slope.norm().atan();
        Rotation3::new(axis.try_normalize(1e-6).unwrap_or_default() * angle).into_inner()
    }
}

#[derive(Debug, Default)]
pub(super) struct FloorTracker {
    known: Option<Known>,
}

#[derive(Debug)]
struct Known {
    /// The last depth, and the mean slope: the part of TF's error that does not come and go.
    usual: Plane,
    /// Where the sensor was when it first and last saw this floor.
    first_seen_from: Point,
    last_seen_from: Point,
    is_driven_on: bool,
    /// Whether it has been seen to be longer than furniture.
    is_long: bool,
}

impl FloorTracker {
    /// `sensor` is the sensor's position in the odometry frame.
    pub fn observe(
        &mut self,
        samples: &[Vector3<f32>],
        sensor: &Vector3<f64>,
        params: &Params,
    ) -> Floor {
        let patches = patches::find(samples);
        let surfaces = planes::find(&patches);
        let (place, max_depth) = (sensor.xy(), params.robot().height as f32 + MAST);

        let may_change =
            self.known.as_ref().is_none_or(|known| known.is_in_doubt(place, &surfaces));
        let first_choice = may_change.then(|| likeliest(&surfaces, max_depth)).flatten();
        let new = first_choice.filter(|surface| {
            !looks_raised(surface, &surfaces, &patches, sensor.z as f32, max_depth)
                && self.known.as_ref().is_none_or(|known| known.gives_way_to(surface, max_depth))
        });
        if let Some(surface) = new {
            self.known = Some(Known::new(surface.plane, place));
        }

        let Some(known) = &mut self.known else {
            let depths = samples.iter().map(|point| -point.z).collect();
            return Floor::Unknown { lowest: quantile(depths, 1.0).unwrap_or(0.0).max(0.0) };
        };
        let floor = new.or_else(|| surfaces.iter().find(|surface| known.matches(surface)));
        if let Some(surface) = floor {
            known.see(surface, place);
        }
        // A sliver of floor gives a worse slope than the bed or the landing that hides the rest.
        let is_broad = |surface: &&Surface| surface.width >= BROAD;
        match floor.filter(is_broad).or(surfaces.iter().find(is_broad)).or(floor) {
            Some(level) => Floor::Measured(Plane { depth: known.usual.depth, ..level.plane }),
            None => Floor::Remembered(known.usual),
        }
    }
}

impl Known {
    fn new(usual: Plane, place: Point) -> Self {
        let (first_seen_from, last_seen_from) = (place, place);
        Self { usual, first_seen_from, last_seen_from, is_driven_on: false, is_long: false }
    }

    fn see(&mut self, surface: &Surface, place: Point) {
        self.usual.depth = surface.plane.depth;
        self.usual.slope += (surface.plane.slope - self.usual.slope) * SLOPE_GAIN;
        self.last_seen_from = place;
        self.is_driven_on |= (place - self.first_seen_from).norm() >= PROVING_TRAVEL;
        self.is_long = self.is_long || surface.length > FURNITURE_LENGTH;
    }

    fn matches(&self, surface: &Surface) -> bool {
        (surface.plane.depth - self.usual.depth).abs() <= MAX_BOUNCE
    }

    fn is_in_doubt(&self, place: Point, surfaces: &[Surface]) -> bool {
        let is_unproven =
            !self.is_driven_on || (place - self.last_seen_from).norm() > DOUBTING_TRAVEL;
        // Less and less of a floor shows as the robot nears its edge, but it is still the floor.
        is_unproven && !(self.is_long && underfoot(surfaces).is_some_and(|it| self.matches(it)))
    }

    /// Whether `surface` shows that this was furniture, or that the robot has stood up or lain down.
    fn gives_way_to(&self, surface: &Surface, max_depth: f32) -> bool {
        let depth = surface.plane.depth;
        match depth > self.usual.depth {
            _ if self.matches(surface) => false,
            true => depth <= max_depth || !self.is_long,
            false => surface.length > FURNITURE_LENGTH,
        }
    }
}

/// The lowest surface, unless the robot seems to be looking down on that from a step or a landing.
fn likeliest(surfaces: &[Surface], max_depth: f32) -> Option<&Surface> {
    let deepest = surfaces.iter().map(|surface| surface.plane.depth).reduce(f32::max)?;
    let lowest = surfaces.iter().find(|surface| deepest - surface.plane.depth <= MAX_BOUNCE);
    let is_above_a_drop = |it: &&Surface| {
        deepest - it.plane.depth < FURNITURE_HEIGHT
            || deepest > max_depth && it.length > FURNITURE_LENGTH
    };
    if surfaces.len() == 1 {
        lowest
    } else {
        underfoot(surfaces).filter(is_above_a_drop).or(lowest)
    }
}

/// The surface that is the nearest one in almost every direction.
fn underfoot(surfaces: &[Surface]) -> Option<&Surface> {
    let sector = |at: Vector2<f32>| ((at.y.atan2(at.x) / TAU + 1.0) * SECTORS as f32) as usize;
    let mut nearest = [(f32::INFINITY, None); SECTORS];
    for (number, surface) in surfaces.iter().enumerate() {
        for patch in &surface.patches {
            let best = &mut nearest[sector(patch.point.xy()) % SECTORS];
            if patch.range < best.0 {
                *best = (patch.range, Some(number));
            }
        }
    }
    let owners = || nearest.iter().filter_map(|&(_, owner)| owner);
    let share =
        |number| owners().filter(|&it| it == number).count() as f32 / owners().count() as f32;
    (0..surfaces.len()).find(|&number| share(number) >= UNDERFOOT_SHARE).map(|it| &surfaces[it])
}

/// Whether `surface` may well be furniture that hides the floor: it is no longer than furniture,
/// and either things reach below it or TF puts it high up. TF's `sensor_z` is believed only if it
/// could be a height on the robot.
fn looks_raised(
    surface: &Surface,
    surfaces: &[Surface],
    patches: &[Patch],
    sensor_z: f32,
    max_depth: f32,
) -> bool {
    let plane = &surface.plane;
    let is_below = |patch: &&Patch| {
        patch.samples > 1 && plane.height_of(&patch.point) < -FURNITURE_HEIGHT / 2.0
    };
    // If there is a lower surface, this one was chosen as the top of a drop, with things below it.
    let is_lowest = surfaces.iter().all(|other| other.plane.depth <= plane.depth + MAX_BOUNCE);
    let overhangs =
        is_lowest && 5 * patches.iter().filter(is_below).count() > surface.patches.len();
    let is_high = sensor_z <= max_depth && sensor_z - plane.depth > FURNITURE_HEIGHT;
    (overhangs || is_high) && surface.length <= FURNITURE_LENGTH
}
