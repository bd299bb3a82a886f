//! The fast solver against the plain one, on every instruction set that this processor has.

use std::path::Path;

use brne::{InstructionSet, Logistic, PlainPlayer, PlainSolver, Player, Samples, Stop};
use brne_test_data::test_with_data;
use serde_json::{Value, from_value};

use crate::random_games::{Game, fast_solvers, greatest_difference, total_difference};
use crate::scenes::{CROSSING_RISK, ROBOT_RISK, circle, crowd};

/// The bounds that `FastSolver` states, for small games and for large ones.
const FULL_BOUND: f64 = 2e-6;
const COMPACT_BOUND: f64 = 5e-4;
/// What `f32` rounding adds to a risk of height 8.
const ROUNDING: f64 = 1e-5;

fn assert_agreement(name: &str, game: &Game, sweeps: usize, tolerance: f64) {
    let mut plain = game.plain();
    let potential = plain.solve(Stop::after(sweeps)).potential;
    for (instructions, mut fast) in fast_solvers() {
        let outcome = game.solve(&mut fast, Stop::after(sweeps));
        assert_eq!((outcome.sweeps, outcome.converged), (sweeps, false));
        let error = (outcome.potential - potential).abs();
        assert!(
            error < tolerance * (2.0 + potential),
            "{name}, {instructions}: F is off by {error}"
        );
        for player in 0..game.players.len() {
            let error = total_difference(fast.weights(player), plain.weights(player));
            assert!(error < tolerance, "{name}, {instructions}: player {player} is off by {error}");
        }
    }
}

/// The last player's update saw everyone's final weights, so its risks can be recomputed exactly.
fn assert_bound(name: &str, game: &Game, sweeps: usize, bound: f64) {
    for (instructions, mut fast) in fast_solvers() {
        game.solve(&mut fast, Stop::after(sweeps));
        let last = game.players.len() - 1;
        let mut total = vec![0.0; game.players[last].samples.count()];
        for other in 0..last {
            let risks = game.risk_between(last, other, fast.weights(other));
            total.iter_mut().zip(risks).for_each(|(total, risk)| *total += risk);
        }
        let error = greatest_difference(fast.expected_risk(last), &total);
        assert!(error < last as f64 * (bound + ROUNDING), "{name}, {instructions}: off by {error}");
    }
}

#[test]
fn the_vector_paths_of_this_processor_are_the_ones_tested() {
    let names: Vec<String> = InstructionSet::available().map(|set| set.to_string()).collect();
    println!("instruction sets tested: {}", names.join(", "));
    assert_eq!(InstructionSet::default().to_string(), names[0]);
    #[cfg(target_arch = "aarch64")]
    assert_eq!(names, ["NEON", "portable"]);
    #[cfg(target_arch = "x86_64")]
    assert_eq!(names[0] == "AVX-512", is_x86_feature_detected!("avx512f"));
}

#[test]
fn the_solvers_agree_on_small_games() {
    for seed in 0..150 {
        assert_agreement(&format!("seed {seed}"), &Game::small(seed), seed as usize % 7, 1e-4);
    }
}

#[test]
fn the_solvers_agree_on_large_games() {
    for seed in 0..12 {
        assert_agreement(
            &format!("seed {seed}"),
            &Game::random(seed, &[100, 203, 257, 300]),
            8,
            1e-3,
        );
    }
}

#[test]
fn the_solvers_agree_on_realistic_games() {
    assert_agreement("robot", &Game::with_one_risk(circle(5, 200, 20, 1), ROBOT_RISK), 10, 1e-3);
    assert_agreement(
        "crossing",
        &Game::with_one_risk(circle(8, 100, 50, 1), CROSSING_RISK),
        10,
        1e-3,
    );
    assert_agreement("crowd", &Game::with_one_risk(crowd(20, 1), ROBOT_RISK), 5, 1e-3);
}

