//! A sequence that stays within a budget by keeping every second item, then every fourth, and so on.

use serde::{Serialize, Serializer};

pub(crate) trait Weigh {
    /// Roughly what the item takes, in memory and on the page alike.
    fn bytes(&self) -> usize;
}

#[derive(Clone, Debug)]
pub(crate) struct Thinned<T> {
    /// Each item with its rank. Half of all items have rank 0, a quarter rank 1, and so on.
    kept: Vec<(u32, T)>,
    least_rank: u32,
    offered: u64,
    bytes: usize,
    budget: usize,
}

impl<T: Weigh> Thinned<T> {
    pub fn new(budget: usize) -> Self {
        Self { kept: Vec::new(), least_rank: 0, offered: 0, bytes: 0, budget }
    }

    /// Each step of `importance` lets the item outlast one more halving.
    pub fn push(&mut self, item: T, importance: u32) {
        let rank = self.offered.trailing_zeros() + importance;
        self.offered += 1;
        // The newest item stays until the next comes, so that the end of a run is never lost.
        if let Some((_, dropped)) = self.kept.pop_if(|(rank, _)| *rank < self.least_rank) {
            self.bytes -= dropped.bytes();
        }
        self.bytes += item.bytes();
        self.kept.push((rank, item));
        self.fit(self.budget);
    }

    pub fn fit(&mut self, budget: usize) {
        while self.bytes > budget && self.kept.len() > 2 {
            self.least_rank += 1;
            let newest = self.kept.pop();
            self.kept.retain(|(rank, _)| *rank >= self.least_rank);
            self.kept.extend(newest);
            self.bytes = self.iter().map(Weigh::bytes).sum();
        }
    }

    pub fn is_thinned(&self) -> bool {
        self.least_rank > 0
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator + Clone {
        self.kept.iter().map(|(_, item)| item)
    }

    pub fn last(&self) -> Option<&T> {
        self.iter().next_back()
    }
}

impl<T: Weigh + Serialize> Serialize for Thinned<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.iter())
    }
}
