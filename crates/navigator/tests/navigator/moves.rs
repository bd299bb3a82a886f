//! Reversing and sidestepping.

use brne_navigator::{Params, Point, Status, StopReason};

use crate::laser::{Laser, Scanned, aisle};
use crate::rig::*;

fn nose_first_in_an_aisle(params: Params, seed: u64) -> Scanned {
    Scanned::seeded(params, seed, aisle()).to(-3.0, 1.0)
}

#[test]
fn reverses_out_of_an_aisle_without_stopping_to_doubt() {
    let mut stopped = 0;
    for (seed, moves) in (0..16).zip([&[REVERSES][..], &[REVERSES, SIDESTEPS]].iter().cycle()) {
        let mut scene = nose_first_in_an_aisle(long(moves), seed);
        scene.arrive_within(18.0);
        assert!(scene.least_gap() > 0.02, "seed {seed}: {}", scene.least_gap());
        assert!(scene.rig.commands().all(|command| command.v >= -0.3));
        let is_stop = |step: &&Step| matches!(step.output.status, Status::Stopped(_));
        stopped += scene.rig.log.iter().filter(is_stop).count();
    }
    // Now and then it turns too soon at the mouth, and pauses for a plan or two.
    assert!(stopped <= 6, "stopped for {stopped} ticks");
}

#[test]
fn a_robot_that_may_not_reverse_says_why_it_stays_in_the_aisle() {
    let mut scene = nose_first_in_an_aisle(long(&[]), 0);
    assert_eq!(reason(&scene.run(10.0)), StopReason::NoWayBack);
    assert!(
        scene.rig.log.iter().all(|it| it.output.command.v >= 0.0 && it.output.side_speed == 0.0)
    );
    assert!(scene.least_gap() > 0.0);
}

#[test]
fn a_robot_that_sees_only_ahead_backs_out_only_by_the_way_that_it_came() {
    let looking_ahead = |from: f64| {
        let mut scene = Scanned::seeded(long(&[REVERSES]), 0, aisle()).to(0.0, 0.0);
        (scene.laser, scene.rig.pose.x) = (Laser::new("depth", 1.62), from);
        scene.arrive_within(15.0);
        scene.run(4.0);
        scene.to(-3.0, 1.0)
    };
    let mut drove_in = looking_ahead(-3.0);
    drove_in.arrive_within(30.0);
    let mut in_the_aisle = drove_in.rig.log.iter().filter(|step| step.pose.x > -1.5);
    assert!(in_the_aisle.all(|step| step.output.command.v >= -0.201));
    assert!(drove_in.least_gap() > 0.0);

    let mut was_put_there = looking_ahead(0.0);
    was_put_there.run(30.0);
    assert!(was_put_there.rig.poses().all(|pose| pose.x > -0.1));
}

/// The least gap to someone who runs at a standing robot from `bearing`, and the side speeds used.
fn dodge(params: Params, bearing: f64) -> (f64, Vec<f64>) {
    let from = at(bearing.cos(), bearing.sin());
    let mut rig = Rig::new(params).person(from * 3.2, from * -1.5);
    rig.run(0.4);
    rig = rig.to(6.0, 0.0);
    let gap_after_a_tick = |_| {
        rig.tick();
        rig.gap(rig.pose, rig.people[0].0) - 0.25
    };
    let gap = (0..40).map(gap_after_a_tick).fold(f64::INFINITY, f64::min);
    (gap, rig.log.iter().map(|step| step.output.side_speed).collect())
}

#[test]
fn steps_aside_for_a_runner_whom_turning_would_not_escape() {
    let all_round = ("sensor.field_of_view", 6.3);
    let (forwards, none) = dodge(long(&[all_round]), 0.0);
    let (aside, side_speeds) = dodge(long(&[all_round, REVERSES, SIDESTEPS]), 0.0);
    assert!(aside > 0.02 && aside > forwards + 0.1, "{aside} against {forwards}");
    assert!(none.iter().all(|&speed| speed == 0.0));
    assert!(side_speeds.iter().all(|speed| speed.abs() <= 0.4));
}

#[test]
fn a_robot_that_sees_only_ahead_moves_only_towards_where_it_has_looked() {
    let mut rig = Rig::new(long(&[REVERSES, SIDESTEPS])).person(at(3.0, 0.0), at(-1.5, 0.0));
    rig.run(0.4);
    rig = rig.to(6.0, 0.0);
    rig.run(1.0);
    // The camera sees 0.81 rad to each side, and the robot has looked nowhere else.
    let bearing = |step: &Step| step.output.side_speed.atan2(step.output.command.v).abs();
    assert!(rig.log.iter().all(|step| bearing(step) < 1.0));

    let mut rig = Rig::new(long(&[REVERSES, SIDESTEPS])).to(-1.0, 0.0);
    rig.arrive_within(10.0);
    assert!(rig.commands().all(|command| command.v >= 0.0));
}

#[test]
fn the_speed_and_acceleration_limits_hold_in_every_direction() {
    let all_round = [("sensor.field_of_view", 6.3), ("robot.min_speed", 0.0), REVERSES, SIDESTEPS];
    let mut rig = Rig::new(long(&all_round)).to(6.0, 0.0);
    for k in 0..8 {
        let from = at((2.4 * f64::from(k)).cos(), (2.4 * f64::from(k)).sin());
        rig = rig.person(from * (3.0 + f64::from(k)) + at(0.2 * f64::from(k), 0.0), -from * 1.2);
    }
    rig.run(10.0);
    let linear = |step: &Step| at(step.output.command.v, step.output.side_speed);
    let velocities: Vec<Point> = rig.log.iter().map(linear).collect();
    assert!(velocities.iter().any(|it| it.y.abs() > 0.2));
    assert!(velocities.iter().all(|it| it.norm() < 0.501 && it.x > -0.301 && it.y.abs() < 0.401));
    assert!(velocities.windows(2).all(|pair| (pair[1] - pair[0]).norm() < 1.001 * TICK));
}
