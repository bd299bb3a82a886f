//! The values that parameters take, and their types and ranges.

use std::fmt;

/// A parameter's value, in the types that ROS 2 has.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants are their types")]
pub enum Value {
    Flag(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    TextList(Vec<String>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => write!(f, "{real:?}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::TextList(list) => write!(f, "{list:?}"),
        }
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self::Integer(integer)
    }
}

impl From<f64> for Value {
    fn from(real: f64) -> Self {
        Self::Real(real)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

/// The values that one parameter may take. Ranges include both ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// True or false.
    Flag,
    /// The least and the greatest.
    Integer(i64, i64),
    /// The least and the greatest.
    Real(f64, f64),
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Any text.
    Text,
    /// Any list of texts.
    TextList,
}

impl Kind {
    pub(crate) fn admits(self, value: &Value) -> bool {
        match (self, value) {
            (Self::Integer(min, max), Value::Integer(value)) => (min..=max).contains(value),
            (Self::Real(min, max), Value::Integer(value)) => (min..=max).contains(&(*value as f64)),
            (Self::Real(min, max), Value::Real(value)) => (min..=max).contains(value),
            (Self::Choice(words), Value::Text(word)) => words.contains(&word.as_str()),
            (Self::Flag, Value::Flag(_))
            | (Self::Text, Value::Text(_))
            | (Self::TextList, Value::TextList(_)) => true,
            _ => false,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag => f.write_str("true or false"),
            Self::Integer(min, max) => write!(f, "an integer from {min} to {max}"),
            Self::Real(min, max) => write!(f, "a number from {min} to {max}"),
            Self::Choice(words) => write!(f, "one of {}", words.join(", ")),
            Self::Text => f.write_str("text"),
            Self::TextList => f.write_str("a list of texts"),
        }
    }
}

/// The Rust type of a parameter.
pub(crate) trait Field {
    fn to_value(&self) -> Value;
    /// Takes a value that the parameter's [`Kind`] has admitted.
    fn assign(&mut self, value: Value);
}

macro_rules! field {
    ($type:ty, $this:ident => $to_value:expr, $( $from:pat => $assigned:expr ),+) => {
        impl Field for $type {
            fn to_value(&self) -> Value {
                let $this = self;
                $to_value
            }

            fn assign(&mut self, value: Value) {
                match value {
                    $( $from => *self = $assigned, )+
                    _ => {}
                }
            }
        }
    };
}

field!(bool, flag => Value::Flag(*flag), Value::Flag(flag) => flag);
field!(usize, count => Value::Integer(*count as i64), Value::Integer(count) => count as usize);
field!(f64, x => Value::Real(*x), Value::Real(x) => x, Value::Integer(n) => n as f64);
field!(String, text => Value::Text(text.clone()), Value::Text(text) => text);
field!(Vec<String>, list => Value::TextList(list.clone()), Value::TextList(list) => list);
