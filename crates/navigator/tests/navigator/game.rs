//! What the game decides, and what the robot learns about people.

use brne_navigator::{Params, Point, Pose, Strategy};

use crate::rig::*;

fn all_round(params: Params) -> Params {
    with(params, "sensor.field_of_view", 6.3)
}

fn strategies(rig: &Rig) -> Vec<Strategy> {
    rig.robot.navigator.plan().unwrap().strategies(32)
}

fn mean_end(strategy: &Strategy) -> Point {
    let total: f64 = strategy.samples.iter().map(|sample| sample.weight).sum();
    let ends = strategy.samples.iter().map(|it| it.points[it.points.len() - 1] * it.weight);
    ends.sum::<Point>() / total
}

/// Someone walks at a robot that has little room to swerve.
fn head_on(params: Params) -> Rig {
    let rig = Rig::new(all_round(params)).within(map(|_, y| !(-0.45..1.6).contains(&y)));
    rig.person(at(5.5, 0.1), at(-1.0, 0.0)).to(9.0, 0.0)
}

#[test]
fn someone_who_makes_room_is_expected_to_step_aside_and_the_robot_keeps_going() {
    let after_a_while = |cooperation: &str| {
        let params = with(with(quick(), "costs.courtesy", 0.04), "people.cooperation", cooperation);
        let mut rig = head_on(with(params, "costs.fallback", 0.0));
        rig.run(1.2);
        let strategies = strategies(&rig);
        let plan = rig.robot.navigator.plan().unwrap();
        let swerve = plan.poses().iter().map(|pose| pose.y.abs()).fold(0.0, f64::max);
        (mean_end(&strategies[1]).y - 0.1, swerve)
    };
    let ((polite, little), (heedless, wide)) = (after_a_while("full"), after_a_while("none"));
    assert!(polite.abs() > 0.3 && heedless.abs() < 0.15, "{polite} and {heedless} m aside");
    assert!(little < wide - 0.2, "it swerves {little} m, and {wide} m for the heedless");
}

#[test]
fn the_fallback_saves_a_robot_that_trusts_someone_who_never_yields() {
    let closest = |fallback: f64, seed| {
        let params = with(all_round(quick()), "people.cooperation", "full");
        let mut rig = Rig::seeded(with(params, "costs.fallback", fallback), seed)
            .person(at(7.0, 0.05), at(-1.3, 0.0))
            .to(9.0, 0.0);
        rig.arrive_within(20.0);
        rig.closest
    };
    let least = |fallback| (0..3).map(|seed| closest(fallback, seed)).fold(f64::MAX, f64::min);
    let (with_it, without) = (least(Params::default().costs().fallback), least(0.0));
    assert!(with_it > 0.6 && with_it > without + 0.03, "{with_it} m against {without} m");
}

#[test]
fn a_plan_shows_a_fallback_that_keeps_further_from_a_steady_walk() {
    let mut rig = head_on(with(quick(), "people.cooperation", "full"));
    let further = |_| {
        rig.run(0.2);
        let (plan, (place, velocity)) = (rig.robot.navigator.plan().unwrap(), rig.people[0]);
        let miss = |poses: &[Pose]| {
            let person = |step: u32| place + velocity * plan.step() * f64::from(step);
            let distance = |(step, pose): (u32, &Pose)| (person(step) - pose.position()).norm();
            (0..).zip(poses).map(distance).fold(f64::MAX, f64::min)
        };
        miss(plan.fallback()) - miss(plan.poses())
    };
    let most = (0..10).map(further).fold(f64::MIN, f64::max);
    assert!(most > 0.1, "{most} m further");
}

#[test]
fn two_people_on_a_collision_course_are_expected_to_avoid_each_other() {
    let mut rig = Rig::new(with(all_round(params(&[])), "people.cooperation", "none"))
        .person(at(2.0, 3.0), at(0.0, -1.0))
        .person(at(2.15, -2.0), at(0.0, 1.0))
        .to(-3.0, 0.0);
    rig.run(1.6);
    let ends: Vec<Point> = strategies(&rig)[1..].iter().map(mean_end).collect();
    assert!((ends[0].x - ends[1].x).abs() > 0.25, "{ends:?}");
}

