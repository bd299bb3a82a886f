//! Reads the files that people save or type: parameters, maps and tables.
//!
//! A file gives the same result however it was saved, or an [`Error`] that names the file, the line
//! and the cause. Every reader has limits on size and count, and refuses at once beyond them.
//!
//! This crate is internal to `brne_nav`. Any of it may change in any release.
#![doc(hidden)]

mod error;
pub mod map;
pub mod params;
mod table;
mod text;
pub mod yaml;

pub use error::{Error, Result};
pub use table::Table;
pub use text::{beside, read_text};
