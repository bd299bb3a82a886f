//! What can go wrong with a bag, and with one of its files.

use std::path::{Path, PathBuf};

/// Why a bag could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct Error {
    path: PathBuf,
    cause: String,
}

impl Error {
    pub(crate) fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), cause: cause.to_string() }
    }
}

/// Why reading one storage file ended early.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The rest of this file is lost, but the bag can still be used.
    #[error("{0}")]
    Damaged(String),
    /// A limit was passed, or the scratch space failed.
    #[error("{0}")]
    Fatal(String),
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::UnexpectedEof => Self::cut_off(),
            _ => Self::Damaged(error.to_string()),
        }
    }
}

impl Failure {
    pub(crate) fn cut_off() -> Self {
        Self::Damaged("it is cut off, as by a power loss".into())
    }

    pub(crate) fn scratch(error: std::io::Error) -> Self {
        Self::Fatal(format!("cannot write a temporary file: {error}"))
    }
}
