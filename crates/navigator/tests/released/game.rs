//! The crate `brne`.

use std::fmt::Debug;

use brne::{
    Anchor, Error, FastSolver, GaussianProcess, GaussianStrategy, Logistic, Outcome, PlainPlayer,
    PlainSolver, Player, Posterior, RejectionSolver, Risk, Samples, Stop, Strategy, Trajectory,
    squared_exponential,
};
use rand::RngCore;

/// A caller's own sample, with no traits at all.
struct Lane;
/// A caller's own strategy and risk, with only the items that the traits required.
struct Custom;

impl Strategy for Custom {
    type Sample = Lane;

    fn draw(&self, _: &mut dyn RngCore) -> Lane {
        Lane
    }
}

impl Risk<Lane> for Custom {
    fn between(&self, _: &Lane, _: &Lane) -> f64 {
        0.0
    }
}

type Fallible<T> = Result<T, Error>;

implement!(Anchor, Logistic, Outcome, Stop => Copy + Debug + PartialEq);
implement!(RejectionSolver => Copy + Debug + Eq);
implement!(Player, Samples => Clone + Debug + Default + PartialEq);
implement!(PlainPlayer<f64>, Posterior<f64> => Clone + Debug + PartialEq);
implement!(FastSolver => Clone + Debug + Default);
implement!(GaussianProcess, PlainSolver => Clone + Debug);
implement!(GaussianStrategy<'static> => Clone + Debug + Strategy<Sample = Trajectory>);
implement!(Error => Clone + PartialEq + std::error::Error);
implement!(Logistic => Risk<Trajectory> + Risk<&'static [[f32; 2]]> + Risk<[[f32; 2]; 3]>);
implement!(fn(&Lane, &Lane) -> f64 => Risk<Lane>);
implement!(fn(&mut dyn RngCore) -> Lane => Strategy<Sample = Lane>);
implement!(PlainPlayer<Trajectory> => for<'a> From<&'a Player>);

literal!(Anchor { step: usize, deviation: f64 });
literal!(Logistic { steepness: f64, exponent: f64, height: f64 });
literal!(PlainPlayer<Lane> { samples: Vec<Lane>, log_prior: Vec<f32>, cooperation: f32 });
literal!(Player { samples: Samples, log_prior: Vec<f32>, cooperation: f32 });
literal!(RejectionSolver { samples: usize, max_draws: usize, sweeps: usize });
literal!(Stop { max_sweeps: usize, tolerance: f64 });
fields!(Outcome { sweeps: usize, converged: bool, potential: f64 });
fields!(Posterior<Lane> { samples: Vec<Lane>, weights: Vec<f64>, resampled: usize });

functions! {
    |name, value, rule| Error::OutOfRange { name, value, rule }
        => fn(&'static str, f64, &'static str) -> Error;
    |sample, steps, expected| Error::UnevenSamples { sample, steps, expected }
        => fn(usize, usize, usize) -> Error;
    |player, cause| Error::Player { player, cause } => fn(usize, String) -> Error;
    Error::TooLarge => fn(&'static str) -> Error;
    Error::Threads => fn(String) -> Error;

    |points| points => fn(Vec<[f32; 2]>) -> Trajectory;
    |strategy, rng| strategy.draw(rng)
        => fn(&dyn Strategy<Sample = Lane>, &mut dyn RngCore) -> Lane;
    |risk| risk.between(&Lane, &Lane) => fn(&dyn Risk<Lane>) -> f64;
    Logistic::at => fn(&Logistic, f64) -> f64;
    Stop::after => fn(usize) -> Stop;

    |variance, rate| {
        let kernel = squared_exponential(variance, rate);
        [kernel, kernel].map(|copy| copy(0.0_f64, 1.0_f64))
    } => fn(f64, f64) -> [f64; 2];
    |times, kernel, anchors| GaussianProcess::new(times, kernel, anchors)
        => fn(&[f64], &dyn Fn(f64, f64) -> f64, &[Anchor]) -> Fallible<GaussianProcess>;
    GaussianProcess::steps => fn(&GaussianProcess) -> usize;
    GaussianProcess::deviation => fn(&GaussianProcess, usize) -> f64;
    GaussianProcess::around => fn(&GaussianProcess, Trajectory) -> Fallible<GaussianStrategy<'_>>;
    |process, rng, offsets| process.draw_offsets(rng, offsets)
        => fn(&GaussianProcess, &mut dyn RngCore, &mut [[f32; 2]]);

    Samples::from_trajectories => fn(&[Trajectory]) -> Fallible<Samples>;
    Samples::from_trajectories => fn(&[[[f32; 2]; 3]]) -> Fallible<Samples>;
    Samples::reset => fn(&mut Samples, usize, usize);
    Samples::count => fn(&Samples) -> usize;
    Samples::steps => fn(&Samples) -> usize;
    Samples::trajectory => fn(&Samples, usize) -> &[[f32; 2]];
    Samples::trajectory_mut => fn(&mut Samples, usize) -> &mut [[f32; 2]];
    |strategy, count, rng| Player::drawn(strategy, count, rng)
        => fn(&GaussianStrategy<'_>, usize, &mut dyn RngCore) -> Fallible<Player>;
    |rng| Player::drawn(&|_: &mut dyn RngCore| [[0.0_f32; 2]; 3], 1, rng)
        => fn(&mut dyn RngCore) -> Fallible<Player>;

    FastSolver::new => fn() -> FastSolver;
    FastSolver::set_threads => fn(&mut FastSolver, usize) -> Fallible<()>;
    FastSolver::solve => fn(&mut FastSolver, &[Player], &Logistic, Stop) -> Fallible<Outcome>;
    |solver, players, risk, fade, stop| solver.solve_with(players, risk, fade, stop)
        => fn(&mut FastSolver, &[Player], &dyn Fn(usize, usize) -> Option<Logistic>, &[f32], Stop)
            -> Fallible<Outcome>;
    FastSolver::weights => fn(&FastSolver, usize) -> &[f32];
    FastSolver::expected_risk => fn(&FastSolver, usize) -> &[f32];

    PlainPlayer::uniform => fn(Vec<Lane>) -> PlainPlayer<Lane>;
    PlainPlayer::drawn => fn(&Custom, usize, &mut dyn RngCore) -> PlainPlayer<Lane>;
    PlainSolver::new => fn(&[PlainPlayer<Lane>], &Custom) -> Fallible<PlainSolver>;
    PlainSolver::solve => fn(&mut PlainSolver, Stop) -> Outcome;
    PlainSolver::respond => fn(&mut PlainSolver, usize);
    PlainSolver::weights => fn(&PlainSolver, usize) -> &[f64];
    PlainSolver::expected_risk => fn(&PlainSolver, usize) -> Vec<f64>;
    PlainSolver::joint_risk => fn(&PlainSolver) -> f64;
    PlainSolver::divergence => fn(&PlainSolver, usize) -> f64;
    PlainSolver::potential => fn(&PlainSolver) -> f64;

    RejectionSolver::solve
        => fn(&RejectionSolver, &[Custom], &Custom, &mut dyn RngCore)
            -> Fallible<Vec<Posterior<Lane>>>;
}
