//! Where coordinate frames are, from a TF tree of our own or from that of a host process.

mod host;
mod source;
mod tree;

pub use host::{HostTf, Lookup, TfBuffer};
pub use source::{Transforms, Unplaced};
pub(crate) use tree::TfTree;
