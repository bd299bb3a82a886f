//! The messages taken out of a bag, in the order in which they were logged.
//!
//! Storage files need not be in time order, and cannot all be read twice cheaply. So the wanted
//! messages are copied to a temporary file as they are met, and only their places are sorted.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use crate::compression::{ZSTD_MAGIC, unpack};
use crate::error::{Error, Failure};
use crate::limits::{MAX_KEPT, MAX_MESSAGE, MAX_TOPICS};

/// Bytes in a topic's name, type or format.
const MAX_NAME: usize = 1024;

/// One topic of a bag.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Topic {
    /// As recorded, such as `/odom`.
    pub name: String,
    /// As recorded, such as `nav_msgs/msg/Odometry`.
    pub type_name: String,
    /// How its messages are serialised, nearly always `cdr`.
    pub format: String,
    /// Counted from the messages themselves.
    pub count: u64,
}

/// One serialised message.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Message<'a> {
    /// An index into [`Recording::topics`].
    pub topic: usize,
    /// When the recorder received it, in nanoseconds.
    pub log_time: i64,
    /// Already decompressed.
    pub bytes: &'a [u8],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    log_time: i64,
    offset: u64,
    length: u32,
    topic: u32,
}

/// The [`Collector`]'s topic indices, by the ids that one database gives its topics.
pub(crate) type TopicIds = HashMap<i64, usize>;

/// Takes what the storage readers find.
pub(crate) struct Collector<'a> {
    scratch: &'a Path,
    wanted: &'a dyn Fn(&Topic) -> bool,
    topics: Vec<(Topic, bool)>,
    by_name_and_type: HashMap<(String, String), usize>,
    span: Option<(i64, i64)>,
    count: u64,
    entries: Vec<Entry>,
    spool: Option<BufWriter<File>>,
    spooled: u64,
}

impl<'a> Collector<'a> {
    pub fn new(scratch: &'a Path, wanted: &'a dyn Fn(&Topic) -> bool) -> Self {
        Self {
            scratch,
            wanted,
            topics: Vec::new(),
            by_name_and_type: HashMap::new(),
            span: None,
            count: 0,
            entries: Vec::new(),
            spool: None,
            spooled: 0,
        }
    }

    pub fn scratch(&self) -> &'a Path {
        self.scratch
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// The index of a topic in the whole bag. Each file numbers its topics in its own way.
    pub fn topic(
        &mut self,
        name: String,
        type_name: String,
        format: String,
    ) -> Result<usize, Failure> {
        if [&name, &type_name, &format].iter().any(|text| text.len() > MAX_NAME) {
            return Err(Failure::Damaged(format!(
                "a topic's name or type is over {MAX_NAME} bytes"
            )));
        }
        let key = (name.clone(), type_name.clone());
        let index = *self.by_name_and_type.entry(key).or_insert(self.topics.len());
        if index >= MAX_TOPICS {
            return Err(Failure::Fatal(format!("it has more than {MAX_TOPICS} topics")));
        }
        if index == self.topics.len() {
            let topic = Topic { name, type_name, format, count: 0 };
            let is_wanted = (self.wanted)(&topic);
            self.topics.push((topic, is_wanted));
        }
        Ok(index)
    }

    pub fn wants(&self, topic: usize) -> bool {
        self.topics[topic].1
    }

    /// Refuses a wanted message by its stated length, before any of it is read.
    pub fn admit(&self, topic: usize, length: u64) -> Result<(), Failure> {
        if length <= MAX_MESSAGE {
            return Ok(());
        }
        let (name, limit) = (&self.topics[topic].0.name, MAX_MESSAGE >> 20);
        Err(Failure::Damaged(format!(
            "a message on {name} claims {length} bytes; the limit is {limit} MiB"
        )))
    }