#[test]
fn companions_are_expected_to_stay_abreast_as_they_make_room() {
    let aside = |parting: f64| {
        let params = with(with(quick(), "people.cooperation", "full"), "costs.fallback", 0.0);
        let mut rig = head_on(with(params, "costs.parting", parting))
            .within(map(|_, y| !(-0.45..3.0).contains(&y)))
            .person(at(5.5, 1.2), at(-1.0, 0.0));
        rig.run(1.2);
        let ends = strategies(&rig)[1..].iter().map(|it| mean_end(it).y).collect::<Vec<_>>();
        (ends[0] - ends[1]).abs()
    };
    let (together, strangers) = (aside(1.5), aside(0.0));
    assert!(together > 0.5 && strangers < 0.25, "{together} m apart, against {strangers} m");
}

#[test]
fn evidence_counts_once_however_often_it_plans() {
    let belief = |rate: f64| {
        let params = with(all_round(params(&[])), "planner.rate", rate);
        let mut rig = Rig::new(params).within(map(|_, y| y.abs() > 0.5)).to(9.0, 0.0);
        rig = rig.person(at(6.0, 0.0), at(-1.0, 0.0));
        rig.run(3.2);
        rig.robot.navigator.tracks(rig.time)[0].cooperation.unwrap()
    };
    let (seldom, often) = (belief(2.5), belief(10.0));
    assert!(often < 0.4 && (seldom - often).abs() < 0.1, "{seldom} against {often}");
}

#[test]
fn predictions_of_a_stranger_widen_after_others_have_swerved() {
    let width = |coverage: f64| {
        // The chance that a slow walker speeds up would widen both predictions alike.
        let params = with(all_round(params(&[])), "people.resuming", 0.0);
        let params = with(params, "people.coverage", coverage);
        let mut rig = Rig::new(params).to(30.0, 0.0).person(at(0.0, -2.0), at(0.5, 0.0));
        rig = (0..6).fold(rig, |rig, x| rig.person(at(f64::from(x) - 2.0, 2.0), at(0.5, 0.0)));
        // They keep steady for long enough to look so, and then dart aside.
        for second in 0..16 {
            let aside = [0.0, 0.0, 0.8, -0.8][second % 4];
            rig.people[1..].iter_mut().for_each(|person| person.1.y = aside);
            rig.run(1.0);
        }
        let is_steady = |it: &Strategy| it.person.is_some() && it.samples[0].points[0].y < -1.5;
        let steady = strategies(&rig).into_iter().find(is_steady).unwrap();
        let mean = mean_end(&steady);
        steady.samples.iter().map(|it| it.weight * (it.points[20] - mean).norm()).sum::<f64>()
    };
    let (calibrated, fixed) = (width(0.9), width(0.0));
    assert!(calibrated > 1.3 * fixed, "{calibrated} m against {fixed} m");
}

#[test]
fn it_leaves_a_walkers_line_and_does_not_stand_in_it() {
    for seed in 0..4 {
        let mut rig = Rig::seeded(all_round(params(&[])), seed).to(8.0, 0.0);
        rig = rig.person(at(7.0, 0.0), at(-1.3, 0.0));
        rig.arrive_within(30.0);
        assert!(rig.closest > 0.65, "seed {seed}: {}", rig.closest);
    }
}

#[test]
fn it_keeps_further_ahead_of_a_slow_walker_who_may_speed_up() {
    let closest = |resuming: f64| {
        let params = with(all_round(quick()), "people.cooperation", "none");
        let rig = Rig::new(with(params, "people.resuming", resuming));
        let mut rig = rig.person(at(4.0, -2.2), at(0.0, 0.35)).to(9.0, 0.0);
        rig.arrive_within(20.0);
        rig.closest
    };
    let (wary, bold) = (closest(1.5), closest(0.0));
    assert!(wary > bold + 0.15, "{wary} m against {bold} m");
}

#[test]
fn a_slow_robot_leaves_a_heedless_walkers_line_in_time() {
    for seed in 0..8 {
        let params = with(Params::default(), "costs.foresight", 0.5);
        let mut rig = Rig::seeded(params, seed).person(at(9.0, 0.03), at(-1.3, 0.0)).to(6.0, 0.0);
        rig.arrive_within(30.0);
        assert!(rig.closest > 0.65, "seed {seed}: {} m between centres", rig.closest);
    }
}
