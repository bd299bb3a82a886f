//! How a group of parameters is declared.

use crate::value::Kind;

/// One row of the parameter table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// Dotted, such as `robot.max_speed`.
    pub key: String,
    /// One or more sentences.
    pub description: String,
    /// Empty where there is none.
    pub unit: &'static str,
    /// The type and range.
    pub kind: Kind,
}

impl Spec {
    /// The part of the key before the dot.
    pub fn group(&self) -> &str {
        self.key.split_once('.').map_or("", |(group, _)| group)
    }
}

/// Declares a group of parameters: the struct, its defaults, its rows and access by name.
macro_rules! group {
    (
        $(#[$meta:meta])*
        $group:ident { $(
            $(#[doc = $doc:literal])+
            $field:ident: $type:ty = $default:expr, $unit:literal, $kind:expr;
        )+ }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $group {
            $( $(#[doc = $doc])+ pub $field: $type, )+
        }

        impl Default for $group {
            fn default() -> Self {
                Self { $( $field: $default, )+ }
            }
        }

        impl $group {
            pub(crate) fn rows(prefix: &str) -> Vec<$crate::group::Spec> {
                vec![$( $crate::group::Spec {
                    key: format!("{prefix}.{}", stringify!($field)),
                    description: concat!($($doc),+).trim().to_owned(),
                    unit: $unit,
                    kind: $kind,
                }, )+]
            }

            pub(crate) fn get(&self, field: &str) -> Option<$crate::value::Value> {
                use $crate::value::Field;
                match field {
                    $( stringify!($field) => Some(self.$field.to_value()), )+
                    _ => None,
                }
            }

            pub(crate) fn assign(&mut self, field: &str, value: $crate::value::Value) {
                use $crate::value::Field;
                match field {
                    $( stringify!($field) => self.$field.assign(value), )+
                    _ => {}
                }
            }
        }
    };
}
pub(crate) use group;
