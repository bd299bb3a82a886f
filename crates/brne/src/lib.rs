//! Bayesian recursive Nash equilibrium (Sun et al., IJRR 2024): the game behind `brne_nav`.

mod error;
mod fast;
mod gaussian_process;
mod player;
mod risk;
mod simd;
mod stop;

pub use error::Error;
pub use fast::FastSolver;
pub use gaussian_process::{Anchor, GaussianProcess, squared_exponential};
pub use player::{Player, Samples};
pub use risk::Logistic;
pub use stop::{Outcome, Stop};
