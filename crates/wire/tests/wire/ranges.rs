//! Scans and clouds, however they are laid out and mounted.

use std::f64::consts::{FRAC_PI_2, PI};

use brne_navigator::Point;
use brne_wire::MessageType;
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

use crate::messages::{self, CAMERA, FLOAT32, FLOAT64, Layout};
use crate::rig::{Rig, START, assert_stopped};

/// m above the floor, which is at zero in the odometry frame.
const HEIGHT: f64 = 0.4;
/// A board stands across the way at this x, on the left between these two y.
const BOARD_X: f64 = 2.0;
const BOARD_Y: [f64; 2] = [0.5, 1.7];
const BEAMS: [f32; 2] = [-1.5, 0.005];

fn mounted(roll: f64, pitch: f64, yaw: f64) -> Isometry3<f64> {
    let rotation = UnitQuaternion::from_euler_angles(roll, pitch, yaw);
    Isometry3::from_parts([0.0, 0.0, HEIGHT].into(), rotation)
}

/// The distance from the sensor to the board or the floor, along a unit vector in level axes.
fn distance(direction: Vector3<f64>) -> f64 {
    let to_board = BOARD_X / direction.x;
    let is_on_board =
        to_board > 0.0 && (BOARD_Y[0]..BOARD_Y[1]).contains(&(to_board * direction.y));
    let to_floor = if direction.z < -1e-9 { -HEIGHT / direction.z } else { f64::INFINITY };
    if is_on_board { to_board.min(to_floor) } else { to_floor }
}

fn ranges(laser: &Isometry3<f64>) -> Vec<f32> {
    let angles = (0..600).map(|index| f64::from(BEAMS[0] + BEAMS[1] * index as f32));
    angles.map(|it| distance(laser * Vector3::new(it.cos(), it.sin(), 0.0)) as f32).collect()
}

/// What a level camera that looks along x sees, row by row, in the axes of `frame`.
fn depth_image(frame: &Isometry3<f64>, width: usize, height: usize) -> Vec<[f32; 3]> {
    let pixel = |index: usize| {
        let across = |at: usize, count: usize| 1.0 - 2.0 * at as f64 / count as f64;
        let (left, up) = (across(index % width, width), 0.6 * across(index / width, height));
        let direction = Vector3::new(1.0, left, up).normalize();
        let point = Point3::from(direction * distance(direction));
        frame.rotation.inverse_transform_point(&point).cast().into()
    };
    (0..width * height).map(pixel).collect()
}

/// A robot with no detector, whose sensor is mounted by a link on `/tf`.
fn rig(sensor: Isometry3<f64>) -> Rig {
    let mut rig = Rig::with(&[("people.required", false.into())]);
    rig.mount(START, "/sensor", sensor);
    rig.send(MessageType::Goal, &messages::goal("odom", [5.0, 0.0, 0.0]));
    rig
}

fn watch(rig: &mut Rig, message_type: MessageType, message: impl Fn(f64) -> Vec<u8>) {
    for _ in 0..8 {
        rig.now += 0.1;
        rig.at([0.0; 3]);
        rig.send(message_type, &message(rig.now));
    }
}

#[track_caller]
fn assert_sees_only_the_board(rig: &mut Rig) {
    let cells = rig.robot.navigator.obstacles();
    let to_board =
        |it: &Point| (it - Point::new(BOARD_X, it.y.clamp(BOARD_Y[0], BOARD_Y[1]))).norm();
    assert!(cells.iter().all(|cell| to_board(cell) < 0.1), "{cells:?}");
    for y in BOARD_Y {
        assert!(cells.iter().any(|cell| (cell.y - y).abs() < 0.1), "{cells:?}");
    }
    assert_eq!(rig.status().name(), "moving");
}

#[test]
fn a_laser_may_be_turned_upside_down_or_tilted() {
    for laser in [mounted(0.0, 0.0, 0.4), mounted(PI, 0.0, 0.4), mounted(PI, -0.5, 0.0)] {
        let mut rig = rig(laser);
        watch(&mut rig, MessageType::Scan, |now| {
            messages::scan(now, "/sensor", BEAMS, &ranges(&laser))
        });
        assert_sees_only_the_board(&mut rig);
    }
}

#[test]
fn the_floor_is_no_obstacle_to_a_laser_that_looks_down_if_tf_says_where_it_is() {
    let laser = mounted(0.0, 0.1, 0.0);
    let mut rig = rig(laser);
    rig.mount(0.0, "base_footprint", Isometry3::identity());
    watch(&mut rig, MessageType::Scan, |now| messages::scan(now, "sensor", BEAMS, &ranges(&laser)));
    assert_sees_only_the_board(&mut rig);
}

#[test]
fn a_missing_return_is_no_obstacle_however_it_is_marked() {
    let laser = mounted(0.0, 0.0, 0.0);
    let mut ranges = ranges(&laser);
    ranges[..5].copy_from_slice(&[0.0, f32::NAN, f32::NEG_INFINITY, 0.05, 65.0]);
    let mut rig = rig(laser);
    watch(&mut rig, MessageType::Scan, |now| messages::scan(now, "sensor", BEAMS, &ranges));
    assert_sees_only_the_board(&mut rig);
}

