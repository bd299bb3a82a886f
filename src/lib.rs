//! The ROS 2 nodes of `brne_nav`. This library only joins the package's own executables; it is not
//! an interface for others.
#![doc(hidden)]

pub mod arguments;
pub mod messages;
pub mod node;
pub mod process;
