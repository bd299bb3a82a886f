//! People, the robot, goals and maps in whatever frame they come.

use std::f64::consts::FRAC_PI_2;

use brne_navigator::{Activity, Point, Pose, Status, StopReason, Twist};
use brne_wire::MessageType;

use crate::messages::{self, CAMERA, Cdr, Object};
use crate::rig::{Rig, START, TRACKED, assert_near, assert_stopped};

/// Drives an arc at 0.5 m/s and 1 rad/s past someone who stands at (3, 1). Odometry comes at 20 Hz,
/// and each camera frame is stamped `lag` seconds before the odometry that precedes it.
fn watch_a_standing_person(lag: f64) {
    let pose_at = |time: f64| Pose::new(0.5 * time.sin(), 0.5 * (1.0 - time.cos()), time);
    let mut rig = Rig::new();
    for step in 0..20 {
        let time = 0.05 * f64::from(step);
        rig.now = START + time;
        let pose = pose_at(time);
        rig.at([pose.x, pose.y, pose.yaw]);
        if step % 2 == 0 && time >= lag {
            let seen = pose_at(time - lag).inverse().transform(Point::new(3.0, 1.0));
            let person = Object::person(1, seen.x, seen.y);
            rig.now += 0.04;
            rig.send(MessageType::ZedObjects, &messages::objects(START + time - lag, &[person]));
        }
    }
    let tracks = rig.tracks();
    assert_eq!(tracks.len(), 1);
    assert_near(tracks[0].position, [3.0, 1.0]);
    assert_near(tracks[0].velocity, [0.0, 0.0]);
}

#[test]
fn the_robots_own_motion_does_not_make_a_standing_person_walk() {
    watch_a_standing_person(0.0);
}

#[test]
fn late_detections_are_placed_with_the_pose_at_their_stamp() {
    watch_a_standing_person(0.215);
}

#[test]
fn a_frame_that_comes_before_its_pose_waits_for_it() {
    watch_a_standing_person(-0.03);
}

#[test]
fn a_frame_from_before_an_odometry_jump_leaves_no_track() {
    let mut rig = Rig::new();
    rig.send(MessageType::Goal, &messages::goal("odom", [9.0, 0.0, 0.0]));
    rig.step();
    rig.now += 0.033;
    rig.at([2.0, 0.0, 0.0]);
    rig.send(
        MessageType::ZedObjects,
        &messages::objects(rig.now - 0.015, &[Object::person(1, 3.0, 0.0)]),
    );
    assert_eq!(rig.status(), Status::Stopped(StopReason::OdometryJump));
    assert!(rig.tracks().is_empty());
}

#[test]
fn odometry_of_the_camera_is_moved_to_the_base_whichever_hangs_from_which() {
    for (parent, child, x) in [(TRACKED, "base_link", -0.3), ("base_link", TRACKED, 0.3)] {
        let mut rig = Rig::new();
        rig.send(MessageType::StaticTf, &messages::tf(0.0, parent, child, [x, 0.0, 0.0]));
        rig.at([1.0, 1.0, FRAC_PI_2]);
        rig.send(
            MessageType::ZedObjects,
            &messages::objects(START, &[Object::person(1, 2.0, 0.0)]),
        );
        assert_near(rig.robot.navigator.pose().unwrap().position(), [1.0, 0.7]);
        assert_near(rig.tracks()[0].position, [1.0, 3.0]);
    }
}

#[test]
fn a_named_base_frame_that_tf_lacks_stops_the_robot_until_it_comes() {
    let mut rig = Rig::with(&[("ros.base_frame", "trunk".into())]);
    rig.send(MessageType::Goal, &messages::goal("odom", [5.0, 0.0, 0.0]));
    assert_stopped(rig.step(), "TF does not connect 'trunk'");
    rig.send(MessageType::StaticTf, &messages::tf(0.0, TRACKED, "/trunk", [-0.1, 0.0, 0.0]));
    assert_eq!(rig.step().name(), "moving");
}

#[test]
fn people_in_an_unconnected_frame_stop_the_robot_and_are_counted() {
    let mut rig = Rig::new();
    rig.send(MessageType::Goal, &messages::goal("odom", [5.0, 0.0, 0.0]));
    rig.send(MessageType::Pedestrians, &messages::pedestrians(START, "lidar", &[[2.0, 0.0]]));
    rig.step();
    rig.step();
    assert_stopped(rig.step(), "people on /Pedestrians: TF does not connect 'lidar' to 'odom'");
    assert_eq!(rig.dropped(), [("no_transform", 1)]);
    assert_eq!((0..7).map(|_| rig.step()).last().unwrap().name(), "moving");
}

