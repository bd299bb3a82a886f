//! Seeded games shaped like real ones. The benchmarks use them too.

use std::f32::consts::TAU;

use brne::{Anchor, GaussianProcess, Logistic, Player, Samples, squared_exponential};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// The authors' settings for their robot and for the multi-agent experiment.
pub const ROBOT_RISK: Logistic = Logistic { steepness: 15.0, exponent: 3.0, height: 5.0 };
pub const CROSSING_RISK: Logistic = Logistic { steepness: 4.0, exponent: 1.0, height: 80.0 / 7.0 };

/// A process that starts at its mean and spreads with time.
pub fn spreading(steps: usize, step_time: f64, variance: f64) -> GaussianProcess {
    let times: Vec<f64> = (0..steps).map(|step| step as f64 * step_time).collect();
    GaussianProcess::new(
        &times,
        squared_exponential(variance, 0.2),
        &[Anchor { step: 0, deviation: 0.03 }],
    )
    .unwrap()
}

/// Someone who walks from `start` by about `stride` metres a step.
pub fn walker(
    process: &GaussianProcess,
    start: [f32; 2],
    stride: [f32; 2],
    samples: usize,
    rng: &mut Pcg64,
) -> Player {
    let mean = (0..process.steps())
        .map(|step| [0, 1].map(|axis| start[axis] + stride[axis] * step as f32));
    Player::drawn(&process.around(mean.collect()).unwrap(), samples, rng).unwrap()
}

/// Agents spread round a circle, each walking at 1.2 m/s to the far side. All of them meet.
pub fn circle(agents: usize, samples: usize, steps: usize, seed: u64) -> Vec<Player> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let process = spreading(steps, 0.1, 0.5);
    let agent = |index: usize| {
        let (y, x) = (TAU * (index as f32 + rng.random_range(-0.3..0.3)) / agents as f32).sin_cos();
        walker(
            &process,
            [x, y].map(|c| c * 0.06 * steps as f32),
            [x, y].map(|c| c * -0.12),
            samples,
            &mut rng,
        )
    };
    (0..agents).map(agent).collect()
}

/// A robot with 320 arcs and an uneven prior, amid people with 48 samples each who walk in any
/// direction, one to every 4 m². It looks 16 steps of 0.2 s ahead.
pub fn crowd(people: usize, seed: u64) -> Vec<Player> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut players = vec![robot(&mut rng)];
    let (process, half_side) = (spreading(16, 0.2, 0.15), (people as f32).sqrt());
    for _ in 0..people {
        let start = [(); 2].map(|()| rng.random_range(-half_side..half_side));
        let (y, x) = rng.random_range(0.0..TAU).sin_cos();
        let stride = rng.random_range(0.1..0.3);
        let person = walker(&process, start, [x * stride, y * stride], 48, &mut rng);
        players.push(Player { cooperation: rng.random_range(0.1..1.0), ..person });
    }
    players
}

fn robot(rng: &mut Pcg64) -> Player {
    let mut samples = Samples::default();
    samples.reset(320, 16);
    for sample in 0..samples.count() {
        let (stride, turn): (f32, f32) =
            (rng.random_range(0.0..0.24), rng.random_range(-0.15..0.15));
        let mut at = [0.0; 2];
        for step in 0..samples.steps() {
            let (y, x) = (turn * step as f32).sin_cos();
            at = [at[0] + stride * x, at[1] + stride * y];
            samples.trajectory_mut(sample)[step] = at;
        }
    }
    let ends = (0..samples.count()).map(|sample| samples.trajectory(sample)[15]);
    Player {
        log_prior: ends.map(|[x, y]| -4.0 * (x - 6.0).hypot(y)).collect(),
        samples,
        cooperation: 1.0,
    }
}
