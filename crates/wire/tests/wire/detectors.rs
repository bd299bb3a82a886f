//! Detectors that report any class of object, in boxes.

use brne_navigator::params::Value;
use brne_navigator::{PeopleFrame, Point};
use brne_wire::MessageType;
use nalgebra::Isometry3;

use crate::messages::{self, Boxed, CAMERA, Cdr, Object};
use crate::rig::{Rig, START, TRACKED, assert_near};

fn delivered(mut rig: Rig, message_type: MessageType, bytes: &[u8]) -> PeopleFrame {
    rig.at([0.0; 3]);
    rig.feed.take_track_log();
    rig.send(message_type, bytes);
    rig.feed.take_track_log().remove(0).0
}

fn vision(rig: Rig, objects: &[Boxed]) -> PeopleFrame {
    let bytes = messages::vision_detections(Cdr::new().header(START, CAMERA), objects);
    delivered(rig, MessageType::VisionDetections, &bytes)
}

fn ahead() -> Boxed {
    Boxed::person([3.0, 0.0, 0.5])
}

#[test]
fn a_class_number_counts_as_a_person_until_the_labels_say_which_does() {
    let objects = [("1", "person"), ("2", "Pedestrian"), ("3", "chair"), ("4", "15"), ("5", "9")]
        .map(|(id, class)| Boxed { id, class, ..ahead() });
    let ids = |rig| vision(rig, &objects).people.iter().flat_map(|it| it.id).collect::<Vec<_>>();
    assert_eq!(ids(Rig::new()), [1, 2, 4, 5]);
    assert_eq!(ids(Rig::with(&[("ros.person_labels", Value::TextList(vec!["15".into()]))])), [4]);
}

#[test]
fn a_score_is_out_of_one_and_an_untracked_object_has_no_id() {
    let objects = [(0.1, "1"), (0.3, "2"), (0.9, ""), (0.9, "-1")];
    let frame = vision(Rig::new(), &objects.map(|(score, id)| Boxed { score, id, ..ahead() }));
    assert_eq!(frame.people.iter().map(|it| it.id).collect::<Vec<_>>(), [Some(2), None, None]);
}

#[test]
fn a_box_in_pixels_is_never_taken_for_a_position_or_a_size() {
    let pixels = Boxed { size: [80.0, 210.0, 0.01], ..Boxed::person([150.0, 120.0, 0.0]) };
    let frame = vision(Rig::new(), &[Boxed { id: "1", stated: [2.0, 0.5, 0.0], ..pixels }, pixels]);
    let [found] = frame.people[..] else { panic!("{frame:?}") };
    assert_eq!((found.position, found.radius), (Point::new(2.0, 0.5), None));
    assert_eq!(frame.unplaced, [7]);
}

#[test]
fn only_a_box_round_a_whole_body_gives_a_size() {
    let sizes = [[0.5, 0.9, 1.7], [0.2, 0.2, 0.25], [4.0, 0.6, 1.7], [f64::NAN; 3]];
    let frame = vision(Rig::new(), &sizes.map(|size| Boxed { size, ..ahead() }));
    let radii: Vec<_> = frame.people.iter().map(|it| it.radius).collect();
    assert_eq!(radii, [Some(0.45), None, None, None]);

    let zed = messages::objects(START, &[Object::person(1, 3.0, 0.0)]);
    assert_eq!(delivered(Rig::new(), MessageType::ZedObjects, &zed).people[0].radius, None);
}

#[test]
fn yolo_boxes_are_in_their_own_frame_and_seen_from_the_headers() {
    let mut rig = Rig::new();
    rig.mount(0.0, "rear", Isometry3::new([-0.3, 0.0, 0.0].into(), [0.0, 0.0, 3.0].into()));
    let behind = [Boxed::person([-2.0, 0.5, 0.0]); 2];
    let bytes = messages::yolo_detections(Cdr::new().header(START, "rear"), TRACKED, &behind);
    let frame = delivered(rig, MessageType::YoloDetections, &bytes);
    assert_near(frame.people[1].position, [-2.0, 0.5]);
    assert!((frame.viewpoint.unwrap().yaw - 3.0).abs() < 1e-6);
}

#[test]
fn yolo_detections_without_depth_are_refused() {
    let bytes = messages::yolo_detections(Cdr::new().header(START, CAMERA), "", &[ahead()]);
    let refusal = MessageType::YoloDetections.decode(&bytes).unwrap_err().to_string();
    assert!(refusal.contains("no 3D box"), "{refusal}");
}
