//! The one place that knows which library parses YAML.
//!
//! Every document is first walked under a budget, so that aliases cannot multiply a small file into
//! a huge value and nesting cannot exhaust the stack or the parser's time.

use std::cell::Cell;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::de::{self, DeserializeOwned, DeserializeSeed};

use crate::error::excerpt;
use crate::{Error, Result, read_text};

const MAX_BYTES: u64 = 4 << 20;
/// Limits on a document once its aliases are expanded.
const MAX_NODES: usize = 500_000;
const MAX_TEXT_BYTES: usize = 16 << 20;
const MAX_DEPTH: usize = 64;

/// Reads a YAML file into `T`. An error names the file, the line and the key.
pub fn read<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T> {
    let path = path.as_ref();
    parse(&read_text(path, MAX_BYTES)?, path)
}

/// Parses YAML text into `T`. Errors call the text `name`.
pub fn parse<T: DeserializeOwned>(text: &str, name: impl AsRef<Path>) -> Result<T> {
    let document = Document::parse(text, name.as_ref())?;
    if document.root.content == Content::Null {
        return Err(Error::new(name, "is empty"));
    }
    serde_yaml::from_str(&document.text).map_err(|error| explain(&error, text, name.as_ref()))
}

/// A parsed file that can say on which line each of its nodes stands.
pub(crate) struct Document {
    path: PathBuf,
    text: String,
    pub root: Node,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Node {
    /// Position in reading order, from which the line is found when a message needs it.
    index: usize,
    pub content: Content,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Content {
    Null,
    Bool(bool),
    Integer(i64),
    Real(f64),
    Text(String),
    List(Vec<Node>),
    /// In the file's order, repeated keys included.
    Map(Vec<(String, Node)>),
}

impl Document {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_text(path, MAX_BYTES)?, path)
    }

    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let text = without_empty_last_document(text);
        if let Some(line) = line_with_too_many_brackets(text) {
            return Err(Error::new(path, too_deep()).at_line(line));
        }
        let root = walk(text, MAX_NODES).map_err(|error| explain(&error, text, path))?;
        Ok(Self { path: path.to_owned(), text: text.to_owned(), root })
    }

    /// This parses the file again, so it is for the few nodes that a message is about.
    pub fn line(&self, node: &Node) -> Option<usize> {
        // The library gives positions only with errors, so parse with a budget that ends here.
        Some(walk(&self.text, node.index).err()?.location()?.line())
    }

    pub fn error(&self, node: &Node, cause: impl Into<String>) -> Error {
        Error::new(&self.path, cause).at_line(self.line(node))
    }
}

impl Node {
    pub fn from_text(text: &str) -> Self {
        Self { index: 0, content: Content::Text(text.to_owned()) }
    }

    /// The keys and values of a mapping; nothing for any other node.
    pub fn entries(&self) -> &[(String, Node)] {
        match &self.content {
            Content::Map(entries) => entries,
            _ => &[],
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Content::Text(text) = &self.content { Some(text) } else { None }
    }

    pub fn number(&self) -> Option<f64> {
        match self.content {
            Content::Integer(value) => Some(value as f64),
            Content::Real(value) => Some(value),
            _ => None,
        }
    }

    /// Also takes YAML 1.1's spellings, as the parsers of ROS 2 and Nav2 do.
    pub fn boolean(&self) -> Option<bool> {
        match &self.content {
            Content::Bool(value) => Some(*value),
            Content::Text(text) => match text.to_ascii_lowercase().as_str() {
                "y" | "yes" | "on" => Some(true),
                "n" | "no" | "off" => Some(false),
                _ => None,
            },
            _ => None,
        }
    }
}

/// The node as a message shows it.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.content {
            Content::Null => f.write_str("nothing"),
            Content::Bool(value) => write!(f, "{value}"),
            Content::Integer(value) => write!(f, "{value}"),
            Content::Real(value) => write!(f, "{value:?}"),
            Content::Text(text) => write!(f, "the text \"{}\"", excerpt(text)),
            Content::List(items) => write!(f, "a list of {}", items.len()),
            Content::Map(_) => f.write_str("a block of keys"),
        }
    }
}

fn too_deep() -> String {
    format!("is nested more than {MAX_DEPTH} levels deep")
}

/// People close a file with `---`, which strictly opens a second document.
fn without_empty_last_document(text: &str) -> &str {
    text.trim_end().strip_suffix("\n---").unwrap_or(text)
}

/// The parser's time grows with the square of the open brackets, before any budget applies.
fn line_with_too_many_brackets(text: &str) -> Option<usize> {
    let mut open = 0_usize;
    for (number, line) in text.lines().enumerate() {
        let mut quote = None;
        let mut previous = b' ';
        for byte in line.bytes() {
            match (quote, byte) {
                (Some(b'"'), b'"') if previous == b'\\' => {}
                (Some(opening), _) if byte == opening => quote = None,
                (None, b'"' | b'\'') if b" [{,:".contains(&previous) => quote = Some(byte),
                (None, b'#') if previous.is_ascii_whitespace() => break,
                (None, b'[' | b'{') => open += 1,
                (None, b']' | b'}') => open = open.saturating_sub(1),
                _ => {}
            }
            if open > MAX_DEPTH {
                return Some(number + 1);
            }
            previous = byte;
        }
    }
    None
}

