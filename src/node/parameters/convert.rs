//! The navigator's parameter values and specifications as ROS messages, and back.

use anyhow::{Result, bail};
use brne_navigator::params::{Kind, Spec, Value};
use r2r::rcl_interfaces::msg::{
    FloatingPointRange, IntegerRange, ParameterDescriptor, ParameterType, ParameterValue,
};

const BOOL: u8 = ParameterType::PARAMETER_BOOL as u8;
const INTEGER: u8 = ParameterType::PARAMETER_INTEGER as u8;
const DOUBLE: u8 = ParameterType::PARAMETER_DOUBLE as u8;
const STRING: u8 = ParameterType::PARAMETER_STRING as u8;
const STRING_ARRAY: u8 = ParameterType::PARAMETER_STRING_ARRAY as u8;

pub(super) fn value(name: &str, message: &ParameterValue) -> Result<Value> {
    Ok(match message.type_ {
        BOOL => Value::Flag(message.bool_value),
        INTEGER => Value::Integer(message.integer_value),
        DOUBLE => Value::Real(message.double_value),
        STRING => Value::Text(message.string_value.clone()),
        STRING_ARRAY => Value::TextList(message.string_array_value.clone()),
        _ => bail!("{name} cannot be unset, or be a list of anything but texts"),
    })
}

pub(super) fn message(value: Value) -> ParameterValue {
    let of = |type_| ParameterValue { type_, ..Default::default() };
    match value {
        Value::Flag(bool_value) => ParameterValue { bool_value, ..of(BOOL) },
        Value::Integer(integer_value) => ParameterValue { integer_value, ..of(INTEGER) },
        Value::Real(double_value) => ParameterValue { double_value, ..of(DOUBLE) },
        Value::Text(string_value) => ParameterValue { string_value, ..of(STRING) },
        // A dumped `[]` has no type and would not load again, so this is how `brne params` spells it.
        Value::TextList(list) if list.is_empty() => message(Value::TextList(vec![String::new()])),
        Value::TextList(string_array_value) => {
            ParameterValue { string_array_value, ..of(STRING_ARRAY) }
        }
    }
}

/// The description and the range.
pub(super) fn descriptor(spec: &Spec) -> ParameterDescriptor {
    let mut descriptor =
        ParameterDescriptor { description: spec.description.clone(), ..Default::default() };
    if !spec.unit.is_empty() {
        descriptor.description += &format!(" [{}]", spec.unit);
    }
    match spec.kind {
        Kind::Integer(from_value, to_value) => {
            descriptor.integer_range = vec![IntegerRange { from_value, to_value, step: 1 }];
        }
        Kind::Real(from_value, to_value) => {
            let range = FloatingPointRange { from_value, to_value, step: 0.0 };
            descriptor.floating_point_range = vec![range];
        }
        Kind::Choice(_) => descriptor.additional_constraints = spec.kind.to_string(),
        Kind::Flag | Kind::Text | Kind::TextList => {}
    }
    descriptor
}
