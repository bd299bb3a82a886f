//! Obstacles from scans.

use std::f64::consts::TAU;

use brne_navigator::{Pose, Scan, Status, StopReason};

use crate::laser::*;
use crate::rig::*;

#[test]
fn goes_round_a_post_that_is_on_no_map_and_hits_it_without_scans() {
    let mut scene = Scanned::among(vec![(at(2.5, 0.0), 0.3)]).to(5.0, 0.0);
    scene.arrive_within(15.0);
    assert!(scene.least_gap() > 0.05);

    scene.rig = Rig::new(params(&[])).to(5.0, 0.0);
    scene.rig.arrive_within(15.0);
    assert!(scene.least_gap() < -0.3);
}

#[test]
fn finds_the_way_out_of_a_dead_end_with_no_map() {
    let corners = [at(-1.0, 1.0), at(1.5, 1.0), at(1.5, -1.0), at(-1.0, -1.0)];
    let walls = corners.windows(2).flat_map(|side| wall(side[0], side[1])).collect();
    let mut scene = Scanned::among(walls).to(3.0, 0.0);
    scene.arrive_within(35.0);
    assert!(scene.least_gap() > 0.0);
}

#[test]
fn passes_a_sensed_door_that_falls_between_the_nodes_of_the_route() {
    let jambs = [wall(at(2.0, 0.5), at(2.0, 6.0)), wall(at(2.0, -0.4), at(2.0, -6.0))];
    let mut scene = Scanned::among(jambs.concat()).to(4.0, 0.0);
    scene.arrive_within(14.0);
    assert!(scene.least_gap() > 0.0);
}

#[test]
fn an_obstacle_stays_until_its_place_is_seen_through() {
    let post = at(2.0, 0.0);
    let mut scene = Scanned::among(vec![(post, 0.1)]);
    scene.laser = Laser::new("depth", 1.6);
    scene.run(1.0);
    scene.things.clear();
    scene.run_with(20.0, |scan| scan.pose.yaw += 2.0);
    scene.run_with(2.0, |scan| scan.ranges[70..110].fill(f32::NAN));
    assert!(scene.cells_near(post, 0.2) > 0);
    scene.run(1.2);
    assert_eq!(scene.cells_near(post, 0.2), 0);
}

#[test]
fn a_sensor_that_looks_over_a_box_does_not_clear_what_another_saw() {
    let mut scene = Scanned::among(vec![(at(2.0, 0.0), 0.2)]);
    scene.laser = Laser::new("depth", 1.6);
    scene.run(1.0);
    (scene.laser, scene.things) = (Laser::all_round(), wall(at(4.0, -2.0), at(4.0, 2.0)));
    scene.run(3.0);
    assert!(scene.cells_near(at(2.0, 0.0), 0.3) > 3);
}

#[test]
fn the_robots_own_body_is_no_obstacle() {
    let mut scene = Scanned::among(Vec::new()).to(3.0, 0.0);
    let status = scene.run_with(10.0, |scan| scan.ranges[..90].fill(0.12)).status;
    assert_eq!(status, Status::Arrived);
    assert!(scene.rig.robot.navigator.obstacles().is_empty());
}

#[test]
fn a_leg_that_comes_within_the_outline_is_not_taken_for_the_body() {
    let mut scene = Scanned::among(Vec::new()).to(8.0, 0.0);
    assert!(scene.run(2.0).command.v > 0.4);
    assert_eq!(scene.run_with(0.6, |scan| scan.ranges[355..365].fill(0.3)).command.v, 0.0);
    scene.arrive_within(20.0);
}

#[test]
fn a_part_that_swings_through_the_scan_soon_counts_as_the_body() {
    let mut scene = Scanned::among(Vec::new()).to(8.0, 0.0);
    let swing = |scan: &mut Scan| {
        let is_in_the_beam = (scan.stamp / TICK).round() % 3.0 == 1.0;
        scan.ranges[350..370].iter_mut().filter(|_| is_in_the_beam).for_each(|range| *range = 0.3);
    };
    scene.run_with(7.0, swing);
    scene.rig.log.clear();
    scene.run_with(4.0, swing);
    assert!(scene.rig.commands().all(|command| command.v > 0.4));
}

#[test]
fn a_scan_that_turns_to_the_right_shows_the_same_things() {
    let mut scene = Scanned::among(vec![(at(2.0, 1.0), 0.1)]);
    scene.run_with(0.5, |scan| {
        scan.angle_min += scan.angle_increment * (scan.ranges.len() - 1) as f64;
        scan.angle_increment *= -1.0;
        scan.ranges.reverse();
    });
    let cells = scene.rig.robot.navigator.obstacles().len();
    assert!(cells > 0 && cells == scene.cells_near(at(2.0, 1.0), 0.2));
}

#[test]
fn brakes_for_a_box_that_appears_ahead() {
    let mut scene = Scanned::among(Vec::new()).to(8.0, 0.0);
    scene.run(3.0);
    scene.things.push((scene.rig.pose.position() + at(0.95, 0.0), 0.25));
    scene.arrive_within(25.0);
    assert!(scene.least_gap() > 0.0);
}