    /// Counts a message, and keeps `bytes` if its topic is wanted.
    pub fn message(&mut self, topic: usize, log_time: i64, bytes: &[u8]) -> Result<(), Failure> {
        if self.wants(topic) {
            self.admit(topic, bytes.len() as u64)?;
            if self.entries.len() == MAX_KEPT {
                return Err(Failure::Fatal(format!(
                    "it has more than {MAX_KEPT} messages to read"
                )));
            }
            self.keep(bytes).map_err(Failure::scratch)?;
            let (offset, length) = (self.spooled, bytes.len() as u32);
            self.entries.push(Entry { log_time, offset, length, topic: topic as u32 });
            self.spooled += u64::from(length);
        }
        self.topics[topic].0.count += 1;
        self.count += 1;
        let (first, last) = self.span.unwrap_or((log_time, log_time));
        self.span = Some((first.min(log_time), last.max(log_time)));
        Ok(())
    }

    fn keep(&mut self, bytes: &[u8]) -> io::Result<()> {
        let spool = match &mut self.spool {
            Some(spool) => spool,
            None => self.spool.insert(BufWriter::new(tempfile::tempfile_in(self.scratch)?)),
        };
        spool.write_all(bytes)
    }

    pub fn finish(mut self, warnings: Vec<String>) -> io::Result<Recording> {
        self.entries.sort_unstable();
        Ok(Recording {
            topics: self.topics.into_iter().map(|(topic, _)| topic).collect(),
            warnings,
            span: self.span,
            scratch: self.scratch.to_owned(),
            entries: self.entries,
            spool: self.spool.map(Spool::new).transpose()?,
        })
    }
}

/// What a bag holds, and the messages that were asked for.
#[derive(Debug)]
pub struct Recording {
    topics: Vec<Topic>,
    warnings: Vec<String>,
    span: Option<(i64, i64)>,
    scratch: PathBuf,
    entries: Vec<Entry>,
    spool: Option<Spool>,
}

impl Recording {
    /// Every topic, wanted or not.
    pub fn topics(&self) -> &[Topic] {
        &self.topics
    }

    /// What was wrong with the bag.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The first and last log time on any topic, in nanoseconds; `None` if there are no messages.
    pub fn span(&self) -> Option<(i64, i64)> {
        self.span
    }

    /// Visits the messages kept on `topics`, which index [`Recording::topics`], by log time. Those
    /// logged together keep their order in the bag. It may be called any number of times.
    pub fn for_each<E: From<Error>>(
        &mut self,
        topics: &[usize],
        mut visit: impl FnMut(Message) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(spool) = &mut self.spool else { return Ok(()) };
        for entry in self.entries.iter().filter(|entry| topics.contains(&(entry.topic as usize))) {
            let bytes = spool.read(entry).map_err(|error| Error::new(&self.scratch, error))?;
            visit(Message { topic: entry.topic as usize, log_time: entry.log_time, bytes })?;
        }
        Ok(())
    }
}

/// The temporary file, being read back.
#[derive(Debug)]
struct Spool {
    file: BufReader<File>,
    position: u64,
    stored: Vec<u8>,
    unpacked: Vec<u8>,
}

impl Spool {
    fn new(file: BufWriter<File>) -> io::Result<Self> {
        let mut file = file.into_inner()?;
        file.rewind()?;
        Ok(Self {
            file: BufReader::new(file),
            position: 0,
            stored: Vec::new(),
            unpacked: Vec::new(),
        })
    }

    fn read(&mut self, entry: &Entry) -> io::Result<&[u8]> {
        self.stored.resize(entry.length as usize, 0);
        self.file.seek_relative(entry.offset as i64 - self.position as i64)?;
        self.file.read_exact(&mut self.stored)?;
        self.position = entry.offset + u64::from(entry.length);
        // CDR starts with a zero, so a message that starts as zstd does was compressed by itself. One
        // that does not unpack is passed on as it is, for its decoder to refuse.
        let is_unpacked =
            self.stored.starts_with(ZSTD_MAGIC) && unpack(&self.stored, &mut self.unpacked);
        Ok(if is_unpacked { &self.unpacked } else { &self.stored })
    }
}
