//! ROS 2 parameter files, and single parameters, into [`Params`].
//!
//! Each function returns notes for the user on anything that was renamed or passed over. Rules that
//! join two parameters wait for [`Params::validate`], so that files can be layered.

mod authors;
mod layer;
mod sections;

use std::collections::HashSet;
use std::path::Path;

use brne_navigator::Params;
use brne_navigator::params::{Kind, ParamError, Value};

pub use self::layer::end_layer;
use self::sections::Setting;
use crate::error::excerpt;
use crate::yaml::{self, Document, Node};
use crate::{Error, Result};

/// ROS refuses a file with a list of lists, so one that loaded here would still stop the node.
const FOOTPRINT_CURE: &str = "it must be one text in quotes, as in Nav2: \
    \"[[0.3, 0.15], [-0.3, 0.15], [-0.3, -0.15], [0.3, -0.15]]\", or \"\" for a disc";

/// Applies a ROS 2 parameter file, or changes nothing and says what is wrong with it.
///
/// It reads the sections for `/**` and for the node `brne_nav` in any one namespace, or else the
/// block of the Nav2 plugin. Keys may be nested or dotted. A file that sets nothing is an error.
pub fn load(params: &mut Params, path: impl AsRef<Path>) -> Result<Vec<String>> {
    load_sections(params, path.as_ref(), None)
}

/// As [`load`], for the running node whose name, namespace included, is `node`.
///
/// It reads the sections whose names match, wildcards and all, and a bare name in any namespace.
/// A file that holds only ROS's own keys is fine here, since launch files write such.
pub fn load_for_node(
    params: &mut Params,
    path: impl AsRef<Path>,
    node: &str,
) -> Result<Vec<String>> {
    load_sections(params, path.as_ref(), Some(node))
}

fn load_sections(params: &mut Params, path: &Path, node: Option<&str>) -> Result<Vec<String>> {
    let document = Document::read(path)?;
    let mut notes = Vec::new();
    let sections = sections::ours(&document, path, node, &mut notes)?;
    let is_for_node = node.is_some();

    let mut updated = params.clone();
    let (mut foreign, mut any_set) = (Vec::new(), false);
    for section in &sections {
        any_set |= section.is_plugin;
        let mut seen = HashSet::new();
        for Setting { key, node } in &section.settings {
            if !seen.insert(key) {
                notes.push(format!("{} is set twice; the later value holds", excerpt(key)));
            }
            if section.is_plugin && !Params::is_in_a_group(key) {
                foreign.push(key.as_str());
                continue;
            }
            match apply_node(&mut updated, key, node) {
                Ok(note) => {
                    any_set |= kind_of(authors::our_key(key).unwrap_or(key)).is_some()
                        || is_for_node && belongs_to_ros(key);
                    notes.extend(note);
                }
                Err(Refusal::Foreign) if section.is_shared => foreign.push(key.as_str()),
                Err(refusal) => return Err(document.error(node, refusal.cause(key))),
            }
        }
    }
    let foreign = excerpt(&foreign.join(", "));
    if !any_set {
        let others = if foreign.is_empty() { "" } else { "; unknown keys: " };
        return Err(Error::new(path, format!("sets no parameter of brne_nav{others}{foreign}")));
    }
    if !foreign.is_empty() {
        notes.push(format!("keys that brne_nav does not know are ignored: {foreign}"));
    }
    let settings = sections.iter().flat_map(|section| &section.settings);
    notes.extend(end_layer(&mut updated, settings.map(|setting| setting.key.as_str())));
    *params = updated;
    Ok(notes.iter().map(|note| format!("{}: {note}", path.display())).collect())
}

/// Applies each `KEY=VALUE` of a command line, as [one layer](end_layer). The values are written
/// as in a file.
pub fn assign_all(params: &mut Params, assignments: &[String]) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    for assignment in assignments {
        notes.extend(assign(params, assignment)?);
    }
    notes.extend(end_layer(params, assignments.iter().filter_map(|it| Some(split(it)?.0))));
    Ok(notes)
}

