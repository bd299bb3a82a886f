//! The rejection solver, on a game small enough for the plain solver to solve exactly.

use std::cell::Cell;

use brne::{PlainPlayer, PlainSolver, RejectionSolver, Stop};
use rand::{Rng, RngCore, SeedableRng};
use rand_pcg::Pcg64;

/// Each player picks one of three lanes, from its first on.
const FIRST_LANES: [usize; 3] = [0, 1, 1];

fn lanes_from(first: usize) -> impl Fn(&mut dyn RngCore) -> usize {
    move |rng| first + rng.random_range(0..3)
}

/// Compares the share of each lane with the exact one, and returns how many samples were resampled.
fn assert_exact_equilibrium(solver: RejectionSolver, common_risk: f64) -> usize {
    let risk = |a: &usize, b: &usize| common_risk + if a == b { 1.5 } else { 0.0 };
    let players = FIRST_LANES.map(|first| PlainPlayer::uniform((first..first + 3).collect()));
    let mut exact = PlainSolver::new(&players, &risk).unwrap();
    exact.solve(Stop::after(solver.sweeps));
    assert!(exact.divergence(0) > 0.1);

    let posteriors =
        solver.solve(&FIRST_LANES.map(lanes_from), &risk, &mut Pcg64::seed_from_u64(1)).unwrap();
    for (player, posterior) in posteriors.iter().enumerate() {
        assert!((posterior.weights.iter().sum::<f64>() - 1.0).abs() < 1e-9);
        for (lane, expected) in players[player].samples.iter().zip(exact.weights(player)) {
            let share: f64 = posterior
                .samples
                .iter()
                .zip(&posterior.weights)
                .filter(|(s, _)| *s == lane)
                .map(|(_, w)| w)
                .sum();
            assert!(
                (share - expected).abs() < 0.05,
                "player {player}, lane {lane}: {share}, not {expected}"
            );
        }
    }
    posteriors.iter().map(|posterior| posterior.resampled).sum()
}

#[test]
fn accepted_draws_follow_the_equilibrium() {
    assert_eq!(
        assert_exact_equilibrium(
            RejectionSolver { samples: 1500, max_draws: 50_000, sweeps: 3 },
            0.0
        ),
        0
    );
}

#[test]
fn resampling_finds_the_same_equilibrium_when_no_draw_is_accepted() {
    assert_eq!(
        assert_exact_equilibrium(
            RejectionSolver { samples: 1500, max_draws: 4000, sweeps: 3 },
            1e4
        ),
        4500
    );
}

#[test]
fn an_update_ends_at_the_limit_on_draws_when_none_is_accepted() {
    let draws = Cell::new(0);
    let counted = |_: &mut dyn RngCore| draws.set(draws.get() + 1);
    let solver = RejectionSolver { samples: 10, max_draws: 25, sweeps: 4 };
    solver
        .solve(&[counted; 3], &|(): &(), (): &()| f64::MAX, &mut Pcg64::seed_from_u64(1))
        .unwrap();
    assert_eq!(draws.get(), 3 * (10 + 4 * 25));
}

#[test]
fn bad_settings_and_risks_are_named() {
    let refusal = |samples, max_draws, risk: f64| {
        let solver = RejectionSolver { samples, max_draws, sweeps: 1 };
        let result = solver.solve(
            &FIRST_LANES.map(lanes_from),
            &|_: &usize, _: &usize| risk,
            &mut Pcg64::seed_from_u64(1),
        );
        result.unwrap_err().to_string()
    };
    assert!(refusal(0, 10, 1.0).starts_with("samples is 0"));
    assert!(refusal(10, 9, 1.0).starts_with("max_draws is 9"));
    assert!(refusal(10, 10, f64::NAN).starts_with("the risk between two samples is NaN"));
}
