//! The sensors that have been heard, and how old each one's data is.

use super::arrival::Arrival;
use super::unplaced::UnplacedStrangers;
use crate::input::{InputError, check_count};
use crate::limits::{MAX_SOURCE_NAME, MAX_SOURCES};
use crate::status::Input;

/// The navigator's own number for a source. A number is never used twice.
pub(crate) type SourceId = u32;

#[derive(Debug)]
pub(crate) struct Source {
    pub id: SourceId,
    pub name: String,
    /// [`Input::People`] or [`Input::Obstacles`].
    pub input: Input,
    /// `None` until it has sent something of use.
    pub arrival: Option<Arrival>,
    /// Whether its newest data held no measurement at all.
    pub is_blind: bool,
    pub strangers: UnplacedStrangers,
}

#[derive(Debug, Default)]
pub(crate) struct Sources {
    known: Vec<Source>,
    next_id: SourceId,
}

impl Sources {
    /// Says whether there is room for this source, without adding it.
    pub fn check(&self, input: Input, name: &str) -> Result<(), InputError> {
        check_count("bytes in a sensor's name", name.len(), MAX_SOURCE_NAME)?;
        let is_new = self.position(input, name).is_none();
        check_count("sensors", self.known.len() + usize::from(is_new), MAX_SOURCES)
    }

    /// The source of this name, which is added if it is new.
    pub fn entry(&mut self, input: Input, name: &str) -> &mut Source {
        let index = self.position(input, name).unwrap_or_else(|| {
            self.next_id += 1;
            let (id, name) = (self.next_id, name.to_owned());
            self.known.push(Source {
                id,
                name,
                input,
                arrival: None,
                is_blind: false,
                strangers: UnplacedStrangers::default(),
            });
            self.known.len() - 1
        });
        &mut self.known[index]
    }

    /// Removes the sources of this name, and gives their numbers.
    pub fn remove(&mut self, name: &str) -> Vec<SourceId> {
        self.known.extract_if(.., |source| source.name == name).map(|source| source.id).collect()
    }

    /// Makes every source count as not yet heard. They are all still expected.
    pub fn forget_arrivals(&mut self) {
        for source in &mut self.known {
            (source.arrival, source.strangers) = (None, UnplacedStrangers::default());
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.known.iter()
    }

    pub fn of(&self, input: Input) -> impl Iterator<Item = &Source> {
        self.known.iter().filter(move |source| source.input == input)
    }

    /// The age of the freshest source of `input`.
    pub fn age(&self, input: Input, now: f64) -> Option<f64> {
        self.of(input).filter_map(|source| source.age(now)).reduce(f64::min)
    }

    /// The name of a detector that reports someone who has no position and no track.
    pub fn with_unplaced_stranger(&self) -> Option<String> {
        self.known.iter().find(|source| source.strangers.are_there()).map(Source::label)
    }

    fn position(&self, input: Input, name: &str) -> Option<usize> {
        self.known.iter().position(|source| source.input == input && source.name == name)
    }
}

impl Source {
    /// What a message calls it.
    pub fn label(&self) -> String {
        if self.name.is_empty() { "a sensor".to_owned() } else { self.name.clone() }
    }

    pub fn age(&self, now: f64) -> Option<f64> {
        self.arrival.map(|arrival| arrival.age(now))
    }
}
