use std::collections::BTreeSet;

use brne_sim::{Frame, Sensor, Spread, World};

use crate::{assert_near, scene};

/// The frames of 100 s, each with its time of delivery, of people who stand at `places`.
fn watch(name: &str, sensor: Sensor, step: f64, places: &[(f64, f64)]) -> Vec<(f64, Frame)> {
    let rows =
        places.iter().enumerate().map(|(id, (x, y))| format!("0,{id},{x},{y}\n200,{id},{x},{y}\n"));
    let mut scene = scene(name, &rows.collect::<String>());
    (scene.sensors.detector, scene.step) = (Some(sensor), step);
    let mut world = World::new(&scene, 1);
    let mut frames = Vec::new();
    while world.time() < 100.0 {
        frames.extend(world.readings().frames.into_iter().map(|frame| (world.time(), frame)));
        world.step();
    }
    frames
}

/// In view; behind that one; beside the robot; too far; too near, below the first one's bearing.
const PLACES: [(f64, f64); 5] = [(4.0, 2.0), (6.0, 3.1), (1.0, 2.0), (10.5, 0.0), (0.2, -0.15)];

#[test]
fn the_exact_sensor_gives_everyone_at_once() {
    for (now, frame) in watch("exact", Sensor::EXACT, 0.05, &PLACES) {
        assert_eq!(frame.stamp, now);
        let seen: Vec<_> = frame.people.iter().map(|p| (p.position.x, p.position.y)).collect();
        assert_eq!(seen, PLACES);
    }
}

#[test]
fn the_camera_sees_only_the_person_in_view_late_and_roughly() {
    let frames = watch("camera", Sensor::ZED, 0.05, &PLACES);
    frames[1..].iter().for_each(|(now, frame)| assert_near(now - frame.stamp, 0.1, 1e-9));
    assert!(frames.iter().all(|(_, frame)| frame.people.len() <= 1));

    let seen: Vec<_> = frames.iter().flat_map(|(_, frame)| &frame.people).collect();
    assert_near(seen.len() as f64 / frames.len() as f64, 0.9, 0.03);
    let x: Spread = seen.iter().map(|person| person.position.x).collect();
    assert_near(x.mean(), 4.0, 0.01);
    assert_near(x.deviation(), 0.02 + 0.01 * 20_f64.sqrt(), 0.006);
    let ids: BTreeSet<_> = seen.iter().map(|person| person.id).collect();
    assert!((3..25).contains(&ids.len()), "{} ids", ids.len());
}

#[test]
fn the_frame_rate_holds_when_it_does_not_divide_the_step() {
    let mut sensor = Sensor::ZED;
    sensor.rate = 15.0;
    assert_near(watch("rate", sensor, 0.02, &[]).len() as f64, 1500.0, 2.0);
}
