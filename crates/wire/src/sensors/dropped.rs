//! Counts of the detections that were left out.

/// How many detections have not reached the navigator, by cause.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Dropped {
    pub(super) invalid_position: u64,
    pub(super) not_a_person: u64,
    pub(super) low_confidence: u64,
    pub(super) track_ended: u64,
    pub(super) no_transform: u64,
    pub(super) bad_stamp: u64,
    pub(super) not_measured: u64,
}

impl Dropped {
    /// Each cause's fixed name, and its count.
    pub fn by_cause(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
        [
            ("invalid_position", self.invalid_position),
            ("not_a_person", self.not_a_person),
            ("low_confidence", self.low_confidence),
            ("track_ended", self.track_ended),
            ("no_transform", self.no_transform),
            ("bad_stamp", self.bad_stamp),
            ("not_measured", self.not_measured),
        ]
        .into_iter()
    }
}
