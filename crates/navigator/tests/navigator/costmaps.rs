//! Sensed maps, such as Nav2's local costmap, which move with the robot and have people marked in them.

use brne_navigator::{Activity, Cell, Map, Point, Pose, Status, StopReason};

use crate::rig::*;

/// Drives down a corridor whose sensed map marks a person, with `also` marked too.
fn with_marks(rig: &mut Rig, seconds: f64, also: impl Fn(f64, f64) -> bool) {
    for _ in 0..(seconds / TICK) as usize {
        rig.sense();
        let person = rig.people[0].0;
        let marks = map(|x, y| y.abs() > 0.55 || (at(x, y) - person).norm() < 0.25 || also(x, y));
        rig.robot.navigator.set_map(Some(marks.sensed()));
        rig.tick();
    }
}

#[test]
fn a_tracked_person_in_a_sensed_map_is_waited_for_and_not_a_wall() {
    let mut rig = Rig::new(params(&[]))
        .person(at(1.6, 0.0), at(0.0, 0.0))
        .along(&[at(0.0, 0.0), at(5.0, 0.0)]);
    with_marks(&mut rig, 6.0, |_, _| false);
    assert_eq!(rig.log.last().unwrap().output.status.name(), "moving");
    assert!(rig.closest > 0.6);
}

#[test]
fn a_wall_that_a_person_leans_on_is_never_lifted() {
    let mut rig = Rig::new(params(&[])).person(at(1.6, 0.0), at(0.0, 0.0)).to(5.0, 0.0);
    let thin_wall = |x: f64, y: f64| (1.8..1.85).contains(&x) || x < -1.0 && y.abs() < 1.0;
    with_marks(&mut rig, 2.0, thin_wall);
    assert_eq!(reason(&rig.log.last().unwrap().output), StopReason::NoRoute);
}

/// One tick with Nav2's stock window, a square of 3 m, in which people are marked as discs.
fn tick_in_window(rig: &mut Rig, is_wall: impl Fn(Point) -> bool) -> Status {
    let corner = rig.pose.position().map(|at| (at / 0.05).floor() * 0.05 - 1.5);
    let cell = |index: u32| {
        let place = corner + at(f64::from(index % 60) + 0.5, f64::from(index / 60) + 0.5) * 0.05;
        let is_person = rig.people.iter().any(|(person, _)| (person - place).norm() < 0.25);
        if is_person || is_wall(place) { Cell::Occupied } else { Cell::Free }
    };
    let origin = Pose::new(corner.x, corner.y, 0.0);
    let window = Map::new(60, 60, 0.05, origin, (0..3600).map(cell).collect()).unwrap();
    rig.sense();
    rig.robot.navigator.set_map(Some(window.sensed()));
    rig.tick().status
}

fn along_x() -> Rig {
    Rig::new(params(&[])).along(&[at(0.0, 0.0), at(8.0, 0.0)])
}

#[test]
fn a_shut_door_is_reported_and_the_wall_is_not_paced() {
    let mut rig = along_x();
    let statuses: Vec<_> =
        (0..400).map(|_| tick_in_window(&mut rig, |it| (3.0..3.1).contains(&it.x))).collect();
    assert!(statuses[200..].iter().all(|it| *it == Status::Stopped(StopReason::Blocked)));
    assert!(rig.poses().all(|pose| pose.y.abs() < 0.5));
}

#[test]
fn a_box_is_passed_within_the_window() {
    let mut rig = along_x();
    let is_box = |it: Point| (3.0..3.8).contains(&it.x) && it.y.abs() < 0.4;
    assert!((0..250).any(|_| tick_in_window(&mut rig, is_box) == Status::Arrived));
}

#[test]
fn someone_in_a_door_or_a_corridor_is_waited_for_even_if_their_marks_join_the_wall() {
    let door = |it: Point| (3.0..3.1).contains(&it.x) && it.y.abs() > 0.7;
    let corridor = |it: Point| it.y.abs() > 0.6;
    let narrow_door = |it: Point| (3.0..3.1).contains(&it.x) && it.y.abs() > 0.45;
    let scenes: [(&dyn Fn(Point) -> bool, f64); 4] =
        [(&door, 0.0), (&corridor, 0.0), (&corridor, 0.33), (&narrow_door, 0.2)];
    for (is_wall, y) in scenes {
        let mut rig = along_x().person(at(3.05, y), at(0.0, 0.0));
        assert!((0..400).all(|_| tick_in_window(&mut rig, is_wall).name() == "moving"), "{y}");
        assert_eq!(
            tick_in_window(&mut rig, is_wall),
            Status::Moving(Activity::Waiting),
            "{y} {:?}",
            rig.pose
        );
        assert!(rig.closest > 0.8, "{}", rig.closest);
        rig.people[0].1 = at(1.0, 0.0);
        assert!((0..250).any(|_| tick_in_window(&mut rig, is_wall) == Status::Arrived));
    }
}

#[test]
fn a_walkers_trail_does_not_erase_a_post() {
    for (lead, pace) in [(0.9, 0.4), (1.1, 0.5), (1.4, 0.45), (0.9, 0.3)] {
        let mut rig = along_x().person(at(lead, -0.1), at(pace, 0.0));
        let post = at(3.0, 0.25);
        (0..200).for_each(|_| drop(tick_in_window(&mut rig, |it| (it - post).amax() < 0.05)));
        let nearest = rig.poses().map(|pose| (pose.position() - post).norm()).fold(9.0, f64::min);
        assert!(nearest > 0.4 && rig.pose.x > 4.0, "{nearest} m from the post, at {:?}", rig.pose);
    }
}

#[test]
fn someone_who_leans_on_a_shut_door_is_not_what_the_robot_waits_for() {
    let mut rig = along_x().person(at(1.05, 0.0), at(0.0, 0.0));
    let is_wall = |it: Point| (1.3..1.35).contains(&it.x) || it.y.abs() > 0.8;
    (0..20).for_each(|_| drop(tick_in_window(&mut rig, is_wall)));
    assert_eq!(tick_in_window(&mut rig, is_wall), Status::Stopped(StopReason::Blocked));
}