#[test]
fn goals_and_paths_in_the_map_frame_follow_the_localisation() {
    let goal = (MessageType::Goal, messages::goal("map", [5.0, 0.0, 0.0]));
    for (message_type, bytes) in
        [goal, (MessageType::Path, messages::path("map", &[[0.0, 0.0], [5.0, 0.0]]))]
    {
        let mut rig = Rig::new();
        rig.send(message_type, &bytes);
        assert_stopped(rig.step(), "cannot place the goal: TF does not connect 'map' to 'odom'");
        rig.send(MessageType::Tf, &messages::tf(rig.now, "map", "odom", [1.0, 0.0, 0.0]));
        assert_eq!(rig.step().name(), "moving");
        assert_near(rig.goal(), [4.0, 0.0]);
        rig.send(MessageType::Tf, &messages::tf(rig.now, "map", "odom", [1.0, 0.0, FRAC_PI_2]));
        assert_near(rig.goal(), [0.0, -4.0]);
    }
}

#[test]
fn a_lost_transform_stops_the_robot_until_it_is_back() {
    let mut rig = Rig::new();
    rig.send(MessageType::Tf, &messages::tf(START, "map", "odom", [0.0; 3]));
    rig.send(MessageType::Goal, &messages::goal("map", [5.0, 0.0, 0.0]));
    assert!((0..9).all(|_| rig.step().name() == "moving"));
    rig.step();
    assert_stopped(rig.step(), "from 'map' to 'odom' is out of date");
    assert_eq!(rig.robot.tick(rig.now).command, Twist::ZERO);
    rig.send(MessageType::Tf, &messages::tf(rig.now, "map", "odom", [0.0; 3]));
    assert_eq!(rig.step().name(), "moving");
}

#[test]
fn an_empty_path_cancels() {
    let mut rig = Rig::new();
    rig.send(MessageType::Goal, &messages::goal("odom", [5.0, 0.0, 0.0]));
    assert_eq!(rig.step().name(), "moving");
    rig.send(MessageType::Path, &messages::path("odom", &[]));
    assert_eq!(rig.step(), Status::Idle);
}

#[test]
fn a_goal_in_the_robots_frame_stays_where_it_was_meant() {
    let mut rig = Rig::new();
    rig.send(MessageType::Goal, &messages::goal(CAMERA, [2.0, 0.0, 0.0]));
    rig.at([1.0, 0.0, FRAC_PI_2]);
    rig.now += 0.4;
    rig.at([1.0, 0.2, 1.0]);
    assert_near(rig.goal(), [1.0, 2.0]);
}

#[test]
fn a_goal_in_an_optical_frame_is_not_guessed_at() {
    let mut rig = Rig::new();
    let link = Cdr::new().count(1).header(0.0, CAMERA).text("optical");
    rig.send(MessageType::StaticTf, &link.doubles(&[0.0, 0.0, 0.0, -0.5, 0.5, -0.5, 0.5]).done());
    rig.send(MessageType::Goal, &messages::goal("optical", [2.0, 0.0, 0.0]));
    assert_stopped(rig.step(), "'optical' does not have z upward");
}

#[test]
fn a_goals_heading_is_used_only_if_wanted() {
    for (wanted, status) in [(false, Status::Arrived), (true, Status::Moving(Activity::FinalTurn))]
    {
        let mut rig = Rig::with(&[("ros.use_goal_heading", wanted.into())]);
        rig.send(MessageType::Goal, &messages::goal("odom", [0.0, 0.0, 2.0]));
        assert_eq!(rig.step(), status);
    }
}

#[test]
fn a_map_is_placed_by_its_frame_and_moves_with_it() {
    let mut cells = [0; 100];
    cells[5 * 10 + 2] = 100;
    let mut rig = Rig::new();
    rig.send(MessageType::Map, &messages::map("map", 10, &cells));
    rig.send(MessageType::Goal, &messages::goal("odom", [2.0, 0.0, 0.0]));
    assert_stopped(rig.step(), "cannot place the map");
    let mut settle_at = |x: f64| {
        rig.send(MessageType::Tf, &messages::tf(rig.now, "map", "odom", [x, 5.5, 0.0]));
        (0..5).map(|_| rig.step()).last().unwrap()
    };
    assert_eq!(settle_at(5.5).name(), "moving");
    assert_eq!(settle_at(2.5), Status::Stopped(StopReason::InObstacle));
}

#[test]
fn a_loop_in_tf_is_a_missing_connection() {
    let mut rig = Rig::new();
    rig.send(MessageType::StaticTf, &messages::tf(0.0, "a", "b", [0.0; 3]));
    rig.send(MessageType::StaticTf, &messages::tf(0.0, "b", "a", [0.0; 3]));
    rig.send(MessageType::Goal, &messages::goal("a", [2.0, 0.0, 0.0]));
    assert_stopped(rig.step(), "TF does not connect 'a'");
}

#[test]
fn a_frame_for_every_passer_by_does_not_push_out_the_frames_in_use() {
    let mut rig = Rig::new();
    for person in 0..1500 {
        rig.send(
            MessageType::Tf,
            &messages::tf(START, "odom", &format!("person_{person}"), [0.0; 3]),
        );
    }
    rig.step();
    rig.send(MessageType::Tf, &messages::tf(rig.now, "map", "odom", [0.0; 3]));
    rig.send(MessageType::Goal, &messages::goal("map", [5.0, 0.0, 0.0]));
    assert_eq!(rig.step().name(), "moving");
}
