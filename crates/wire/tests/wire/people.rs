//! Every people message, and what is left out of them.

use brne_navigator::params::Value;
use brne_navigator::{Detection, PeopleFrame, Point};
use brne_wire::MessageType;

use crate::messages::{self, Boxed, CAMERA, Cdr, Object};
use crate::rig::{Rig, START, assert_near, assert_stopped};

/// What the navigator is given for one message, with the robot and its camera at the origin.
fn delivered(message_type: MessageType, bytes: &[u8]) -> PeopleFrame {
    let mut rig = Rig::new();
    rig.at([0.0; 3]);
    rig.feed.take_track_log();
    rig.send(message_type, bytes);
    rig.feed.take_track_log().remove(0).0
}

fn detections(message_type: MessageType, bytes: &[u8]) -> Vec<Detection> {
    delivered(message_type, bytes).people
}

fn seen(id: i64, x: f64, y: f64) -> Detection {
    Detection::new(Some(id), Point::new(x, y))
}

#[test]
fn both_zed_package_names_are_read() {
    for name in [
        "zed_msgs/msg/ObjectsStamped",
        "zed_interfaces/msg/ObjectsStamped",
        "zed_msgs/ObjectsStamped",
    ] {
        assert_eq!(MessageType::of(name), Some(MessageType::ZedObjects));
    }
    assert_eq!(MessageType::of("other_msgs/msg/ObjectsStamped"), None);
}

#[test]
fn every_zed_layout_is_read_in_both_byte_orders_and_with_trailing_padding() {
    let ended = Object { state: 3, ..Object::person(9, 1.0, 1.0) };
    let crowd = [Object::person(4, 2.0, 0.5), ended, Object::person(5, 3.0, -1.0)];
    let expected = [seen(4, 2.0, 0.5), seen(5, 3.0, -1.0)];
    for keypoints in [18, 34, 70] {
        for (count, people) in [(0, 0), (1, 1), (2, 1), (3, 2)] {
            for (cdr, padding) in [(Cdr::new(), 0), (Cdr::big_endian(), 3)] {
                let header = cdr.header(START, CAMERA);
                let mut bytes = messages::objects_in(header, keypoints, &crowd[..count]);
                bytes.extend(vec![0; padding]);
                assert_eq!(detections(MessageType::ZedObjects, &bytes), expected[..people]);
            }
        }
    }
}

#[test]
fn an_unknown_zed_layout_is_refused_by_name() {
    let header = Cdr::new().header(START, CAMERA);
    let bytes = messages::objects_in(header, 50, &[Object::person(1, 2.0, 0.0)]);
    let refusal = MessageType::ZedObjects.decode(&bytes).unwrap_err().to_string();
    assert!(refusal.contains("18, 34 or 70 keypoints"), "{refusal}");
}

#[test]
fn zed_ids_are_used_only_where_tracking_gives_them() {
    let person = Object::person(7, 2.0, 0.0);
    let objects = [
        Object { state: 0, ..person },
        Object { id: -1, ..person },
        Object { id: i16::MIN, ..person },
        person,
    ];
    let found = detections(MessageType::ZedObjects, &messages::objects(START, &objects));
    let ids: Vec<_> = found.iter().map(|detection| detection.id).collect();
    assert_eq!(ids, [None, None, Some(32_768), Some(7)]);
}

#[test]
fn a_nan_position_is_dropped_and_counted_and_a_nan_velocity_is_still_a_person() {
    let mut rig = Rig::new();
    rig.at([0.0; 3]);
    let lost = Object::person(2, f64::NAN, 0.0);
    let three = [Object::person(1, 3.0, 1.0), lost, Object::person(3, 3.0, -1.0)];
    rig.send(MessageType::ZedObjects, &messages::objects(START, &three));
    assert_eq!(rig.tracks().len(), 2);
    assert!(rig.tracks().iter().all(|track| track.velocity.norm() < 1e-9));
    assert_eq!(rig.dropped(), [("invalid_position", 1)]);
}

#[test]
fn a_person_with_no_position_is_passed_on_as_unplaced() {
    let bag = Object { label: "Bag", ..Object::person(3, f64::NAN, 0.0) };
    let bytes = messages::objects(START, &[Object::person(2, f64::NAN, 0.0), bag]);
    let frame = delivered(MessageType::ZedObjects, &bytes);
    assert_eq!((frame.people, frame.unplaced), (vec![], vec![2]));
}

#[test]
fn a_person_whom_the_zed_only_guesses_at_is_present_but_not_measured() {
    let in_state = |state: u8| Object { state, ..Object::person(state.into(), 2.0, 0.0) };
    let bag = Object { label: "Bag", id: 9, ..in_state(2) };
    let bytes =
        messages::objects(START, &[in_state(1), in_state(2), in_state(3), in_state(4), bag]);
    let frame = delivered(MessageType::ZedObjects, &bytes);
    assert_eq!((frame.people, frame.unplaced), (vec![seen(1, 2.0, 0.0)], vec![2, 4]));
}

