//! One entry of an episode file's `furniture`.

use std::ops::RangeInclusive;

use brne_navigator::{Point, Pose};
use serde::Deserialize;

use crate::crowd::MAX_COORDINATE;
use crate::solid::Solid;

/// m
const SIZES: RangeInclusive<f64> = 0.005..=100.0;
const HEIGHTS: RangeInclusive<f64> = 0.0..=10.0;
const USUAL_TOP: f64 = 1.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Thing {
    at: Vec<f64>,
    size: Option<Vec<f64>>,
    radius: Option<f64>,
    bottom: Option<f64>,
    top: Option<f64>,
}

impl Thing {
    /// The thing, or what is wrong with it.
    pub fn solid(&self) -> Result<Solid, String> {
        let is_near = self.at.iter().all(|value| value.abs() <= MAX_COORDINATE);
        let pose = match self.at[..] {
            [x, y] if is_near => Pose::new(x, y, 0.0),
            // Leaves room for a full turn that was rounded up.
            [x, y, yaw] if is_near && yaw.abs() <= 6.3 => Pose::new(x, y, yaw),
            _ => {
                return Err(format!(
                    "`at` must be [x, y] or [x, y, yaw], with decimal points, within \
                     ±{MAX_COORDINATE:e}, and with the yaw in radians within ±2π"
                ));
            }
        };
        let bottom = within("bottom", self.bottom.unwrap_or(0.0), HEIGHTS)?;
        let top = within("top", self.top.unwrap_or(USUAL_TOP), HEIGHTS)?;
        if top <= bottom {
            return Err(format!("`top` is {top}, but must be above `bottom`, which is {bottom}"));
        }
        match (self.size.as_deref(), self.radius) {
            (Some(&[length, width]), None) => {
                let size = [within("size", length, SIZES)?, within("size", width, SIZES)?];
                Ok(Solid::block(pose, size, bottom..top))
            }
            (None, Some(radius)) => {
                let centre = Point::new(pose.x, pose.y);
                Ok(Solid::post(centre, within("radius", radius, SIZES)?, bottom..top))
            }
            _ => {
                Err("give either `size`, as [length, width] with decimal points, or `radius`"
                    .into())
            }
        }
    }
}

fn within(key: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64, String> {
    let (min, max) = (range.start(), range.end());
    let refusal = || format!("`{key}` has {value}, but must be from {min} to {max} m");
    range.contains(&value).then_some(value).ok_or_else(refusal)
}
