//! A robot that is longer than it is wide.

use std::f64::consts::{FRAC_PI_2, PI};

use brne_navigator::{Params, Pose, StopReason, Target};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::laser::{Scanned, aisle, room_with_doors, wall};
use crate::rig::*;

fn before_a_narrow_door(params: Params, seed: u64, start: Pose) -> Scanned {
    let mut scene = Scanned::seeded(params, seed, room_with_doors(&[(0.6, 0.0)])).to(4.0, 0.5);
    scene.rig.pose = start;
    scene
}

#[test]
fn passes_a_door_narrower_than_its_length_from_any_angle() {
    let starts = [(0.0, 1.5, 0.0), (1.0, -1.5, FRAC_PI_2), (1.3, 1.0, -0.5), (0.0, -1.0, PI)];
    for (seed, (x, y, yaw)) in (0..).zip(starts) {
        let mut scene = before_a_narrow_door(long(&[]), seed, Pose::new(x, y, yaw));
        scene.arrive_within(18.0);
        assert!(scene.least_gap() > 0.01, "from {x}, {y}: {}", scene.least_gap());
        let swings = sign_changes(scene.rig.commands().map(|command| command.w), 0.4);
        assert!(swings <= 4, "from {x}, {y}: {swings} swings");
    }
}

#[test]
fn a_disc_of_the_same_reach_finds_no_way_through_that_door() {
    let mut scene = before_a_narrow_door(params(&[]), 0, Pose::new(0.0, 1.5, 0.0));
    scene.run(30.0);
    assert!(scene.rig.poses().all(|pose| pose.x < 2.0));
}

#[test]
fn does_not_swing_its_tail_into_a_wall_beside_it() {
    let beside = wall(at(-3.0, -0.27), at(3.0, -0.27));
    let mut scene = Scanned::seeded(long(&[]), 0, beside).to(-1.5, 1.0);
    scene.arrive_within(20.0);
    assert!(scene.least_gap() > 0.01, "{}", scene.least_gap());
}

#[test]
fn says_so_when_there_is_no_room_to_turn_to_the_goals_heading() {
    let mut scene = Scanned::seeded(long(&[]), 0, aisle());
    scene.rig.pose.x = -3.0;
    scene.rig.robot.navigator.set_target(Target::goal(at(0.0, 0.0), Some(FRAC_PI_2)).unwrap());
    assert_eq!(reason(&scene.run(15.0)), StopReason::NoRoomToTurn);
    assert!(scene.rig.distance_to(0.0, 0.0) < 0.25 && scene.least_gap() > 0.01);
}

#[test]
fn does_not_swing_into_someone_beside_it_to_reach_the_goals_heading() {
    let person = at(0.0, 0.5);
    let mut rig = Rig::new(long(&[("sensor.field_of_view", 6.3)])).person(person, at(0.0, 0.0));
    rig.run(1.0);
    rig.robot.navigator.set_target(Target::goal(at(0.0, 0.0), Some(PI - 0.1)).unwrap());
    rig.run(8.0);
    assert!(rig.poses().all(|pose| rig.gap(pose, person) > 0.25));
    rig.people[0].1 = at(0.0, 1.0);
    rig.arrive_within(8.0);
}

#[test]
fn no_shape_or_gait_touches_random_posts() {
    let shapes = [
        "[[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]",
        // The axle is near the back, the body is wider than long, and the front has a notch.
        "[[0.55, 0.2], [-0.1, 0.2], [-0.1, -0.2], [0.55, -0.2]]",
        "[[0.15, 0.35], [-0.15, 0.35], [-0.15, -0.35], [0.15, -0.35]]",
        "[[0.4, 0.25], [-0.3, 0.25], [-0.3, -0.25], [0.4, -0.25], [0.1, 0.0]]",
    ];
    let (mut rng, mut arrivals) = (Pcg64Mcg::seed_from_u64(0), 0);
    for (seed, shape) in (0..12).zip(shapes.iter().cycle()) {
        let moves = [REVERSES, SIDESTEPS];
        let params = with(params(&moves[..seed as usize % 3]), "robot.footprint", *shape);
        let post = |_| (at(rng.random_range(1.0..4.0), rng.random_range(-2.5..2.5)), 0.08);
        let mut scene = Scanned::seeded(params, seed, (0..14).map(post).collect()).to(5.0, 0.0);
        scene.rig.pose.yaw = rng.random_range(-PI..PI);
        arrivals += u32::from(scene.run(25.0).status.name() == "arrived");
        assert!(scene.least_gap() > 0.0, "seed {seed}: {}", scene.least_gap());
    }
    assert!(arrivals >= 11, "{arrivals}");
}
