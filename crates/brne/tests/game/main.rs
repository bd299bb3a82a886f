//! Tests of the game through its public interface.

mod agreement;
mod bad_input;
mod extremes;
mod gaussian_process;
mod random_games;
mod rejection;
mod resources;
mod scenes;
mod theorems;
