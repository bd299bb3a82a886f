//! Getting to a goal, and staying there, on a base that is less than perfect.

use std::f64::consts::PI;

use brne_navigator::{Activity, Status, StopReason, Target, Twist, wrap_angle};
use rand::{Rng, SeedableRng};

use crate::rig::*;

#[test]
fn stops_inside_the_tolerance_on_a_base_that_lags() {
    for min_speed in [0.0, 0.2] {
        let changes =
            [("robot.max_speed", 0.6), ("goal.tolerance", 0.1), ("robot.min_speed", min_speed)];
        let mut rig = Rig::new(params(&changes)).to(2.0, 0.0);
        rig.in_flight.clear();
        rig.lag = 0.3;
        rig.arrive_within(8.0);
        assert_eq!(rig.run(2.0).status, Status::Arrived);
        assert!(rig.distance_to(2.0, 0.0) < 0.1, "{:?}", rig.pose);
        assert!(rig.poses().all(|pose| pose.yaw.abs() < 0.5), "it circled");
    }
}

#[test]
fn final_half_turn_keeps_its_direction_through_position_noise() {
    for seed in 0..4 {
        let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
        let mut rig = Rig::seeded(params(&[]), seed);
        rig.robot.navigator.set_target(Target::goal(at(1.5, 0.0), Some(PI)).unwrap());
        while rig.tick().status != Status::Arrived {
            rig.odometry_error = at(rng.random_range(-0.03..0.03), rng.random_range(-0.03..0.03));
            assert!(rig.time < 15.0);
        }
        rig.run(1.0);
        let turning = |step: &&Step| step.output.status == Status::Moving(Activity::FinalTurn);
        let turn: Vec<_> = rig.log.iter().skip_while(|step| !turning(step)).collect();
        assert_eq!(sign_changes(turn.iter().skip(3).map(|step| step.output.command.w), 0.01), 0);
        assert!(turn.iter().all(|step| turning(step) || step.output.status == Status::Arrived));
        assert!(rig.distance_to(1.5, 0.0) < 0.17);
        assert!(wrap_angle(rig.pose.yaw - PI).abs() < 0.2);
    }
}

#[test]
fn does_not_weave_with_command_delay_and_yaw_bias() {
    for stated_delay in [0.0, 0.2] {
        let mut rig = Rig::new(params(&[("robot.command_delay", stated_delay)])).to(10.0, 0.0);
        rig.in_flight = [(Twist::ZERO, 0.0); 2].into();
        (rig.yaw_bias, rig.pose.yaw) = (0.04, 0.3);
        rig.arrive_within(25.0);
        assert!(sign_changes(rig.commands().map(|command| command.w), 0.02) <= 2);
        let cruise = || rig.poses().filter(|pose| (2.0..9.0).contains(&pose.x));
        assert!(cruise().all(|pose| pose.yaw.abs() < 0.15 && pose.y.abs() < 0.4));
    }
}

#[test]
fn drives_flat_out_and_straight_with_nobody_about() {
    let mut rig = Rig::new(quick()).to(10.0, 0.0);
    rig.arrive_within(10.5);
    let cruise = || rig.log.iter().filter(|step| (2.0..8.0).contains(&step.pose.x));
    assert!(
        cruise().all(|step| step.output.command.v > 1.17 && step.output.command.w.abs() < 0.03)
    );
}

#[test]
fn reaches_near_goals_on_every_side_without_orbiting() {
    for (params, distance) in
        [(params(&[]), 0.4), (params(&[]), 1.0), (quick(), 0.4), (quick(), 1.0)]
    {
        for eighth in 0..8 {
            let (sin, cos) = (f64::from(eighth) * PI / 4.0).sin_cos();
            let mut rig = Rig::new(params.clone()).to(distance * cos, distance * sin);
            rig.arrive_within(8.0);
            assert!(rig.commands().map(|command| command.w.abs() * TICK).sum::<f64>() < 1.5 * PI);
        }
    }
}

#[test]
fn never_commands_a_speed_that_the_base_would_ignore() {
    let mut rig =
        Rig::new(params(&[("robot.min_speed", 0.15), ("goal.tolerance", 0.1)])).to(0.3, 0.0);
    rig.dead_band = 0.15;
    rig.arrive_within(4.0);
    rig = rig.to(4.0, 0.0).person(at(1.5, -2.0), at(0.0, 0.8));
    rig.arrive_within(20.0);
    assert!(rig.commands().all(|command| command.v == 0.0 || (0.15..=0.5).contains(&command.v)));
}

#[test]
fn reports_a_base_that_does_not_move_until_it_does() {
    let mut rig = Rig::new(params(&[])).to(5.0, 0.0);
    rig.dead_band = 1.0;
    assert_eq!(rig.run(2.5).status.name(), "moving");
    assert_eq!(reason(&rig.run(5.0)), StopReason::NoProgress);
    assert_eq!(reason(&rig.run(5.0)), StopReason::NoProgress);
    (rig.dead_band, rig.pose.x) = (0.0, 0.1);
    rig.arrive_within(14.0);
}

#[test]
fn falls_silent_after_a_few_zeros_and_wakes_for_a_goal() {
    let mut rig = Rig::new(params(&[])).to(1.0, 0.0);
    rig.arrive_within(6.0);
    rig.run(2.0);
    let arrived = || {
        rig.log.iter().map(|step| &step.output).filter(|output| output.status == Status::Arrived)
    };
    assert!(arrived().all(|output| output.command == Twist::ZERO));
    assert!((2..=10).contains(&arrived().take_while(|output| output.publish).count()));
    assert!(!rig.tick().publish);
    assert!(rig.to(3.0, 0.0).tick().publish);
}

#[test]
fn a_goal_that_is_resent_every_tick_is_reached_and_stays_reached() {
    let mut rig = Rig::new(params(&[]));
    for _ in 0..100 {
        rig.robot.navigator.set_target(Target::goal(at(2.0, 0.0), Some(1.0)).unwrap());
        rig.tick();
    }
    assert!(rig.log[85..].iter().all(|step| step.output.status == Status::Arrived));
    assert!((rig.pose.yaw - 1.0).abs() < 0.2);
}

#[test]
fn a_goal_follows_the_frame_that_it_was_given_in() {
    let mut rig = Rig::new(params(&[])).to(3.0, 0.0);
    rig.run(1.0);
    rig.robot.navigator.place_target(brne_navigator::Pose::new(0.0, 1.0, 0.0)).unwrap();
    rig.arrive_within(10.0);
    assert!(rig.distance_to(3.0, 1.0) < 0.25);
}

#[test]
fn another_stop_does_not_clear_frozen_odometry() {
    let mut rig = Rig::new(params(&[])).to(5.0, 0.0);
    rig.dead_band = 1.0;
    rig.run(8.0);
    rig.sends_people = false;
    rig.run(1.0);
    rig.sends_people = true;
    assert_eq!(reason(&rig.run(1.0)), StopReason::NoProgress);
}

#[test]
fn a_robot_displaced_in_its_final_turn_has_not_arrived() {
    let mut rig = Rig::new(params(&[]));
    rig.robot.navigator.set_target(Target::goal(at(0.0, 0.0), Some(3.0)).unwrap());
    rig.run(1.0);
    for _ in 0..10 {
        rig.pose.x += 0.2;
        rig.tick();
    }
    rig.arrive_within(20.0);
    assert!(rig.distance_to(0.0, 0.0) < 0.25);
}
