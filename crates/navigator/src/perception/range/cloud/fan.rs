//! The directions that a sensor's beams take: how far apart they are, and which part of a turn they
//! cover. A cloud does not say, so both are learnt from where its points are.

use std::f64::consts::TAU;

use super::polar::COLUMNS;
use super::quantile;
use crate::perception::range::beams::Beam;

/// Columns in a beam, at most. Points that are farther apart have a hole in the view between them.
const MAX_GROUP: usize = 16;
/// Beams are widened when they bridge less than the first share of the view's gaps, and narrowed
/// when narrower ones would bridge the second. Between the two they stay as they are.
const WIDEN_BELOW: f32 = 0.85;
const NARROW_ABOVE: f32 = 0.97;
/// s for which a direction stays in the view after something was last measured in it.
const VIEW_MEMORY: f64 = 3.0;
/// Columns. A sensor with no wider gap in its view sees all round.
const LEAST_BLIND_COLUMNS: usize = 40;

#[derive(Debug)]
pub(super) struct Fan {
    /// Columns in a beam: a power of two.
    group: usize,
    /// For each column, the stamp of the last cloud that measured something in it.
    last_known: Vec<f64>,
}

impl Default for Fan {
    fn default() -> Self {
        Self { group: 1, last_known: vec![f64::NEG_INFINITY; COLUMNS] }
    }
}

impl Fan {
    /// rad from one beam to the next.
    pub fn increment(&self) -> f64 {
        TAU * self.group as f64 / COLUMNS as f64
    }

    /// Settles the columns in a beam, so that nearly every beam has some of the `filled` ones.
    pub fn choose_group(&mut self, filled: &[bool]) -> usize {
        let gaps = gaps(filled).map(|(_, gap)| gap).filter(|&gap| gap <= MAX_GROUP);
        let by_column: Vec<f32> =
            gaps.flat_map(|gap| std::iter::repeat_n(gap as f32, gap)).collect();
        let bridging =
            |share| Some((quantile(by_column.clone(), share)? as usize).next_power_of_two());
        if let (Some(least), Some(most)) = (bridging(WIDEN_BELOW), bridging(NARROW_ABOVE)) {
            self.group = self.group.max(least).min(most);
        }
        self.group
    }

    /// Cuts a full turn of `beams` down to the view. Also gives the first one's angle in the level
    /// frame.
    pub fn crop(&mut self, mut beams: Vec<Beam>, filled: &[bool], stamp: f64) -> (f64, Vec<Beam>) {
        for (column, last) in self.last_known.iter_mut().enumerate() {
            if filled[column] && beams[column / self.group].is_known() {
                *last = stamp;
            }
        }
        let is_recent = |last: &f64| (stamp - last).abs() <= VIEW_MEMORY;
        let in_view: Vec<bool> = self.last_known.iter().map(is_recent).collect();
        let (first, count) = match gaps(&in_view).max_by_key(|&(_, gap)| gap) {
            None => (0, 0),
            Some((_, gap)) if gap <= LEAST_BLIND_COLUMNS => (0, beams.len()),
            Some((before, gap)) => {
                let (first, last) = ((before + gap) % COLUMNS / self.group, before / self.group);
                (first, (last + beams.len() - first) % beams.len() + 1)
            }
        };
        beams.rotate_left(first);
        beams.truncate(count);
        let middle_column = (first * self.group) as f64 + (self.group - 1) as f64 / 2.0;
        (middle_column * TAU / COLUMNS as f64, beams)
    }
}

/// Each column that is set, and the columns from it to the next that is, round the turn.
fn gaps(columns: &[bool]) -> impl Iterator<Item = (usize, usize)> {
    let set = || (0..columns.len()).filter(|&column| columns[column]);
    let next = set().skip(1).chain(set().take(1).map(|first| first + columns.len()));
    set().zip(next).map(|(column, next)| (column, next - column))
}
