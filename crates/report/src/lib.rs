//! Shows what the robot did and why: one self-contained HTML page with tables, plots and a player,
//! a still picture and an animation.
//!
//! A [`Recording`] takes one [`Tick`] for each command, in bounded memory however long the run.
//!
//! ```
//! use brne_navigator::{Lockstep, Params, Pose};
//! use brne_report::{Recording, Report, Tick};
//!
//! let mut robot = Lockstep::new(Params::default(), 0)?;
//! let mut recording = Recording::new("Standing by", robot.navigator.params());
//! for now in [0.0, 0.1, 0.2] {
//!     robot.navigator.observe_pose(now, now, Pose::default())?;
//!     let output = robot.tick(now);
//!     recording.record(&Tick::of(&robot.navigator, now, &output));
//! }
//! let mut report = Report::new("A quiet day");
//! report.run(recording).table("Result", ["collisions"], [["0"]]);
//! let mut page = Vec::new();
//! report.write(&mut page)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! This crate is internal to `brne_nav`. Any of it may change in any release.
#![doc(hidden)]

mod floor;
mod frame;
mod obstacles;
mod page;
mod picture;
mod plot;
mod recording;
mod save;
mod sensors;
mod thinned;
mod tick;

pub use page::Report;
pub use plot::Plot;
pub use recording::Recording;
pub use tick::{Samples, Tick, Tracked, View};
