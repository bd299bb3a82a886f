//! One planning cycle: find the way, sample the robot, cost the samples, play the game, choose.

mod choice;
mod context;
mod costs;
mod cycle;
mod game;
mod manoeuvre;
mod plan;
mod previous;
mod request;
mod rollout;
mod sampling;

pub use cycle::Planner;
pub use plan::{Plan, Strategy, WeightedSample};
pub use request::PlanRequest;
