//! Bags as they are found.

mod damage;
mod fixtures;
mod formats;
mod public;
