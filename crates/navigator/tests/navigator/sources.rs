//! Several sensors at once.

use brne_navigator::params::Value;
use brne_navigator::{Detection, Input, Navigator, PeopleFrame, Point, Pose, StopReason};

use crate::laser::*;
use crate::rig::*;

fn from(source: &str, stamp: f64, people: &[(i64, Point)]) -> PeopleFrame {
    let mut frame = frame(stamp, people);
    frame.source = source.to_owned();
    frame
}

/// Gives a robot at the origin the frames of each tick up to `seconds`.
fn watch(navigator: &mut Navigator, seconds: f64, frames: impl Fn(f64) -> Vec<PeopleFrame>) {
    for now in (0..=(seconds / TICK).round() as u32).map(|tick| f64::from(tick) * TICK) {
        navigator.observe_pose(now, now, Pose::default()).unwrap();
        frames(now).iter().for_each(|frame| navigator.observe_people(now, frame).unwrap());
    }
}

#[test]
fn two_detectors_with_their_own_ids_delay_and_bias_give_one_track() {
    let mut navigator = Navigator::new(params(&[])).unwrap();
    let walker = |time: f64| at(3.0, time - 1.5);
    watch(&mut navigator, 3.0, |now| {
        let late = now - 0.25;
        vec![
            from("quick", now, &[(1, walker(now))]),
            from("slow", late, &[(9, walker(late) + at(0.2, 0.0))]),
        ]
    });
    let [track] = navigator.tracks(3.0)[..] else { panic!("{:?}", navigator.tracks(3.0)) };
    assert!(
        (track.position - walker(3.0)).norm() < 0.2
            && (track.velocity - at(0.0, 1.0)).norm() < 0.15
    );
}

#[test]
fn a_detector_that_cannot_see_someone_does_not_end_their_track() {
    let mut navigator = Navigator::new(params(&[])).unwrap();
    watch(&mut navigator, 2.0, |now| {
        vec![from("rear", now, &[(1, at(3.0, 0.0))]), from("front", now + 0.01, &[])]
    });
    let [track] = navigator.tracks(2.0)[..] else { panic!() };
    assert_eq!((track.id, track.unseen_for), (1, 0.0));
}

#[test]
fn each_detector_has_its_own_field_of_view() {
    let tracks_left = |described: &str| {
        let sources = Value::TextList(vec![described.to_owned()]);
        let mut navigator = Navigator::new(with(params(&[]), "sensor2.sources", sources)).unwrap();
        let behind = [(1, at(-2.0, 0.0))];
        watch(&mut navigator, 2.0, |now| {
            vec![from("/go1/legs", now, if now < 1.0 { &behind } else { &[] })]
        });
        navigator.tracks(2.0).len()
    };
    // An all-round detector has seen them go; a forward camera could not have.
    assert_eq!((tracks_left("legs"), tracks_left("another")), (0, 1));
}

#[test]
fn a_wall_hides_someone_who_would_otherwise_count_as_gone() {
    let tracks_left = |has_wall: bool| {
        let mut navigator = Navigator::new(params(&[])).unwrap();
        navigator.set_map(Some(map(|x, y| has_wall && (2.0..2.2).contains(&x) && y > 0.0)));
        let seen = |now: f64| {
            [(1, at(4.0, now - 1.0))].into_iter().filter(|it| it.1.y < 0.0).collect::<Vec<_>>()
        };
        watch(&mut navigator, 2.5, |now| vec![frame(now, &seen(now))]);
        navigator.tracks(2.5).len()
    };
    assert_eq!((tracks_left(true), tracks_left(false)), (1, 0));
}

#[test]
fn a_camera_and_a_laser_share_one_track_and_leave_no_obstacle() {
    let mut scene =
        Scanned::on(Rig::new(params(&[])), Vec::new()).walker(at(4.0, 0.8), at(-1.0, 0.0));
    scene.run(2.0);
    for _ in 0..30 {
        scene.run(0.1);
        let navigator = &scene.rig.robot.navigator;
        assert_eq!(
            navigator.tracks(scene.rig.time).iter().map(|it| it.id).collect::<Vec<_>>(),
            [1]
        );
        assert!(navigator.obstacles().is_empty());
    }
}

