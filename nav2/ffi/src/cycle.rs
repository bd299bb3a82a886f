//! What Nav2 knows at one control cycle, in the navigator's terms.

use std::f64::consts::PI;

use brne_navigator::params::Kind;
use brne_navigator::{Cell, Map, Params, Pose};

use crate::failure::{Code, Result};

/// Larger costmaps cannot be read within a control cycle.
pub(crate) const MAX_CELLS: usize = 4_000_000;
const LETHAL: u8 = 254;
const UNKNOWN: u8 = 255;

/// `brne_cycle`, checked and copied.
pub(crate) struct Cycle {
    pub stamp: f64,
    pub pose: Pose,
    pub settings: Settings,
    pub costmap: Map,
}

/// What the server, the costmap and the goal checker decide.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub rate: f64,
    pub robot_radius: f64,
    pub goal_tolerance: f64,
    pub yaw_tolerance: f64,
}

impl Settings {
    /// A checker that ignores the heading gives a tolerance of zero, or one that covers the circle.
    pub fn wants_heading(&self) -> bool {
        !(self.yaw_tolerance == 0.0 || self.yaw_tolerance >= PI)
    }

    pub fn applied_to(&self, mut params: Params) -> Result<Params> {
        let defaults = Params::default();
        let tolerance = |key, given: f64, default| {
            let (least, most) = range(key);
            (key, if given > 0.0 { given.clamp(least, most) } else { default }, "the goal checker")
        };
        let rate = self.rate.clamp(0.0, range("robot.command_rate").1);
        for (key, value, origin) in [
            ("robot.radius", self.robot_radius, "the local costmap's footprint"),
            ("robot.command_rate", rate, "controller_frequency"),
            tolerance("goal.tolerance", self.goal_tolerance, defaults.goal().tolerance),
            tolerance("goal.yaw_tolerance", self.yaw_tolerance, defaults.goal().yaw_tolerance),
        ] {
            params
                .set(key, value)
                .map_err(|error| Code::Failed.because(format!("from {origin}, {error}")))?;
        }
        Ok(params)
    }
}

fn range(key: &str) -> (f64, f64) {
    match Params::spec(key).map(|spec| spec.kind) {
        Some(Kind::Real(least, most)) => (least, most),
        _ => (0.0, f64::MAX),
    }
}

/// Only lethal cells are obstacles. Lesser costs are the robot's own size, inflated round them, and
/// the navigator adds that itself.
pub(crate) fn sensed_map(
    costs: &[u8],
    [width, height]: [usize; 2],
    resolution: f64,
    origin: Pose,
) -> Result<Map> {
    let cell = |&cost: &u8| match cost {
        LETHAL => Cell::Occupied,
        UNKNOWN => Cell::Unknown,
        _ => Cell::Free,
    };
    Map::new(width, height, resolution, origin, costs.iter().map(cell).collect())
        .map(Map::sensed)
        .map_err(|error| Code::Failed.because(format!("the costmap is unusable: {error}")))
}
