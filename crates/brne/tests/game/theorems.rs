//! The paper's theorems, extended to a cooperation weight for each player.

use brne::{FastSolver, Logistic, PlainPlayer, PlainSolver, Player, Samples, Stop};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::random_games::{Game, total_difference};
use crate::scenes::{CROSSING_RISK, ROBOT_RISK, circle, crowd};

const SETTLED: Stop = Stop { max_sweeps: 2000, tolerance: 1e-13 };

/// Every other game is the paper's own, in which everyone cooperates fully.
fn games() -> impl Iterator<Item = (u64, Game)> {
    (0..100).map(|seed| {
        let mut game = Game::small(seed);
        if seed % 2 == 0 {
            game.players.iter_mut().for_each(|player| player.cooperation = 1.0);
        }
        (seed, game)
    })
}

#[test]
fn no_update_raises_the_potential_in_whatever_order_they_come() {
    let mut total_fall = 0.0;
    for (seed, game) in games() {
        let (mut solver, mut rng) = (game.plain(), Pcg64::seed_from_u64(seed));
        for _ in 0..30 {
            let before = solver.potential();
            solver.respond(rng.random_range(0..game.players.len()));
            let fall = before - solver.potential();
            assert!(fall > -1e-10, "seed {seed}: F rose by {}", -fall);
            total_fall += fall;
        }
    }
    assert!(total_fall > 50.0, "the games are too tame to show anything: {total_fall}");
}

#[test]
fn no_sweep_of_the_fast_solver_raises_the_potential() {
    let large =
        [(100, Game::with_one_risk(crowd(31, 1), ROBOT_RISK)), (101, Game::random(1, &[200]))];
    let mut solver = FastSolver::new();
    for (seed, game) in games().chain(large) {
        let potentials: Vec<f64> =
            (0..8).map(|sweeps| game.solve(&mut solver, Stop::after(sweeps)).potential).collect();
        assert!(
            potentials.windows(2).all(|pair| pair[1] < pair[0] + 1e-4),
            "seed {seed}: {potentials:?}"
        );
    }
}

#[test]
fn both_solvers_stop_at_the_first_sweep_that_gains_less_than_the_tolerance() {
    let stop = Stop { max_sweeps: 200, tolerance: 1e-2 };
    let mut fast = FastSolver::new();
    for (seed, game) in games() {
        let mut stepped = game.plain();
        let gain = || stepped.potential() - stepped.solve(Stop::after(1)).potential;
        let sweeps =
            1 + std::iter::repeat_with(gain).take_while(|&gain| gain >= stop.tolerance).count();
        for outcome in [game.plain().solve(stop), game.solve(&mut fast, stop)] {
            assert_eq!((outcome.sweeps, outcome.converged), (sweeps, true), "seed {seed}");
        }
    }
}

#[test]
fn running_out_of_sweeps_is_not_called_convergence() {
    let stop = Stop { max_sweeps: 2, tolerance: 1e-3 };
    let outcome = FastSolver::new().solve(&circle(6, 50, 30, 1), &CROSSING_RISK, stop).unwrap();
    assert_eq!((outcome.sweeps, outcome.converged), (2, false));
}

#[test]
fn at_convergence_no_player_gains_by_deviating() {
    for (seed, game) in games() {
        let (mut solver, mut rng) = (game.plain(), Pcg64::seed_from_u64(seed));
        let nominal = solver.clone();
        assert!(solver.solve(SETTLED).converged, "seed {seed}");
        for (index, player) in game.players.iter().enumerate() {
            let (risks, prior, own) =
                (solver.expected_risk(index), nominal.weights(index), solver.weights(index));
            let objective = |weights: &[f64]| -> f64 {
                let term = |s: usize| {
                    f64::from(player.cooperation) * risks[s] + (weights[s] / prior[s]).ln()
                };
                (0..weights.len()).filter(|&s| weights[s] > 0.0).map(|s| weights[s] * term(s)).sum()
            };
            // The objective is convex, so if any deviation gains, so does a move toward some one sample.
            for sample in (0..own.len()).filter(|&sample| prior[sample] > 0.0) {
                for share in [1e-3, rng.random(), 1.0] {
                    let mut deviation: Vec<f64> =
                        own.iter().map(|weight| weight * (1.0 - share)).collect();
                    deviation[sample] += share;
                    let gain = objective(own) - objective(&deviation);
                    assert!(gain < 1e-9, "seed {seed}: player {index} gains {gain}");
                }
            }
        }
    }
}

#[test]
fn joint_risk_falls_by_at_least_the_summed_divergence() {
    for (seed, game) in games() {
        let mut solver = game.plain();
        let nominal_risk = solver.joint_risk();
        solver.solve(SETTLED);
        let cooperating =
            game.players.iter().enumerate().filter(|(_, player)| player.cooperation > 0.0);
        let divergence: f64 = cooperating
            .map(|(i, player)| solver.divergence(i) / f64::from(player.cooperation))
            .sum();
        assert!(divergence > -1e-12, "seed {seed}");
        assert!(nominal_risk - solver.joint_risk() > divergence - 1e-10, "seed {seed}");
    }
}

/// The second player is the first turned half a circle, and both lean to their own left. The
/// lean matters: without one, a tall risk has two equilibria that mirror each other.
#[test]
fn a_symmetric_game_has_a_symmetric_equilibrium() {
    for seed in 0..20 {
        let first = circle(1, 60, 20, seed).remove(0).samples;
        let moved = |sign: f32| {
            let paths = (0..60).map(|sample| {
                first.trajectory(sample).iter().map(|[x, y]| [sign * x, sign * (y + 0.3)])
            });
            let paths: Vec<Vec<_>> = paths.map(Iterator::collect).collect();
            Player { samples: Samples::from_trajectories(&paths).unwrap(), ..Player::default() }
        };
        let (players, risk) =
            ([moved(1.0), moved(-1.0)], Logistic { height: 3.0, ..CROSSING_RISK });

        let mut plain =
            PlainSolver::new(&players.each_ref().map(PlainPlayer::from), &risk).unwrap();
        plain.solve(Stop::after(300));
        assert!(plain.divergence(0) > 0.01, "seed {seed}: the players did not meet");
        assert!(
            plain.weights(0).iter().zip(plain.weights(1)).all(|(a, b)| (a - b).abs() < 1e-9),
            "seed {seed}"
        );

        let mut fast = FastSolver::new();
        fast.solve(&players, &risk, Stop::after(300)).unwrap();
        assert!(
            (0..2).all(|player| total_difference(fast.weights(player), plain.weights(0)) < 1e-4),
            "seed {seed}"
        );
    }
}

#[test]
fn a_player_without_cooperation_keeps_its_prior_and_the_other_yields_more() {
    let mut game = Game::with_one_risk(circle(2, 100, 30, 3), CROSSING_RISK);
    let divergences = [0.0, 0.3, 1.0].map(|cooperation| {
        game.players[1].cooperation = cooperation;
        let mut solver = game.plain();
        solver.solve(SETTLED);
        [solver.divergence(0), solver.divergence(1)]
    });
    assert!(divergences[0][1].abs() < 1e-12, "{divergences:?}");
    assert!(
        divergences.windows(2).all(|pair| pair[1][0] < pair[0][0] && pair[1][1] > pair[0][1]),
        "{divergences:?}"
    );
}
