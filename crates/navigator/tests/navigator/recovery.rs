//! What the robot does when things hold it up.

use brne_navigator::{Activity, Status, StopReason};

use crate::laser::{Laser, Scanned, aisle, room_with_doors, wall};
use crate::rig::*;

fn times_begun(rig: &Rig, activity: Activity) -> usize {
    let is_on = |step: &Step| step.output.status == Status::Moving(activity);
    rig.log.windows(2).filter(|pair| !is_on(&pair[0]) && is_on(&pair[1])).count()
}

/// A passage 0.5 m wide with a right angle in it, which the robot's centre can take and its body cannot.
fn before_a_tight_bend(other_door: &[(f64, f64)], seed: u64) -> Scanned {
    let mut things = room_with_doors(&[&[(0.52, 0.0)], other_door].concat());
    let outer = [at(2.0, 0.31), at(3.1, 0.31), at(3.1, -1.2)];
    let inner = [at(2.0, -0.31), at(2.48, -0.31), at(2.48, -1.2)];
    things.extend(outer.windows(2).chain(inner.windows(2)).flat_map(|it| wall(it[0], it[1])));
    Scanned::seeded(long(&[REVERSES]), seed, things).to(3.0, -2.0)
}

#[test]
fn backs_out_of_a_bend_that_wedges_it_and_takes_another_way() {
    let mut scene = before_a_tight_bend(&[(0.56, 2.4)], 0);
    scene.arrive_within(70.0);
    assert!(times_begun(&scene.rig, Activity::BackingOff) > 0);
    assert!(scene.rig.poses().any(|pose| pose.y > 1.8) && scene.least_gap() > 0.0);
}

#[test]
fn gives_up_at_a_bend_that_is_the_only_way_and_tries_again_when_told() {
    // Where the last try leaves it, the robot may instead find that the way is blocked.
    let ends_wedged = |seed| {
        let mut scene = before_a_tight_bend(&[], seed);
        let status = scene.run(70.0).status;
        assert!(times_begun(&scene.rig, Activity::BackingOff) >= 1 && scene.least_gap() > 0.0);
        (status == Status::Stopped(StopReason::Wedged)).then_some(scene)
    };
    let mut scene = (0..4).find_map(ends_wedged).expect("it never gave up");
    assert!(times_begun(&scene.rig, Activity::BackingOff) >= 2);
    scene.things = room_with_doors(&[(0.9, 0.0)]);
    scene.rig.robot.navigator.set_hold(false);
    scene.arrive_within(30.0);
}

#[test]
fn looks_round_once_when_boxed_in_and_finds_the_side_that_has_opened() {
    let corners = [at(1.2, -1.2), at(1.2, 1.2), at(-1.2, 1.2), at(-1.2, -1.2), at(1.2, -1.2)];
    let sides: Vec<_> = corners.windows(2).map(|ends| wall(ends[0], ends[1])).collect();
    let boxed_in = || {
        let mut scene = Scanned::seeded(long(&[]), 0, sides.concat()).to(4.0, 0.0);
        scene.laser = Laser::new("depth", 1.62);
        while scene.run(0.1).status != Status::Moving(Activity::LookingAgain) {
            assert!(scene.rig.time < 40.0);
        }
        scene
    };
    let mut stays_shut = boxed_in();
    stays_shut.run(20.0);
    let rest = stays_shut.rig.pose;
    assert_eq!(stays_shut.run(30.0).status.name(), "stopped");
    assert_eq!(stays_shut.rig.pose, rest);

    let mut opens = boxed_in();
    opens.things = [&sides[..2], &sides[3..]].concat().concat();
    opens.arrive_within(50.0);
}

#[test]
fn backs_out_of_an_aisle_that_is_shut_and_says_that_there_is_no_way() {
    let mut scene = Scanned::seeded(long(&[REVERSES]), 0, aisle()).to(0.3, 0.0);
    scene.rig.pose.x = -3.0;
    scene.run(4.5);
    scene.things.extend(wall(at(-0.2, -0.35), at(-0.2, 0.35)));
    assert_eq!(scene.run(40.0).status.name(), "stopped");
    assert!(times_begun(&scene.rig, Activity::BackingOff) > 0 && scene.least_gap() > 0.0);
}