#[test]
fn someone_large_is_given_more_room() {
    let closest = |radius: Option<f64>| {
        let mut rig = Rig::new(quick()).to(6.0, 0.0);
        rig.sends_people = false;
        let mut person = Detection::new(Some(1), at(3.0, 0.0));
        person.radius = radius;
        for _ in 0..100 {
            rig.robot
                .navigator
                .observe_people(rig.time, &PeopleFrame::new(rig.time, vec![person]))
                .unwrap();
            rig.tick();
        }
        assert!(rig.distance_to(6.0, 0.0) < 0.3);
        rig.poses().map(|pose| (pose.position() - person.position).norm()).fold(9.0, f64::min)
    };
    assert!(closest(None) < 0.95 && closest(Some(0.8)) > 1.05);
}

#[test]
fn a_detector_that_falls_silent_stops_the_robot_by_name() {
    let mut rig = Rig::new(params(&[])).to(20.0, 0.0);
    rig.robot.navigator.observe_people(0.0, &from("/front", 0.0, &[])).unwrap();
    let stopped = reason(&rig.run(1.0));
    assert!(
        stopped.code() == "stale_people" && stopped.to_string().contains("/front"),
        "{stopped}"
    );
    rig.robot.navigator.remove_source("/front");
    assert!(rig.run(1.0).command.v > 0.3);
}

#[test]
fn a_laser_that_falls_silent_freezes_or_is_covered_stops_the_robot_by_name() {
    let mut scene = Scanned::on(Rig::new(params(&[])), Vec::new()).to(30.0, 0.0);
    assert!(scene.run(2.0).command.v > 0.4);
    let silent = reason(&scene.rig.run(0.7));
    assert!(silent.code() == "stale_obstacles" && silent.to_string().contains("laser"), "{silent}");

    assert!(scene.run(2.0).command.v > 0.4);
    let stamp = scene.rig.time;
    assert_eq!(reason(&scene.run_with(0.8, |scan| scan.stamp = stamp)).code(), "stale_obstacles");

    assert!(scene.run(2.0).command.v > 0.4);
    let covered = reason(&scene.run_with(0.7, |scan| scan.ranges.fill(0.05)));
    assert_eq!(covered, StopReason::Blind("laser".into()));
}

#[test]
fn waits_for_a_scan_if_told_to_or_if_it_has_nothing_else_to_see_with() {
    for params in
        [with(params(&[]), "obstacles.required", true), with(params(&[]), "people.required", false)]
    {
        let mut scene = Scanned::on(Rig::new(params), Vec::new()).to(20.0, 0.0);
        assert_eq!(reason(&scene.rig.run(1.0)), StopReason::Missing(Input::Obstacles));
        assert!(scene.run(1.0).command.v > 0.3);
    }
}

#[test]
fn a_seventeenth_sensor_is_refused() {
    let mut navigator = Navigator::new(params(&[])).unwrap();
    let mut hear =
        |number: u32| navigator.observe_people(0.0, &from(&number.to_string(), 0.0, &[]));
    assert!((0..16).all(|number| hear(number).is_ok()));
    assert_eq!(hear(16).unwrap_err().to_string(), "17 sensors; the limit is 16");
}

#[test]
fn a_laser_that_repeats_its_ranges_under_fresh_stamps_stops_the_robot() {
    let corridor = [-1.0, 1.0].map(|y| wall(at(-3.0, y), at(4.0, y))).concat();
    let mut scene = Scanned::among(corridor).to(8.0, 0.0);
    scene.things.push((at(3.0, 0.6), 0.2));
    scene.run(2.0);
    let (frozen, from) =
        (scene.laser.scan(0.0, scene.rig.pose, &scene.things).ranges, scene.rig.pose.x);
    let stopped = scene.run_with(3.0, |scan| scan.ranges.clone_from(&frozen));
    assert_eq!(reason(&stopped).code(), "stale_obstacles");
    assert!(scene.rig.pose.x - from < 0.6);
}

#[test]
fn a_sensor_is_still_expected_after_time_has_gone_back() {
    let mut scene = Scanned::on(Rig::new(params(&[])), Vec::new()).to(20.0, 0.0);
    scene.run(2.0);
    scene.rig.time = 0.0;
    assert_eq!(reason(&scene.rig.run(1.0)).code(), "stale_obstacles");
}
