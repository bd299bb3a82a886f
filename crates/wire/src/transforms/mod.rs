//! Where coordinate frames are, from a TF tree of our own or from that of a host process.

mod floor;
mod host;
mod link;
mod parents;
mod source;
mod tree;

pub use host::{HostTf, Lookup, TfBuffer};
pub use source::{Transforms, Unplaced};
pub(crate) use tree::TfTree;
