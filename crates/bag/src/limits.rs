//! Limits on a whole bag, which bound the memory that reading it takes.

/// The most bytes in a wanted message, before and after decompression. Unwanted messages are only
/// counted, so they may be of any size.
pub(crate) const MAX_MESSAGE: u64 = 512 << 20;
/// The most messages on the wanted topics together.
pub(crate) const MAX_KEPT: usize = 50_000_000;
pub(crate) const MAX_TOPICS: usize = 65_536;
pub(crate) const MAX_FILES: usize = 100_000;
