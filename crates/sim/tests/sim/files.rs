use brne_navigator::Twist;
use brne_sim::{Person, RecordedCrowd, Scene, World};
use rand::{Rng, SeedableRng};

use crate::{folder, hold, load};

const CLEAN: &str = "t,id,x,y\n0,7,1.5,2\n0,9,4,4\n2,7,3.5,-2\n2,9,4,5\n";

fn people_at(scene: &Scene, time: f64) -> Vec<Person> {
    let mut world = World::new(scene, 0);
    hold(&mut world, Twist::ZERO, time);
    world.people().to_vec()
}

#[test]
fn people_are_interpolated_and_exist_from_their_first_row_to_their_last() {
    let scene = load("clean", "", CLEAN).unwrap();
    let person = people_at(&scene, 0.5)[0];
    assert_eq!((person.id, person.position.x, person.position.y), (7, 2.0, 1.0));
    assert_eq!(people_at(&scene, 2.0).len(), 2);
    assert_eq!(people_at(&scene, 2.05).len(), 0);
}

#[test]
fn tracks_read_the_same_however_they_were_saved() {
    let utf16 = format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms: [(&str, Vec<u8>); 7] = [
        ("", utf16),
        ("", "\u{feff}Hall 2\r\n\r\nY;X;ID;Time\r\n5;4;9;2\r\n-2;3,5;7;2\r\n\r\n2;1,5;7;0\r\n4;4;9;0\r\n".into()),
        ("", format!("{CLEAN}2,9,4,5\n").into()),
        ("start_time: 1700000000", CLEAN.replace("\n0,", "\n1700000000,").replace("\n2,", "\n1700000002,").into()),
        ("frame_rate: 25", "frame,id,x,y\n0,7,1.5,2\n0,9,4,4\n50,7,3.5,-2\n50,9,4,5\n".into()),
        ("frame_rate: 25", "0.0\t7.0\t1.5\t2\n0.0\t9.0\t4\t4\n50.0\t7.0\t3.5\t-2\n50.0\t9.0\t4\t5\n".into()),
        ("frame_rate: 5", " 0 7e0 1.5 0 2 0 0 0\n 0 9 4 0 4 0 0 0\n 1e1 7 3.5 0 -2 0 0 0\n 10 9 4 0 5 0 0 0".into()),
    ];
    let expected = people_at(&load("reference", "", CLEAN).unwrap(), 0.5);
    for (number, (keys, tracks)) in forms.iter().enumerate() {
        assert_eq!(people_at(&load("form", keys, tracks).unwrap(), 0.5), expected, "form {number}");
    }
}

#[test]
fn a_fault_is_named_with_its_place() {
    for (keys, tracks, parts) in [
        ("", "t,id,x,y\n0,7,1,2\n0,7,1,3\n", ["tracks.csv, line 3", "two places"]),
        ("", "t,id,x,y\n0,7.5,1,2\n", ["tracks.csv, line 2", "7.5"]),
        ("", "t,id,x,y\n0,7,1,2\n1,7,1e300,2\n", ["tracks.csv, line 3", "metres"]),
        ("", "t,id,x,y\n0,7,1,2\n1,7,NaN,2\n", ["tracks.csv, line 3", "NaN"]),
        ("", "t,id,x,z\n0,7,1,2\n", ["tracks.csv, line 1", "`y`"]),
        ("", "0 7 1 2\n10 7 1 3\n", ["tracks.csv", "frame_rate"]),
        ("frame_rate: 0", "0 7 1 2\n10 7 1 3\n", ["tracks.csv", "frame rate is 0"]),
        ("", "t,id,x,y\n500,7,1,2\n", ["episode.yaml", "start_time"]),
        ("time_limit: 1e9", CLEAN, ["episode.yaml", "time_limit"]),
        ("robot_radius: .nan", CLEAN, ["episode.yaml", "robot_radius"]),
        ("time_limt: 5", CLEAN, ["episode.yaml", "time_limt"]),
        ("map: nowhere.yaml", CLEAN, ["nowhere.yaml", "cannot be read"]),
    ] {
        let message = load("fault", keys, tracks).unwrap_err().to_string();
        assert!(parts.iter().all(|part| message.contains(part)), "{parts:?}: {message}");
    }
}

