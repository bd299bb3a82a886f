//! The navigator's parameters as a plugin has them: Nav2's own settings replace some.

use brne_navigator::Params;
use brne_navigator::params::{Spec, Value};

use crate::failure::{Code, Result};

/// Each key, and the setting of Nav2's that takes its place.
const DECIDED_BY_NAV2: [(&str, &str); 9] = [
    ("robot.radius", "the local costmap's robot_radius or footprint"),
    ("robot.footprint", "the local costmap's footprint"),
    ("robot.command_rate", "controller_frequency"),
    ("goal.tolerance", "the goal checker"),
    ("goal.yaw_tolerance", "the goal checker"),
    ("ros.use_goal_heading", "the goal checker"),
    ("ros.stamped_cmd_vel", "enable_stamped_cmd_vel"),
    ("ros.base_frame", "the local costmap's robot_base_frame"),
    ("ros.required_topics", "the lists of topics, all of which are required"),
];

fn replacement(key: &str) -> Option<&'static str> {
    DECIDED_BY_NAV2.iter().find(|(decided, _)| *decided == key).map(|&(_, setting)| setting)
}

/// The parameters that a user of the plugin sets.
pub(crate) fn table() -> impl Iterator<Item = &'static Spec> {
    Params::table().iter().filter(|spec| replacement(&spec.key).is_none())
}

/// A key, and its value unless that is of a type that no parameter has.
pub(crate) type Change = (String, Option<Value>);

/// `params` with all of `changes`, and a warning about those that were passed over.
pub(crate) fn changed(mut params: Params, changes: Vec<Change>) -> Result<(Params, Vec<String>)> {
    let (mut warnings, mut foreign) = (Vec::new(), Vec::new());
    for (key, value) in changes {
        if let Some(setting) = replacement(&key) {
            warnings.push(format!("{key} is ignored: under Nav2 it comes from {setting}"));
        } else if !Params::is_in_a_group(&key) {
            foreign.push(key);
        } else if let Some(value) = value {
            params.set(&key, value).map_err(|error| Code::Failed.because(error))?;
        } else {
            let kind = Params::spec(&key).map(|spec| spec.kind);
            return Err(Code::Failed.because(kind.map_or_else(
                || format!("unknown parameter {key}"),
                |kind| format!("{key} must be {kind}"),
            )));
        }
    }
    if !foreign.is_empty() {
        warnings.push(format!("not BRNE's parameters, so ignored: {}", foreign.join(", ")));
    }
    params.validate().map_err(|error| Code::Failed.because(error))?;
    Ok((params, warnings))
}
