//! Message bytes in, the navigator's view and status out.

mod clocks;
mod damaged;
mod drivers;
mod frames;
mod messages;
mod people;
mod rig;
