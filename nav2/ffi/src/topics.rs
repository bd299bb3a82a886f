//! The sensor topics that the plugin listens to.

use std::collections::BTreeMap;

use brne_navigator::Input;

/// Names are as they are on the graph.
#[derive(Default)]
pub(crate) struct Topics {
    /// The plugin's `people_topic`, or empty. Another detector may stand in for it, and with
    /// `people.required` off it need never be heard.
    pub people: String,
    /// The topics of the list parameters and what each carries. All must be heard.
    pub listed: BTreeMap<String, Input>,
}

impl Topics {
    pub fn contains(&self, topic: &str) -> bool {
        self.people == topic || self.listed.contains_key(topic)
    }

    /// The topics that carry `input`.
    pub fn of(&self, input: Input) -> Vec<&str> {
        let has_own = input == Input::People && !self.people.is_empty();
        let listed = self.listed.iter().filter(|(_, it)| **it == input).map(|(topic, _)| topic);
        has_own.then_some(&self.people).into_iter().chain(listed).map(String::as_str).collect()
    }
}
