//! What holds in any scene, tried on seeded random ones.

use brne_navigator::params::{Kind, Value};
use brne_navigator::{Params, Point, Pose, Twist};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::rig::*;

/// A robot at `origin` with a goal 8 m off and a dozen people on random walks.
fn crowd(params: Params, seed: u64, origin: Point) -> Rig {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut within =
        |reach: f64| at(rng.random_range(-reach..reach), rng.random_range(-reach..reach));
    let mut rig = Rig::seeded(params, seed).to(origin.x + 8.0, origin.y);
    rig.pose = Pose::new(origin.x, origin.y, 0.3);
    for _ in 0..12 {
        rig = rig.person(origin + at(5.5, 0.0) + within(3.5), within(0.8));
    }
    rig
}

#[test]
fn the_same_seed_gives_the_same_commands() {
    let commands = |seed| {
        let mut rig = crowd(quick(), seed, Point::zeros());
        rig.run(3.0);
        rig.commands().collect::<Vec<_>>()
    };
    assert_eq!(commands(1), commands(1));
    assert_ne!(commands(1), commands(2));
}

#[test]
fn far_from_the_origin_and_at_epoch_times_it_drives_the_same() {
    let (mut near, mut far) = (crowd(quick(), 3, Point::zeros()), crowd(quick(), 3, at(5e5, 4e6)));
    far.time = 1.8e9;
    near.run(2.0);
    far.run(2.0);
    assert!((far.pose.position() - at(5e5, 4e6) - near.pose.position()).norm() < 0.02);
    far.arrive_within(15.0);
    assert!(far.closest > 0.5);
}

#[test]
fn commands_keep_to_the_limits_and_clear_of_pillars() {
    for seed in 0..8 {
        let params = if seed % 2 == 0 { quick() } else { params(&[]) };
        let robot = params.robot().clone();
        let pillars = [at(2.0, 0.2), at(4.0, -0.8), at(4.5, 1.2), at(6.2, 0.0)];
        let to_pillar =
            |place: Point| pillars.iter().map(|pillar| (pillar - place).norm()).fold(9.0, f64::min);
        let mut rig =
            crowd(params, seed, Point::zeros()).within(map(|x, y| to_pillar(at(x, y)) < 0.25));
        rig.arrive_within(45.0);
        assert!(rig.poses().all(|pose| to_pillar(pose.position()) > 0.25 + robot.radius - 0.05));
        for pair in rig.log.windows(2).filter(|pair| pair[1].output.status.name() == "moving") {
            let (before, Twist { v, w }) = (pair[0].output.command, pair[1].output.command);
            assert!((0.0..=robot.max_speed).contains(&v) && w.abs() <= robot.max_turn_rate);
            let above_dead_band = v.max(robot.min_speed) - before.v.max(robot.min_speed);
            assert!(above_dead_band.abs() <= robot.max_acceleration * TICK + 1e-6);
            assert!((w - before.w).abs() <= robot.max_turn_acceleration * TICK + 1e-6);
        }
    }
}

#[test]
fn any_valid_parameters_give_finite_commands_within_the_limits() {
    let mut rng = Pcg64Mcg::seed_from_u64(0);
    for seed in 0..60 {
        let mut params = Params::default();
        for spec in Params::table() {
            let low = rng.random();
            let extreme = match spec.kind {
                Kind::Real(min, max) => Value::Real(if low { min } else { max }),
                Kind::Integer(min, max) => Value::Integer(if low { min } else { max.min(100) }),
                _ => continue,
            };
            let changed = with(params.clone(), &spec.key, extreme);
            if rng.random_bool(0.3) && changed.validate().is_ok() {
                params = changed;
            }
        }
        let robot = params.robot().clone();
        let mut rig =
            crowd(params, seed, Point::zeros()).within(map(|x, y| x > 3.0 && x < 4.0 && y < 0.5));
        rig.run(0.6);
        for Step { output, .. } in &rig.log {
            let speeds = -robot.max_reverse_speed..=robot.max_speed;
            assert!(speeds.contains(&output.command.v), "{output:?}");
            assert!(output.command.w.abs() <= robot.max_turn_rate, "{output:?}");
        }
        let strategies = rig.robot.navigator.plan().map(|plan| plan.strategies(32));
        for strategy in strategies.unwrap_or_default() {
            assert!((0.0..=1.0).contains(&strategy.cooperation), "{strategy:?}");
            assert!(strategy.samples[0].weight > 0.0, "{strategy:?}");
        }
    }
}
