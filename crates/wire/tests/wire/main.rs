//! Message bytes in, the navigator's view and status out.

mod clocks;
mod damaged;
mod detectors;
mod drivers;
mod frames;
mod maps;
mod messages;
mod miswired;
mod people;
mod ranges;
mod rig;
mod tilted;