#[test]
fn a_person_with_neither_position_nor_id_is_unplaced_in_every_type() {
    for bad in [f64::NAN, f64::INFINITY] {
        let (at, no_id) = ([bad, 0.0, 0.0], (-1_i64).to_le_bytes());
        let header = || Cdr::new().header(START, CAMERA);
        let boxed = [Boxed { id: "", ..Boxed::person(at) }];
        for message_type in MessageType::PEOPLE {
            let one = header().count(1);
            let bytes = match message_type {
                MessageType::ZedObjects => {
                    messages::objects(START, &[Object { state: 0, ..Object::person(-1, bad, 0.0) }])
                }
                MessageType::Pedestrians => {
                    one.put(no_id).doubles(&at).doubles(&[0.0; 3]).put([0]).done()
                }
                MessageType::AuthorsPedestrians => {
                    one.header(START, "").put(no_id).doubles(&at).doubles(&[0.0; 10]).done()
                }
                MessageType::PeopleMsgs => {
                    one.text("").doubles(&at).doubles(&[0.0; 4]).count(0).count(0).done()
                }
                MessageType::VisionDetections => messages::vision_detections(header(), &boxed),
                MessageType::YoloDetections => messages::yolo_detections(header(), CAMERA, &boxed),
                MessageType::Poses => one.doubles(&at).doubles(&[0.0; 4]).done(),
                other => panic!("{other:?} needs a message here"),
            };
            let frame = delivered(message_type, &bytes);
            assert_eq!((frame.people.len(), frame.unplaced.len()), (0, 1), "{message_type:?}");
        }
    }
}

#[test]
fn labels_confidence_and_ended_tracks_are_filtered_and_counted() {
    let at = |y: i16| Object::person(y, 6.0, y.into());
    let objects = [
        Object { label: "Bag", ..at(-3) },
        Object { confidence: 5.0, ..at(-2) },
        Object { state: 3, ..at(-1) },
        Object { label: "PERSON", ..at(0) },
        Object { label: "Body_1", ..at(1) },
        Object { confidence: f32::NAN, ..at(2) },
        Object { label: "", confidence: 0.0, ..at(3) },
    ];
    let run = |mut rig: Rig| {
        rig.at([0.0; 3]);
        rig.send(MessageType::ZedObjects, &messages::objects(START, &objects));
        (rig.tracks().len(), rig.dropped())
    };
    let counts = vec![("not_a_person", 1), ("low_confidence", 1), ("track_ended", 1)];
    assert_eq!(run(Rig::new()), (4, counts));
    let everything = Value::TextList(vec!["*".into()]);
    let lenient = Rig::with(&[("ros.person_labels", everything), ("ros.min_confidence", 0.into())]);
    assert_eq!(run(lenient), (6, vec![("track_ended", 1)]));
}

#[test]
fn silence_names_the_topic_and_an_empty_list_is_a_clear_view() {
    let mut rig = Rig::new();
    rig.send(MessageType::Goal, &messages::goal("odom", [5.0, 0.0, 0.0]));
    rig.at([0.0; 3]);
    assert_stopped(rig.status(), "no people data has arrived on /objects");
    assert_eq!(rig.step().name(), "moving");
    rig.now += 0.6;
    rig.at([0.0; 3]);
    assert_stopped(rig.status(), "old on /objects");
}

#[test]
fn our_pedestrians_have_a_velocity_only_when_they_say_so() {
    let add = |cdr: Cdr, id: i64, has_velocity: u8| {
        cdr.put(id.to_le_bytes()).doubles(&[1.0, 2.0, 0.0, 0.5, 0.0, 0.0]).put([has_velocity])
    };
    let bytes = add(add(Cdr::new().header(START, "odom").count(2), -1, 0), 8, 1).done();
    let found = detections(MessageType::Pedestrians, &bytes);
    assert_eq!(found[0], Detection::new(None, Point::new(1.0, 2.0)));
    assert_eq!((found[1].id, found[1].velocity), (Some(8), Some(Point::new(0.5, 0.0))));
}

#[test]
fn the_authors_pedestrians_with_no_frame_are_in_the_odometry_frame() {
    let array = Cdr::new().header(START, "").count(1).header(START, "").put(3_i64.to_le_bytes());
    let mut rig = Rig::new();
    rig.at([1.0, 1.0, 0.5]);
    rig.send(
        MessageType::AuthorsPedestrians,
        &array.pose([4.0, 2.0, 0.0]).doubles(&[0.0; 6]).done(),
    );
    assert_near(rig.tracks()[0].position, [4.0, 2.0]);
}

#[test]
fn people_msgs_names_become_steady_ids() {
    let add = |cdr: Cdr, name: &&str| {
        let fields = cdr.text(name).doubles(&[1.0, 2.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
        fields.count(1).text("group").count(1).text("a")
    };
    let names = ["12", "left", "right", "left", ""];
    let bytes = names.iter().fold(Cdr::new().header(START, "odom").count(5), add).done();
    let found = detections(MessageType::PeopleMsgs, &bytes);
    assert_eq!(found[0], seen(12, 1.0, 2.0));
    assert!(found[1].id == found[3].id && found[1].id != found[2].id && found[4].id.is_none());
}

#[test]
fn a_topic_that_waits_for_its_transform_does_not_hold_up_another() {
    let mut rig = Rig::new();
    rig.at([0.0; 3]);
    rig.send(MessageType::Pedestrians, &messages::pedestrians(START, "lidar", &[[2.0, 0.0]]));
    rig.send(MessageType::ZedObjects, &messages::objects(START, &[Object::person(1, 3.0, 1.0)]));
    assert_near(rig.tracks()[0].position, [3.0, 1.0]);
}
