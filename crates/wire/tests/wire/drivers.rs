//! The node and replay read through a `Feed`, and the plugin through `Sensors` with the host's tf2.
//! Both must make the same of every people type, however the sensor is mounted.

use std::f64::consts::FRAC_PI_2;

use brne_navigator::{Navigator, Params, PeopleFrame, Point, Pose};
use brne_wire::{Feed, HostTf, Lookup, MessageType, Problem, Sensors, TfBuffer};
use nalgebra::{Isometry3, Point3, Vector3};

use crate::messages::{self, Boxed, Cdr, Object};
use crate::rig::{START, assert_near};

const TOPIC: &str = "/people";
/// The reading's stamp, which lies between two poses of the turning robot.
const STAMP: f64 = START + 0.55;
const NOW: f64 = START + 0.6;
/// In the odometry frame.
const PERSON: [f64; 2] = [3.0, 1.0];

/// The odometry at `time`: a robot that turns on the spot at 1 rad/s.
fn odometry(time: f64) -> [f64; 3] {
    [1.0, 0.0, time - START]
}

fn level([x, y, yaw]: [f64; 3]) -> Isometry3<f64> {
    Isometry3::new(Vector3::new(x, y, 0.0), Vector3::z() * yaw)
}

/// A link whose pose does not change. With a stamp it was last sent then, on `/tf`.
#[derive(Clone, Copy)]
struct Link {
    parent: &'static str,
    child: &'static str,
    pose: Isometry3<f64>,
    stamp: Option<f64>,
}

/// A TF tree, and the frame in it that people are reported in.
struct Mounting {
    /// The odometry's child frame.
    tracked: &'static str,
    links: Vec<Link>,
    frame: &'static str,
    /// Where the sensor is and looks, in the tracked frame. `None` for a frame in the world.
    view: Option<Pose>,
    names_parents: bool,
}

fn mountings() -> Vec<Mounting> {
    let link = |parent, child, pose, stamp| Link { parent, child, pose, stamp };
    let mounting = |tracked, links: &[Link], frame, view| Mounting {
        tracked,
        links: links.to_vec(),
        frame,
        view,
        names_parents: true,
    };
    let (sideways, view) = (level([0.3, 0.1, FRAC_PI_2]), Some(Pose::new(0.3, 0.1, FRAC_PI_2)));
    let to_optical = level([0.0, 0.0, -FRAC_PI_2]) * Isometry3::rotation(Vector3::x() * -FRAC_PI_2);
    let mut all = vec![
        mounting("base_link", &[], "", None),
        mounting("base_link", &[], "odom", None),
        mounting("base_link", &[], "base_link", Some(Pose::default())),
    ];
    // Static, sent with every pose, and sent seldom.
    for stamp in [None, Some(NOW), Some(START)] {
        let camera = link("base_link", "camera", sideways, stamp);
        let optical = link("camera", "optical", to_optical, None);
        let body = link("camera_link", "base_link", level([-0.2, 0.0, 0.0]), None);
        let lens = link("camera_link", "camera", sideways, stamp);
        all.extend([
            mounting("base_link", &[camera], "camera", view),
            mounting("base_link", &[camera, optical], "optical", view),
            mounting("camera_link", &[body, lens], "camera", view),
            mounting("base_link", &[link("map", "odom", sideways, stamp)], "map", None),
            mounting("base_link", &[link("odom", "ceiling", sideways, stamp)], "ceiling", None),
        ]);
    }
    all
}

impl Mounting {
    /// The pose of `frame` in the tree's root at `time`, and the links that lead there.
    fn in_root(&self, frame: &str, time: f64) -> (Isometry3<f64>, Vec<Link>) {
        let pose = level(odometry(time));
        let robot = Link { parent: "odom", child: self.tracked, pose, stamp: Some(NOW) };
        let above = |frame: &str| self.links.iter().chain([&robot]).find(|it| it.child == frame);
        let links: Vec<_> =
            std::iter::successors(above(frame), |link| above(link.parent)).copied().collect();
        (links.iter().fold(Isometry3::identity(), |below, link| link.pose * below), links)
    }

    fn pose(&self, parent: &str, child: &str, time: f64) -> Isometry3<f64> {
        self.in_root(parent, time).0.inv_mul(&self.in_root(child, time).0)
    }

