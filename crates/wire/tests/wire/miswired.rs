//! TF trees in which two senders disagree, and those that only look so.

use brne_navigator::Status;
use brne_wire::MessageType;

use crate::messages::{self, CAMERA, Object};
use crate::rig::{Rig, TRACKED, assert_near, assert_stopped};

/// A parent, its child, and how far ahead the child is.
type Link = (&'static str, &'static str, f64);

const BODY: &str = "base_link";
const URDF: Link = (BODY, TRACKED, 0.25);

fn robot(fixed: &[Link]) -> Rig {
    let mut rig = Rig::new();
    fixed.iter().for_each(|&link| fix(&mut rig, link));
    rig.send(MessageType::Goal, &messages::goal("odom", [9.0, 0.0, 0.0]));
    rig
}

fn fix(rig: &mut Rig, (parent, child, x): Link) {
    rig.send(MessageType::StaticTf, &messages::tf(0.0, parent, child, [x, 0.0, 0.0]));
}

/// `steps` tenths of a second with `moving` on `/tf` and the odometry of `tracked` at the origin.
/// Someone stands at (3, 2) in `frame`.
fn run(rig: &mut Rig, steps: usize, tracked: &str, moving: &[Link], frame: &str) -> Status {
    let step = |_| {
        rig.now += 0.1;
        for &(parent, child, x) in moving {
            rig.send(MessageType::Tf, &messages::tf(rig.now, parent, child, [x, 0.0, 0.0]));
        }
        rig.send(MessageType::Odometry, &messages::odometry(rig.now, tracked, [0.0; 3]));
        let header = messages::Cdr::new().header(rig.now, frame);
        let people = messages::objects_in(header, 70, &[Object::person(1, 3.0, 2.0)]);
        rig.send(MessageType::ZedObjects, &people);
        rig.status()
    };
    (0..steps).map(step).last().unwrap()
}

#[test]
fn a_camera_with_a_mounting_and_odometry_of_its_own_stops_the_robot_until_that_ceases() {
    for urdf_is_late in [false, true] {
        let (mut rig, wrapper) = (robot(&[]), [("odom", TRACKED, 4.0)]);
        run(&mut rig, 1, BODY, &wrapper[..usize::from(urdf_is_late)], "odom");
        fix(&mut rig, URDF);
        let status = run(&mut rig, 5, BODY, &wrapper, CAMERA);
        assert_stopped(status, "'zed_camera_link' has two parents in TF, 'base_link' and 'odom'");
        assert_eq!(run(&mut rig, 18, BODY, &[], CAMERA).name(), "moving");
        assert!(rig.tracks().iter().any(|it| (it.position.x - 3.25).abs() < 0.05));
    }
}

#[test]
fn a_body_that_reaches_odom_both_itself_and_through_the_camera_stops_the_robot() {
    for tracked in [BODY, TRACKED] {
        let mut rig = robot(&[(TRACKED, BODY, -0.25)]);
        let both = [("odom", BODY, 0.0), ("odom", TRACKED, 4.0)];
        assert_stopped(run(&mut rig, 5, tracked, &both, CAMERA), "'base_link' has two parents");
    }
}

#[test]
fn parents_that_take_turns_stop_the_robot_until_one_ceases() {
    let mut rig = robot(&[(BODY, "mast", 0.0), (BODY, "head", 0.0)]);
    let links = [URDF, ("mast", TRACKED, 0.5), ("head", TRACKED, 0.7)];
    for senders in [2, 3] {
        assert_stopped(run(&mut rig, 5, BODY, &links[..senders], CAMERA), "has two parents");
        assert_eq!(run(&mut rig, 18, BODY, &[URDF], CAMERA).name(), "moving");
    }
}

#[test]
fn a_frame_that_is_not_in_use_may_have_two_parents() {
    let links = [("odom", "person_1", 1.0), (CAMERA, "person_1", 2.0)];
    assert_eq!(run(&mut robot(&[URDF]), 5, BODY, &links, CAMERA).name(), "moving");
}

#[test]
fn a_frame_may_change_its_parent_once() {
    let mast = ("mast", TRACKED, 0.25);
    for (was_static, is_static) in [(true, true), (true, false), (false, true), (false, false)] {
        let mut rig = robot(&[(BODY, "mast", 0.0)]);
        for (link, is_static) in [(URDF, was_static), (mast, is_static)] {
            if is_static {
                fix(&mut rig, link);
            }
            let moving = &[link][..usize::from(!is_static)];
            assert!((0..12).all(|_| run(&mut rig, 1, BODY, moving, CAMERA).name() == "moving"));
        }
    }
}

#[test]
fn a_urdf_above_the_camera_that_gives_the_odometry_keeps_its_mounting() {
    for urdf_is_late in [false, true] {
        let (mut rig, wrapper) = (robot(&[]), [("map", "odom", 0.0), ("odom", TRACKED, 0.0)]);
        run(&mut rig, 1, TRACKED, &wrapper[..2 * usize::from(urdf_is_late)], CAMERA);
        fix(&mut rig, URDF);
        assert_eq!(run(&mut rig, 18, TRACKED, &wrapper, CAMERA).name(), "moving");
        assert_near(rig.robot.navigator.pose().unwrap().position(), [-0.25, 0.0]);
    }
}

#[test]
fn a_sensor_that_moves_in_odom_apart_from_the_robot_stops_it_until_it_is_mounted() {
    let mut rig = robot(&[]);
    for x in [4.0, 4.05, 4.1, 4.15] {
        run(&mut rig, 1, BODY, &[("odom", TRACKED, x)], CAMERA);
    }
    let at_rest = run(&mut rig, 120, BODY, &[("odom", TRACKED, 4.15)], CAMERA);
    assert_stopped(at_rest, "joins it to the odometry frame other than through the robot");
    fix(&mut rig, URDF);
    assert_eq!(run(&mut rig, 18, BODY, &[], CAMERA).name(), "moving");
}

#[test]
fn a_tracker_in_the_room_works_as_localisation_moves_or_its_pose_is_corrected() {
    let drifting = |parent, child| [0.0, 0.02, 0.04, 0.06, 0.08].map(|x| (parent, child, x));
    for (links, frame) in [
        (drifting("map", "odom"), "odom"),
        (drifting("map", "odom"), "map"),
        (drifting("map", "odom"), "ceiling"),
        (drifting("odom", "map"), "ceiling"),
        ([0.0, 0.0, 0.2, 0.2, 0.2].map(|x| ("odom", "tripod", x)), "tripod"),
    ] {
        let mut rig = robot(&[("map", "ceiling", 1.0)]);
        assert!(links.iter().all(|&it| run(&mut rig, 1, BODY, &[it], frame).name() == "moving"));
    }
}
