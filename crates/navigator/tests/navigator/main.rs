//! The navigator's behaviour, seen through its public interface.

mod arriving;
mod clouds;
mod depth;
mod guarantee;
mod inputs;
mod laser;
mod movers;
mod paths;
mod people;
mod properties;
mod rig;
mod scans;
mod settings;
mod sources;
mod tracking;
mod walls;
