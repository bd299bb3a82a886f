//! Running trials on several threads, behind a progress bar.

use std::num::NonZero;

use rayon::prelude::*;

use crate::terminal::progress_bar;

pub struct Workers(rayon::ThreadPool);

impl Workers {
    /// By default, one thread for each core.
    pub fn new(threads: Option<NonZero<u8>>) -> anyhow::Result<Self> {
        let threads = threads.map_or(0, |count| count.get().into());
        Ok(Self(rayon::ThreadPoolBuilder::new().num_threads(threads).build()?))
    }

    /// The results in the order of `items`, or an error as soon as there is one.
    pub fn map<I: Sync, T: Send>(
        &self,
        label: &str,
        items: &[I],
        work: impl Fn(&I) -> anyhow::Result<T> + Sync,
    ) -> anyhow::Result<Vec<T>> {
        let bar = progress_bar(label, items.len() as u64);
        bar.tick();
        let counted = |item| work(item).inspect(|_| bar.inc(1));
        self.0.install(|| items.par_iter().with_max_len(1).map(counted).collect())
    }
}
