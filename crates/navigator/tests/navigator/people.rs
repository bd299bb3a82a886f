//! Negotiating with people.

use brne_navigator::{Activity, Params, Status};

use crate::rig::*;

fn contact(params: &Params) -> f64 {
    params.robot().radius + params.people().radius
}

#[test]
fn picks_one_side_of_a_person_dead_ahead_and_keeps_it() {
    for (seed, params) in (0..8).zip([params(&[]), quick()].into_iter().cycle()) {
        let params = with(params, "planner.passing_side", "none");
        let mut rig =
            Rig::seeded(params.clone(), seed).person(at(1.5, 0.0), at(0.0, 0.0)).to(5.0, 0.0);
        rig.arrive_within(18.0);
        assert!(rig.closest > contact(&params) + 0.05);
        let approach = rig.poses().filter(|pose| pose.x < 1.2);
        assert_eq!(sign_changes(approach.map(|pose| pose.yaw), 0.05), 0);
    }
}

#[test]
fn keeps_to_the_preferred_side() {
    for (side, sign) in [("right", -1.0), ("left", 1.0)] {
        for (seed, params) in (0..6).zip([params(&[]), quick()].into_iter().cycle()) {
            let params = with(params, "planner.passing_side", side);
            let mut rig =
                Rig::seeded(params, seed).person(at(8.0, 0.0), at(-1.0, 0.0)).to(8.0, 0.0);
            while rig.people[0].0.x > rig.pose.x {
                rig.tick();
            }
            assert!(sign * rig.pose.y > 0.55, "{side}, seed {seed}: {:?}", rig.pose);
        }
    }
}

#[test]
fn yields_to_where_a_crossing_person_will_be() {
    for params in [params(&[]), quick()] {
        let meeting = 3.0 / params.robot().max_speed + 0.4;
        let mut rig =
            Rig::new(params.clone()).person(at(3.0, -1.2 * meeting), at(0.0, 1.2)).to(6.0, 0.0);
        rig.arrive_within(18.0);
        assert!(rig.closest > contact(&params) + 0.1, "{}", rig.closest);
    }
}

#[test]
fn avoids_people_who_are_left_out_of_the_game() {
    let mut rig = Rig::new(with(quick(), "planner.max_players", 1)).to(8.0, 0.0);
    for k in 0..5 {
        rig = rig.person(at(5.0 + 1.5 * f64::from(k), 0.4 * f64::from(k % 3 - 1)), at(-1.0, 0.0));
    }
    rig.run(1.0);
    assert_eq!(rig.robot.navigator.plan().unwrap().strategies(1).len(), 1);
    rig.arrive_within(12.0);
    assert!(rig.closest > 0.55);
}

#[test]
fn waits_when_boxed_in_and_goes_on_after() {
    let corridor = map(|_, y| y.abs() > 0.7);
    let mut rig =
        Rig::new(params(&[])).within(corridor).person(at(2.0, 0.0), at(0.0, 0.0)).to(5.0, 0.0);
    rig.run(12.0);
    let parked = rig.pose;
    assert_eq!(rig.run(20.0).status, Status::Moving(Activity::Waiting));
    assert!(rig.distance_to(parked.x, parked.y) < 0.15 && rig.closest > 0.65);
    assert!(rig.commands().skip(120).map(|command| command.w.abs() * TICK).sum::<f64>() < 1.0);
    rig.people[0].1 = at(1.0, 0.0);
    rig.arrive_within(14.0);
}

#[test]
fn goes_round_a_row_of_standing_people() {
    let mut rig = Rig::new(params(&[])).to(5.0, 0.0);
    for k in -2..=2 {
        rig = rig.person(at(2.5, 0.7 * f64::from(k)), at(0.0, 0.0));
    }
    rig.arrive_within(25.0);
    assert!(rig.closest > 0.65);
}

#[test]
fn brakes_between_plans_for_someone_who_steps_in() {
    let params = with(with(quick(), "timeouts.plan", 3.0), "planner.rate", 0.5);
    let mut rig = Rig::new(with(params, "people.cooperation", "full")).to(9.0, 0.0);
    rig.run(2.1);
    let ahead = rig.pose.position() + at(1.2, 0.0);
    rig = rig.person(ahead, at(0.0, 0.0));
    assert_eq!(rig.run(1.0).status, Status::Moving(Activity::BrakingForPerson(1)));
    rig.run(0.8);
    assert!(rig.closest > 0.5);
}

#[test]
fn stays_finite_with_people_on_top_of_the_robot() {
    let mut rig = Rig::new(params(&[("people.personal_space", 2.0)])).to(5.0, 0.0);
    for _ in 0..40 {
        rig = rig.person(at(0.0, 0.0), at(0.0, 0.0));
    }
    rig.run(2.0);
    assert!(rig.commands().all(|command| command.v == 0.0 && command.w.abs() <= 1.0));
}

/// What is learned of someone who walks at a robot that cannot swerve and, if `makes_room`, veers
/// out of its way.
fn learned_cooperation(makes_room: bool) -> f64 {
    let one_lane = map(|_, y| y.abs() > 0.4);
    let mut rig =
        Rig::new(quick()).within(one_lane).person(at(7.0, 0.0), at(-1.0, 0.0)).to(9.0, 0.0);
    while rig.people[0].0.x > rig.pose.x + 1.0 {
        if makes_room && rig.time > 0.8 {
            rig.people[0].1.y = (rig.people[0].1.y + 0.05).min(0.5);
        }
        rig.tick();
    }
    rig.robot.navigator.tracks(rig.time)[0].cooperation.unwrap()
}

#[test]
fn learns_who_makes_room_and_who_does_not() {
    let (polite, heedless) = (learned_cooperation(true), learned_cooperation(false));
    assert!(heedless < 0.25 && polite > 0.6, "{polite} against {heedless}");
}

#[test]
fn turns_to_look_before_it_drives_into_unseen_space() {
    let driven_in_a_second = |field_of_view: f64| {
        let mut rig = Rig::new(with(quick(), "sensor.field_of_view", field_of_view)).to(0.0, 5.0);
        rig.run(1.0);
        rig.distance_to(0.0, 0.0)
    };
    assert!(driven_in_a_second(0.6) < 0.8 * driven_in_a_second(6.3));
}

#[test]
fn a_plan_carries_its_cost_term_by_term() {
    let cost_of = |term: &str, mut rig: Rig| {
        rig.run(1.0);
        let costs = rig.robot.navigator.plan().unwrap().costs();
        assert!(costs.iter().all(|(_, cost)| cost.is_finite()));
        costs.iter().find(|(name, _)| *name == term).unwrap().1
    };
    let alone = || Rig::new(params(&[])).to(8.0, 0.0);
    let hemmed_in = || {
        let beside = |rig: Rig, y| rig.person(at(1.5, y), at(0.0, 0.0));
        [-0.9, 0.9].into_iter().fold(alone(), beside)
    };
    let narrow = || alone().within(map(|_, y| y.abs() > 0.45));
    assert_eq!(cost_of("collision risk", narrow()), 0.0);
    assert!(cost_of("collision risk", hemmed_in()) > 0.0);
    assert_eq!(cost_of("walls", hemmed_in()), 0.0);
    assert!(cost_of("walls", narrow()) > 0.1);
}
