//! Small bags in each storage format, and what reading them gives.

use std::collections::BTreeMap;
use std::fs;
use std::io::Cursor;
use std::path::Path;

use brne_bag::{Bag, Error};
use mcap::WriteOptions;
use mcap::records::MessageHeader;
use rusqlite::Connection;

pub const TOPICS: [&str; 2] = ["/odom", "/image"];

/// The index of its topic, its log time, and its bytes.
pub type Record = (usize, i64, Vec<u8>);

/// Every third is an image, and some of each topic are larger than a database page.
pub fn records(times: impl IntoIterator<Item = i64>) -> Vec<Record> {
    let record = |time: i64| {
        let length = if time % 7 == 0 { 9000 } else { 700 };
        let body = (0..length).map(|index: i64| (index * index / 7 + time) as u8);
        (usize::from(time % 3 == 0), time, [0, 1, 0, 0].into_iter().chain(body).collect())
    };
    times.into_iter().map(record).collect()
}

pub fn odometry(records: &[Record]) -> Vec<Record> {
    records.iter().filter(|record| record.0 == 0).cloned().collect()
}

pub fn mcap(options: WriteOptions, records: &[Record]) -> Vec<u8> {
    let mut writer = options.create(Cursor::new(Vec::new())).unwrap();
    let schema = writer.add_schema("demo/msg/Blob", "", &[]).unwrap();
    let channels =
        TOPICS.map(|it| writer.add_channel(schema, it, "cdr", &BTreeMap::new()).unwrap());
    for (topic, time, bytes) in records {
        let (channel_id, log_time) = (channels[*topic], *time as u64);
        let header = MessageHeader { channel_id, sequence: 0, log_time, publish_time: 0 };
        writer.write_to_known_channel(&header, bytes).unwrap();
    }
    writer.finish().unwrap();
    writer.into_inner().into_inner()
}

pub fn chunked(compression: Option<mcap::Compression>) -> WriteOptions {
    WriteOptions::new().compression(compression).chunk_size(Some(20_000))
}

/// The connection is returned so that a test can copy the files while it is open.
pub fn database(path: &Path, journal: &str, records: &[Record]) -> Connection {
    let database = Connection::open(path).unwrap();
    database.pragma_update(None, "journal_mode", journal).unwrap();
    let schema = "PRAGMA synchronous = OFF;
        CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);
        CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);
        CREATE INDEX timestamp_idx ON messages (timestamp ASC);
        INSERT INTO topics VALUES (1, '/odom', 'demo/msg/Blob', 'cdr'), (2, '/image', 'demo/msg/Blob', 'cdr');
        BEGIN";
    database.execute_batch(schema).unwrap();
    for (topic, time, bytes) in records {
        let row = (*topic as i64 + 1, time, bytes);
        database.execute("INSERT INTO messages VALUES (NULL, ?, ?, ?)", row).unwrap();
    }
    database.execute_batch("COMMIT").unwrap();
    database
}

pub fn sqlite(records: &[Record]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    drop(database(&folder.path().join("bag"), "memory", records));
    fs::read(folder.path().join("bag")).unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

/// The same records in every kind of storage file, with its name.
pub fn every_format(records: &[Record]) -> Vec<(&'static str, Vec<u8>)> {
    let packed: Vec<_> =
        records.iter().map(|(it, time, bytes)| (*it, *time, zstd(bytes))).collect();
    vec![
        ("plain.db3", sqlite(records)),
        ("by_file.db3.zstd", zstd(&sqlite(records))),
        ("by_message.db3", sqlite(&packed)),
        ("chunks.mcap", mcap(chunked(None), records)),
        ("no_chunks.mcap", mcap(chunked(None).use_chunks(false), records)),
        ("lz4.mcap", mcap(chunked(Some(mcap::Compression::Lz4)), records)),
        ("by_file.mcap.zstd", zstd(&mcap(chunked(None), records))),
        ("by_message.mcap", mcap(chunked(None), &packed)),
    ]
}

#[derive(Debug)]
pub struct Found {
    pub odometry: Vec<Record>,
    pub counts: BTreeMap<String, u64>,
    pub warnings: String,
}

pub fn read(path: &Path) -> Result<Found, Error> {
    let is_odometry = |topic: &brne_bag::Topic| topic.name == TOPICS[0];
    let mut recording = Bag::open(path)?.read(&std::env::temp_dir(), &is_odometry, &|_| ())?;
    let mut odometry = Vec::new();
    recording.for_each(&Vec::from_iter(0..recording.topics().len()), |message| {
        odometry.push((0, message.log_time, message.bytes.to_vec()));
        Ok::<(), Error>(())
    })?;
    let counts = recording.topics().iter().map(|it| (it.name.clone(), it.count)).collect();
    Ok(Found { odometry, counts, warnings: recording.warnings().join("\n") })
}

/// Reads a folder that holds these files.
pub fn read_folder(files: &[(&str, &[u8])]) -> Result<Found, Error> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    read(folder.path())
}
