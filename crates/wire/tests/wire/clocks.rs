//! Stamps that disagree with the clock, and a clock that goes back.

use brne_wire::MessageType;

use crate::messages::{self, Object};
use crate::rig::{Rig, START, TRACKED, assert_near, assert_stopped};

fn under_way() -> Rig {
    let mut rig = Rig::new();
    rig.send(MessageType::Goal, &messages::goal("odom", [5.0, 0.0, 0.0]));
    assert_eq!(rig.step().name(), "moving");
    rig
}

#[test]
fn a_camera_whose_clock_is_off_is_named_and_the_robot_goes_on_once_it_is_set() {
    for (offset, words) in [(3.0, "3.0 s ahead of"), (-40.0, "40.0 s behind")] {
        for odometry_is_off in [false, true] {
            let mut rig = under_way();
            for _ in 0..7 {
                rig.now += 0.1;
                let pose_stamp = if odometry_is_off { rig.now + offset } else { rig.now };
                rig.send(MessageType::Odometry, &messages::odometry(pose_stamp, TRACKED, [0.0; 3]));
                rig.send(MessageType::ZedObjects, &messages::objects(rig.now + offset, &[]));
            }
            let topic = if odometry_is_off { "/Odometry" } else { "/ZedObjects" };
            assert_stopped(rig.status(), &format!("stamps on {topic} are {words}"));
            assert_eq!(rig.feed.take_warnings().len(), 1);
            assert_eq!((0..3).map(|_| rig.step()).last().unwrap().name(), "moving");
        }
    }
}

#[test]
fn one_stray_stamp_neither_stops_the_robot_nor_spoils_later_frames() {
    let mut rig = under_way();
    let person = [Object::person(1, 6.0, 3.0)];
    rig.send(MessageType::Odometry, &messages::odometry(rig.now + 1e6, TRACKED, [0.0; 3]));
    rig.send(MessageType::ZedObjects, &messages::objects(rig.now + 1e6, &person));
    assert_eq!(rig.status().name(), "moving");
    assert_eq!(rig.dropped(), [("bad_stamp", 1)]);
    assert!((0..10).all(|_| rig.step().name() == "moving"));
}

#[test]
fn a_stamp_of_zero_means_now() {
    let mut rig = Rig::new();
    rig.send(MessageType::Odometry, &messages::odometry(0.0, "", [1.0, 0.0, 0.0]));
    rig.send(MessageType::Pedestrians, &messages::pedestrians(0.0, "base_link", &[[2.0, 0.0]]));
    assert_near(rig.tracks()[0].position, [3.0, 0.0]);
    assert_eq!(rig.robot.navigator.ages(START).people, Some(0.0));
}

#[test]
fn after_time_goes_back_fresh_data_is_used_and_static_transforms_are_kept() {
    for length in [2.0, 60.0] {
        let mut rig = under_way();
        rig.now = START + length;
        rig.at([0.0; 3]);
        rig.send(
            MessageType::ZedObjects,
            &messages::objects(rig.now, &[Object::person(1, 4.0, 2.0)]),
        );
        rig.now = START;
        rig.at([1.0, 0.0, 0.0]);
        rig.send(
            MessageType::ZedObjects,
            &messages::objects(rig.now, &[Object::person(1, 4.0, -2.0)]),
        );
        assert_eq!(rig.status().name(), "moving");
        assert_eq!(rig.tracks().len(), 1);
        assert_near(rig.tracks()[0].position, [5.0, -2.0]);
    }
}
