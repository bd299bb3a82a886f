//! Message bytes in, the navigator's view and status out.

mod clocks;
mod damaged;
mod frames;
mod messages;
mod people;
mod rig;
