//! Crowd navigation for a differential-drive robot: time and observations in, command and status
//! out. Every rule of behaviour lives here; there is no clock, thread, file or ROS in this crate.
//!
//! Units are metres, seconds and radians. Positions are in one fixed frame, that of the odometry.
//!
//! [`Navigator`] takes observations and gives commands without ever waiting. [`Planner`] does the
//! slow work and may live on another thread. [`Lockstep`] joins them for drivers that can wait:
//!
//! ```
//! use brne_navigator::{Detection, Lockstep, Params, PeopleFrame, Point, Pose, Target};
//!
//! let mut robot = Lockstep::new(Params::default(), 0)?;
//! let person = Detection::new(Some(7), Point::new(4.0, 0.2));
//! robot.navigator.set_target(Target::goal(Point::new(6.0, 0.0), None)?);
//! robot.navigator.observe_pose(0.0, 0.0, Pose::default())?;
//! robot.navigator.observe_people(0.0, &PeopleFrame::new(0.0, vec![person]))?;
//! let output = robot.tick(0.0);
//! assert_eq!(output.status.name(), "moving");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod geometry;
mod input;
#[doc(hidden)]
pub mod limits;
mod lockstep;
mod motion;
mod navigator;
pub mod params;
mod perception;
mod placement;
mod planner;
mod polyline;
mod prediction;
mod route;
mod snapshot;
mod status;
mod supervisor;

pub use geometry::{Point, Pose, Twist, wrap_angle};
pub use input::{Cloud, Detection, InputError, PeopleFrame, Scan, SpeedLimit, Target};
pub use lockstep::Lockstep;
pub use navigator::{Ages, Navigator};
pub use params::Params;
pub use perception::{Cell, Map, Track};
#[doc(hidden)]
pub use perception::{OBSTACLE_CELL, SensorView};
pub use planner::{Plan, PlanRequest, Planner, Strategy, WeightedSample};
pub use status::{Activity, Input, Output, Status, StopReason};
pub use supervisor::Fault;