    /// A message of one person, who stands at `PERSON`.
    fn message(&self, message_type: MessageType) -> Vec<u8> {
        let at = self.pose(self.frame, "odom", STAMP) * Point3::new(PERSON[0], PERSON[1], 0.0);
        let (header, at) = (Cdr::new().header(STAMP, self.frame), [at.x, at.y, at.z]);
        let id = 7_i64.to_le_bytes();
        match message_type {
            MessageType::ZedObjects => {
                let position = at.map(|it| it as f32);
                messages::objects_in(
                    header,
                    70,
                    &[Object { position, ..Object::person(7, 0.0, 0.0) }],
                )
            }
            MessageType::Pedestrians => {
                header.count(1).put(id).doubles(&at).doubles(&[0.0; 3]).put([0]).done()
            }
            MessageType::AuthorsPedestrians => {
                header.count(1).header(STAMP, "").put(id).doubles(&at).doubles(&[0.0; 10]).done()
            }
            MessageType::PeopleMsgs => {
                header.count(1).text("7").doubles(&at).doubles(&[0.0; 4]).count(0).count(0).done()
            }
            MessageType::VisionDetections => {
                messages::vision_detections(header, &[Boxed::person(at)])
            }
            MessageType::YoloDetections => {
                let frame = if self.frame.is_empty() { "odom" } else { self.frame };
                messages::yolo_detections(header, frame, &[Boxed::person(at)])
            }
            MessageType::Poses => header.count(1).doubles(&at).doubles(&[0.0; 4]).done(),
            other => panic!("{other:?} needs a message here"),
        }
    }

    fn through_a_feed(&self, type_name: &str, bytes: &[u8]) -> PeopleFrame {
        let (mut navigator, mut feed) =
            (Navigator::new(Params::default()).unwrap(), Feed::default());
        feed.take_track_log();
        let mut send = |message_type: MessageType, bytes: &[u8]| {
            feed.receive(&mut navigator, NOW, TOPIC, message_type.decode(bytes));
        };
        for Link { parent, child, pose, stamp } in &self.links {
            let names = Cdr::new().count(1).header(stamp.unwrap_or(0.0), parent).text(child);
            let link = names.doubles(pose.translation.vector.as_slice());
            let message_type =
                if stamp.is_some() { MessageType::Tf } else { MessageType::StaticTf };
            send(message_type, &link.doubles(pose.rotation.coords.as_slice()).done());
        }
        for time in [NOW - 0.1, NOW] {
            send(MessageType::Odometry, &messages::odometry(time, self.tracked, odometry(time)));
        }
        send(MessageType::of(type_name).unwrap(), bytes);
        feed.take_track_log().remove(0).0
    }

    /// The sensors once they have had one message, and time to give up waiting for its pose.
    fn through_a_host(&self, type_name: &str, bytes: &[u8]) -> Sensors {
        let (mut navigator, mut sensors) =
            (Navigator::new(Params::default()).unwrap(), Sensors::default());
        sensors.take_track_log();
        sensors.receive_bytes(navigator.params(), NOW, TOPIC, type_name, bytes);
        let tf = HostTf { buffer: self, odometry_frame: "odom", base_frame: "base_link" };
        sensors.update(&mut navigator, &tf, NOW + 0.25);
        sensors
    }

    #[track_caller]
    fn assert_placed(&self, frame: &PeopleFrame) {
        assert_eq!((&*frame.source, frame.people[0].id.unwrap_or(7)), (TOPIC, 7));
        assert_near(frame.people[0].position, PERSON);
        let [x, y, yaw] = odometry(STAMP);
        let expected = self.view.map(|view| Pose::new(x, y, yaw).compose(&view));
        assert_eq!(frame.viewpoint.is_some(), expected.is_some(), "in '{}'", self.frame);
        if let Some((found, expected)) = frame.viewpoint.zip(expected) {
            let pair = |point: Point| [point.x, point.y];
            assert_near(found.position(), pair(expected.position()));
            assert_near(found.heading(), pair(expected.heading()));
        }
    }
}

