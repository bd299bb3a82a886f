//! The whole set of parameters: access by key, and the rules that join two of them.

use crate::group::Spec;
use crate::groups::{
    Costs, Goal, MapRules, Obstacles, OtherSensor, People, Planning, Robot, Sensor, Timeouts,
};
use crate::outline::Polygon;
use crate::ros::Ros;
use crate::value::{Kind, Value};

/// Why a parameter was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum ParamError {
    /// There is no such key.
    #[error("unknown parameter {key}{}", did_you_mean(suggestion))]
    Unknown { key: String, suggestion: Option<String> },
    /// The value has the wrong type or is out of range.
    #[error("{key} is {value}; it must be {kind}")]
    Invalid { key: String, value: Value, kind: Kind },
    /// `robot.footprint` is not a polygon that can be used.
    #[error("robot.footprint is {text:?}; {cause}")]
    Footprint { text: String, cause: String },
    /// Two values contradict each other.
    #[error("{key} is {value}; it must not exceed {bound_key}, which is {bound}")]
    Exceeds { key: &'static str, value: f64, bound_key: &'static str, bound: f64 },
}

fn did_you_mean(suggestion: &Option<String>) -> String {
    suggestion.as_ref().map(|key| format!("; did you mean {key}?")).unwrap_or_default()
}

macro_rules! params {
    ($( $name:ident: $group:ident, )+) => {
        /// A whole set of parameters. The defaults describe a Unitree Go1 with a ZED 2i.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Params {
            $( $name: $group, )+
        }

        impl Params {
            $(
                // For this project's crates. Others use `get`, so that a field's type may change.
                #[doc(hidden)]
                pub fn $name(&self) -> &$group {
                    &self.$name
                }
            )+

            /// Every parameter, grouped by prefix.
            pub fn table() -> &'static [Spec] {
                static TABLE: std::sync::LazyLock<Vec<Spec>> = std::sync::LazyLock::new(|| {
                    [$( $group::rows(stringify!($name)), )+].concat()
                });
                &TABLE
            }

            /// The value in force, or `None` for an unknown key.
            pub fn get(&self, key: &str) -> Option<Value> {
                match key.split_once('.')? {
                    $( (stringify!($name), field) => self.$name.get(field), )+
                    _ => None,
                }
            }

            fn assign(&mut self, key: &str, value: Value) {
                match key.split_once('.') {
                    $( Some((stringify!($name), field)) => self.$name.assign(field, value), )+
                    _ => {}
                }
            }
        }
    };
}

params! {
    robot: Robot,
    goal: Goal,
    people: People,
    sensor: Sensor,
    sensor2: OtherSensor,
    sensor3: OtherSensor,
    obstacles: Obstacles,
    map: MapRules,
    planner: Planning,
    costs: Costs,
    timeouts: Timeouts,
    ros: Ros,
}

impl Params {
    /// The row of [`table`](Self::table) for `key`.
    pub fn spec(key: &str) -> Option<&'static Spec> {
        Self::table().iter().find(|spec| spec.key == key)
    }

    /// [`table`](Self::table), cut into its groups.
    #[doc(hidden)]
    pub fn groups() -> impl Iterator<Item = &'static [Spec]> {
        Self::table().chunk_by(|a, b| a.group() == b.group())
    }

    /// Whether `name` is that of a group, such as `robot`.
    #[doc(hidden)]
    pub fn has_group(name: &str) -> bool {
        Self::table().iter().any(|spec| spec.group() == name)
    }

    /// What the people detector named `source` can see.
    #[doc(hidden)]
    pub fn sensor_of(&self, source: &str) -> Sensor {
        let other = self.sensor2.describe(source).or_else(|| self.sensor3.describe(source));
        other.unwrap_or_else(|| self.sensor.clone())
    }

    /// Sets one parameter, or leaves the old value and says why. An integer does for a real number.
    /// Rules that join two parameters wait for [`validate`](Self::validate), so order is free.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<(), ParamError> {
        let (key, value) = (key.to_owned(), value.into());
        let Some(spec) = Self::spec(&key) else {
            return Err(ParamError::Unknown { suggestion: suggest(&key), key });
        };
        if !spec.kind.admits(&value) {
            return Err(ParamError::Invalid { key, value, kind: spec.kind });
        }
        if let ("robot.footprint", Value::Text(text)) = (key.as_str(), &value) {
            let quoted = || text.chars().take(200).collect();
            Polygon::parse(text)
                .map_err(|cause| ParamError::Footprint { text: quoted(), cause })?;
        }
        self.assign(&key, value);
        Ok(())
    }

    /// Whether `key` is in one of our groups, spelt rightly or not. In the block of the Nav2 plugin,
    /// any other key is taken for another controller's.
    #[doc(hidden)]
    pub fn is_in_a_group(key: &str) -> bool {
        key.split_once('.').is_some_and(|(group, _)| Self::has_group(group))
    }

    /// Checks the rules that join two parameters.
    pub fn validate(&self) -> Result<(), ParamError> {
        let Self { robot, sensor, sensor2, sensor3, planner, timeouts, .. } = self;
        [
            ("robot.min_speed", robot.min_speed, "robot.max_speed", robot.max_speed),
            ("sensor.min_range", sensor.min_range, "sensor.range", sensor.range),
            ("sensor2.min_range", sensor2.min_range, "sensor2.range", sensor2.range),
            ("sensor3.min_range", sensor3.min_range, "sensor3.range", sensor3.range),
            ("1 / planner.rate", 1.0 / planner.rate, "timeouts.plan", timeouts.plan),
            ("timeouts.plan", timeouts.plan, "planner.horizon", planner.horizon),
        ]
        .into_iter()
        .find(|(_, value, _, bound)| value > bound)
        .map_or(Ok(()), |(key, value, bound_key, bound)| {
            Err(ParamError::Exceeds { key, value, bound_key, bound })
        })
    }
}

/// The known key most like `key`, which may be misspelt or lack its group.
fn suggest(key: &str) -> Option<String> {
    /// The least similarity, of 1, at which one name may be a slip for another.
    const LIKE: f64 = 0.55;
    let key: String = key.chars().take(64).flat_map(char::to_lowercase).collect();
    let compare = strsim::normalized_damerau_levenshtein;
    let mut parts = key.rsplit('.');
    let (field, group) = (parts.next()?, parts.next());
    // A key in a group unlike ours is another node's, such as a camera's.
    if group
        .is_some_and(|group| Params::groups().all(|ours| compare(group, ours[0].group()) < LIKE))
    {
        return None;
    }
    let likeness = |known: &str| {
        let known_field = known.split_once('.').map_or(known, |(_, field)| field);
        compare(&key, known).max(0.9 * compare(field, known_field))
    };
    Params::table()
        .iter()
        .rev()
        .map(|spec| (likeness(&spec.key), &spec.key))
        .filter(|(likeness, _)| *likeness >= LIKE)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, key)| key.clone())
}
