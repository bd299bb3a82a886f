//! Opens a bag, and reads its storage files one after another.

use std::path::Path;

use crate::error::{Error, Failure};
use crate::layout;
use crate::recording::{Collector, Recording, Topic};
use crate::storage;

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
        let mut collector = Collector::new(scratch, wanted);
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