fn assign(params: &mut Params, assignment: &str) -> Result<Option<String>> {
    let origin = format!("--set {}", excerpt(assignment));
    let Some((key, text)) = split(assignment) else {
        return Err(Error::new(origin, "write KEY=VALUE, such as robot.max_speed=0.8"));
    };
    let node = match kind_of(key) {
        Some(Kind::Text) => Node::from_text(text.trim_matches(['"', '\''])),
        _ => Document::parse(text, origin.as_ref())?.root,
    };
    apply_node(params, key, &node).map_err(|refusal| Error::new(origin, refusal.cause(key)))
}

fn split(assignment: &str) -> Option<(&str, &str)> {
    let (key, text) = assignment.split_once('=')?;
    // `ros2 run` writes `KEY:=VALUE`.
    Some((key.trim().trim_end_matches(':'), text.trim()))
}

/// Applies one name and value, as ROS hands them to a node.
///
/// Beyond what [`Params::set`] takes, this knows the keys of the BRNE authors' `brne.yaml`, and
/// passes over those that ROS gives to every node, such as `use_sim_time`.
pub fn apply(
    params: &mut Params,
    key: &str,
    value: Value,
) -> std::result::Result<Option<String>, ParamError> {
    if belongs_to_ros(key) {
        return Ok(None);
    }
    match authors::apply(params, key, &value) {
        Some(result) => result.map(Some),
        None => params.set(key, value).map(|()| None),
    }
}

fn belongs_to_ros(key: &str) -> bool {
    key.starts_with("qos_overrides.")
        || ["use_sim_time", "start_type_description_service"].contains(&key)
}

fn kind_of(key: &str) -> Option<Kind> {
    Params::spec(key).map(|spec| spec.kind)
}

enum Refusal {
    /// The key is nothing like any of ours.
    Foreign,
    Because(String),
}

impl Refusal {
    fn cause(self, key: &str) -> String {
        match self {
            Self::Foreign => {
                format!("unknown parameter {}; `brne params` lists them", excerpt(key))
            }
            Self::Because(cause) => cause,
        }
    }
}

fn apply_node(
    params: &mut Params,
    key: &str,
    node: &Node,
) -> std::result::Result<Option<String>, Refusal> {
    let is_group = Params::has_group;
    // No parameter takes NaN, so a value that ROS has no type for is refused like any other.
    let value = value_of(node, kind_of(key)).unwrap_or(Value::Real(f64::NAN));
    apply(params, key, value).map_err(|error| match error {
        ParamError::Invalid { key, .. } if key == "robot.footprint" => {
            Refusal::Because(format!("{key} is {node}; {FOOTPRINT_CURE}"))
        }
        ParamError::Invalid { key, kind, .. } => {
            Refusal::Because(format!("{key} is {node}; it must be {kind}{}", advice(node)))
        }
        ParamError::Unknown { .. } if is_group(key) => {
            Refusal::Because(format!("{key} is {node}; it must be an indented block of keys"))
        }
        ParamError::Unknown { suggestion: None, .. } if !key.split('.').take(1).any(is_group) => {
            Refusal::Foreign
        }
        ParamError::Unknown { suggestion, .. } => {
            Refusal::Because(ParamError::Unknown { key: excerpt(key), suggestion }.to_string())
        }
        other => Refusal::Because(other.to_string()),
    })
}

fn value_of(node: &Node, wanted: Option<Kind>) -> Option<Value> {
    Some(match &node.content {
        yaml::Content::Text(_) if wanted == Some(Kind::Flag) => Value::Flag(node.boolean()?),
        yaml::Content::Bool(flag) => Value::Flag(*flag),
        yaml::Content::Integer(integer) => Value::Integer(*integer),
        yaml::Content::Real(real) => Value::Real(*real),
        yaml::Content::Text(text) => Value::Text(text.clone()),
        yaml::Content::List(items) => Value::TextList(
            items.iter().map(|item| item.text().map(str::to_owned)).collect::<Option<_>>()?,
        ),
        yaml::Content::Null | yaml::Content::Map(_) => return None,
    })
}

/// How to mend a number that was read as text.
fn advice(node: &Node) -> &'static str {
    let is_number = |text: &str| text.trim().parse::<f64>().is_ok_and(f64::is_finite);
    match node.text() {
        Some(text) if is_number(text) => ", without quotes or leading zeros",
        Some(text) if is_number(&text.replace(',', ".")) => ", with a decimal point",
        _ => "",
    }
}
