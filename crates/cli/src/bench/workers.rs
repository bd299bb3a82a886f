//! Running trials on several threads, behind a progress bar.

use std::num::NonZero;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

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
        let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left")?;
        let bar =
            ProgressBar::new(items.len() as u64).with_style(style).with_message(label.to_owned());
        bar.tick();
        let counted = |item| work(item).inspect(|_| bar.inc(1));
        let results = self.0.install(|| items.par_iter().with_max_len(1).map(counted).collect());
        bar.finish_and_clear();
        results
    }
}
