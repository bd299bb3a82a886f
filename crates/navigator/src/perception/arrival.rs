//! How old an input is.

/// When an input's newest message came, and that message's stamp.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arrival {
    received: f64,
    stamp: f64,
}

impl Arrival {
    /// s since it came, or by which it was late when it came, whichever is more.
    pub fn age(self, now: f64) -> f64 {
        (now - self.received).max(self.received - self.stamp)
    }

    /// Ignores a repeated or older stamp, so that a frozen sensor still goes stale.
    pub fn record(slot: &mut Option<Self>, received: f64, stamp: f64) {
        if slot.is_none_or(|last| stamp > last.stamp) {
            *slot = Some(Self { received, stamp });
        }
    }
}
