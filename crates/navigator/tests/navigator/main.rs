//! The navigator's behaviour, seen through its public interface.

mod arriving;
mod close_by;
mod clouds;
mod costmaps;
mod depth;
mod footprint;
mod frozen;
mod game;
mod guarantee;
mod inputs;
mod laser;
mod movers;
mod moves;
mod odometry;
mod paths;
mod people;
mod properties;
mod recovery;
mod rig;
mod scans;
mod settings;
mod sources;
mod tracking;
mod walls;
