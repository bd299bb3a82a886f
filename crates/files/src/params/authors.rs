//! The parameter names of the BRNE authors' ROS nodes, so that their `brne.yaml` loads.

use brne_navigator::Params;
use brne_navigator::params::{Kind, ParamError, Value};

/// Their name and ours. `dt` is a period where ours is a rate.
const RENAMED: [(&str, &str); 10] = [
    ("replan_freq", "planner.rate"),
    ("dt", "robot.command_rate"),
    ("maximum_agents", "planner.max_players"),
    ("n_samples", "planner.robot_samples"),
    ("num_samples", "planner.robot_samples"),
    ("n_steps", "planner.steps"),
    ("plan_steps", "planner.steps"),
    ("max_lin_vel", "robot.max_speed"),
    ("max_ang_vel", "robot.max_turn_rate"),
    ("goal_threshold", "goal.tolerance"),
];

/// Their keys that have no equivalent, each with what does that job here.
const WITHOUT_EQUIVALENT: [(&[&str], &str); 10] = [
    (&["kernel_a1", "kernel_a2"], "people.spread sets how far people may stray"),
    (&["cost_a1", "cost_a2", "cost_a3"], "people.personal_space sets the room that people get"),
    (
        &["nominal_lin_vel", "nominal_vel", "open_space_velocity", "speed_factor"],
        "the robot plans with every speed up to robot.max_speed",
    ),
    (
        &["y_min", "y_max", "corridor_y_min", "corridor_y_max"],
        "the robot is NOT held in a corridor unless a map shows its walls",
    ),
    (
        &["people_timeout", "people_timeout_off"],
        "people.memory keeps hidden people, and timeouts.people stops on a silent sensor",
    ),
    (
        &["close_stop_threshold"],
        "the safety check brakes by robot.radius, people.radius and the speed",
    ),
    (&["brne_activate_threshold"], "the game is played with whoever will come closest"),
    (&["ped_sample_scale"], "people.cooperation sets how much people are expected to yield"),
    (&["offset_unitree_vel"], "feedback on the heading takes out the base's drift"),
    (
        &["vel_cutoff", "staircase_truncation", "waypoint_dist", "ad", "R_lin", "R_ang"],
        "nothing here needs it",
    ),
];

pub(super) fn our_key(theirs: &str) -> Option<&'static str> {
    RENAMED.iter().find(|(name, _)| *name == theirs).map(|(_, ours)| *ours)
}

/// What became of the value, in words; `None` if the key is not one of theirs.
pub(super) fn apply(
    params: &mut Params,
    key: &str,
    value: &Value,
) -> Option<Result<String, ParamError>> {
    let Some(ours) = our_key(key) else {
        let (_, instead) = WITHOUT_EQUIVALENT.iter().find(|(names, _)| names.contains(&key))?;
        return Some(Ok(format!("{key} has no equivalent and is ignored: {instead}")));
    };
    let is_period = key == "dt";
    let converted = match *value {
        Value::Real(period) if is_period => Value::Real(1.0 / period),
        Value::Integer(period) if is_period => Value::Real(1.0 / period as f64),
        _ => value.clone(),
    };
    Some(match params.set(ours, converted.clone()) {
        Ok(()) => Ok(format!("{key} sets {ours} to {converted}")),
        Err(ParamError::Invalid { kind, .. }) => {
            let kind = match kind {
                Kind::Real(least, most) if is_period => Kind::Real(1.0 / most, 1.0 / least),
                kind => kind,
            };
            Err(ParamError::Invalid { key: key.to_owned(), value: value.clone(), kind })
        }
        Err(other) => Err(other),
    })
}
