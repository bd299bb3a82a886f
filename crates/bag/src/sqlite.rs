//! Reads a `.db3` file without writing to it or beside it.

use std::fmt::Write;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use crate::error::Failure;
use crate::limits::MAX_MESSAGE;
use crate::recording::{Collector, TopicIds};
use crate::salvage;

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(rusqlite::ErrorCode::DatabaseCorrupt) => {
                Self::Damaged("it is cut off or damaged, as by a power loss".into())
            }
            _ => Self::Damaged(format!("it is not a rosbag2 database ({error})")),
        }
    }
}

/// `progress` gets the share of the file that has been read.
pub(crate) fn read(
    path: &Path,
    collector: &mut Collector,
    progress: &dyn Fn(f64),
) -> Result<(), Failure> {
    // A recorder that died leaves its last messages in a log beside the file. Merging it writes to
    // both, so that is done on a copy.
    let log = with_suffix(path, "-wal");
    if !fs::metadata(&log).is_ok_and(|log| log.is_file() && log.len() > 0) {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        let database = Connection::open_with_flags(immutable_uri(path)?, flags)?;
        return read_tables(&database, path, collector, progress);
    }
    let folder = tempfile::tempdir_in(collector.scratch()).map_err(Failure::scratch)?;
    let copy = folder.path().join("copy.db3");
    for (from, to) in [(path, &copy), (&log, &with_suffix(&copy, "-wal"))] {
        // Unlike `fs::copy`, this does not carry over a lack of write permission.
        let mut to = File::create(to).map_err(Failure::scratch)?;
        std::io::copy(&mut File::open(from)?, &mut to).map_err(Failure::scratch)?;
    }
    read_tables(&Connection::open(&copy)?, &copy, collector, progress)
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Even a read-only connection makes lock files, unless it is told that the file cannot change.
fn immutable_uri(path: &Path) -> Result<String, Failure> {
    let mut uri = String::from("file://");
    for &byte in std::path::absolute(path)?.as_os_str().as_encoded_bytes() {
        if byte == b'/' || byte.is_ascii_alphanumeric() {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02x}");
        }
    }
    Ok(uri + "?immutable=1")
}

fn read_tables(
    database: &Connection,
    path: &Path,
    collector: &mut Collector,
    progress: &dyn Fn(f64),
) -> Result<(), Failure> {
    // A view could compute for ever. The second setting lets a file that is shorter than its header
    // says be opened at all.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_WRITABLE_SCHEMA, true)?;
    let topics = read_topics(database, collector)?;
    let mut last_row = i64::MIN;
    let is_whole = salvage::is_whole(path)?;
    // SQLite reads the missing part of a last page as zeros, which would pass for a message's bytes.
    let outcome = if is_whole {
        read_messages(database, &topics, &mut last_row, collector, progress)
    } else {
        Err(Failure::cut_off())
    };
    if let Err(Failure::Damaged(_)) = outcome {
        salvage::read(path, &topics, last_row, collector)?;
    }
    outcome
}

fn read_topics(database: &Connection, collector: &mut Collector) -> Result<TopicIds, Failure> {
    let mut query = database.prepare("SELECT id, name, type, serialization_format FROM topics")?;
    let mut rows = query.query([])?;
    let mut topics = TopicIds::new();
    while let Some(row) = rows.next()? {
        topics.insert(row.get(0)?, collector.topic(row.get(1)?, row.get(2)?, row.get(3)?)?);
    }
    Ok(topics)
}

fn read_messages(
    database: &Connection,
    topics: &TopicIds,
    last_row: &mut i64,
    collector: &mut Collector,
    progress: &dyn Fn(f64),
) -> Result<(), Failure> {
    let row_count = database.query_row("SELECT max(rowid) FROM messages", [], |row| row.get(0));
    let row_count: f64 = row_count.unwrap_or(f64::INFINITY);
    let wanted = topics.iter().filter(|(_, topic)| collector.wants(**topic));
    let wanted: Vec<String> = wanted.map(|(id, _)| id.to_string()).collect();
    // SQLite does not read the pages of a blob that is not selected.
    let mut query = database.prepare(&format!(
        "SELECT rowid, topic_id, timestamp, \
         CASE WHEN topic_id IN ({}) AND length(data) <= {} THEN data END, length(data) \
         FROM messages ORDER BY rowid",
        wanted.join(","),
        MAX_MESSAGE
    ))?;
    let mut rows = query.query([])?;
    let mut has_orphans = false;
    while let Some(row) = rows.next()? {
        let id: i64 = row.get(0)?;
        if id <= *last_row {
            return Err(Failure::Damaged("its table of messages is damaged".into()));
        }
        *last_row = id;
        progress((id as f64 / row_count).clamp(0.0, 1.0));
        let Some(&topic) = topics.get(&row.get(1)?) else {
            has_orphans = true;
            continue;
        };
        if collector.wants(topic) {
            collector.admit(topic, row.get::<_, i64>(4).unwrap_or(0).cast_unsigned())?;
        }
        collector.message(topic, row.get(2)?, row.get_ref(3)?.as_bytes().unwrap_or_default())?;
    }
    if has_orphans {
        return Err(Failure::Damaged("it has messages on a topic that it does not define".into()));
    }
    Ok(())
}
