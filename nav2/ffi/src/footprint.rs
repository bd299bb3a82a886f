//! The costmap's footprint as the parameter `robot.footprint`.

use brne_navigator::Params;

use crate::failure::{Code, Result};

const KEY: &str = "robot.footprint";
/// More than the parameter takes, so that a longer list is still refused.
const MOST_CORNERS_READ: usize = 1000;

/// The corners last given, as the parameter spells them. The plugin gives them at every cycle.
#[derive(Debug, Default)]
pub(crate) struct Footprint(String);

impl Footprint {
    /// Sets the corners in `params`, or a disc if they cannot be used. Returns a warning then, but
    /// not for the same corners again.
    pub fn set(&mut self, params: &mut Params, corners: &[[f64; 2]]) -> Result<Option<String>> {
        let text = format!("{:?}", &corners[..corners.len().min(MOST_CORNERS_READ)]);
        let is_new = std::mem::replace(&mut self.0, text) != self.0;
        let Err(error) = params.set(KEY, self.0.as_str()) else { return Ok(None) };
        params.set(KEY, "").map_err(|error| Code::Failed.because(error))?;
        Ok(is_new.then(|| {
            format!("the costmap's footprint cannot be used, so the circle round it is: {error}")
        }))
    }
}
