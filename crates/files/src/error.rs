use std::fmt;
use std::path::Path;

/// The outcome of reading a file.
pub type Result<T> = std::result::Result<T, Error>;

/// What is wrong with a file. It displays as `FILE, line N: CAUSE`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    file: String,
    line: Option<usize>,
    cause: String,
}

impl Error {
    /// A fault in `file` as a whole.
    pub fn new(file: impl AsRef<Path>, cause: impl Into<String>) -> Self {
        // The name may itself come from a file, as that of a map's image does.
        let file = printable(&file.as_ref().to_string_lossy(), 4096);
        Self { file, line: None, cause: cause.into() }
    }

    /// The same fault, placed on a line counted from 1.
    #[must_use]
    pub fn at_line(self, line: impl Into<Option<usize>>) -> Self {
        Self { line: line.into(), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

impl std::error::Error for Error {}

/// A user's text made fit for a message: short, on one line and free of terminal controls.
pub(crate) fn excerpt(text: &str) -> String {
    printable(text, 80)
}

fn printable(text: &str, longest: usize) -> String {
    let mut shown = String::new();
    for (count, letter) in text.chars().enumerate() {
        if count == longest {
            shown.push('…');
            break;
        }
        if letter.is_control() {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}
