//! Odometry that starts again or freezes, and a base that is held in place.

use brne_navigator::{Pose, StopReason, Target};

use crate::laser::{Laser, Scanned, wall};
use crate::rig::*;

/// A robot that is 4 m along a walk of 6 m.
fn most_of_the_way() -> Rig {
    let mut rig = Rig::new(params(&[])).to(6.0, 0.0);
    while rig.pose.x < 4.0 {
        rig.tick();
    }
    rig
}

fn resend(rig: &mut Rig, x: f64) {
    rig.robot.navigator.set_target(Target::goal(at(x, 0.0), None).unwrap());
}

#[test]
fn a_goal_is_carried_across_a_restart_of_odometry_even_while_it_is_resent() {
    for is_resent in [false, true] {
        let mut rig = most_of_the_way();
        resend(&mut rig, 6.0);
        rig.odometry_frame = rig.pose.inverse();
        assert_eq!(reason(&rig.tick()), StopReason::OdometryJump);
        for _ in 0..100 {
            if is_resent {
                resend(&mut rig, 6.0);
            }
            rig.tick();
        }
        assert!(rig.distance_to(6.0, 0.0) < 0.3, "{:?}", rig.pose);
    }
}

#[test]
fn a_map_is_carried_across_a_restart_with_the_goal() {
    let mut rig = Rig::new(params(&[])).within(wall_with_door(1.2, 1.5)).to(6.0, 0.0);
    rig.run(2.5);
    rig.odometry_frame = rig.pose.inverse();
    rig.arrive_within(25.0);
    assert!(rig.distance_to(6.0, 0.0) < 0.3);
    assert!(rig.poses().all(|pose| !(2.0..2.2).contains(&pose.x) || (pose.y - 1.5).abs() < 0.3));
}

#[test]
fn a_restart_after_a_gap_voids_the_goal_until_it_is_sent_again() {
    let mut rig = most_of_the_way();
    rig.sends_odometry = false;
    rig.run(4.0);
    (rig.sends_odometry, rig.odometry_frame) = (true, rig.pose.inverse());
    let stopped_at = rig.pose.x;
    assert_eq!(reason(&rig.run(5.0)), StopReason::TargetLost);
    resend(&mut rig, 1.0);
    rig.arrive_within(6.0);
    assert!(rig.distance_to(stopped_at + 1.0, 0.0) < 0.25);
}

#[test]
fn a_goal_in_a_localised_frame_holds_whichever_hears_of_the_restart_first() {
    for ticks_late in [0, 3] {
        let mut rig = most_of_the_way();
        rig.odometry_frame = rig.pose.inverse();
        (0..ticks_late).for_each(|_| drop(rig.tick()));
        rig.robot.navigator.place_target(rig.odometry_frame).unwrap();
        rig.arrive_within(10.0);
        assert!(rig.distance_to(6.0, 0.0) < 0.25);
    }
}

/// Runs while a localiser puts the goal's frame at `frame`, give or take a centimetre.
fn localise(rig: &mut Rig, frame: Pose, ticks: u32) {
    for tick in 0..ticks {
        let noisy = Pose { x: frame.x + 0.01 * f64::from(tick % 2), ..frame };
        rig.robot.navigator.place_target(noisy).unwrap();
        rig.tick();
    }
}

#[test]
fn a_localised_goal_is_carried_across_a_restart_while_its_localiser_is_behind() {
    for ticks_late in [20, 100] {
        let mut rig = most_of_the_way();
        localise(&mut rig, Pose::default(), 2);
        let restarted = rig.pose.inverse();
        rig.odometry_frame = restarted;
        localise(&mut rig, Pose::default(), ticks_late);
        localise(&mut rig, restarted, 60);
        assert!(rig.poses().all(|pose| pose.x < 6.25) && rig.distance_to(6.0, 0.0) < 0.25);
    }
}

#[test]
fn after_a_gap_a_localised_goal_waits_for_its_localiser() {
    let mut rig = most_of_the_way();
    localise(&mut rig, Pose::default(), 2);
    rig.sends_odometry = false;
    rig.run(2.0);
    let restarted = rig.pose.inverse();
    (rig.sends_odometry, rig.odometry_frame) = (true, restarted);
    localise(&mut rig, Pose::default(), 80);
    assert_eq!(reason(&rig.tick()), StopReason::TargetLost);
    localise(&mut rig, restarted, 60);
    assert!(rig.distance_to(6.0, 0.0) < 0.25);
}

