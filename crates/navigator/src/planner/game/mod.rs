//! The game between the robot and the people near it. `docs/method.md` has its equations.

mod company;
mod fallback;
mod play;
mod record;
mod risk;
mod solver;

pub(super) use play::{Game, TEMPERATURE};
