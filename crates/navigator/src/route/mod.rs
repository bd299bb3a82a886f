//! The way to the target, and the distance left, round walls and standing people.

mod cost_to_go;
mod detour;
mod field;
mod girth;
mod mission;
mod router;
mod search;
mod standing;
mod wait;

pub(crate) use cost_to_go::{CostToGo, Progress, WayAhead};
pub(crate) use mission::{Errand, Mission, Phase, WELL_INSIDE};
pub(crate) use router::Router;