#[test]
fn a_scan_that_cannot_be_levelled_or_has_no_known_origin_stops_the_robot() {
    for (frame, words) in [("sensor", "tilted by 90 degrees"), ("odom", "not on the robot")] {
        let mut rig = rig(mounted(FRAC_PI_2, 0.0, 0.0));
        watch(&mut rig, MessageType::Scan, |now| messages::scan(now, frame, BEAMS, &[3.0; 9]));
        assert_stopped(rig.status(), words);
    }
}

#[test]
fn each_topic_has_its_own_watchdog() {
    let mut rig = rig(mounted(0.0, 0.0, 0.0));
    rig.at([0.0; 3]);
    rig.send(MessageType::Scan, &messages::scan(START, CAMERA, BEAMS, &[9.0; 600]));
    let status = (0..7).map(|_| rig.step()).last().unwrap();
    assert_eq!(status.code(), "stale_obstacles");
    assert_stopped(status, "/Scan");
}

#[test]
fn a_cloud_is_read_in_any_layout_and_in_an_optical_frame() {
    let (width, height) = (120, 60);
    let shuffled = vec![("ring", 0, 4), ("z", 3, FLOAT64), ("x", 11, FLOAT32), ("y", 15, FLOAT64)];
    let odd = Layout {
        fields: shuffled,
        point_step: 25,
        row_step: 25 * width + 7,
        ..Layout::zed(width, height)
    };
    let layouts = [
        Layout::zed(width, height),
        Layout::zed(width * height, 1),
        Layout { is_big_endian: true, ..odd.clone() },
        odd,
    ];
    for camera in [mounted(0.0, 0.0, 0.0), mounted(-FRAC_PI_2, 0.0, -FRAC_PI_2)] {
        for layout in &layouts {
            let (mut rig, data) = (rig(camera), layout.pack(&depth_image(&camera, width, height)));
            watch(&mut rig, MessageType::Cloud, |now| layout.cloud(now, "sensor", &data));
            assert_sees_only_the_board(&mut rig);
        }
    }
}

#[test]
fn a_large_cloud_is_thinned_without_losing_a_post_one_column_wide() {
    let (camera, layout) = (mounted(0.0, 0.0, 0.0), Layout::zed(960, 540));
    let mut points = depth_image(&camera, 960, 540);
    for (row, point) in points.iter_mut().skip(721).step_by(960).enumerate().skip(220).take(150) {
        *point = [1.5, -0.75, 0.15 - 0.003 * (row - 220) as f32];
    }
    let (mut rig, data) = (rig(camera), layout.pack(&points));
    watch(&mut rig, MessageType::Cloud, |now| layout.cloud(now, "sensor", &data));
    let cells = rig.robot.navigator.obstacles();
    assert!(cells.iter().any(|cell| (cell - Point::new(1.5, -0.75)).norm() < 0.1));
}

#[test]
fn clouds_that_wait_for_a_pose_are_let_go_before_they_fill_the_memory() {
    let (mut rig, layout) = (rig(mounted(0.0, 0.0, 0.0)), Layout::zed(448, 256));
    let data = layout.pack(&[]);
    rig.at([0.0; 3]);
    rig.feed.take_track_log();
    for index in 1..=10 {
        rig.send(
            MessageType::Cloud,
            &layout.cloud(START + 0.01 * f64::from(index), "sensor", &data),
        );
    }
    assert!((1..10).contains(&rig.feed.take_track_log().len()));
}

#[track_caller]
fn assert_refused(message_type: MessageType, bytes: &[u8], words: &str) {
    let refusal = message_type.decode(bytes).unwrap_err().to_string();
    assert!(refusal.contains(words), "{refusal}");
}

#[test]
fn a_malformed_scan_is_refused_with_the_cause() {
    let scan = |frame, angles, count| messages::scan(START, frame, angles, &vec![1.0; count]);
    for (bytes, words) in [
        (scan("", BEAMS, 9), "no frame_id"),
        (scan("sensor", [f32::NAN, 0.1], 9), "angle_min is NaN"),
        (scan("sensor", [0.0, 0.0], 9), "angle_increment is 0"),
        (scan("sensor", BEAMS, 20_001), "20001 beams; the limit is 20000"),
        (scan("sensor", BEAMS, 9)[..80].to_vec(), "ends after 80 bytes"),
    ] {
        assert_refused(MessageType::Scan, &bytes, words);
    }
}

#[test]
fn a_malformed_cloud_is_refused_with_the_cause() {
    let with_z =
        |z| Layout { fields: vec![("x", 0, FLOAT32), ("y", 4, FLOAT32), z], ..Layout::zed(2, 2) };
    for (layout, words) in [
        (with_z(("depth", 8, FLOAT32)), "no field 'z'"),
        (with_z(("z", 8, 3)), "datatype 3"),
        (with_z(("z", 12, FLOAT64)), "overruns the point_step of 16"),
        (Layout { row_step: 31, ..Layout::zed(2, 2) }, "row_step is 31"),
        (Layout::zed(2, 3), "has 64 bytes, but 2 by 3 points take 96"),
        (Layout::zed(4000, 4000), "16000000 points; the limit is 2500000"),
    ] {
        assert_refused(MessageType::Cloud, &layout.cloud(START, "sensor", &[0; 64]), words);
    }
}
