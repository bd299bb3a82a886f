//! The navigator's behaviour, seen through its public interface.

mod arriving;
mod clouds;
mod depth;
mod inputs;
mod paths;
mod people;
mod properties;
mod rig;
mod settings;
mod tracking;
mod walls;
