//! Holds back the newest rows of tracks, so that sensors which share a stamp give one set of rows.

use std::collections::VecDeque;

use brne_navigator::Track;

/// s for which a frame is held. A sensor that is later than this has long stopped the robot.
const HELD_FOR: f64 = 2.0;
const MAX_HELD: usize = 1000;

/// Stamps, each with the tracks after the last frame that had it, in the order they first came.
#[derive(Default)]
pub struct TrackRows(VecDeque<(f64, Vec<Track>)>);

impl TrackRows {
    /// Returns the frames that can no longer change.
    pub fn push(&mut self, stamp: f64, tracks: Vec<Track>) -> Vec<(f64, Vec<Track>)> {
        // Stamps are written to the microsecond.
        match self.0.iter_mut().find(|(held, _)| (held - stamp).abs() < 1e-6) {
            Some((_, held)) => *held = tracks,
            None => self.0.push_back((stamp, tracks)),
        }
        let old = self.0.iter().take_while(|(held, _)| stamp - held > HELD_FOR).count();
        self.0.drain(..old.max(self.0.len().saturating_sub(MAX_HELD))).collect()
    }

    pub fn take_all(&mut self) -> Vec<(f64, Vec<Track>)> {
        self.0.drain(..).collect()
    }
}
