//! `brne replay` on the shared bags. Bags made for a purpose are in `tests/python`.

use std::path::Path;

use brne_navigator::Point;
use brne_test_data::test_with_data;

use crate::{assert_refuses, brne, scratch, stdout_of};

struct Row {
    time: f64,
    position: Point,
    velocity: Point,
}

/// The rows of a CSV file, after its header.
fn numbers(path: &Path) -> Vec<Vec<f64>> {
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    std::fs::read_to_string(path).unwrap().lines().skip(1).map(row).collect()
}

/// A file with the columns `t,id,x,y,vx,vy`.
fn rows(path: &Path) -> Vec<Row> {
    let row = |cells: Vec<f64>| {
        let [time, _, x, y, vx, vy] = cells[..] else { panic!("{cells:?}") };
        Row { time, position: Point::new(x, y), velocity: Point::new(vx, vy) }
    };
    numbers(path).into_iter().map(row).collect()
}

/// The row nearest to `row` at its moment, if one is within 0.3 m.
fn partner<'a>(row: &Row, others: &'a [Row]) -> Option<&'a Row> {
    let distance = |other: &Row| (other.position - row.position).norm();
    let near = others.iter().filter(|it| (it.time - row.time).abs() < 1e-3 && distance(it) <= 0.3);
    near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Prints its figures with `--nocapture`.
#[test_with_data("crowd-bags")]
fn the_crowd_bags_give_the_true_tracks(folder: &Path) {
    for name in ["zed_msgs_mcap", "zed_interfaces_sqlite", "crowd_nav_sqlite"] {
        let bag = folder.join(name);
        let out = scratch(name);
        let summary = stdout_of(brne().arg("replay").arg(&bag).arg("--out").arg(&out));
        assert!(summary.contains(" s moving"), "{summary}");
        let (truth, tracks) =
            (rows(&bag.with_extension("truth.csv")), rows(&out.join("tracks.csv")));
        let pairs: Vec<_> =
            truth.iter().filter_map(|it| Some((it, partner(it, &tracks)?))).collect();
        let found = pairs.len() as f64 / truth.len() as f64;
        let position = median(pairs.iter().map(|(a, b)| (a.position - b.position).norm()));
        let velocity = median(pairs.iter().map(|(a, b)| (a.velocity - b.velocity).norm()));
        println!("{name}: {:.1} % found, {position:.3} m, {velocity:.3} m/s", 100.0 * found);
        assert!(found >= 0.93 && position <= 0.06 && velocity <= 0.2, "{name}");
    }
}

#[test_with_data("crowd-bags")]
fn the_object_that_is_not_a_person_gets_no_track(folder: &Path) {
    for name in ["zed_msgs_mcap", "zed_interfaces_sqlite"] {
        let bag = folder.join(name);
        let tracks_of = |label: &str| {
            let out = scratch(&format!("{name}_{label}"));
            let labels = format!("ros.person_labels=[{label}]");
            stdout_of(brne().arg("replay").arg(&bag).args(["--set", &labels, "--out"]).arg(&out));
            rows(&out.join("tracks.csv"))
        };
        let (object, people) = (tracks_of("Bag"), tracks_of("Person"));
        let is_taken = |it: &&Row| partner(it, &people).is_some_and(|it| it.velocity.norm() < 0.3);
        assert!(object.len() > 50);
        // A real person may be beside it for a frame or two; its own track would be there in all.
        assert!(object.iter().filter(is_taken).count() <= 2, "{name}");
    }
}

/// Prints its figure with `--nocapture`.
#[test_with_data("laser-bags")]
fn walkers_are_found_in_the_scans_of_a_moving_wheelchair(folder: &Path) {
    let out = scratch("wheelchair");
    stdout_of(brne().arg("replay").arg(folder.join("wheelchair")).arg("--out").arg(&out));
    let tracks = rows(&out.join("tracks.csv"));
    let mut labels = numbers(&folder.join("wheelchair.truth.csv"));
    // The columns are `t,id,x,y`, and the higher ids are not walkers'.
    labels.retain(|label| label[1] < 1000.0);
    let is_due = |label: &&Vec<f64>| {
        labels.iter().any(|other| other[1] == label[1] && label[0] - other[0] >= 0.5)
    };
    // Half the time between two scans, so that only the nearest scan's tracks count.
    let is_found = |label: &&Vec<f64>| {
        let place = Point::new(label[2], label[3]);
        tracks
            .iter()
            .any(|it| (it.time - label[0]).abs() < 0.066 && (it.position - place).norm() <= 0.5)
    };
    let due = || labels.iter().filter(is_due);
    let share = due().filter(is_found).count() as f64 / due().count() as f64;
    println!("wheelchair: {:.1} % of {} labelled positions found", 100.0 * share, due().count());
    assert!(share >= 0.55);
}

#[test_with_data("public/bags/walker_a")]
fn a_public_bag_with_scans_and_no_people_needs_no_flags(bag: &Path) {
    let out = scratch("walker_a");
    let summary = stdout_of(brne().arg("replay").arg(bag).arg("--out").arg(&out));
    assert!(summary.contains("scans used from /scan"), "{summary}");
    assert!(numbers(&out.join("obstacles.csv")).len() > 100);
}

#[test]
fn bad_arguments_are_refused_with_the_cause() {
    assert_refuses(brne().args(["replay", "nowhere", "--list"]), &["nowhere"]);
    assert_refuses(brne().args(["replay", "crates", "--list"]), &["no .mcap or .db3"]);
    for (flag, value, cause) in [
        ("--goal", "1;2", "two or three numbers"),
        ("--goal", "nan,0", "the goal is NaN"),
        ("--start", "nan", "0 or more"),
    ] {
        assert_refuses(brne().args(["replay", "bag", "--out", "out", flag, value]), &[cause]);
    }
}
