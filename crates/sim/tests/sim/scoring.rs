use brne_navigator::Twist;
use brne_sim::{BuiltInPolicy, Durations, End, Scene, Score, Spread, Summary, World, drive};

use crate::{assert_near, forward, hold, scene};

fn score(scene: &Scene, twist: Twist) -> Score {
    let mut world = World::new(scene, 0);
    hold(&mut world, twist, scene.time_limit + 1.0);
    world.score().clone()
}

#[test]
fn a_near_miss_is_clean() {
    let score = score(&scene("miss", "0,1,5,0.41\n60,1,5,0.41"), forward(1.0));
    assert!(score.is_clean());
    assert_near(score.closest, 0.41, 0.002);
    assert_near(score.length, 9.7, 0.05);
    assert_near(score.time, 9.95, 0.05);
}

#[test]
fn blame_depends_on_warning_and_on_who_was_closing() {
    let blame = |name, rows| {
        let score = score(&scene(name, rows), forward(1.0));
        assert!(score.end == Some(End::Arrived) && !score.is_clean());
        (score.collisions.len(), score.foreseeable(), score.at_fault())
    };
    assert_eq!(blame("standing", "0,1,5,0.3\n60,1,5,0.3"), (1, 1, 1));
    assert_eq!(blame("appearing", "4.5,1,5,0.3\n60,1,5,0.3"), (1, 0, 0));
    assert_eq!(blame("overtaking", "0,1,-6,0\n10,1,24,0"), (1, 1, 0));
}

#[test]
fn a_lasting_contact_counts_once_a_second() {
    let mut scene = scene("lasting", "0,1,0.1,0\n2.5,1,0.1,0");
    scene.time_limit = 4.0;
    let score = score(&scene, Twist::ZERO);
    assert_eq!(score.collisions.iter().map(|c| c.time).collect::<Vec<_>>(), [0.0, 1.0, 2.0]);
    assert_eq!(score.end, Some(End::TimedOut));
}

#[test]
fn in_the_atrium_the_robots_edge_hits_the_wall() {
    let mut scene = Scene::atrium(0, Some(0));
    scene.start.yaw = std::f64::consts::FRAC_PI_2;
    let score = score(&scene, forward(0.2));
    assert_eq!(score.end, Some(End::HitWall));
    assert_near(score.length, 1.5 - scene.robot_radius, 0.015);
}

#[test]
fn a_steady_straight_run_has_the_figures_worked_out_by_hand() {
    let mut scene = scene("steady", "");
    scene.base = brne_sim::Base::HOLONOMIC;
    let mut planner = BuiltInPolicy::Blind.build(&scene, &scene.params().unwrap(), 0).unwrap();
    let summary = Summary::of(&[drive(&scene, planner.as_mut(), 0, None).unwrap()]);
    // 162 steps of 6 cm bring the robot within 0.3 m of a goal 10 m away.
    assert_near(summary.time.mean(), 8.1, 1e-9);
    assert_near(summary.length_ratio.mean(), 0.972, 1e-9);
    assert_near(summary.goal_traversal_ratio.mean(), 0.028, 1e-9);
    assert_near(summary.energy.mean(), 162.0 * 1.44, 1e-6);
    assert_near(summary.speed.mean(), 1.2, 1e-9);
    assert_near(summary.step_jerk.mean() + summary.jerk.mean(), 0.0, 1e-6);
}

#[test]
fn spreads_and_percentiles_are_those_worked_out_by_hand() {
    let spread: Spread = [2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0].into_iter().collect();
    assert_eq!(spread.to_string(), "5.00 ± 2.00");
    let durations: Durations = (1..=200).rev().map(f64::from).collect();
    assert_eq!((durations.median, durations.p99, durations.worst), (100.0, 198.0, 200.0));
}
