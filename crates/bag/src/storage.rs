//! Tells a storage file's format from its first bytes, and undoes whole-file compression.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};

use crate::compression::ZSTD_MAGIC;
use crate::error::Failure;
use crate::layout::StorageFile;
use crate::mcap_reader;
use crate::recording::Collector;
use crate::sqlite;

const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";
const ROS_1_MAGIC: &[u8] = b"#ROSBAG V";
const BUFFER: usize = 128 << 10;
/// Bytes that one compressed database may unpack to.
const MAX_UNPACKED: u64 = 256 << 30;

/// Reports how far a file has been read.
struct Watched<'a> {
    file: File,
    done: u64,
    progress: &'a dyn Fn(u64),
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.done += count as u64;
        (self.progress)(self.done);
        Ok(count)
    }
}

pub(crate) fn read(
    storage: &StorageFile,
    collector: &mut Collector,
    progress: &dyn Fn(u64),
) -> Result<(), Failure> {
    let file = File::open(&storage.path).map_err(|error| Failure::Fatal(error.to_string()))?;
    let mut raw = BufReader::with_capacity(BUFFER, Watched { file, done: 0, progress });
    let start = raw.fill_buf()?;
    if start.starts_with(SQLITE_MAGIC) {
        sqlite::read(&storage.path, collector, &|share| {
            progress((share * storage.size as f64) as u64)
        })
    } else if start.starts_with(ZSTD_MAGIC) {
        let mut unpacked = BufReader::with_capacity(BUFFER, zstd::Decoder::with_buffer(raw)?);
        if unpacked.fill_buf()?.starts_with(SQLITE_MAGIC) {
            packed_database(unpacked, collector)
        } else {
            stream(unpacked, collector)
        }
    } else {
        stream(raw, collector)
    }
}

fn stream(mut input: impl BufRead, collector: &mut Collector) -> Result<(), Failure> {
    let cause = match input.fill_buf()? {
        start if start.starts_with(mcap::MAGIC) => return mcap_reader::read(input, collector),
        start if start.starts_with(ROS_1_MAGIC) => {
            "it is a ROS 1 bag; convert it with rosbags-convert"
        }
        [] => "it is empty",
        _ => "it is neither an MCAP file nor an SQLite database",
    };
    Err(Failure::Damaged(cause.into()))
}

/// SQLite reads only from a file, so as much as can be unpacked goes into a temporary one.
fn packed_database(mut input: impl BufRead, collector: &mut Collector) -> Result<(), Failure> {
    let folder = tempfile::tempdir_in(collector.scratch()).map_err(Failure::scratch)?;
    let path = folder.path().join("unpacked.db3");
    let mut output = File::create(&path).map_err(Failure::scratch)?;
    let mut size = 0;
    let unpacked = loop {
        let bytes = match input.fill_buf() {
            Ok([]) => break Ok(()),
            Ok(bytes) => bytes,
            Err(error) => break Err(error.into()),
        };
        output.write_all(bytes).map_err(Failure::scratch)?;
        let count = bytes.len();
        input.consume(count);
        size += count as u64;
        if size > MAX_UNPACKED {
            return Err(Failure::Fatal(format!("it unpacks to over {} GiB", MAX_UNPACKED >> 30)));
        }
    };
    sqlite::read(&path, collector, &|_| ()).and(unpacked)
}
