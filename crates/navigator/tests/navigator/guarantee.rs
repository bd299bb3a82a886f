//! The guarantee of docs/sensing.md, tried on seeded random scenes against the true world.

use std::collections::HashSet;
use std::f64::consts::TAU;

use brne_navigator::{Point, Pose};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::laser::*;
use crate::rig::*;

/// s for which someone must have been in plain view.
const IN_VIEW: f64 = 1.5;
/// s for which someone must have been in view with a track, and the m and m/s within which it is right.
const TRACKED: f64 = 1.0;
const TRACK_ERROR: f64 = 0.3;
const VELOCITY_ERROR: f64 = 0.7;
/// m between the centres of the robot and a person who touch.
const CONTACT: f64 = 0.6;

#[derive(Debug, Default)]
struct Breaches {
    hit_a_thing: u32,
    entered_unseen_space: u32,
    drove_into_someone_tracked: u32,
    drove_into_someone_in_view: u32,
}

/// Posts, two screens, and walkers who cross the robot's way and ignore it.
fn scene(seed: u64) -> Scanned {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut spot = || at(rng.random_range(1.5..6.0), rng.random_range(-2.0..2.0));
    let mut things: Vec<Disc> = (1..=5).map(|k| (spot(), 0.04 * f64::from(k))).collect();
    for _ in 0..2 {
        let end = spot();
        things.extend(wall(end, end + at(0.0, 1.5)));
    }
    let mut scene =
        Scanned::on(Rig::seeded(with(params(&[]), "people.required", false), seed), things);
    scene.laser = Laser::new("laser", if seed.is_multiple_of(2) { TAU } else { 1.6 });
    scene.rig.pose.yaw = rng.random_range(-3.0..3.0);
    for _ in 0..10 {
        let (meeting, pace) = (rng.random_range(3.0..16.0), rng.random_range(0.7..1.5));
        let velocity = Pose::new(0.0, 0.0, rng.random_range(0.0..TAU)).heading() * pace;
        scene = scene.walker(at(0.4 * meeting, 0.0) - velocity * meeting, velocity);
    }
    scene.to(7.5, 0.0)
}

/// Whether the laser's beams reach `place`, give or take `slack`, past the `others`.
fn is_in_view(scene: &Scanned, place: Point, slack: f64, others: &[Disc]) -> bool {
    let (eye, offset) = (scene.rig.pose.position(), place - scene.rig.pose.position());
    offset.angle(&scene.rig.pose.heading()) <= scene.laser.field_of_view / 2.0
        && distance_along(eye, offset.normalize(), others) + slack >= offset.norm()
}

/// With `is_blind`, every scan says that nothing is anywhere.
fn drive(mut scene: Scanned, is_blind: bool, breaches: &mut Breaches) -> bool {
    let cell = |place: Point| ((place.x * 5.0).round() as i32, (place.y * 5.0).round() as i32);
    let (mut seen, mut hidden_at) = (HashSet::new(), vec![0.0; scene.rig.people.len()]);
    let mut untracked_at = hidden_at.clone();
    let mut touched = vec![false; scene.rig.people.len()];
    for _ in 0..300 {
        let (pose, speed, time, discs) =
            (scene.rig.pose, scene.rig.twist.v, scene.rig.time, scene.discs());
        for (column, row) in (-4..=4).flat_map(|x| (-4..=4).map(move |y| (x, y))) {
            let near = (cell(pose.position()).0 + column, cell(pose.position()).1 + row);
            let place = at(near.0.into(), near.1.into()) / 5.0;
            if !seen.contains(&near) && is_in_view(&scene, place, 0.2, &discs) {
                seen.insert(near);
            }
        }
        let nose = pose.position() + pose.heading() * 0.35;
        breaches.entered_unseen_space += u32::from(speed > 0.0 && !seen.contains(&cell(nose)));
        let tracks = scene.rig.robot.navigator.tracks(time);
        for (who, person) in scene.rig.people.iter().enumerate() {
            if !legs(person, time)
                .iter()
                .any(|&(leg, size)| is_in_view(&scene, leg, size + 0.01, &discs))
            {
                hidden_at[who] = time;
            }
            let is_tracked = tracks.iter().any(|it| {
                (it.position - person.0).norm() < TRACK_ERROR
                    && (it.velocity - person.1).norm() < VELOCITY_ERROR
            });
            if !is_tracked || hidden_at[who] == time {
                untracked_at[who] = time;
            }
            let offset = person.0 - pose.position();
            let is_closing = speed * pose.heading().dot(&offset.normalize()) > 0.1;
            let begins =
                !std::mem::replace(&mut touched[who], offset.norm() < CONTACT) && touched[who];
            breaches.drove_into_someone_tracked +=
                u32::from(begins && is_closing && time - untracked_at[who] > TRACKED);
            breaches.drove_into_someone_in_view +=
                u32::from(begins && is_closing && time - hidden_at[who] > IN_VIEW);
        }
        let output = scene.tick_with(|scan| {
            scan.ranges.iter_mut().filter(|_| is_blind).for_each(|it| *it = 99.0)
        });
        if output.status.name() == "arrived" {
            break;
        }
    }
    breaches.hit_a_thing += u32::from(scene.least_gap() < 0.0);
    scene.rig.distance_to(7.5, 0.0) < 0.3
}

/// The breaches in some scenes, and the number of arrivals. `BRNE_FUZZ_ROUNDS` sets how many scenes.
fn try_scenes(is_blind: bool) -> (u32, Breaches, u32) {
    let scenes = std::env::var("BRNE_FUZZ_ROUNDS").map_or(16, |rounds| rounds.parse().unwrap());
    let mut breaches = Breaches::default();
    let arrivals = (0..scenes)
        .map(|seed: u32| u32::from(drive(scene(seed.into()), is_blind, &mut breaches)))
        .sum();
    println!("{arrivals} of {scenes} arrived; {breaches:?}");
    (scenes, breaches, arrivals)
}

#[test]
fn it_moves_only_into_seen_space_and_stops_for_every_obstacle_and_everyone_tracked() {
    let (scenes, breaches, arrivals) = try_scenes(false);
    assert_eq!(breaches.hit_a_thing, 0);
    assert_eq!(breaches.entered_unseen_space, 0);
    assert_eq!(breaches.drove_into_someone_tracked, 0);
    // Among clutter, a scan alone can be slow to show that someone is walking.
    assert!(4 * breaches.drove_into_someone_in_view <= scenes);
    // Standing still would be no way to keep the guarantee.
    assert!(4 * arrivals >= 3 * scenes);
}

#[test]
fn a_robot_that_is_told_that_all_is_clear_breaks_it() {
    let (scenes, breaches, _) = try_scenes(true);
    assert!(breaches.hit_a_thing > 0 && breaches.entered_unseen_space > 0);
    assert!(2 * breaches.drove_into_someone_in_view > scenes);
}