#[test]
fn a_localised_goal_holds_if_the_robot_was_moved_during_a_gap() {
    let mut rig = most_of_the_way();
    localise(&mut rig, Pose::default(), 2);
    rig.sends_odometry = false;
    rig.run(2.0);
    (rig.sends_odometry, rig.pose.y) = (true, 2.0);
    localise(&mut rig, Pose::default(), 160);
    assert!(rig.distance_to(6.0, 0.0) < 0.25);
}

#[test]
fn a_localiser_that_does_not_follow_a_jump_is_believed_in_the_end() {
    let mut rig = Rig::new(params(&[])).to(6.0, 0.0);
    localise(&mut rig, Pose::default(), 30);
    rig.pose.y += 1.5;
    localise(&mut rig, Pose::default(), 160);
    assert!(rig.distance_to(6.0, 0.0) < 0.25, "{:?}", rig.pose);
}

#[test]
fn a_restart_is_known_though_it_puts_the_camera_at_zero_and_not_the_body() {
    let mut rig = most_of_the_way().within(map(|_, y| y.abs() > 4.0));
    rig.odometry_frame = Pose::new(-0.3, 0.0, 0.0).compose(&rig.pose.inverse());
    rig.arrive_within(10.0);
    assert!(rig.distance_to(6.0, 0.0) < 0.3);
}

#[test]
fn a_restart_just_after_setting_off_does_not_swing_the_goal_round() {
    let mut rig = Rig::new(params(&[])).to(4.0, 4.0);
    while rig.pose.yaw < 0.4 {
        rig.tick();
    }
    rig.odometry_frame = rig.pose.inverse();
    rig.arrive_within(20.0);
    assert!(rig.distance_to(4.0, 4.0) < 0.6, "{:?}", rig.pose);
}

#[test]
fn someone_who_stands_out_of_view_is_remembered_across_a_jump_of_odometry_or_the_clock() {
    for clock_jump in [0.0, -100.0, 100.0] {
        let mut rig = Rig::new(params(&[])).person(at(2.0, 2.5), at(0.0, 0.0));
        rig.pose.x = 2.0;
        rig.run(2.0);
        rig.people.clear();
        rig.time += clock_jump;
        if clock_jump == 0.0 {
            rig.odometry_frame = Pose::new(1.0, 3.0, 2.0);
        }
        rig.run(2.0);
        let places: Vec<_> =
            rig.robot.navigator.tracks(rig.time).iter().map(|it| it.position).collect();
        let place = rig.odometry_frame.transform(at(2.0, 2.5));
        assert!(places.len() == 1 && (places[0] - place).norm() < 0.05, "{clock_jump}: {places:?}");
    }
}

#[test]
fn tracks_that_were_placed_by_a_frozen_pose_start_afresh_when_it_thaws() {
    let mut rig = most_of_the_way().person(at(12.0, 2.0), at(-0.5, 0.0));
    rig.frozen_pose = Some(rig.pose);
    rig.run(2.0);
    let before = rig.robot.navigator.tracks(rig.time)[0].id;
    rig.frozen_pose = None;
    assert_eq!(reason(&rig.tick()), StopReason::OdometryJump);
    assert!(rig.robot.navigator.tracks(rig.time).iter().all(|track| track.id != before));
    rig.arrive_within(8.0);
    assert!(rig.distance_to(6.0, 0.0) < 0.25);
}

#[test]
fn a_jump_of_a_pose_that_is_used_against_a_map_is_a_correction() {
    let mut rig = most_of_the_way().within(map(|_, y| y.abs() > 4.0));
    rig.pose.y += 1.0;
    rig.arrive_within(10.0);
    assert!(rig.distance_to(6.0, 0.0) < 0.25);
}

#[test]
fn frozen_odometry_stops_the_robot_within_a_second_however_the_goal_moves() {
    let mut rig = most_of_the_way();
    let frozen = *rig.frozen_pose.insert(rig.pose);
    assert_eq!(reason(&rig.run(0.9)), StopReason::NoProgress);
    for second in 0..25 {
        resend(&mut rig, 6.0 + 0.06 * f64::from(second));
        rig.run(1.0);
    }
    assert!(rig.pose.x - frozen.x < 0.7, "{:?}", rig.pose);
    rig.frozen_pose = None;
    rig.arrive_within(10.0);
    assert!(rig.distance_to(7.44, 0.0) < 0.25);
}

