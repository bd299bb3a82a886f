//! Writes an indexed MCAP file that rosbag2 and Foxglove open.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use mcap::records::MessageHeader;
use mcap::{Compression, WriteOptions};

use crate::error::Error;

/// A topic of a [`McapWriter`].
#[derive(Debug, Clone, Copy)]
pub struct Channel(u16);

/// Streams CDR messages into one file.
pub struct McapWriter {
    path: PathBuf,
    writer: mcap::Writer<BufWriter<File>>,
}

impl McapWriter {
    /// Replaces any file at `path`.
    pub fn create(path: &Path) -> Result<Self, Error> {
        let file = File::create(path).map_err(|error| Error::new(path, error))?;
        let options = WriteOptions::new().profile("ros2").compression(Some(Compression::Lz4));
        let writer = options.create(BufWriter::new(file)).map_err(|it| failed(path, &it))?;
        Ok(Self { path: path.to_owned(), writer })
    }

    /// `definition` is the type's `.msg` text, followed by those of the types that it uses.
    pub fn add_topic(
        &mut self,
        name: &str,
        type_name: &str,
        definition: &str,
    ) -> Result<Channel, Error> {
        let metadata = BTreeMap::from([("offered_qos_profiles".to_owned(), String::new())]);
        (self.writer.add_schema(type_name, "ros2msg", definition.as_bytes()))
            .and_then(|schema| self.writer.add_channel(schema, name, "cdr", &metadata))
            .map(Channel)
            .map_err(|error| failed(&self.path, &error))
    }

    /// `log_time` is in nanoseconds.
    pub fn write(&mut self, channel: Channel, log_time: u64, bytes: &[u8]) -> Result<(), Error> {
        let header =
            MessageHeader { channel_id: channel.0, sequence: 0, log_time, publish_time: log_time };
        self.writer.write_to_known_channel(&header, bytes).map_err(|it| failed(&self.path, &it))
    }

    /// Writes the index and the footer.
    pub fn finish(mut self) -> Result<(), Error> {
        self.writer.finish().map_err(|error| failed(&self.path, &error))?;
        let flushed = self.writer.into_inner().into_inner();
        flushed.map(drop).map_err(|error| Error::new(&self.path, error.error()))
    }
}

/// The library's own text for a failed write does not say what failed.
fn failed(path: &Path, error: &mcap::McapError) -> Error {
    match error {
        mcap::McapError::Io(cause) => Error::new(path, cause),
        other => Error::new(path, other),
    }
}
