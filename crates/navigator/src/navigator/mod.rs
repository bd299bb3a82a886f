//! The navigator: it joins the other parts, and holds all that lasts from one call to the next.

mod cycle;
mod observations;
mod state;
mod turns;

pub use state::{Ages, Navigator};
