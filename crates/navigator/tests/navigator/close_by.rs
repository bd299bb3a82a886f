//! People who stand in the way, and people who come too close for the camera.

use brne_navigator::{Activity, Status, StopReason, Twist};

use crate::rig::*;

const CONTACT: f64 = 0.6;

/// A Go1 with a noisy camera, and someone who stands at x = 2.1.
fn behind_a_stander(seed: u64) -> Rig {
    let mut rig = Rig::seeded(params(&[]), seed).person(at(2.1, 0.0), at(0.0, 0.0));
    (rig.noise, rig.pose.x) = (0.04, -1.0);
    rig
}

/// Waits half a minute without creeping, and arrives once the person has walked off.
#[track_caller]
fn assert_waits(mut rig: Rig) {
    rig.run(10.0);
    let waiting_at = rig.pose.position();
    assert_eq!(rig.run(30.0).status, Status::Moving(Activity::Waiting));
    assert!((rig.pose.position() - waiting_at).norm() < 0.1, "crept to {:?}", rig.pose);
    assert!(rig.closest > CONTACT + 0.4, "{}", rig.closest);
    rig.people[0].1 = at(1.0, 0.0);
    rig.arrive_within(20.0);
}

#[test]
fn waits_well_clear_of_someone_on_the_goal() {
    (0..3).for_each(|seed| assert_waits(behind_a_stander(seed).to(2.1, 0.0)));
    assert_waits(behind_a_stander(0).along(&[at(-1.0, 0.0), at(2.3, 0.0)]));
}

#[test]
fn waits_well_clear_of_someone_in_the_only_door() {
    let in_door = |seed| behind_a_stander(seed).within(wall_with_door(1.0, 0.0));
    (0..3).for_each(|seed| assert_waits(in_door(seed).to(6.0, 0.0)));
    assert_waits(in_door(0).along(&[at(-1.0, 0.0), at(6.0, 0.0)]));
}

#[test]
fn waits_where_a_low_camera_still_sees_them() {
    let mut rig = behind_a_stander(0).to(2.1, 0.0);
    rig.blind_within = 1.0;
    assert_waits(rig);
}

#[test]
fn noise_does_not_make_a_standing_person_walk() {
    let mut rig = behind_a_stander(0);
    rig.run(2.0);
    let is_walking = |rig: &mut Rig| {
        rig.tick();
        rig.robot.navigator.tracks(rig.time)[0].velocity.norm() > 0.01
    };
    assert!((0..300).filter(|_| is_walking(&mut rig)).count() < 15);
    rig.people[0].1 = at(0.0, 1.0);
    rig.run(0.3);
    assert!(is_walking(&mut rig));
}

/// In a corridor, someone walks up to a robot whose camera finds nobody within a metre, and stops.
fn after_someone_walked_up() -> Rig {
    let mut rig = Rig::new(params(&[])).within(map(|_, y| y.abs() > 0.6));
    rig = rig.person(at(3.0, 0.0), at(-1.0, 0.0));
    rig.blind_within = 1.0;
    rig.run(2.2);
    rig.people[0].1 = at(0.0, 0.0);
    rig.to(6.0, 0.0)
}

#[test]
fn someone_who_vanishes_close_by_is_still_there_a_minute_later() {
    let mut rig = after_someone_walked_up();
    assert_eq!(rig.run(3.0).status, Status::Moving(Activity::WaitingForUnseenPerson(1)));
    rig.run(60.0);
    assert!(rig.closest > CONTACT + 0.1, "{}", rig.closest);
}

#[test]
fn the_operator_can_say_that_someone_who_vanished_has_gone() {
    let mut rig = after_someone_walked_up();
    rig.run(2.0);
    rig.people.clear();
    assert_eq!(rig.run(2.0).command.v, 0.0);
    rig.robot.navigator.set_hold(false);
    rig.arrive_within(15.0);
}

#[test]
fn a_long_robot_stands_still_beside_someone_who_vanished_at_its_nose() {
    for (seed, aside) in (0..).zip([0.0, 0.15, -0.15]) {
        let mut rig = Rig::seeded(long(&[]), seed).person(at(0.62, aside), at(0.0, 0.0));
        rig.run(2.0);
        rig.blind_within = 1.0;
        rig = rig.to(6.0, 0.0);
        rig.run(12.0);
        rig.log.clear();
        rig.run(30.0);
        let waiting = Status::Moving(Activity::WaitingForUnseenPerson(1));
        assert!(rig.log.iter().all(|step| step.output.status == waiting), "{aside}");
        assert!(rig.commands().all(|command| command == Twist::ZERO), "{aside}");
    }
}

#[test]
fn after_backing_off_it_faces_the_place_of_someone_who_vanished_and_sees_that_they_have_gone() {
    for seed in 0..4 {
        let mut rig = Rig::seeded(long(&[]), seed).within(map(|_, y| y.abs() > 0.55));
        rig = rig.person(at(0.9, 0.0), at(0.0, 0.0));
        rig.run(2.0);
        rig.people.clear();
        rig = rig.to(4.0, 0.0);
        rig.arrive_within(45.0);
    }
}

#[test]
fn a_ghost_close_by_holds_the_robot_only_for_a_moment() {
    let mut rig = Rig::new(params(&[])).within(map(|_, y| y.abs() > 0.6)).to(4.0, 0.0);
    rig = rig.person(at(1.1, 0.0), at(0.0, 0.0));
    rig.run(0.4);
    rig.people.clear();
    rig.arrive_within(12.0);
}

#[test]
fn a_stranger_without_a_position_stops_the_robot_and_one_bad_frame_does_not() {
    let mut rig = Rig::new(params(&[])).to(20.0, 0.0);
    rig.run(2.0);
    let run_with_a_stranger = |rig: &mut Rig, frames: usize| {
        rig.sends_people = false;
        for _ in 0..frames {
            let mut frame = frame(rig.time, &[]);
            frame.unplaced.push(9);
            rig.robot.navigator.observe_people(rig.time, &frame).unwrap();
            rig.tick();
        }
        rig.sends_people = true;
        rig.log[rig.log.len() - 1].output.clone()
    };
    assert!(run_with_a_stranger(&mut rig, 1).command.v > 0.45);
    rig.run(1.0);
    assert!(matches!(reason(&run_with_a_stranger(&mut rig, 2)), StopReason::Unplaced(_)));
    assert!(matches!(reason(&run_with_a_stranger(&mut rig, 43)), StopReason::Unplaced(_)));
    assert!(rig.run(1.5).command.v > 0.3);
}
