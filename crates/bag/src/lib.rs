//! Reads rosbag2 recordings as they are found, and writes MCAP files, without ROS.
//!
//! The storage files are trusted over `metadata.yaml`, which may be missing, stale or from a newer
//! distribution. A damaged file gives what can be read of it, and a warning. Nothing in the bag is
//! ever written to.
//!
//! ```no_run
//! let bag = brne_bag::Bag::open("walk".as_ref())?;
//! let mut recording = bag.read(&std::env::temp_dir(), &|topic| topic.name == "/odom", &|_| ())?;
//! let topics: Vec<usize> = (0..recording.topics().len()).collect();
//! recording.for_each(&topics, |message| {
//!     println!("{} bytes at {} ns", message.bytes.len(), message.log_time);
//!     Ok::<(), brne_bag::Error>(())
//! })?;
//! # Ok::<(), brne_bag::Error>(())
//! ```
//!
//! This crate is internal to `brne_nav`. Any of it may change in any release.
#![doc(hidden)]

mod layout;
mod mcap_reader;
mod mcap_writer;
mod recording;
mod salvage;
mod sqlite;
mod storage;

use std::path::{Path, PathBuf};

pub use mcap_writer::{Channel, McapWriter};
pub use recording::{Message, Recording, Topic};

/// Bytes in one message that is read, before and after decompression. Others are only counted.
const MAX_MESSAGE: u64 = 512 << 20;
/// Messages that are read, not counting those on other topics.
const MAX_KEPT: usize = 50_000_000;
const MAX_TOPICS: usize = 65_536;
const MAX_FILES: usize = 100_000;

/// Why a bag could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct Error {
    path: PathBuf,
    cause: String,
}

impl Error {
    fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), cause: cause.to_string() }
    }
}

/// Why reading one storage file ended early.
#[derive(Debug, thiserror::Error)]
enum Failure {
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
    fn cut_off() -> Self {
        Self::Damaged("it is cut off, as by a power loss".into())
    }

    fn scratch(error: std::io::Error) -> Self {
        Self::Fatal(format!("cannot write a temporary file: {error}"))
    }
}

/// The storage files of one recording.
#[derive(Debug)]
pub struct Bag {
    files: Vec<layout::StorageFile>,
    warnings: Vec<String>,
}

impl Bag {
    /// Finds the files of a bag, given its folder, its `metadata.yaml` or one storage file.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        Ok(Self { files: layout::find(path, &mut warnings)?, warnings })
    }

    /// Bytes on disk, which is what the progress of [`Bag::read`] counts up to.
    pub fn size(&self) -> u64 {
        self.files.iter().map(|file| file.size).sum()
    }

    /// Goes through the bag once, counting every message and keeping those on `wanted` topics. They
    /// are kept in a nameless file under `scratch`, so memory does not depend on their size.
    pub fn read(
        &self,
        scratch: &Path,
        wanted: &dyn Fn(&Topic) -> bool,
        progress: &dyn Fn(u64),
    ) -> Result<Recording, Error> {
        let mut collector = recording::Collector::new(scratch, wanted);
        let mut warnings = self.warnings.clone();
        let mut first_damage = None;
        let mut done = 0;
        for file in &self.files {
            let before = collector.count();
            match storage::read(file, &mut collector, &|bytes| progress(done + bytes)) {
                Ok(()) => {}
                Err(Failure::Fatal(cause)) => return Err(Error::new(&file.path, cause)),
                Err(Failure::Damaged(cause)) => {
                    let error = Error::new(&file.path, cause);
                    let count = collector.count() - before;
                    warnings.push(format!("{error}; {count} messages were read from it"));
                    first_damage.get_or_insert(error);
                }
            }
            done += file.size;
            progress(done);
        }
        match first_damage {
            Some(error) if collector.count() == 0 => Err(error),
            _ => collector.finish(warnings).map_err(|cause| Error::new(scratch, cause)),
        }
    }
}