#[test]
fn a_tall_risk_loses_no_accuracy_in_a_large_game() {
    let risk = Logistic { height: 1e4, ..CROSSING_RISK };
    assert_agreement("tall", &Game::with_one_risk(circle(3, 200, 30, 1), risk), 6, 1e-3);
}

#[test]
fn a_sample_set_hundreds_of_metres_wide_loses_no_accuracy() {
    let mut players = circle(3, 200, 20, 1);
    for player in &mut players {
        player.samples.trajectory_mut(0).iter_mut().for_each(|point| point[0] += 200.0);
    }
    assert_bound("wide", &Game::with_one_risk(players, ROBOT_RISK), 3, COMPACT_BOUND);
}

#[test]
fn expected_risks_keep_to_the_stated_bounds() {
    for seed in 0..100 {
        assert_bound(&format!("small {seed}"), &Game::small(seed), seed as usize % 5, FULL_BOUND);
    }
    for seed in 0..6 {
        assert_bound(&format!("large {seed}"), &Game::random(seed, &[150, 270]), 30, COMPACT_BOUND);
    }
}

#[test]
fn the_robot_knows_the_risk_of_samples_that_it_gives_no_weight() {
    let mut game = Game::with_one_risk(crowd(20, 2), ROBOT_RISK);
    game.players[0].log_prior.iter_mut().for_each(|log_prior| *log_prior *= 20.0);
    let mut plain = game.plain();
    plain.solve(Stop::after(4));
    for (instructions, mut fast) in fast_solvers() {
        game.solve(&mut fast, Stop::after(5));
        assert!(fast.weights(0).iter().filter(|&&weight| weight == 0.0).count() > 100);
        let error = greatest_difference(fast.expected_risk(0), &plain.expected_risk(0));
        assert!(error < 2e-3, "{instructions}: off by {error}");
    }
}

#[test_with_data("games")]
fn both_solvers_give_the_authors_weights(folder: &Path) {
    let read = |file: String| {
        serde_json::from_slice::<Value>(&std::fs::read(folder.join(file)).unwrap()).unwrap()
    };
    for name in ["crossing", "hallway", "robot"] {
        let (mut game, mut expected) =
            (read(format!("{name}.json")), read(format!("{name}.expected.json")));
        let [steepness, exponent, height] =
            ["steepness", "exponent", "height"].map(|key| game["risk"][key].as_f64().unwrap());
        let (risk, stop) = (
            Logistic { steepness, exponent, height },
            Stop::after(from_value(game["sweeps"].take()).unwrap()),
        );
        let samples: Vec<Vec<Vec<[f32; 2]>>> = from_value(game["samples"].take()).unwrap();
        let expected: Vec<Vec<f64>> = from_value(expected["weights"].take()).unwrap();
        let player = |paths: &Vec<_>| Player {
            samples: Samples::from_trajectories(paths).unwrap(),
            ..Player::default()
        };
        let players: Vec<_> = samples.iter().map(player).collect();

        let mut plain =
            PlainSolver::new(&players.iter().map(PlainPlayer::from).collect::<Vec<_>>(), &risk)
                .unwrap();
        plain.solve(stop);
        for (agent, expected) in expected.iter().enumerate() {
            let error: f64 =
                plain.weights(agent).iter().zip(expected).map(|(a, b)| (a - b).abs()).sum();
            assert!(error < 1e-4, "{name}, plain: agent {agent} is off by {error}");
        }
        for (instructions, mut fast) in fast_solvers() {
            fast.solve(&players, &risk, stop).unwrap();
            let errors = expected
                .iter()
                .enumerate()
                .map(|(agent, weights)| total_difference(fast.weights(agent), weights));
            let worst = errors.fold(0.0, f64::max);
            println!("{name}, {instructions}: {worst:.1e}");
            assert!(worst < 1e-3, "{name}, {instructions}: off by {worst}");
        }
    }
}
