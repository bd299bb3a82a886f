//! ROS 2 messages to and from the navigator, as bytes and without ROS. The node, the Nav2 plugin and
//! bag replay all go through here, so they read a message alike.
//!
//! [`Kind::decode`] turns bytes into a [`Message`] and needs no state. A [`Feed`] places messages in
//! the odometry frame and hands them to a navigator. [`encode`] goes the other way.
//!
//! ```
//! use brne_navigator::{Navigator, Params};
//! use brne_wire::{Feed, Kind};
//!
//! let mut navigator = Navigator::new(Params::default())?;
//! let mut feed = Feed::default();
//! let (now, bytes) = (12.5, [0, 1, 0, 0]);
//! feed.receive(&mut navigator, now, "/odom", Kind::Odometry.decode(&bytes));
//! feed.update(&mut navigator, now);
//! assert!(feed.take_warnings()[0].starts_with("a message on /odom was refused"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! This crate is internal to `brne_nav`. Any of it may change in any release.
#![doc(hidden)]

mod decode;
pub mod encode;
mod feed;
mod frames;
mod placement;
mod waiting;
mod warnings;

pub use decode::{Kind, Message, People, Refusal, id_of_name};
pub use feed::{Feed, clock_fault};
pub use frames::Transform;
pub use placement::{Dropped, Placement};
pub use waiting::{POSE_SLACK, Waiting};
pub use warnings::Warnings;
