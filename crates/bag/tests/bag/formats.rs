//! Whole bags, however they are stored and described.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use crate::fixtures::{self, chunked, odometry, read, read_folder, records};

#[test]
fn every_storage_and_compression_gives_the_same_messages_in_time_order() {
    let expected = odometry(&records(0..90));
    for (name, bytes) in fixtures::every_format(&records((0..90).map(|index| index * 37 % 90))) {
        let found = read_folder(&[(name, &bytes)]).unwrap();
        assert!(found.odometry == expected, "{name}");
        assert_eq!((found.counts["/odom"], found.counts["/image"]), (60, 30), "{name}");
    }
}

#[test]
fn the_storage_files_are_trusted_over_any_metadata() {
    let bytes = fixtures::sqlite(&records(0..9));
    let newer = "rosbag2_bagfile_information:\n  version: 99\n  storage_identifier: \"\"\n  \
                 message_count: 0\n  relative_file_paths:\n    - walk/walk_0.db3\n";
    let stale = newer.replace("walk_0.db3", "before_renaming_0.mcap");
    for (metadata, warning) in [
        (newer, ""),
        (&stale, "not there: before_renaming_0.mcap"),
        ("{{ not: yaml", "no usable metadata.yaml"),
    ] {
        let files = [("walk_0.db3", &bytes[..]), ("metadata.yaml", metadata.as_bytes())];
        let found = read_folder(&files).unwrap();
        assert_eq!(found.odometry.len(), 6);
        assert!(found.warnings.contains(warning), "{}", found.warnings);
        assert_eq!(found.warnings.is_empty(), warning.is_empty());
    }
}

#[test]
fn a_bare_file_is_known_by_its_contents_whatever_it_is_called() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("100% wrong? #1 é.mcap");
    fs::write(&path, fixtures::sqlite(&records(0..9))).unwrap();
    assert_eq!(read(&path).unwrap().odometry.len(), 6);
}

#[test]
fn split_files_follow_the_metadata_or_else_their_numbers() {
    let [first, second] = [1, 2].map(|byte| fixtures::mcap(chunked(None), &[(0, 5, vec![byte])]));
    let order = |metadata: &[u8]| {
        let files = [("a_10.mcap", &second[..]), ("a_9.mcap", &first), ("metadata.yaml", metadata)];
        let found = read_folder(&files).unwrap();
        found.odometry.into_iter().flat_map(|record| record.2).collect::<Vec<_>>()
    };
    assert_eq!(order(b""), [1, 2]);
    let listed = "\u{feff}relative_file_paths: ['a_10.mcap', \"a_9.mcap\"]\r\n";
    assert_eq!(order(listed.as_bytes()), [2, 1]);
    assert_eq!(
        order(&listed.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
        [2, 1]
    );
}

#[test]
fn an_unpacked_copy_beside_a_compressed_file_is_not_read_twice() {
    let plain = fixtures::sqlite(&records(0..9));
    let found = read_folder(&[("a.db3", &plain), ("a.db3.zstd", &fixtures::zstd(&plain))]).unwrap();
    assert_eq!(found.odometry.len(), 6);
}

#[test]
fn what_is_not_a_bag_is_refused_with_the_cause() {
    for (name, bytes, cause) in [
        ("notes.txt", &b"hello"[..], "holds no .mcap or .db3 file"),
        ("a.db3", b"", "a.db3: it is empty"),
        ("a.mcap", b"#ROSBAG V2.0\n", "ROS 1 bag"),
        ("a.mcap", b"hello", "neither an MCAP file nor"),
    ] {
        let error = read_folder(&[(name, bytes)]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

fn contents(folder: &Path) -> BTreeMap<std::ffi::OsString, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap())).collect()
}

#[test]
fn messages_still_in_the_write_ahead_log_are_read_and_the_bag_is_not_changed() {
    let (recorder, bag) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let open = fixtures::database(&recorder.path().join("a.db3"), "wal", &records(0..9));
    for (name, bytes) in contents(recorder.path()) {
        fs::write(bag.path().join(name), bytes).unwrap();
    }
    drop(open);
    for folder in [bag.path(), recorder.path()] {
        let before = contents(folder);
        assert_eq!(read(folder).unwrap().odometry, odometry(&records(0..9)));
        assert!(contents(folder) == before);
    }
}

#[test]
fn what_the_writer_writes_is_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.mcap");
    let mut writer = brne_bag::McapWriter::create(&path).unwrap();
    let channel = writer.add_topic("/odom", "demo/msg/Blob", "uint8[] data").unwrap();
    writer.write(channel, 7, &[0, 1, 0, 0]).unwrap();
    writer.finish().unwrap();
    let found = read(&path).unwrap();
    assert_eq!((found.odometry, found.warnings), (vec![(0, 7, vec![0, 1, 0, 0])], String::new()));
}
