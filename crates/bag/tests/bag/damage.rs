//! Bags that were cut off or corrupted.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::fixtures::{self, chunked, odometry, read_folder, records};

#[test]
fn a_cut_off_file_gives_the_messages_before_the_cut_and_a_warning() {
    // Enough rows that the database's table has inner pages, which the first cut loses.
    let all = records(0..3000);
    let expected = odometry(&all);
    for (name, bytes) in fixtures::every_format(&all) {
        for percent in [37, 81] {
            let found = read_folder(&[(name, &bytes[..bytes.len() * percent / 100])]).unwrap();
            let count = found.odometry.len();
            assert!(found.odometry.iter().all(|it| expected.binary_search(it).is_ok()), "{name}");
            assert!(count * 100 > expected.len() * (percent - 20), "{name}: {count}");
            assert!(found.warnings.contains("cut off"), "{name}: {}", found.warnings);
        }
    }
}

#[test]
fn a_tail_that_was_never_written_ends_the_file() {
    let all = records(0..300);
    for mut bytes in [fixtures::sqlite(&all), fixtures::mcap(chunked(None), &all)] {
        let half = bytes.len() / 2 / 4096 * 4096;
        bytes[half..].fill(0);
        let found = read_folder(&[("a.db3", &bytes)]).unwrap();
        assert!((80..120).contains(&found.odometry.len()), "{}", found.odometry.len());
        assert!(found.warnings.contains("cut off"), "{}", found.warnings);
    }
}

#[test]
fn an_empty_last_file_does_not_lose_the_others() {
    let found = read_folder(&[("a_0.db3", &fixtures::sqlite(&records(0..9))), ("a_1.db3", b"")]);
    let found = found.unwrap();
    assert_eq!(found.odometry.len(), 6);
    assert!(found.warnings.contains("a_1.db3: it is empty"));
}

#[test]
fn a_damaged_chunk_is_reported_and_later_chunks_are_read() {
    let all = records(0..300);
    let mut bytes = fixtures::mcap(chunked(None), &all);
    let payload = bytes.windows(700).position(|window| window == &all[100].2[..700]).unwrap();
    bytes[payload + 50] ^= 1;
    let found = read_folder(&[("a.mcap", &bytes)]).unwrap();
    assert_eq!(found.odometry.last(), odometry(&all).last());
    assert!(found.warnings.contains("checksum is wrong"), "{}", found.warnings);
}

#[test]
fn a_length_past_the_limit_is_refused_without_being_believed() {
    let payload = b"the only message";
    let mut bytes = fixtures::mcap(chunked(None).use_chunks(false), &[(0, 1, payload.to_vec())]);
    let start = bytes.windows(payload.len()).position(|window| window == payload).unwrap();
    bytes[start - 30..start - 22].copy_from_slice(&(1_u64 << 60).to_le_bytes());
    let error = read_folder(&[("a.mcap", &bytes)]).unwrap_err().to_string();
    assert!(error.contains("a message on /odom claims") && error.contains("512 MiB"), "{error}");
}

#[test]
fn a_view_in_place_of_the_messages_is_not_run() {
    let folder = tempfile::tempdir().unwrap();
    let endless = "DROP TABLE messages; CREATE VIEW messages AS
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)
        SELECT i AS rowid, 1 AS topic_id, i AS timestamp, x'00' AS data FROM n";
    fixtures::database(&folder.path().join("a.db3"), "memory", &[]).execute_batch(endless).unwrap();
    let error = fixtures::read(folder.path()).unwrap_err().to_string();
    assert!(error.contains("not a rosbag2 database"), "{error}");
}

/// Set `BRNE_FUZZ_ROUNDS` for a longer run.
#[test]
fn no_mutation_of_a_bag_causes_a_panic_or_a_flood_of_messages() {
    let rounds = std::env::var("BRNE_FUZZ_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    for (name, clean) in fixtures::every_format(&records(1..16)) {
        for seed in 0..rounds {
            let mut rng = Pcg64::seed_from_u64(seed);
            let mut bytes = clean.clone();
            for _ in 0..rng.random_range(1..6) {
                // The structure is near the start of a file, or of one of its pages.
                let anywhere = rng.random_range(0..bytes.len());
                let near_a_start = anywhere / 4096 * 4096 + anywhere % 128;
                let place = if rng.random() { anywhere } else { near_a_start };
                let (value, run) = ([0, 0xff, rng.random()], [1, 1, 4, 8]);
                let value = value[rng.random_range(0..value.len())];
                let run = run[rng.random_range(0..run.len())];
                bytes.iter_mut().skip(place).take(run).for_each(|byte| *byte = value);
            }
            if rng.random_bool(0.4) {
                bytes.truncate(rng.random_range(0..bytes.len()));
            }
            if let Ok(found) = read_folder(&[(name, &bytes)]) {
                assert!(found.counts.values().sum::<u64>() <= 30, "{name}, seed {seed}");
            }
        }
    }
}
