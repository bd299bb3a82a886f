//! A camera that is not level, in odometry that is level or that started as the camera is mounted.

use brne_wire::MessageType;
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

use crate::messages::{self, CAMERA, Cdr, Object};
use crate::rig::{Rig, TRACKED, assert_near};

fn mounting(roll: f64, pitch: f64) -> Isometry3<f64> {
    let rotation = UnitQuaternion::from_euler_angles(roll, pitch, 0.0);
    Isometry3::from_parts([0.25, 0.0, 0.0].into(), rotation)
}

fn send_odometry(rig: &mut Rig, pose: Isometry3<f64>) {
    let names = Cdr::new().header(rig.now, "odom").text(TRACKED);
    let pose =
        names.doubles(pose.translation.vector.as_slice()).doubles(pose.rotation.coords.as_slice());
    rig.send(MessageType::Odometry, &pose.doubles(&[0.0; 78]).done());
}

#[test]
fn distances_are_those_on_the_floor_whether_or_not_odometry_starts_tilted() {
    for camera in [mounting(0.0, 0.26), mounting(0.0, -0.26), mounting(0.1, 0.5)] {
        for odometry_frame in [camera.rotation, UnitQuaternion::identity()] {
            let mut rig = Rig::new();
            // The mounting comes after the first pose.
            send_odometry(&mut rig, odometry_frame.inverse() * camera);
            rig.mount(0.0, "base_link", camera.inverse());
            rig.send(MessageType::Goal, &messages::goal("odom", [12.0, 0.0, 0.0]));
            let mut eye = camera;
            for step in 0..=200 {
                let along = 0.05 * f64::from(step);
                let sway = Vector3::y() * 0.04 * (7.0 * along).cos();
                eye = Isometry3::new(Vector3::x() * along, sway) * camera;
                rig.now += 0.1;
                send_odometry(&mut rig, odometry_frame.inverse() * eye);
            }
            let seen = eye.inverse() * Point3::new(13.0, 1.0, 0.6);
            let person = Object { position: seen.cast().into(), ..Object::person(1, 0.0, 0.0) };
            rig.send(MessageType::ZedObjects, &messages::objects(rig.now, &[person]));
            assert_near(rig.robot.navigator.pose().unwrap().position(), [10.0, 0.0]);
            assert_near(rig.tracks()[0].position, [13.0, 1.0]);
            assert_near(rig.goal(), [12.0, 0.0]);
        }
    }
}

#[test]
fn a_ramp_does_not_tilt_level_odometry() {
    let (mut rig, camera) = (Rig::new(), mounting(0.0, 0.26));
    rig.mount(0.0, "base_link", camera.inverse());
    for pitch in [0.0, -0.1, -0.26] {
        rig.now += 0.1;
        send_odometry(&mut rig, Isometry3::new(Vector3::x() * 20.0, Vector3::y() * pitch) * camera);
        assert_near(rig.robot.navigator.pose().unwrap().position(), [20.0, 0.0]);
    }
}

/// The reason code after 2 s of a swaying walk, with someone reported at one position in `frame`.
fn after_repeats_in(frame: &str) -> &'static str {
    let mut rig = Rig::new();
    rig.send(MessageType::Goal, &messages::goal("odom", [9.0, 0.0, 0.0]));
    for step in 0..20 {
        let along = 0.05 * f64::from(step);
        let sway = Vector3::y() * 0.04 * (25.0 * along).cos();
        rig.now += 0.1;
        send_odometry(&mut rig, Isometry3::new(Vector3::x() * along, sway));
        let header = Cdr::new().header(rig.now, frame);
        let objects = messages::objects_in(header, 70, &[Object::person(1, 5.0, 2.0)]);
        rig.send(MessageType::ZedObjects, &objects);
        rig.status();
    }
    rig.status().code()
}

#[test]
fn a_frozen_detector_is_noticed_though_the_body_sways() {
    assert_eq!(after_repeats_in(CAMERA), "stale_people");
    assert_eq!(after_repeats_in("odom"), "");
}
