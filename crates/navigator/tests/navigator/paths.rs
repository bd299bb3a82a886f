//! Following a given path, and speed limits.

use std::f64::consts::TAU;

use brne_navigator::{Point, Pose, SpeedLimit, StopReason};

use crate::rig::*;

fn assert_visits_in_order(rig: &Rig, places: &[Point], within: f64) {
    let mut poses = rig.poses();
    for place in places {
        assert!(poses.any(|pose| (pose.position() - place).norm() < within), "missed {place:?}");
    }
}

#[test]
fn keeps_to_its_branch_of_a_figure_of_eight() {
    let eight = |k: i32| f64::from(k) * TAU / 200.0 - TAU / 8.0;
    let path: Vec<Point> =
        (0..190).map(eight).map(|t| at(3.0 * t.sin(), 1.5 * (2.0 * t).sin())).collect();
    let mut rig = Rig::new(params(&[])).along(&path);
    rig.pose = Pose::new(path[0].x, path[0].y, 0.0);
    rig.odometry_error = at(-0.02, 0.02);
    rig.arrive_within(55.0);
    assert_visits_in_order(&rig, &path, 0.35);
}

#[test]
fn a_loop_is_driven_before_its_end_counts() {
    let square = [at(0.0, 0.0), at(2.0, 0.0), at(2.0, 2.0), at(0.0, 2.0), at(0.0, 0.0)];
    for params in [params(&[]), quick()] {
        let mut rig = Rig::new(params).along(&square);
        rig.arrive_within(25.0);
        assert_visits_in_order(&rig, &square, 0.55);
    }
}

#[test]
fn a_path_that_doubles_back_is_driven_both_ways() {
    let path = [at(0.0, 0.0), at(3.0, 0.0), at(0.0, 0.0)];
    let mut rig = Rig::new(params(&[])).along(&path);
    rig.arrive_within(25.0);
    assert_visits_in_order(&rig, &path, 0.8);
}

#[test]
fn a_resent_or_replanned_path_carries_on_from_where_the_robot_is() {
    let line = |y: f64| (0..=400).map(|k| at(f64::from(k) * 0.05, y)).collect::<Vec<_>>();
    let mut rig = Rig::new(quick()).along(&line(0.0));
    rig.run(10.0);
    for y in [0.0, 0.01, 0.2] {
        rig = rig.along(&line(y));
        rig.run(1.0);
    }
    assert!(rig.commands().skip(20).all(|command| command.v > 1.0));
    rig.arrive_within(6.0);
}

#[test]
fn leaves_the_path_for_a_box_or_a_person_and_returns() {
    let path = [at(0.0, 0.0), at(8.0, 0.0)];
    let boxed = Rig::new(params(&[])).within(map(|x, y| (x - 3.0).abs() < 0.3 && y.abs() < 0.3));
    for rig in [boxed, Rig::new(params(&[])).person(at(3.0, 0.0), at(0.0, 0.0))] {
        let mut rig = rig.along(&path);
        rig.arrive_within(25.0);
        assert!(rig.poses().all(|pose| (pose.position() - at(3.0, 0.0)).norm() > 0.62));
        assert!(rig.poses().filter(|pose| pose.x > 6.5).all(|pose| pose.y.abs() < 0.2));
    }
}

#[test]
fn says_when_a_wall_blocks_the_path() {
    let wall = map(|x, _| (2.0..2.2).contains(&x));
    let mut rig = Rig::new(params(&[])).within(wall).along(&[at(0.0, 0.0), at(5.0, 0.0)]);
    assert_eq!(reason(&rig.run(10.0)), StopReason::Blocked);
    assert!(rig.poses().all(|pose| pose.x < 2.0 - 0.34));
}

