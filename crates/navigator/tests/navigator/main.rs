//! The navigator's behaviour, seen through its public interface.

mod arriving;
mod inputs;
mod paths;
mod people;
mod properties;
mod rig;
mod settings;
mod tracking;
mod walls;
