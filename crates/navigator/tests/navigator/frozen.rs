//! Sensors that repeat one reading under fresh stamps, and healthy ones that look like that.

use brne_navigator::{Cloud, Output, Point, Pose, Status};
use nalgebra::{Isometry3, Vector3};

use crate::laser::{Scanned, wall};
use crate::rig::{Rig, at, frame, params, reason};

/// One tick with a detector on the robot, which has someone at `seen` in its own frame.
fn detect(rig: &mut Rig, seen: Point) -> Output {
    rig.sends_people = false;
    rig.sense();
    let viewpoint = rig.robot.navigator.pose().unwrap();
    let mut people = frame(rig.time, &[(1, viewpoint.transform(seen))]);
    people.viewpoint = Some(viewpoint);
    rig.robot.navigator.observe_people(rig.time, &people).unwrap();
    let output = rig.robot.tick(rig.time);
    rig.act(output)
}

/// The same with an exact detector, and someone who stands at `place`.
fn detect_truly(rig: &mut Rig, place: Point) -> Output {
    let seen = rig.pose.inverse().transform(place);
    detect(rig, seen)
}

#[test]
fn a_detector_that_repeats_a_frame_stops_the_robot_until_it_thaws() {
    let (mut rig, place) = (Rig::new(params(&[])).to(9.0, 0.0), at(6.0, 1.5));
    for _ in 0..30 {
        assert_eq!(detect_truly(&mut rig, place).status.name(), "moving");
    }
    let from = rig.pose;
    for _ in 0..50 {
        detect(&mut rig, from.inverse().transform(place));
    }
    assert_eq!(reason(&rig.log.last().unwrap().output).code(), "stale_people");
    assert!(rig.pose.x - from.x < 0.6, "{:?}", rig.pose);
    assert_eq!(detect_truly(&mut rig, place).status.name(), "moving");
}

#[test]
fn exact_sensors_are_not_frozen_though_odometry_drifts_while_the_robot_stands() {
    let mut scene = Scanned::among(wall(at(4.0, -3.0), at(4.0, 3.0)));
    let mut scan = scene.laser.scan(0.0, Pose::default(), &scene.things);
    let mut rig = scene.rig;
    for tick in 0..=300 {
        if tick == 300 {
            rig = rig.to(1.0, 2.0);
        }
        rig.odometry_frame = Pose::new(0.001 * f64::from(tick), 0.0, 0.001 * f64::from(tick));
        (scan.stamp, scan.pose) = (rig.time, rig.odometry_frame);
        rig.robot.navigator.observe_scan(rig.time, &scan).unwrap();
        detect_truly(&mut rig, at(3.0, -1.0));
    }
    let status = &rig.log.last().unwrap().output.status;
    assert!(matches!(status, Status::Moving(_)), "{status:?}");
}

#[test]
fn an_exact_laser_that_sees_only_the_robot_itself_is_not_frozen() {
    let mut scene = Scanned::among(Vec::new()).to(3.0, 0.0);
    let end = scene.run_with(10.0, |scan| {
        scan.ranges.fill(f32::INFINITY);
        scan.ranges[..90].fill(0.12);
    });
    assert_eq!(end.status, Status::Arrived);
}

#[test]
fn a_frozen_laser_is_noticed_though_sway_changes_its_ranges_over_the_ground() {
    let mut scene = Scanned::among(wall(at(6.0, -3.0), at(6.0, 3.0))).to(5.0, 0.0);
    scene.run(2.0);
    let from = scene.rig.pose;
    let frozen = scene.laser.scan(0.0, from, &scene.things).ranges;
    let stopped = scene.run_with(4.0, |scan| {
        let pitch = 0.04 * (12.0 * scan.stamp as f32).sin();
        scan.ranges = frozen.iter().map(|range| range * pitch.cos()).collect();
    });
    assert_eq!(reason(&stopped).code(), "stale_obstacles");
    assert!(scene.rig.pose.x - from.x < 0.6, "{:?}", scene.rig.pose);
}

#[test]
fn a_frozen_cloud_is_noticed_though_the_body_sways() {
    // The floor, and a wall 3 m ahead of a camera that is 0.4 m high.
    let point = |index: u16| {
        let (left, up) = (f32::from(index % 100) / 50.0 - 1.0, f32::from(index / 100) / 60.0 - 0.7);
        let ahead = if up < -0.4 / 3.0 { -0.4 / up } else { 3.0 };
        [ahead, ahead * left, ahead * up]
    };
    let mut rig = Rig::new(params(&[])).to(2.0, 0.0);
    for _ in 0..40 {
        let (place, turn) = (Vector3::new(rig.pose.x, rig.pose.y, 0.4), rig.pose.yaw);
        let pitch = Isometry3::rotation(Vector3::y() * 0.03 * (12.0 * rig.time).sin());
        let pose = Isometry3::new(place, Vector3::z() * turn) * pitch;
        let cloud = Cloud::new("depth", rig.time, pose, (0..6000).map(point).collect());
        rig.robot.navigator.observe_cloud(rig.time, &cloud).unwrap();
        rig.tick();
    }
    assert_eq!(reason(&rig.log.last().unwrap().output).code(), "stale_obstacles");
    assert!(rig.pose.x < 0.6, "{:?}", rig.pose);
}
