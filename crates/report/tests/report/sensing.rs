//! Obstacles, sensors' views and people's own sizes.

use std::collections::BTreeSet;
use std::fs::File;

use brne_navigator::{Lockstep, OBSTACLE_CELL, Params, Point, Pose, Scan};
use brne_report::{Report, Tick, View};
use serde_json::{Value, json};

use crate::page::{html, list, played};
use crate::picture::file;
use crate::{recording, tick};

fn cell(column: i64, row: i64) -> Point {
    Point::new(column as f64 + 0.5, row as f64 + 0.5) * OBSTACLE_CELL
}

fn view(source: &str, is_ranging: bool) -> View {
    let outline = (0..=100).map(|step| Point::new(3.0, f64::from(step) / 50.0));
    let outline = outline.chain([Point::zeros()]).collect();
    View { source: source.to_owned(), is_ranging, is_late: false, outline }
}

/// The cells that the page shows at `t`.
fn cells_at(run: &Value, t: f64) -> BTreeSet<[i64; 2]> {
    let mut cells = BTreeSet::new();
    let changes = list(&run["obstacles"], "changes").iter();
    for change in changes.filter(|change| change[0].as_f64().unwrap() <= t) {
        let mut at = [0, 0];
        for step in change[1].as_array().unwrap().chunks(2) {
            at = [0, 1].map(|axis| at[axis] + step[axis].as_i64().unwrap());
            if !cells.remove(&at) {
                cells.insert(at);
            }
        }
    }
    cells
}

#[test]
fn a_navigators_tick_holds_its_obstacles_and_views() {
    let mut robot = Lockstep::new(Params::default(), 0).unwrap();
    let scan = Scan::new("laser", 0.0, Pose::default(), [-0.5, 0.01], 10.0, vec![2.0; 100]);
    robot.navigator.observe_pose(0.0, 0.0, Pose::default()).unwrap();
    robot.navigator.observe_scan(0.0, &scan).unwrap();
    for (now, is_late) in [(0.0, false), (2.0, true)] {
        let output = robot.tick(now);
        let shown = Tick::of(&robot.navigator, now, &output);
        assert!(shown.obstacles.len() > 20);
        assert!(matches!(&shown.views[..], [one] if one.is_ranging && one.is_late == is_late));
    }
}

#[test]
fn an_obstacle_is_shown_from_when_it_comes_until_it_goes() {
    let ticks = (0..30).map(|index| {
        let mut one = tick(index, Point::zeros(), 0);
        one.obstacles = vec![cell(-4, 7), Point::new(f64::NAN, 0.0)];
        one.obstacles.extend((10..20).contains(&index).then(|| cell(30, -2)));
        one
    });
    let (_, run) = played(recording(ticks, None));
    assert_eq!(list(&run["obstacles"], "changes").len(), 3);
    assert_eq!(cells_at(&run, 1.0), [[-4, 7], [30, -2]].into());
    assert_eq!([cells_at(&run, 0.9), cells_at(&run, 2.0)], [[[-4, 7]].into(), [[-4, 7]].into()]);
}

#[test]
fn a_long_run_among_changing_obstacles_fits_a_bounded_page_and_ends_exactly() {
    let wall = |index: i64| {
        (0..200).map(move |along| [index + along, 40 + (index + along) % 3 + index % 2])
    };
    let ticks = (0..6000).map(|index| {
        let mut one = tick(index as usize, Point::zeros(), 0);
        one.obstacles = wall(index).map(|[column, row]| cell(column, row)).collect();
        one
    });
    let (_, run) = played(recording(ticks, None));
    assert!(run["obstacles"].to_string().len() < 2 << 20);
    assert_eq!(run["thinned"], true);
    assert_eq!(cells_at(&run, 600.0), wall(5999).collect());
}

#[test]
fn each_sensor_is_named_once_as_text_and_a_straight_wall_takes_two_corners() {
    let name = "</script><img src=x>";
    let ticks = (0..3).map(|index| {
        let mut one = tick(index, Point::zeros(), 0);
        one.views = vec![view("", false), view(name, true)];
        one
    });
    let recording = recording(ticks, None);
    assert!(!html(Report::new("title").run(recording.clone())).contains("<img"));
    let (_, run) = played(recording);
    let sensors = json!([{"name": "", "ranging": false}, {"name": name, "ranging": true}]);
    assert_eq!(run["sensors"], sensors);
    assert_eq!(
        run["frames"][2]["sights"][1],
        json!([1, false, [[3.0, 0.0], [0, 200, -300, -200]]])
    );
}

#[test]
fn one_people_detector_alone_adds_nothing_to_the_page() {
    let plain = tick(0, Point::zeros(), 1);
    let mut watched = plain.clone();
    watched.views = vec![view("objects", false)];
    assert_eq!(played(recording([watched], None)), played(recording([plain], None)));
}

#[test]
fn the_picture_shows_obstacles_and_each_person_at_their_own_size() {
    let count = |radius, colour: [u8; 3]| {
        let mut one = tick(0, Point::zeros(), 1);
        (one.tracks[0].position.y, one.tracks[0].radius) = (-0.9, radius);
        one.obstacles = (0..20).map(|row| cell(20, row)).collect();
        recording([one], None).save_picture(file("sizes.png")).unwrap();
        let decoder = png::Decoder::new(File::open(file("sizes.png")).unwrap());
        let mut reader = decoder.read_info().unwrap();
        let mut rgba = vec![0; reader.output_buffer_size()];
        reader.next_frame(&mut rgba).unwrap();
        rgba.chunks(4).filter(|pixel| pixel[..3] == colour).count() as f64
    };
    let (obstacle, person) = ([0xC0, 0xAC, 0xFF], [0x3D, 0xDC, 0xA4]);
    assert!(count(None, obstacle) > 1000.0);
    assert!((3.7..4.3).contains(&(count(Some(0.5), person) / count(None, person))));
}