#[test]
fn odometry_that_is_dead_from_the_start_takes_the_robot_less_than_a_metre() {
    let mut rig = Rig::new(params(&[])).to(6.0, 0.0);
    rig.frozen_pose = Some(Pose::default());
    assert_eq!(reason(&rig.run(10.0)), StopReason::NoProgress);
    assert!(rig.pose.x < 0.8, "{:?}", rig.pose);
}

#[test]
fn odometry_that_is_renewed_every_fourth_tick_is_not_frozen() {
    let mut rig = Rig::new(params(&[("robot.max_speed", 1.2)])).to(20.0, 0.0);
    for tick in 0..100 {
        if tick % 4 == 0 {
            rig.frozen_pose = Some(rig.pose);
        }
        assert_eq!(rig.tick().status.name(), "moving");
    }
    assert!(rig.pose.x > 10.0);
}

/// Holds the robot in place for `seconds`, with a pose that jitters by `jitter` metres.
fn hold(rig: &mut Rig, seconds: f64, jitter: f64) {
    rig.dead_band = 9.0;
    for tick in 0..(seconds / TICK) as u32 {
        rig.odometry_error =
            at((f64::from(tick) * 2.1).sin(), (f64::from(tick) * 1.3).cos()) * jitter;
        rig.tick();
    }
    rig.dead_band = 0.0;
}

/// Runs while the pose jitters round `place`, wherever the robot goes.
fn hover(rig: &mut Rig, place: Pose, seconds: f64) {
    for tick in 0..(seconds / TICK) as u32 {
        rig.frozen_pose = Some(Pose { y: place.y + 0.01 * (f64::from(tick) * 2.1).sin(), ..place });
        rig.tick();
    }
    rig.frozen_pose = None;
}

#[test]
fn a_pose_that_jitters_on_the_spot_takes_the_robot_about_two_metres() {
    let mut rig = Rig::new(params(&[])).to(9.0, 0.0);
    rig.run(4.0);
    let place = rig.pose;
    hover(&mut rig, place, 9.0);
    assert_eq!(reason(&rig.log.last().unwrap().output), StopReason::NoProgress);
    assert!(rig.pose.x - place.x < 2.1, "{:?}", rig.pose);
}

#[test]
fn a_pose_that_catches_up_after_jittering_on_the_spot_does_not_move_the_goal() {
    for seconds in [1.5, 4.0] {
        let mut rig = Rig::new(params(&[])).to(6.0, 0.0);
        rig.run(4.0);
        let place = rig.pose;
        hover(&mut rig, place, seconds);
        rig.arrive_within(12.0);
        assert!(rig.distance_to(6.0, 0.0) < 0.25, "{seconds}: {:?}", rig.pose);
    }
}

#[test]
fn a_robot_that_trots_on_the_spot_gives_up_and_tries_again_when_asked() {
    let resume = |rig: &mut Rig| rig.robot.navigator.set_hold(false);
    let ways_to_ask: [&dyn Fn(&mut Rig); 2] = [&|rig| resend(rig, 6.0), &resume];
    for (ask, jitter) in ways_to_ask.into_iter().flat_map(|ask| [(ask, 0.0), (ask, 0.04)]) {
        let mut rig = most_of_the_way();
        hold(&mut rig, 8.0, jitter);
        assert_eq!(reason(&rig.run(3.0)), StopReason::NoProgress);
        ask(&mut rig);
        rig.arrive_within(8.0);
    }
}

#[test]
fn a_stream_of_goals_does_not_keep_a_stuck_robot_pushing() {
    let mut rig = most_of_the_way();
    for second in 0..20 {
        resend(&mut rig, 6.0 + 0.1 * f64::from(second));
        hold(&mut rig, 1.0, 0.04);
    }
    assert!(rig.log.iter().rev().take(100).all(|step| step.output.command.v == 0.0));
}

#[test]
fn an_obstacle_beside_the_robot_and_out_of_view_is_carried_across_a_restart() {
    let post = at(2.0, -0.6);
    let mut scene = Scanned::among(wall(post, post + at(0.1, 0.0))).to(6.0, 0.0);
    scene.laser = Laser::new("depth", 1.62);
    while scene.rig.pose.x < 2.0 {
        scene.run(0.1);
    }
    scene.rig.odometry_frame = scene.rig.pose.inverse();
    assert_eq!(reason(&scene.run(0.1)), StopReason::OdometryJump);
    assert_eq!(scene.cells_near(post, 0.2), 0);
    assert!(scene.cells_near(scene.rig.odometry_frame.transform(post), 0.2) > 0);
}
