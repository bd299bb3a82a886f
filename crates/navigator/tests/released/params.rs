//! The parameter table's interface, and every released key.

use std::fmt::{Debug, Display};

use brne_navigator::Params;
use brne_navigator::params::Kind::{self, Choice, Flag, Integer, Real, Text, TextList};
use brne_navigator::params::{ParamError, Spec, Value};

implement!(Params => Clone + Debug + Default + PartialEq);
implement!(Spec => Clone + Debug + PartialEq);
implement!(Kind => Copy + Debug + Display + PartialEq);
implement!(Value => Clone + Debug + Display + PartialEq);
implement!(Value => From<bool> + From<i64> + From<f64> + for<'a> From<&'a str>);
implement!(ParamError => Clone + PartialEq + std::error::Error);
fields!(Spec { key: String, description: String, unit: &'static str, kind: Kind });

functions! {
    |key, suggestion| ParamError::Unknown { key, suggestion }
        => fn(String, Option<String>) -> ParamError;
    |key, value, kind| ParamError::Invalid { key, value, kind }
        => fn(String, Value, Kind) -> ParamError;
    |key, value, bound_key, bound| ParamError::Exceeds { key, value, bound_key, bound }
        => fn(&'static str, f64, &'static str, f64) -> ParamError;

    Value::Flag => fn(bool) -> Value;
    Value::Integer => fn(i64) -> Value;
    Value::Real => fn(f64) -> Value;
    Value::Text => fn(String) -> Value;
    Value::TextList => fn(Vec<String>) -> Value;
    |value| match value {
        Value::Flag(_) | Value::Integer(_) | Value::Real(_) | Value::Text(_) => {}
        Value::TextList(_) => {}
    } => fn(Value);
    Kind::Integer => fn(i64, i64) -> Kind;
    Kind::Real => fn(f64, f64) -> Kind;
    Kind::Choice => fn(&'static [&'static str]) -> Kind;

    |params| params => fn(brne_navigator::params::Params) -> Params;
    Spec::group => fn(&Spec) -> &str;
    Params::table => fn() -> &'static [Spec];
    Params::spec => fn(&str) -> Option<&'static Spec>;
    Params::get => fn(&Params, &str) -> Option<Value>;
    Params::set => fn(&mut Params, &str, Value) -> Result<(), ParamError>;
    Params::set => fn(&mut Params, &str, f64) -> Result<(), ParamError>;
    Params::validate => fn(&Params) -> Result<(), ParamError>;
}

/// Each key with its default, unit, type and range.
fn released_keys() -> Vec<(&'static str, Value, &'static str, Kind)> {
    vec![
        ("robot.radius", 0.35.into(), "m", Real(0.01, 1.2)),
        ("robot.max_speed", 0.5.into(), "m/s", Real(0.01, 3.0)),
        ("robot.min_speed", 0.2.into(), "m/s", Real(0.0, 1.0)),
        ("robot.max_turn_rate", 1.0.into(), "rad/s", Real(0.05, 6.0)),
        ("robot.max_acceleration", 1.0.into(), "m/s²", Real(0.1, 20.0)),
        ("robot.max_turn_acceleration", 2.5.into(), "rad/s²", Real(0.1, 50.0)),
        ("robot.command_delay", 0.2.into(), "s", Real(0.0, 1.0)),
        ("robot.command_rate", 10.0.into(), "Hz", Real(5.0, 100.0)),
        ("goal.tolerance", 0.25.into(), "m", Real(0.02, 5.0)),
        ("goal.yaw_tolerance", 0.2.into(), "rad", Real(0.02, 3.2)),
        ("goal.approach_time", 0.8.into(), "s", Real(0.1, 5.0)),
        ("people.radius", 0.25.into(), "m", Real(0.01, 1.0)),
        ("people.personal_space", 0.1.into(), "m", Real(0.0, 2.0)),
        ("people.spread", 0.12.into(), "m/s", Real(0.0, 2.0)),
        ("people.cooperation", "learned".into(), "", Choice(&["none", "full", "learned"])),
        ("people.memory", 6.0.into(), "s", Real(0.0, 30.0)),
        ("sensor.field_of_view", 1.62.into(), "rad", Real(0.2, 6.3)),
        ("sensor.min_range", 0.3.into(), "m", Real(0.0, 5.0)),
        ("sensor.range", 10.0.into(), "m", Real(1.0, 1000.0)),
        ("sensor.noise", 0.02.into(), "m", Real(0.0, 1.0)),
        ("sensor.noise_per_metre", 0.01.into(), "m/m", Real(0.0, 0.2)),
        ("sensor.occlusion", true.into(), "", Flag),
        ("map.unknown_is_free", false.into(), "", Flag),
        ("map.wall_margin", 0.2.into(), "m", Real(0.01, 1.0)),
        ("planner.rate", 5.0.into(), "Hz", Real(0.5, 50.0)),
        ("planner.horizon", 4.4.into(), "s", Real(1.0, 10.0)),
        ("planner.steps", 20.into(), "", Integer(5, 100)),
        ("planner.robot_samples", 192.into(), "", Integer(32, 4096)),
        ("planner.person_samples", 48.into(), "", Integer(8, 512)),
        ("planner.max_players", 16.into(), "", Integer(1, 64)),
        ("planner.passing_side", "right".into(), "", Choice(&["left", "right", "none"])),
        ("timeouts.odometry", 0.5.into(), "s", Real(0.05, 10.0)),
        ("timeouts.people", 0.5.into(), "s", Real(0.05, 10.0)),
        ("timeouts.plan", 0.8.into(), "s", Real(0.1, 5.0)),
        ("timeouts.progress", 6.0.into(), "s", Real(0.0, 600.0)),
        ("ros.stamped_cmd_vel", false.into(), "", Flag),
        ("ros.base_frame", "".into(), "", Text),
        ("ros.transform_timeout", 1.0.into(), "s", Real(0.1, 600.0)),
        ("ros.use_goal_heading", false.into(), "", Flag),
        ("ros.person_labels", Value::TextList(vec!["Person".into()]), "", TextList),
        ("ros.min_confidence", 20.0.into(), "%", Real(0.0, 100.0)),
    ]
}

/// Both ends of a range, or every choice.
fn extremes(kind: Kind) -> Vec<Value> {
    match kind {
        Flag => vec![false.into(), true.into()],
        Integer(least, most) => vec![least.into(), most.into()],
        Real(least, most) => vec![least.into(), most.into()],
        Choice(words) => words.iter().map(|&word| word.into()).collect(),
        Text => vec!["".into(), "any text".into()],
        TextList => vec![Value::TextList(vec![]), Value::TextList(vec!["a".into(), "b".into()])],
    }
}

#[test]
fn every_key_keeps_its_type_default_and_unit() {
    for (key, default, unit, kind) in released_keys() {
        let spec = Params::spec(key).unwrap_or_else(|| panic!("{key} is gone"));
        assert_eq!(std::mem::discriminant(&spec.kind), std::mem::discriminant(&kind), "{key}");
        assert_eq!((Params::default().get(key), spec.unit), (Some(default), unit), "{key}");
    }
}

#[test]
fn every_key_takes_its_whole_released_range() {
    for (key, _, _, kind) in released_keys() {
        for value in extremes(kind) {
            let mut params = Params::default();
            assert_eq!(params.set(key, value.clone()), Ok(()));
            assert_eq!(params.get(key), Some(value), "{key}");
        }
    }
}
