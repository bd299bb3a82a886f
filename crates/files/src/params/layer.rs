//! Which of `robot.radius` and `robot.footprint` holds when parameters come in layers.

use brne_navigator::Params;

const RADIUS: &str = "robot.radius";
const FOOTPRINT: &str = "robot.footprint";

/// Call it once a layer's values are set, with its `keys`. A layer is one file, all the settings
/// of a command line, or one request to a node.
///
/// A layer with a radius and no footprint describes a disc, so it takes away an earlier layer's
/// footprint, and the note says so.
pub fn end_layer<'a>(
    params: &mut Params,
    keys: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let keys: Vec<&str> = keys.into_iter().collect();
    let is_disc = keys.contains(&RADIUS) && !keys.contains(&FOOTPRINT);
    if !is_disc || params.robot().outline().corners().is_empty() {
        return None;
    }
    params.set(FOOTPRINT, "").ok()?;
    Some(format!("{RADIUS} is given without {FOOTPRINT}, so a disc replaces the earlier footprint"))
}
