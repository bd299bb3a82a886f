//! Shell commands in which a user's text stays text.

use std::borrow::Cow;
use std::path::Path;

use clap::ValueEnum;

/// The shell command that started this program.
pub fn own_command() -> String {
    let mut line = CommandLine("brne".to_owned());
    std::env::args_os().skip(1).for_each(|word| line.word(&word.to_string_lossy()));
    line.0
}

pub(super) fn name_of(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// A path that cannot be taken for an option.
pub(super) fn path_text(path: &Path) -> Cow<'_, str> {
    let text = path.to_string_lossy();
    if text.starts_with('-') { format!("./{text}").into() } else { text }
}

pub(super) struct CommandLine(pub String);

impl CommandLine {
    pub fn word(&mut self, word: &str) {
        self.0.push(' ');
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./=,:+".contains(letter);
        if !word.is_empty() && word.chars().all(is_plain) {
            self.0.push_str(word);
        } else {
            self.0.extend(["'", &word.replace('\'', r"'\''"), "'"]);
        }
    }

    pub fn option(&mut self, name: &str, value: Option<impl ToString>) {
        if let Some(value) = value {
            self.word(name);
            self.word(&value.to_string());
        }
    }
}
