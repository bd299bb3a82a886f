//! Finds the parts of a ROS 2 parameter file that are meant for the navigator.

use std::path::Path;

use crate::error::excerpt;
use crate::yaml::{Document, Node};
use crate::{Error, Result};

const NODE: &str = "brne_nav";
const PLUGIN: &str = "brne_nav::BrneController";
/// Keys of the plugin's block that are not the navigator's. Nav2's rotation shim uses the second.
const PLUGIN_KEYS: [&str; 3] = ["plugin", "primary_controller", "people_topic"];
const DECIDED_BY_NAV2: &str = "the plugin takes robot.radius, robot.footprint, \
    robot.command_rate and the goal's tolerances from Nav2's own settings, which are not read \
    here; give them with --set";
const MARKER: &str = "ros__parameters";
const MAX_SETTINGS: usize = 10_000;
const MAX_NAME_BYTES: usize = 512;

/// What stands under one `ros__parameters`.
pub(super) struct Section<'a> {
    /// The node's name with its namespace, without a leading slash.
    name: String,
    /// Other nodes or plugins read it too, so it may hold keys that are not ours.
    pub is_shared: bool,
    /// It names our plugin, so it is meant for us even if it leaves every default.
    pub is_plugin: bool,
    pub settings: Vec<Setting<'a>>,
}

pub(super) struct Setting<'a> {
    /// The key with its groups, such as `robot.max_speed`.
    pub key: String,
    pub node: &'a Node,
}

/// The sections to apply, in order: those for the running `node`, or else for any one robot.
pub(super) fn ours<'a>(
    document: &'a Document,
    path: &Path,
    node: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Vec<Section<'a>>> {
    let mut search = Search { document, sections: Vec::new(), strays: Vec::new(), visited: 0 };
    search.nodes("", &document.root)?;
    let Search { sections, strays, .. } = search;
    if let Some(Setting { key, node }) = strays.first() {
        let cause = format!(
            "{} is not under a node's `{MARKER}:` (two underscores); \
             a parameter file starts with `/**:` and then, indented, `{MARKER}:`",
            excerpt(key)
        );
        return Err(document.error(node, cause));
    }
    if node.is_none()
        && let Some(block) = plugin_block(&sections, notes)
    {
        return Ok(vec![block]);
    }

    let (ours, others): (Vec<_>, Vec<_>) = sections.into_iter().partition(|section| match node {
        Some(node) => section.name == last_part(node) || matches(&section.name, node),
        None => section.is_shared || last_part(&section.name) == NODE,
    });
    let names = |sections: &[Section]| {
        excerpt(&sections.iter().map(|section| &*section.name).collect::<Vec<_>>().join(", "))
    };
    if ours.is_empty() {
        let found = if others.is_empty() { "none".to_owned() } else { names(&others) };
        let wanted = match node {
            Some(node) => format!("`{node}`"),
            None => format!("`{NODE}`, and no block with `plugin: {PLUGIN}`"),
        };
        let cause = format!(
            "sets nothing: it has no section for `/**` or {wanted}; its sections are: {found}"
        );
        return Err(Error::new(path, cause));
    }
    let mut robots = ours.iter().filter_map(|section| namespace(&section.name));
    if node.is_none()
        && let Some(first) = robots.next()
        && let Some(second) = robots.find(|other| *other != first)
    {
        let (first, second) = (excerpt(first), excerpt(second));
        let cause = format!("is for several robots, /{first} and /{second}; keep one's sections");
        return Err(Error::new(path, cause));
    }
    if !others.is_empty() {
        notes.push(format!("sections for other nodes are skipped: {}", names(&others)));
    }
    Ok(ours)
}