#[test]
fn damaged_files_load_or_are_refused_but_never_panic() {
    let episode = "tracks: t.csv\nstart: [0, 0, 0]\ngoal: [9, 0]\ntime_limit: 3.0\nframe_rate: 2\nstart_time: 0\n";
    let pieces =
        ["", "-", "e9", "e-320", "e308", ",", "\n", ".", "0", ".inf", "[", "\0", ";", " ", "frame"];
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    let mut damaged = |text: &str| {
        let mut text = text.to_owned();
        for _ in 0..rng.random_range(0..3) {
            let at = rng.random_range(0..text.len());
            text.replace_range(
                at..at + rng.random_range(0..2),
                pieces[rng.random_range(0..pieces.len())],
            );
        }
        text.into_bytes()
    };
    let mut loaded = 0;
    for _ in 0..1500 {
        let folder =
            folder("damaged", &[("e.yaml", &damaged(episode)), ("t.csv", &damaged(CLEAN))]);
        let Ok(scene) = Scene::episode(folder.join("e.yaml")) else { continue };
        loaded += 1;
        assert!(people_at(&scene, 0.5).iter().all(|person| person.position.norm().is_finite()));
    }
    assert!((100..1400).contains(&loaded), "{loaded} loaded");
}

#[test]
fn a_faster_playback_gets_there_sooner() {
    let mut scene = load("playback", "", CLEAN).unwrap();
    let expected = people_at(&scene, 1.0);
    scene.set_playback_speed(2.0).unwrap();
    assert_eq!(people_at(&scene, 0.5), expected);
    assert!(scene.set_playback_speed(0.0).is_err());
    assert!(Scene::circle(0).set_playback_speed(2.0).is_err());
}

#[test]
fn crossings_of_a_recording_are_long_seeded_and_start_clear() {
    let walk = |id: u32| (0..=12).map(move |x| format!("{},{id},{x},{}\n", 2 * id + x, id % 5));
    let rows: String = (0..40).flat_map(walk).collect();
    let long = format!("t,id,x,y\n{rows}");
    let folder = folder(
        "crossings",
        &[("long.csv", long.as_bytes()), ("short.csv", b"t,id,x,y\n0,1,0,0\n9,1,1,0\n")],
    );
    let recording = RecordedCrowd::read(folder.join("long.csv"), None).unwrap();
    let crossing = |seed| Scene::crossing("hall", &recording, seed).unwrap();
    for scene in (0..20).map(crossing) {
        assert!((scene.goal - scene.start.position()).norm() > 6.0);
        let start = scene.start.position();
        assert!(
            people_at(&scene, 1.0).iter().all(|person| (person.position - start).norm() >= 1.0)
        );
    }
    assert_eq!(crossing(3).start, crossing(3).start);
    assert_ne!(crossing(3).start, crossing(4).start);
    let short = RecordedCrowd::read(folder.join("short.csv"), None).unwrap();
    assert!(Scene::crossing("cupboard", &short, 0).is_err());
}

#[test]
fn a_heading_in_degrees_is_refused() {
    let episode = b"tracks: t.csv\nstart: [0, 0, 90]\ngoal: [9, 0]";
    let folder = folder("degrees", &[("e.yaml", episode), ("t.csv", CLEAN.as_bytes())]);
    assert!(Scene::episode(folder.join("e.yaml")).unwrap_err().to_string().contains("radians"));
}

#[test]
fn the_planner_is_told_of_a_tight_goal() {
    let scene = load("tight", "goal_tolerance: 0.05", CLEAN).unwrap();
    assert_eq!(scene.params().unwrap().goal().tolerance, 0.05);
}
