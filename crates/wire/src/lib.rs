//! ROS 2 messages to and from the navigator, as bytes and without ROS. The node, the Nav2 plugin and
//! bag replay all go through here, so they read a message alike.
//!
//! - [`MessageType::decode`] turns bytes into a [`Message`], and needs no state.
//! - [`Sensors`] takes every sensor's readings to the navigator: it checks their stamps, waits for
//!   the robot's pose and places them, with [`Transforms`] from either of two sources.
//! - A [`Feed`] wraps that for the node and replay. It keeps its own TF tree, and takes odometry,
//!   goals and maps too. The plugin gets those from Nav2, and its transforms from a [`HostTf`].
//! - A [`Locator`] places odometry and readings with no navigator, for measuring the sensors.
//! - [`encode`] goes the other way.
//!
//! ```
//! use brne_navigator::{Navigator, Params};
//! use brne_wire::{Feed, MessageType};
//!
//! let mut navigator = Navigator::new(Params::default())?;
//! let mut feed = Feed::default();
//! let (now, bytes) = (12.5, [0, 1, 0, 0]);
//! feed.receive(&mut navigator, now, "/odom", MessageType::Odometry.decode(&bytes));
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
mod geometry;
mod message;
mod sensors;
mod transforms;
mod warnings;

pub use decode::{MessageType, Refusal, id_of_name};
pub use feed::Feed;
pub use message::{Message, RawScan, Reading, Transform};
pub use sensors::{Dropped, Locator, Problem, Sensors, Sight};
pub use transforms::{HostTf, Lookup, TfBuffer, Transforms, Unplaced};
