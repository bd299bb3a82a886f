//! Message bytes in, the navigator's view and status out.

mod clocks;
mod damaged;
mod detectors;
mod drivers;
mod frames;
mod messages;
mod people;
mod ranges;
mod rig;