/// Whether `pattern` names `node`, where `*` is one part of a name and `**` any number.
fn matches(pattern: &str, node: &str) -> bool {
    let parts: Vec<&str> = node.trim_matches('/').split('/').collect();
    // `taken[n]` says whether the pattern so far can stand for the first n parts.
    let mut taken: Vec<bool> = (0..=parts.len()).map(|count| count == 0).collect();
    for wanted in pattern.split('/') {
        let after = |count: usize| match wanted {
            "**" => taken[..=count].contains(&true),
            _ => count > 0 && taken[count - 1] && ["*", parts[count - 1]].contains(&wanted),
        };
        taken = (0..=parts.len()).map(after).collect();
    }
    taken[parts.len()]
}

fn last_part(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

fn namespace(name: &str) -> Option<&str> {
    name.rsplit_once('/').map(|(namespace, _)| namespace).filter(|space| !space.contains('*'))
}

/// The keys beside `plugin: brne_nav::BrneController`, without the name of their block.
fn plugin_block<'a>(sections: &[Section<'a>], notes: &mut Vec<String>) -> Option<Section<'a>> {
    let mut blocks = sections.iter().flat_map(|section| {
        let plugins = section.settings.iter().filter(|setting| setting.node.text() == Some(PLUGIN));
        plugins.filter_map(move |setting| Some((section, setting.key.rsplit_once('.')?.0)))
    });
    let (section, block) = blocks.next()?;
    let mut others = blocks.map(|(_, block)| block);
    let node = || sections.iter().any(|other| last_part(&other.name) == NODE).then_some(NODE);
    if let Some(other) = others.next().or_else(node) {
        notes.push(format!("the block {} is read, and {} is not", excerpt(block), excerpt(other)));
    }
    notes.push(DECIDED_BY_NAV2.to_owned());
    let inside = |setting: &Setting<'a>| {
        let key = setting.key.strip_prefix(block)?.strip_prefix('.')?;
        (!PLUGIN_KEYS.contains(&key)).then(|| Setting { key: key.to_owned(), node: setting.node })
    };
    let settings = section.settings.iter().filter_map(inside).collect();
    Some(Section { name: section.name.clone(), is_shared: true, is_plugin: true, settings })
}

struct Search<'a> {
    document: &'a Document,
    sections: Vec<Section<'a>>,
    /// Values outside any section, for which ROS refuses the whole file.
    strays: Vec<Setting<'a>>,
    visited: usize,
}

impl<'a> Search<'a> {
    fn nodes(&mut self, name: &str, block: &'a Node) -> Result<()> {
        for (key, node) in block.entries() {
            let inner = self.join(name, '/', key.trim_matches('/'), node)?;
            if key == MARKER && !name.is_empty() {
                let mut settings = Vec::new();
                self.settings("", node, &mut settings)?;
                let is_shared = ["*", "**"].contains(&last_part(name));
                self.sections.push(Section {
                    name: name.to_owned(),
                    is_shared,
                    is_plugin: false,
                    settings,
                });
            } else if node.entries().is_empty() {
                self.strays.push(Setting { key: key.clone(), node });
            } else {
                self.nodes(&inner, node)?;
            }
        }
        Ok(())
    }

    fn settings(
        &mut self,
        prefix: &str,
        block: &'a Node,
        all: &mut Vec<Setting<'a>>,
    ) -> Result<()> {
        for (key, node) in block.entries() {
            let key = self.join(prefix, '.', key, node)?;
            if node.entries().is_empty() {
                all.push(Setting { key, node });
            } else {
                self.settings(&key, node, all)?;
            }
        }
        Ok(())
    }

    fn join(&mut self, outer: &str, separator: char, inner: &str, node: &Node) -> Result<String> {
        self.visited += 1;
        if self.visited > MAX_SETTINGS || outer.len() + inner.len() > MAX_NAME_BYTES {
            let cause = format!("the limit is {MAX_SETTINGS} keys of {MAX_NAME_BYTES} bytes each");
            return Err(self.document.error(node, cause));
        }
        Ok(if outer.is_empty() { inner.to_owned() } else { format!("{outer}{separator}{inner}") })
    }
}
