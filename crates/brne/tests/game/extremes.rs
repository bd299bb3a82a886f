//! Weights stay finite whatever the risks.

use brne::{FastSolver, Logistic, Player, Stop};

use crate::random_games::{Game, fast_solvers, total_difference};
use crate::scenes::{CROSSING_RISK, circle};

fn assert_distributions(name: &str, game: &Game) {
    let check = |solver: &str, player: &Player, weights: Vec<f64>| {
        assert!(
            weights.iter().all(|weight| (0.0..=1.0).contains(weight)),
            "{name}, {solver}: {weights:?}"
        );
        assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-5, "{name}, {solver}: {weights:?}");
        let mut forbidden =
            player.log_prior.iter().zip(weights).filter(|(p, _)| **p == f32::NEG_INFINITY);
        assert!(forbidden.all(|(_, weight)| weight == 0.0), "{name}, {solver}");
    };
    let mut plain = game.plain();
    plain.solve(Stop::after(3));
    for (index, player) in game.players.iter().enumerate() {
        check("plain", player, plain.weights(index).to_vec());
    }
    for (instructions, mut fast) in fast_solvers() {
        assert!(
            game.solve(&mut fast, Stop::after(3)).potential.is_finite(),
            "{name}, {instructions}"
        );
        for (index, player) in game.players.iter().enumerate() {
            check(
                &instructions.to_string(),
                player,
                fast.weights(index).iter().map(|&weight| weight.into()).collect(),
            );
            assert!(
                fast.expected_risk(index).iter().all(|risk| risk.is_finite()),
                "{name}, {instructions}"
            );
        }
    }
}

#[test]
fn any_risk_gives_finite_weights() {
    let mut players = circle(3, 18, 5, 1);
    players.push(players[0].clone());
    for steepness in [1e-300, 1e-3, 4.0, 1e9, 1e300] {
        for exponent in [1e-300, 0.5, 1.0, 3.0, 50.0, 1e300] {
            for height in [0.0, 1e-300, 1e4, 1e38, f64::MAX] {
                let risk = Logistic { steepness, exponent, height };
                assert_distributions(
                    &format!("{risk:?}"),
                    &Game::with_one_risk(players.clone(), risk),
                );
            }
        }
    }
}

#[test]
fn any_prior_cooperation_and_fade_give_finite_weights() {
    let priors =
        [[f32::MAX, f32::MIN, 0.0], [f32::MIN; 3], [f32::NEG_INFINITY, -1e30, f32::NEG_INFINITY]];
    for log_prior in priors {
        for cooperation in [0.0, 1e-44, 1.0, f32::MAX] {
            for fade in [0.0, f32::MAX] {
                let mut game = Game::with_one_risk(circle(3, 3, 2, 1), CROSSING_RISK);
                game.fade = vec![fade, 0.0];
                (game.players[1].log_prior, game.players[1].cooperation) =
                    (log_prior.to_vec(), cooperation);
                assert_distributions(&format!("{log_prior:?}, {cooperation}, {fade}"), &game);
            }
        }
    }
}

#[test]
fn samples_at_the_limit_of_distance_give_finite_weights() {
    let mut game = Game::with_one_risk(circle(3, 200, 3, 1), CROSSING_RISK);
    game.players[0].samples.trajectory_mut(0)[1] = [1e9, -1e9];
    game.players[1].samples.trajectory_mut(5)[1] = [-1e9, 1e9];
    assert_distributions("far", &game);
}

#[test]
fn a_tiny_cooperation_does_not_turn_rounding_into_potential() {
    let mut game = Game::with_one_risk(circle(3, 30, 20, 1), CROSSING_RISK);
    let potentials = [0.0, 1e-12].map(|cooperation| {
        game.players[1].cooperation = cooperation;
        game.solve(&mut FastSolver::new(), Stop::after(5)).potential
    });
    assert!((potentials[0] - potentials[1]).abs() < 1e-4, "{potentials:?}");
}

#[test]
fn a_game_of_nobody_or_of_one_player_is_solved() {
    let (mut solver, stop) = (FastSolver::new(), Stop { max_sweeps: 5, tolerance: 1e-3 });
    assert!(solver.solve(&[], &CROSSING_RISK, stop).unwrap().converged);
    let alone = Player { log_prior: vec![0.0, 3.0_f32.ln()], ..circle(1, 2, 4, 1).remove(0) };
    assert!(solver.solve(&[alone], &CROSSING_RISK, stop).unwrap().converged);
    assert!(total_difference(solver.weights(0), &[0.25, 0.75]) < 1e-6);
    assert_eq!(solver.expected_risk(0), [0.0; 2]);
}
