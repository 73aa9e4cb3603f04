//! Progress and cancellation, shared between a long task and whoever waits for it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Progress is a fixed-point count, so that threads can add to it atomically.
const WHOLE: f64 = (1u64 << 52) as f64;

/// A handle that a task reports to and polls.
#[derive(Debug, Default)]
pub(crate) struct Job {
    cancelled: AtomicBool,
    done: AtomicU64,
}

/// The task stopped early because its [`Job`] was cancelled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub(crate) struct Cancelled;

impl Job {
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if self.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// Adds a finished share of the whole, from any thread.
    pub fn advance(&self, share: f64) {
        self.done.fetch_add((share * WHOLE) as u64, Relaxed);
    }

    pub fn set_progress(&self, share: f64) {
        self.done.store((share * WHOLE) as u64, Relaxed);
    }

    pub fn step(&self, share: f64) -> JobStep<'_> {
        JobStep { job: self, share }
    }

    /// The finished share, from 0 to 1.
    pub fn progress(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / WHOLE).min(1.0)
    }
}

/// One step of a job: finishing it advances the job by `share` of the whole.
#[derive(Debug, Clone, Copy)]
pub(crate) struct JobStep<'a> {
    pub job: &'a Job,
    pub share: f64,
}