#[test]
fn an_old_mark_inside_the_outline_does_not_let_the_robot_near_a_wall() {
    let mut scene = Scanned::among(vec![(at(1.0, -0.2), 0.03)]);
    scene.laser = Laser::new("depth", 1.6);
    scene.run(1.0);
    // The robot ends up over the mark, facing a wall, with its goal along that wall.
    scene.things = wall(at(-2.0, 0.45), at(5.0, 0.45));
    (scene.rig.pose, scene.rig.time) = (Pose::new(0.95, 0.0, 1.3), scene.rig.time + 0.3);
    scene.rig.log.clear();
    scene = scene.to(-1.0, -0.1);
    scene.arrive_within(20.0);
    assert!(scene.least_gap() > 0.0);
}

#[test]
fn does_not_enter_a_sector_that_has_no_measurements() {
    let blind_ahead = |scan: &mut Scan| {
        for (beam, range) in (0..).zip(&mut scan.ranges) {
            let angle = scan.pose.yaw + scan.angle_min + scan.angle_increment * f64::from(beam);
            *range = if angle.cos() > 0.0 { 0.0 } else { *range };
        }
    };
    let mut scene = Scanned::among(Vec::new()).to(4.0, 0.0);
    scene.run_with(8.0, blind_ahead);
    assert!(scene.rig.poses().all(|pose| pose.x < 0.05));

    let trusting =
        with(with(params(&[]), "people.required", false), "obstacles.missing_is_clear", true);
    let mut scene = Scanned::on(Rig::new(trusting), Vec::new()).to(4.0, 0.0);
    assert_eq!(scene.run_with(12.0, blind_ahead).status, Status::Arrived);
}

#[test]
fn says_that_it_is_held_by_space_that_it_has_not_seen() {
    let mut scene = Scanned::among(Vec::new()).to(4.0, 0.0);
    scene.laser = Laser::new("rear", 2.0);
    let backwards =
        |scan: &mut Scan| scan.pose = scan.pose.compose(&Pose::new(-0.3, 0.0, TAU / 2.0));
    assert_eq!(reason(&scene.run_with(8.0, backwards)), StopReason::Unseen);
    assert!(scene.rig.pose.x < 0.05);
}

#[test]
fn space_that_was_seen_long_ago_does_not_count() {
    let mut scene = Scanned::among(Vec::new()).to(8.0, 0.0);
    scene.run(1.0);
    let stopped = scene.run_with(9.0, |scan| scan.ranges[200..520].fill(f32::NAN));
    assert_eq!(reason(&stopped), StopReason::Unseen);
    assert!(scene.rig.pose.x < 1.8);
    scene.arrive_within(20.0);
}

#[test]
fn a_strut_in_front_of_the_laser_does_not_hold_the_robot() {
    let mut scene = Scanned::among(Vec::new()).to(3.0, 0.0);
    assert_eq!(scene.run_with(9.0, |scan| scan.ranges[355..365].fill(0.1)).status, Status::Arrived);
}

#[test]
fn a_narrow_sensor_looks_back_at_a_shut_door_and_sees_it_open() {
    let corners = [at(4.0, 0.8), at(-1.5, 0.8), at(-1.5, -0.8), at(4.0, -0.8)];
    let corridor: Vec<Disc> = corners.windows(2).flat_map(|side| wall(side[0], side[1])).collect();
    let mut scene = Scanned::among([corridor.clone(), wall(at(1.5, -0.8), at(1.5, 0.8))].concat());
    scene.laser = Laser::new("depth", 1.5);
    scene = scene.to(3.0, 0.0);
    assert_eq!(reason(&scene.run(30.0)), StopReason::NoRoute);
    scene.things = corridor;
    scene.arrive_within(15.0);
}

#[test]
fn takes_a_blind_corner_wide_or_slowly() {
    // The least time, at its speed of the moment, in which the robot would reach the corner.
    let least_time = |corner_time: f64| {
        let params =
            with(params(&[("obstacles.corner_time", corner_time)]), "people.required", false);
        let corner = at(2.5, 0.6);
        let walls = [wall(at(-2.0, 0.6), corner), wall(corner, at(2.5, 5.0))].concat();
        let mut scene = Scanned::on(Rig::new(params), walls).to(3.2, 3.0);
        scene.arrive_within(25.0);
        let before = scene.rig.log.iter().filter(|step| step.pose.x < corner.x - 0.1);
        let time =
            |step: &Step| ((corner - step.pose.position()).norm() - 0.4) / step.output.command.v;
        before.map(time).fold(f64::INFINITY, f64::min)
    };
    let (careful, careless) = (least_time(0.8), least_time(0.0));
    assert!(careful > 0.6 && careless < 0.5, "{careful} s against {careless} s");
}

#[test]
fn malformed_scans_are_refused_with_the_cause() {
    let mut scene = Scanned::among(Vec::new());
    let good = scene.laser.scan(0.0, Pose::default(), &[]);
    type Spoil = fn(&mut Scan);
    let faults: [(Spoil, &str); 7] = [
        (|scan| scan.angle_increment = 0.0, "angle_increment"),
        (|scan| scan.angle_min = f64::NAN, "angle_min"),
        (|scan| scan.angle_increment = 0.5, "spans"),
        (|scan| scan.range_max = -1.0, "range_max"),
        (|scan| scan.pose.x = f64::INFINITY, "pose"),
        (|scan| scan.stamp = 9.0, "future"),
        (|scan| scan.ranges = vec![1.0; 20_001], "the limit is 20000"),
    ];
    for (spoil, cause) in faults {
        let mut scan = good.clone();
        spoil(&mut scan);
        let error = scene.rig.robot.navigator.observe_scan(0.0, &scan).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(scene.rig.robot.navigator.sensor_views(0.0).is_empty());
}
