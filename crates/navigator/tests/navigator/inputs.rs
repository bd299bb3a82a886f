//! Inputs that die, jump or lie, and every way of stopping.

use brne_navigator::{Fault, Input, InputError, Planner, Pose, Status, StopReason, Target, Twist};

use crate::rig::*;

fn under_way() -> Rig {
    let mut rig = Rig::new(params(&[])).to(20.0, 0.0);
    assert!(rig.run(2.0).command.v > 0.45);
    rig
}

#[test]
fn silence_is_not_an_empty_room() {
    let mut rig = Rig::new(params(&[])).to(20.0, 0.0);
    rig.sends_people = false;
    assert_eq!(reason(&rig.run(1.0)), StopReason::Missing(Input::People));
    rig.sends_people = true;
    assert!(rig.run(1.0).command.v > 0.3);
    rig.sends_people = false;
    assert!(matches!(reason(&rig.run(0.6)), StopReason::Stale(Input::People, _)));
    assert!(rig.run(3.0).publish);
}

#[test]
fn stops_when_odometry_ceases_and_resumes_with_it() {
    let mut rig = under_way();
    rig.sends_odometry = false;
    assert!(matches!(reason(&rig.run(0.6)), StopReason::Stale(Input::Odometry, _)));
    rig.sends_odometry = true;
    assert!(rig.run(1.0).command.v > 0.3);
}

#[test]
fn a_sensor_that_repeats_one_stamp_is_stale() {
    let mut rig = under_way();
    let frozen = frame(rig.time, &[]);
    rig.sends_people = false;
    for _ in 0..7 {
        rig.robot.navigator.observe_people(rig.time, &frozen).unwrap();
        rig.tick();
    }
    assert!(matches!(reason(&rig.tick()), StopReason::Stale(Input::People, _)));
}

#[test]
fn an_odometry_jump_stops_the_robot_and_leaves_no_phantom_velocity() {
    let mut rig = under_way().person(at(8.0, 2.0), at(0.0, 0.0));
    rig.run(1.0);
    rig.pose.y += 2.0;
    rig.people[0].0.y += 2.0;
    assert_eq!(reason(&rig.tick()), StopReason::OdometryJump);
    for _ in 0..20 {
        let tracks = rig.robot.navigator.tracks(rig.time);
        assert!(tracks.len() == 1 && tracks[0].velocity.norm() < 0.01);
        rig.tick();
    }
    assert!(rig.tick().command.v > 0.0);
}

#[test]
fn speeds_up_smoothly_with_no_measured_twist() {
    let rig = under_way();
    let speeds: Vec<f64> =
        rig.commands().map(|command| command.v).skip_while(|&v| v == 0.0).collect();
    assert!(speeds.windows(2).all(|pair| (-0.02..=0.1001).contains(&(pair[1] - pair[0]))));
}

#[test]
fn time_that_goes_back_starts_afresh_and_keeps_the_goal() {
    let mut rig = Rig::new(params(&[])).person(at(3.0, 2.0), at(0.0, 0.0)).to(4.0, 0.0);
    rig.time = 60.0;
    rig.run(2.0);
    assert_eq!(reason(&rig.robot.tick(0.0)), StopReason::Missing(Input::Odometry));
    assert!(rig.robot.navigator.tracks(0.0).is_empty());
    rig.time = 0.0;
    rig.arrive_within(10.0);
}

#[test]
fn every_way_out_commands_zero_at_once() {
    let mut rig = under_way();
    rig.robot.navigator.cancel();
    let output = rig.tick();
    assert_eq!((output.command, output.status, output.publish), (Twist::ZERO, Status::Idle, true));

    let mut rig = under_way();
    rig.robot.navigator.set_fault("tf", Some("no transform".into()));
    assert_eq!(reason(&rig.tick()).to_string(), "no transform");
    rig.robot.navigator.set_fault("tf", None);
    assert!(rig.run(1.0).command.v > 0.3);

    assert_eq!(reason(&under_way().robot.tick(f64::NAN)).code(), "fault");
    assert_eq!(Target::path(&[], None), Err(InputError::EmptyPath));
}

#[test]
fn of_several_faults_the_cause_is_named_before_its_effects() {
    let mut rig = under_way();
    let by_priority = [Fault::Clock, Fault::Base, Fault::Target, Fault::Other("a driver's own")];
    for fault in [2, 0, 3, 1].map(|index| by_priority[index]) {
        rig.robot.navigator.report_fault(fault, Some(format!("{fault:?}")));
    }
    for fault in by_priority {
        assert_eq!(reason(&rig.tick()).to_string(), format!("{fault:?}"));
        rig.robot.navigator.report_fault(fault, None);
    }
    assert!(rig.run(1.0).command.v > 0.3);
}

#[test]
fn the_stop_latches_through_new_goals() {
    let mut rig = under_way();
    rig.robot.navigator.set_hold(true);
    assert_eq!(reason(&rig.tick()), StopReason::Held);
    rig = rig.to(5.0, 1.0);
    assert_eq!(reason(&rig.run(2.0)), StopReason::Held);
    rig.robot.navigator.set_hold(false);
    rig.arrive_within(12.0);
}

#[test]
fn commands_stay_steady_under_a_slow_planner_and_end_when_it_stalls() {
    let (mut rig, mut planner) = (Rig::new(params(&[])).to(20.0, 0.0), Planner::new(0));
    let mut in_progress = None;
    for tick in 0..60 {
        rig.sense();
        // Each plan takes 400 ms, until the planner hangs after four seconds.
        if tick % 4 == 0 && tick <= 40 {
            in_progress.into_iter().for_each(|plan| rig.robot.navigator.accept_plan(plan));
            in_progress =
                rig.robot.navigator.plan_request(rig.time).map(|request| planner.plan(&request));
        }
        let output = rig.robot.navigator.command(rig.time);
        rig.act(output);
    }
    assert!(rig.commands().take(42).skip(20).all(|command| command.v > 0.45));
    assert!(matches!(reason(&rig.log[47].output), StopReason::StalePlan(_)));
}

#[test]
fn a_plan_made_before_a_cancel_is_not_followed_after_it() {
    let mut rig = Rig::new(params(&[])).to(20.0, 0.0);
    rig.sense();
    let request = rig.robot.navigator.plan_request(0.0).unwrap();
    rig.robot.navigator.cancel();
    rig = rig.to(-5.0, 0.0);
    rig.robot.navigator.accept_plan(Planner::new(0).plan(&request));
    assert_eq!(reason(&rig.robot.navigator.command(0.0)), StopReason::NoPlan);
}

#[test]
fn refused_inputs_name_the_cause_and_change_nothing() {
    let mut rig = under_way();
    let (now, navigator) = (rig.time, &mut rig.robot.navigator);
    let errors = [
        navigator.observe_pose(now, now, Pose::new(f64::NAN, 0.0, 0.0)),
        navigator.observe_pose(now, now + 5.0, Pose::default()),
        navigator.observe_people(now, &frame(now, &[(1, at(1e300, 0.0))])),
        navigator.observe_people(now, &frame(now, &vec![(1, at(1.0, 0.0)); 5001])),
    ];
    for (error, words) in
        errors.into_iter().zip(["robot's pose is NaN", "future", "person's position", "5001"])
    {
        assert!(error.unwrap_err().to_string().contains(words));
    }
    assert!(rig.tick().command.v > 0.45);
}

#[test]
fn a_drivers_own_zero_is_followed_by_a_gentle_start() {
    let mut rig = under_way();
    rig.robot.navigator.note_stop();
    assert!(rig.tick().command.v <= 0.2);
}
