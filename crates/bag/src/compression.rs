//! Recognises zstd, and unpacks a message that was compressed by itself.

use std::io::Read;

use crate::limits::MAX_MESSAGE;

pub(crate) const ZSTD_MAGIC: &[u8] = &[0x28, 0xb5, 0x2f, 0xfd];

/// Returns whether `packed` held a whole frame within the limit on messages.
pub(crate) fn unpack(packed: &[u8], unpacked: &mut Vec<u8>) -> bool {
    unpacked.clear();
    zstd::Decoder::with_buffer(packed)
        .and_then(|decoder| decoder.single_frame().take(MAX_MESSAGE + 1).read_to_end(unpacked))
        .is_ok_and(|length| length as u64 <= MAX_MESSAGE)
}
