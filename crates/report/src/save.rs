//! Writing a file, with errors that name it.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Creates the file at `path` and fills it.
pub(crate) fn save(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> io::Result<()> {
    let written = File::create(path).map(BufWriter::new).and_then(|mut file| {
        fill(&mut file)?;
        file.flush()
    });
    written.map_err(|error| {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
    })
}
