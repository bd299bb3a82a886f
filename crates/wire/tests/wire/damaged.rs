//! Bytes that are not what they should be.

use brne_wire::MessageType;
use brne_wire::encode::Scene;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::messages::{self, Boxed, CAMERA, Cdr, Layout, Object};
use crate::rig::{Rig, START, TRACKED, assert_stopped};

fn refusal(message_type: MessageType, bytes: &[u8]) -> String {
    message_type.decode(bytes).unwrap_err().to_string()
}

#[test]
fn a_length_is_not_believed_and_a_count_past_its_limit_is_named() {
    let claim = Cdr::new().header(START, "odom").count(4_000_000_000).done();
    assert!(refusal(MessageType::Path, &claim).contains("length 4000000000 at byte 24"));
    let crowd = messages::pedestrians(START, "odom", &[[0.0; 2]; 5001]);
    assert!(
        refusal(MessageType::Pedestrians, &crowd).contains("5001 detections; the limit is 5000")
    );
    assert!(refusal(MessageType::Goal, &[0, 7, 0, 0]).contains("not plain CDR"));
}

#[test]
fn a_refused_goal_or_map_stops_the_robot_until_a_good_one_comes() {
    let goals = [[f64::NAN, 0.0, 0.0], [5.0, 0.0, 0.0]].map(|pose| messages::goal("odom", pose));
    let maps = [3, 4].map(|cells| messages::map("odom", 2, &vec![0; cells]));
    for (message_type, [bad, good]) in [(MessageType::Goal, goals), (MessageType::Map, maps)] {
        let mut rig = Rig::with(&[("map.unknown_is_free", true.into())]);
        rig.send(MessageType::Goal, &messages::goal("odom", [4.0, 0.0, 0.0]));
        rig.send(message_type, &bad);
        assert_stopped(rig.step(), "was refused");
        assert_eq!((rig.feed.refused(), rig.feed.take_warnings().len()), (1, 1));
        rig.send(message_type, &good);
        assert_eq!((0..3).map(|_| rig.step()).last().unwrap().name(), "moving");
    }
}

/// Set `BRNE_FUZZ_ROUNDS` for a longer run.
#[test]
fn no_mutation_of_a_message_causes_a_panic_or_a_command_out_of_bounds() {
    let rounds = std::env::var("BRNE_FUZZ_ROUNDS").map_or(200, |rounds| rounds.parse().unwrap());
    let awkward = [0.0, -1.0, 1e-300, 1e9, 1e150, f64::MAX, f64::INFINITY, f64::NAN];
    let mut driven = 0;
    for seed in 0..rounds {
        let mut rng = Pcg64::seed_from_u64(seed);
        let mut rig = Rig::new();
        // A cloud with no floor stops the robot for good, so half of the rounds have no such sensors.
        let kinds = if seed % 2 == 0 { 8 } else { 12 };
        for _ in 0..40 {
            rig.now += 0.02;
            let now = rig.now;
            let (header, person) =
                (Cdr::new().header(now, CAMERA), [Boxed::person([3.0, 1.0, 0.0])]);
            let (message_type, mut bytes) = match rng.random_range(0..kinds) {
                0 => (MessageType::Odometry, messages::odometry(now, TRACKED, [0.0; 3])),
                1 => (MessageType::Tf, messages::tf(now, "map", "odom", [1.0, 1.0, 0.0])),
                2 => (MessageType::StaticTf, messages::tf(now, TRACKED, "base_link", [0.0; 3])),
                3 => (
                    MessageType::ZedObjects,
                    messages::objects(now, &[Object::person(1, 2.0, 0.0)]),
                ),
                4 => (MessageType::Pedestrians, messages::pedestrians(now, "map", &[[3.0, 1.0]])),
                5 => (MessageType::Goal, messages::goal("map", [2.5, 1.0, 0.0])),
                6 => (MessageType::Path, messages::path("odom", &[[0.0, 0.0], [1.0, 0.0]])),
                11 => (MessageType::Scan, messages::scan(now, CAMERA, [-1.5, 0.1], &[6.0; 31])),
                8 => (MessageType::Cloud, Layout::zed(2, 2).cloud(now, CAMERA, &[0x3f; 64])),
                9 => (MessageType::VisionDetections, messages::vision_detections(header, &person)),
                10 => (
                    MessageType::YoloDetections,
                    messages::yolo_detections(header, CAMERA, &person),
                ),
                _ => (MessageType::Map, messages::map("map", 3, &[0; 9])),
            };
            let place = rng.random_range(0..bytes.len().min(160));
            match rng.random_range(0..6) {
                0 => bytes.truncate(place),
                1 => bytes[place] = rng.random(),
                2 => {
                    let number = awkward[rng.random_range(0..awkward.len())].to_le_bytes();
                    bytes.iter_mut().skip(4 + place / 8 * 8).zip(number).for_each(|(a, b)| *a = b);
                }
                _ => {}
            }
            for other in [
                MessageType::AuthorsPedestrians,
                MessageType::PeopleMsgs,
                MessageType::Poses,
                MessageType::TwistStamped,
            ] {
                let _ = other.decode(&bytes);
            }
            rig.send(message_type, &bytes);
            let command = rig.robot.tick(now).command;
            assert!((0.0..=0.5).contains(&command.v) && command.w.abs() <= 1.0, "seed {seed}");
            driven += u64::from(command.v > 0.0);
        }
        Scene::of(&rig.robot.navigator, rig.now).markers("odom");
    }
    assert!(driven > rounds, "too few mutations got as far as the planner: {driven}");
}