#[test]
fn a_speed_limit_holds_in_samples_and_output_until_it_is_lifted() {
    for (limit, speed) in [(SpeedLimit::Absolute(0.2), 0.2), (SpeedLimit::Percent(50.0), 0.25)] {
        let mut rig = Rig::new(params(&[])).to(9.0, 0.0);
        rig.robot.navigator.set_speed_limit(limit).unwrap();
        rig.run(1.0);
        rig.robot.navigator.cancel();
        rig = rig.to(9.0, 1.0);
        rig.sends_people = false;
        reason(&rig.run(1.0));
        rig.sends_people = true;
        rig.robot.navigator.set_params(params(&[("people.spread", 0.3)])).unwrap();
        assert!(rig.run(2.0).command.v > 0.9 * speed);
        assert!(rig.commands().all(|command| command.v <= speed));
        let plan = rig.robot.navigator.plan().unwrap();
        for sample in &plan.strategies(32)[0].samples {
            assert!(
                sample
                    .points
                    .windows(2)
                    .all(|p| (p[1] - p[0]).norm() <= speed * plan.step() + 1e-4)
            );
        }
        rig.robot.navigator.set_speed_limit(SpeedLimit::Absolute(0.0)).unwrap();
        assert!(rig.run(2.0).command.v > 0.45);
    }
}

#[test]
fn a_limit_below_the_least_speed_is_a_named_stop() {
    let mut rig = Rig::new(params(&[])).to(9.0, 0.0);
    rig.robot.navigator.set_speed_limit(SpeedLimit::Absolute(0.1)).unwrap();
    assert_eq!(reason(&rig.tick()), StopReason::LimitBelowMinSpeed(0.1));
}

#[test]
fn a_detour_across_a_bend_carries_on_along_the_path() {
    let path = [at(0.0, 0.0), at(5.0, 0.0), at(5.0, 1.0), at(0.0, 1.0)];
    Rig::new(quick()).person(at(4.5, 0.0), at(0.0, 0.0)).along(&path).arrive_within(25.0);
}

#[test]
fn a_loop_that_is_resent_every_tick_arrives() {
    let square = [at(0.0, 0.0), at(2.0, 0.0), at(2.0, 2.0), at(0.0, 2.0), at(0.0, 0.0)];
    let mut rig = Rig::new(quick()).along(&square);
    while rig.tick().status.name() != "arrived" {
        assert!(rig.time < 20.0);
        rig = rig.along(&square);
    }
}

#[test]
fn a_path_a_million_kilometres_off_is_answered() {
    let far = [at(1e9, 0.0), at(1e9, 1.0)];
    let mut rig = Rig::new(params(&[])).within(map(|_, _| false).sensed()).along(&far);
    assert_eq!(rig.run(0.5).status.name(), "moving");
}

#[test]
fn goes_round_a_pillar_that_the_path_runs_through() {
    for side in [0.8, 2.5] {
        let pillar = map(|x, y| (3.5..3.5 + side).contains(&x) && y.abs() < side / 2.0);
        Rig::new(params(&[]))
            .within(pillar)
            .along(&[at(0.0, 0.0), at(9.0, 0.0)])
            .arrive_within(30.0);
    }
}

#[test]
fn says_so_when_the_path_ends_too_near_a_wall() {
    for seed in 0..6 {
        let rig = Rig::seeded(params(&[]), seed).within(map(|x, _| x > 4.0));
        let mut rig = rig.along(&[at(0.0, 0.0), at(3.9, 0.0)]);
        rig.run(25.0);
        assert!((0..100).all(|_| reason(&rig.tick()) == StopReason::Blocked));
        assert!(rig.pose.x > 2.5);
    }
}

#[test]
fn a_speed_limit_that_comes_at_speed_is_braked_to() {
    let mut rig = Rig::new(params(&[("robot.max_speed", 1.2)])).to(30.0, 0.0);
    rig.run(3.0);
    rig.robot.navigator.set_speed_limit(SpeedLimit::Absolute(0.25)).unwrap();
    assert!(rig.run(1.2).command.v <= 0.25);
    let speeds: Vec<f64> = rig.commands().map(|command| command.v).collect();
    assert!(speeds.windows(2).all(|pair| pair[0] - pair[1] < 0.1001));
}
