//! One track for each person, from any number of sources, through late frames, misses, occlusion
//! and unreliable ids.

mod detections;
mod filter;
mod gait;
mod matching;
mod people;
mod person;
mod scans;
mod stance;
mod track;

pub(super) use filter::Filter;
pub(crate) use people::Tracker;
pub(super) use scans::Expected;
pub(crate) use track::STANDING_SPEED;
pub use track::Track;
