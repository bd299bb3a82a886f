//! Bayesian recursive Nash equilibrium: the game behind `brne_nav`, from Sun et al., "Mixed
//! strategy Nash equilibrium for crowd navigation", IJRR 2024.
//!
//! Each player starts with a nominal strategy: what it would do alone, given as samples. In turn,
//! each reweights its samples by exp(−expected risk) against the others' present weights. Every
//! such update lowers one potential F, and the weights settle at a Nash equilibrium.
//!
//! | solver | samples and risk | for |
//! | --- | --- | --- |
//! | [`FastSolver`] | trajectories, [`Logistic`] | real time: `f32`, SIMD, bounded shortcuts |
//! | [`PlainSolver`] | any type, any [`Risk`] | reading beside the paper, and checking the fast one |
//! | [`RejectionSolver`] | any [`Strategy`], any [`Risk`] | the paper's variant that redraws samples |
//!
//! # A negotiation in one dimension
//!
//! Two players want nearly the same place on a line, and move apart.
//!
//! ```
//! use brne::{PlainPlayer, PlainSolver, Stop};
//!
//! let places: Vec<f64> = (-60..=60).map(|i| f64::from(i) / 20.0).collect();
//! let wanting = |centre: f64| PlainPlayer {
//!     log_prior: places.iter().map(|x| (-2.0 * (x - centre).powi(2)) as f32).collect(),
//!     ..PlainPlayer::uniform(places.clone())
//! };
//! let risk = |a: &f64, b: &f64| 10.0 * (-2.0 * (a - b).powi(2)).exp();
//!
//! let mut solver = PlainSolver::new(&[wanting(-0.1), wanting(0.1)], &risk)?;
//! assert!(solver.solve(Stop { max_sweeps: 100, tolerance: 1e-9 }).converged);
//!
//! let mean = |player| solver.weights(player).iter().zip(&places).map(|(w, x)| w * x).sum::<f64>();
//! assert!(mean(0) < -0.5 && mean(1) > 0.5);
//! # Ok::<(), brne::Error>(())
//! ```
//!
//! # The hallway
//!
//! Two people walk straight at each other, and pass on opposite sides.
//!
//! ```
//! use brne::{Anchor, GaussianProcess, Logistic, RejectionSolver, squared_exponential};
//! use rand::SeedableRng;
//!
//! let times: Vec<f64> = (0..=20).map(|step| 0.2 * f64::from(step)).collect();
//! let ends = [Anchor { step: 0, deviation: 0.02 }, Anchor { step: 20, deviation: 0.02 }];
//! let process = GaussianProcess::new(&times, squared_exponential(0.3, 0.3), &ends)?;
//! let walk = |from: f32| (0..=20).map(|step| [from * (1.0 - step as f32 / 10.0), 0.0]).collect();
//! let nominal = [process.around(walk(-2.0))?, process.around(walk(2.0))?];
//!
//! let risk = Logistic { steepness: 4.0, exponent: 1.0, height: 10.0 };
//! let solver = RejectionSolver { samples: 100, max_draws: 1000, sweeps: 6 };
//! let strategies = solver.solve(&nominal, &risk, &mut rand_pcg::Pcg64::seed_from_u64(1))?;
//!
//! let halfway = |player: usize| -> f64 {
//!     let strategy = &strategies[player];
//!     strategy.samples.iter().zip(&strategy.weights).map(|(s, w)| w * f64::from(s[10][1])).sum()
//! };
//! assert!(halfway(0) * halfway(1) < 0.0);
//! assert!((halfway(0) - halfway(1)).abs() > 0.6);
//! # Ok::<(), brne::Error>(())
//! ```
//!
//! # Four agents crossing
//!
//! All four are due at the centre at once. At the equilibrium their likeliest paths keep apart.
//!
//! ```
//! use brne::{Anchor, FastSolver, GaussianProcess, Logistic, Player, Risk, Stop, squared_exponential};
//! use rand::SeedableRng;
//!
//! let times: Vec<f64> = (0..=20).map(|step| 0.25 * f64::from(step)).collect();
//! let ends = [Anchor { step: 0, deviation: 0.02 }, Anchor { step: 20, deviation: 0.02 }];
//! let process = GaussianProcess::new(&times, squared_exponential(0.5, 0.2), &ends)?;
//!
//! let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
//! let mut players = Vec::new();
//! for start in [[3.0, 0.0], [0.0, 3.0], [-3.0, 0.0], [0.0, -3.0]] {
//!     let mean = (0..=20).map(|step| start.map(|x: f32| x * (1.0 - step as f32 / 10.0)));
//!     players.push(Player::drawn(&process.around(mean.collect())?, 200, &mut rng)?);
//! }
//!
//! let risk = Logistic { steepness: 6.0, exponent: 1.0, height: 50.0 };
//! let mut solver = FastSolver::new();
//! assert!(solver.solve(&players, &risk, Stop { max_sweeps: 100, tolerance: 1e-3 })?.converged);
//!
//! let likeliest = |player: usize| {
//!     let weights = solver.weights(player);
//!     let best = (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b]));
//!     players[player].samples.trajectory(best.unwrap())
//! };
//! for a in 0..4 {
//!     for b in 0..a {
//!         assert!(risk.between(&likeliest(a), &likeliest(b)) < risk.at(0.6));
//!     }
//! }
//! # Ok::<(), brne::Error>(())
//! ```

mod error;
mod fast;
mod gaussian_process;
mod plain;
mod player;
mod rejection;
mod risk;
mod simd;
mod stop;
mod strategy;

pub use error::Error;
pub use fast::FastSolver;
pub use gaussian_process::{Anchor, GaussianProcess, GaussianStrategy, squared_exponential};
pub use plain::{PlainPlayer, PlainSolver};
pub use player::{Player, Samples};
pub use rejection::{Posterior, RejectionSolver};
pub use risk::{Logistic, Risk};
#[doc(hidden)]
pub use simd::InstructionSet;
pub use stop::{Outcome, Stop};
pub use strategy::{Strategy, Trajectory};