/// As tf2 answers: the newest time is that of the oldest moving link on the way, and no later one.
impl TfBuffer for Mounting {
    fn lookup(&self, parent: &str, child: &str, time: Option<f64>) -> Option<Lookup> {
        let links = [self.in_root(parent, NOW).1, self.in_root(child, NOW).1].concat();
        let is_on_the_way =
            |link: &&Link| links.iter().filter(|it| it.child == link.child).count() == 1;
        let newest = links.iter().filter(is_on_the_way).filter_map(|it| it.stamp).reduce(f64::min);
        if time.zip(newest).is_some_and(|(time, newest)| time > newest) {
            return None;
        }
        let pose = self.pose(parent, child, time.or(newest).unwrap_or(NOW));
        let (translation, rotation) = (pose.translation.into(), pose.rotation.coords.into());
        Some(Lookup { stamp: time.or(newest), translation, rotation })
    }

    fn parent(&self, frame: &str) -> Option<String> {
        let link = *self.in_root(frame, NOW).1.first()?;
        self.names_parents.then(|| link.parent.to_owned())
    }
}

#[test]
fn every_people_type_is_placed_alike_from_every_mounting_by_both_sources_of_transforms() {
    for mounting in mountings() {
        for message_type in MessageType::PEOPLE {
            let bytes = mounting.message(message_type);
            for type_name in message_type.type_names() {
                mounting.assert_placed(&mounting.through_a_feed(type_name, &bytes));
                let mut sensors = mounting.through_a_host(type_name, &bytes);
                assert_eq!(sensors.problem(TOPIC), None);
                mounting.assert_placed(&sensors.take_track_log()[0].0);
            }
        }
    }
}

#[test]
fn a_host_that_names_no_parents_still_has_its_static_mountings() {
    for mounting in
        mountings().into_iter().filter(|it| it.links.iter().all(|it| it.stamp.is_none()))
    {
        let mounting = Mounting { names_parents: false, ..mounting };
        let bytes = mounting.message(MessageType::Pedestrians);
        let mut sensors = mounting.through_a_host("brne_nav/msg/PedestrianArray", &bytes);
        mounting.assert_placed(&sensors.take_track_log()[0].0);
    }
}

#[test]
fn a_hosts_transform_that_is_out_of_date_or_no_pose_is_named() {
    let broken = level([f64::NAN, 0.0, 0.0]);
    for (pose, stamp, words) in
        [(level([0.0; 3]), Some(START - 5.0), "out of date"), (broken, None, "not a pose")]
    {
        let links = vec![Link { parent: "base_link", child: "camera", pose, stamp }];
        let mounting = Mounting { links, frame: "camera", ..mountings().remove(0) };
        let bytes = messages::pedestrians(STAMP, "camera", &[PERSON]);
        let mut sensors = mounting.through_a_host("brne_nav/msg/PedestrianArray", &bytes);
        assert!(
            matches!(sensors.problem(TOPIC), Some(Problem::Unplaced(it)) if it.contains(words))
        );
        assert!(sensors.take_warnings()[0].contains(words));
    }
}

#[test]
fn a_sensor_that_moves_in_a_hosts_odom_apart_from_the_robot_is_named() {
    let (mut navigator, mut sensors) =
        (Navigator::new(Params::default()).unwrap(), Sensors::default());
    for x in [0.0, 0.1, 0.2, 0.3] {
        assert_eq!(sensors.problem(TOPIC), None);
        let pose = level([x, 0.0, 0.0]);
        let links = vec![Link { parent: "odom", child: "camera", pose, stamp: Some(NOW) }];
        let buffer = &Mounting { links, ..mountings().remove(0) };
        let bytes = messages::pedestrians(STAMP, "camera", &[PERSON]);
        sensors.receive_bytes(navigator.params(), NOW, TOPIC, "brne_nav/PedestrianArray", &bytes);
        let tf = HostTf { buffer, odometry_frame: "odom", base_frame: "base_link" };
        sensors.update(&mut navigator, &tf, NOW);
    }
    let problem = sensors.problem(TOPIC).unwrap().to_string();
    assert!(problem.contains("other than through the robot"), "{problem}");
}

#[test]
fn a_type_that_is_no_sensors_is_refused_by_name() {
    let bytes = messages::goal("odom", [0.0; 3]);
    let sensors = mountings()[0].through_a_host("geometry_msgs/msg/PoseStamped", &bytes);
    assert!(
        matches!(sensors.problem(TOPIC), Some(Problem::Unreadable(it)) if it.contains("PoseStamped"))
    );
}
