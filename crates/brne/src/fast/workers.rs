//! Shares work among threads, where there is enough of it.

use std::sync::{Arc, Mutex, PoisonError};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::fill::RowTerms;
use super::risk_block::RiskBlock;
use crate::error::{Error, require};
use crate::simd::Block;

const MAX_THREADS: usize = 256;

/// The calling thread alone, or a pool.
#[derive(Debug, Default)]
pub(super) struct Workers {
    pool: Option<Arc<ThreadPool>>,
    /// One buffer for each thread, so no lock is ever waited for.
    scratch: Vec<Mutex<Vec<RowTerms>>>,
}

impl Clone for Workers {
    fn clone(&self) -> Self {
        Self { pool: self.pool.clone(), scratch: Vec::new() }
    }
}

impl Workers {
    pub fn new(threads: usize) -> Result<Self, Error> {
        require("threads", threads as f64, (1..=MAX_THREADS).contains(&threads), "1 to 256")?;
        if threads == 1 {
            return Ok(Self::default());
        }
        let builder = ThreadPoolBuilder::new()
            .num_threads(threads)
            .thread_name(|index| format!("brne-solver-{index}"));
        let pool = builder.build().map_err(|error| Error::Threads(error.to_string()))?;
        Ok(Self { pool: Some(Arc::new(pool)), scratch: Vec::new() })
    }

    /// Runs a solve of `steps` steps, inside the pool if there is one.
    pub fn enter<T: Send>(&mut self, steps: usize, solve: impl FnOnce(&Self) -> T + Send) -> T {
        self.scratch.resize_with(
            self.pool.as_ref().map_or(1, |pool| pool.current_num_threads()),
            Mutex::default,
        );
        for scratch in &mut self.scratch {
            scratch
                .get_mut()
                .unwrap_or_else(PoisonError::into_inner)
                .resize(steps, RowTerms::default());
        }
        match &self.pool {
            Some(pool) => pool.install(|| solve(self)),
            None => solve(self),
        }
    }

    /// Lends this thread's buffer, which has a place for each step.
    pub fn with_scratch(&self, work: impl FnOnce(&mut [RowTerms])) {
        let thread = self.pool.as_ref().and_then(|pool| pool.current_thread_index()).unwrap_or(0);
        work(&mut self.scratch[thread].lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// Works on each item with its input.
    pub fn each<T: Send, I: Sync>(
        &self,
        items: &mut [T],
        inputs: &[I],
        work: &(impl Fn(&mut T, &I) + Sync),
    ) {
        if self.pool.is_some() && items.len() > 1 {
            let (items, inputs) =
                (items.split_at_mut(items.len() / 2), inputs.split_at(inputs.len() / 2));
            rayon_core::join(
                || self.each(items.0, inputs.0, work),
                || self.each(items.1, inputs.1, work),
            );
        } else {
            items.iter_mut().zip(inputs).for_each(|(item, input)| work(item, input));
        }
    }

    /// Works on each risk block with its own part of `memory`, which holds them all. Runs of
    /// risk blocks that take less than `grain` blocks stay on one thread.
    pub fn each_risk_block(
        &self,
        risk_blocks: &mut [RiskBlock],
        memory: &mut [Block],
        grain: usize,
        work: &(impl Fn(&mut RiskBlock, &mut [Block]) + Sync),
    ) {
        let start = risk_blocks.first().map_or(0, |risk_block| risk_block.place.start);
        if self.pool.is_some() && risk_blocks.len() > 1 && memory.len() >= grain {
            let risk_blocks = risk_blocks.split_at_mut(risk_blocks.len() / 2);
            let memory = memory.split_at_mut(risk_blocks.1[0].place.start - start);
            rayon_core::join(
                || self.each_risk_block(risk_blocks.0, memory.0, grain, work),
                || self.each_risk_block(risk_blocks.1, memory.1, grain, work),
            );
        } else {
            for risk_block in risk_blocks {
                let own = &mut memory[risk_block.place.start - start..risk_block.place.end - start];
                work(risk_block, own);
            }
        }
    }
}