fn explain(error: &serde_yaml::Error, text: &str, path: &Path) -> Error {
    let mut cause = error.to_string();
    let place = error.location();
    if let Some(place) = &place {
        let repeated = format!(" at line {} column {}", place.line(), place.column());
        cause = cause.replacen(&repeated, "", 1);
        let line = text.lines().nth(place.line().saturating_sub(1)).unwrap_or_default();
        if line.trim_start_matches(' ').starts_with('\t') {
            cause = "is indented with a tab; YAML needs spaces".to_owned();
        } else if cause.contains("cannot start any token") {
            cause = format!("is not YAML: {}", excerpt(line.trim()));
        }
    }
    if cause.contains("repetition limit") {
        cause = "its aliases expand to too many values".to_owned();
    } else if cause.contains("more than one document") {
        cause = "holds more than one document; remove the `---` between them".to_owned();
    }
    // The library quotes the offending value whole, and puts what it expected last.
    let letters: Vec<char> = cause.chars().filter(|letter| !letter.is_control()).collect();
    let cause: String = match letters.len() {
        0..=600 => letters.iter().collect(),
        count => letters[..200].iter().chain(&['…']).chain(&letters[count - 300..]).collect(),
    };
    Error::new(path, cause).at_line(place.map(|place| place.line()))
}

fn walk(text: &str, max_nodes: usize) -> serde_yaml::Result<Node> {
    let budget = Budget { max_nodes, nodes: Cell::new(0), text_bytes: Cell::new(0) };
    Builder { budget: &budget, depth: 0 }.deserialize(serde_yaml::Deserializer::from_str(text))
}

struct Budget {
    max_nodes: usize,
    nodes: Cell<usize>,
    text_bytes: Cell<usize>,
}

#[derive(Clone, Copy)]
struct Builder<'a> {
    budget: &'a Budget,
    depth: usize,
}

impl Builder<'_> {
    fn node<E: de::Error>(self, content: Content) -> std::result::Result<Node, E> {
        let index = self.budget.nodes.replace(self.budget.nodes.get() + 1);
        if index >= self.budget.max_nodes {
            return Err(E::custom(format!("holds more than {MAX_NODES} values, aliases included")));
        }
        if self.depth > MAX_DEPTH {
            return Err(E::custom(too_deep()));
        }
        Ok(Node { index, content })
    }

    fn child(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Node;

    fn deserialize<D: de::Deserializer<'de>>(self, from: D) -> std::result::Result<Node, D::Error> {
        from.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for Builder<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a plain value, without a `!tag` and within 64 bits")
    }

    fn visit_unit<E: de::Error>(self) -> std::result::Result<Node, E> {
        self.node(Content::Null)
    }

    fn visit_none<E: de::Error>(self) -> std::result::Result<Node, E> {
        self.node(Content::Null)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> std::result::Result<Node, E> {
        self.node(Content::Bool(value))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> std::result::Result<Node, E> {
        self.node(Content::Integer(value))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> std::result::Result<Node, E> {
        self.node(i64::try_from(value).map_or(Content::Real(value as f64), Content::Integer))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> std::result::Result<Node, E> {
        self.node(Content::Real(value))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Node, E> {
        let text_bytes = &self.budget.text_bytes;
        text_bytes.set(text_bytes.get() + text.len());
        if text_bytes.get() > MAX_TEXT_BYTES {
            return Err(E::custom("its aliases expand to too much text"));
        }
        if text.contains(char::REPLACEMENT_CHARACTER) {
            return Err(E::custom("holds a letter in an unknown encoding; save the file as UTF-8"));
        }
        self.node(Content::Text(text.to_owned()))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> std::result::Result<Node, A::Error> {
        let node = self.node(Content::Null)?;
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(self.child())? {
            items.push(item);
        }
        Ok(Node { content: Content::List(items), ..node })
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> std::result::Result<Node, A::Error> {
        let node = self.node(Content::Null)?;
        let (mut merged, mut own) = (Vec::new(), Vec::new());
        while let Some((key, value)) = map.next_entry_seed(self.child(), self.child())? {
            let key = if let Content::Text(text) = key.content { text } else { key.to_string() };
            match value.content {
                Content::Map(entries) if key == "<<" => merged.extend(entries),
                _ => own.push((key, value)),
            }
        }
        if !merged.is_empty() {
            let overridden: std::collections::HashSet<_> = own.iter().map(|(key, _)| key).collect();
            merged.retain(|(key, _)| !overridden.contains(key));
        }
        merged.append(&mut own);
        Ok(Node { content: Content::Map(merged), ..node })
    }
}
