//! Reads rosbag2 recordings as they are found, and writes MCAP files, without ROS.
//!
//! The storage files are trusted over `metadata.yaml`, which may be missing, stale or from a newer
//! distribution. A damaged file gives what can be read of it, and a warning. Nothing in the bag is
//! ever written to.
//!
//! ```no_run
//! let bag = brne_bag::Bag::open("walk".as_ref())?;
//! let mut recording = bag.read(&std::env::temp_dir(), &|topic| topic.name == "/odom", &|_| ())?;
//! let topics: Vec<usize> = (0..recording.topics().len()).collect();
//! recording.for_each(&topics, |message| {
//!     println!("{} bytes at {} ns", message.bytes.len(), message.log_time);
//!     Ok::<(), brne_bag::Error>(())
//! })?;
//! # Ok::<(), brne_bag::Error>(())
//! ```
//!
//! This crate is internal to `brne_nav`. Any of it may change in any release.
#![doc(hidden)]

mod bag;
mod compression;
mod error;
mod layout;
mod limits;
mod mcap_reader;
mod mcap_writer;
mod recording;
mod salvage;
mod sqlite;
mod storage;

pub use bag::Bag;
pub use error::Error;
pub use mcap_writer::{Channel, McapWriter};
pub use recording::{Message, Recording, Topic};
