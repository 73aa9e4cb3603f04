//! Progress and cancellation, shared between a long task and whoever waits for it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// Progress is a fixed-point count, so that threads can add to it atomically.
const WHOLE: f64 = (1u64 << 52) as f64;

/// The progress of a long call, and a way to cancel it from another thread.
///
/// Pass `&Job::new()` if you want neither. One job can serve several calls in turn.
///
/// ```
/// use civd::{Diagram, Engine, Error, Job, PointSet, Settings};
///
/// let mut settings = Settings::default();
/// settings.engine = Engine::Paper;
/// let diagram = Diagram::new(PointSet::new([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])?, settings)?;
///
/// // There are millions of cells. Give up once a thousandth of them have been counted.
/// let job = Job::new();
/// let counted = std::thread::scope(|scope| {
///     let counting = scope.spawn(|| diagram.stats_within(u64::MAX, &job));
///     while job.progress() < 0.001 {
///         std::thread::yield_now();
///     }
///     job.cancel();
///     counting.join().unwrap()
/// });
/// assert_eq!(counted, Err(Error::Cancelled));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Job {
    cancelled: AtomicBool,
    done: AtomicU64,
    /// How many parts of the work come before the one that `done` is of, and how many after.
    parts: [AtomicU64; 2],
}

/// The task stopped early because its [`Job`] was cancelled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub(crate) struct Cancelled;

impl Job {
    /// One that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the call that holds this job, and any later one, return
    /// [`Error::Cancelled`](crate::Error::Cancelled) soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Runs one whole call of the public API, whose progress goes from 0 to 1.
    pub(crate) fn run<T, E: From<Cancelled>>(
        &self,
        call: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        self.check()?;
        self.set_progress(0.0);
        call().inspect(|_| self.set_progress(1.0))
    }

    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// Adds a finished share of the whole, from any thread.
    pub(crate) fn advance(&self, share: f64) {
        self.done.fetch_add((share * WHOLE) as u64, Relaxed);
    }

    pub(crate) fn set_progress(&self, share: f64) {
        self.done.store((share * WHOLE) as u64, Relaxed);
    }

    /// What follows is one of `count` equal parts, and reports its progress as if it were all.
    pub(crate) fn start_part(&self, index: usize, count: usize) {
        self.parts[0].store(index as u64, Relaxed);
        self.parts[1].store((count - index - 1) as u64, Relaxed);
        self.set_progress(0.0);
    }

    pub(crate) fn step(&self, share: f64) -> JobStep<'_> {
        JobStep { job: self, share }
    }

    /// About how much of the current call is done, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let [finished, more] = self.parts.each_ref().map(|count| count.load(Relaxed) as f64);
        (finished + (self.done.load(Relaxed) as f64 / WHOLE).min(1.0)) / (finished + more + 1.0)
    }
}

/// One step of a job: finishing it advances the job by `share` of the whole.
#[derive(Debug, Clone, Copy)]
pub(crate) struct JobStep<'a> {
    pub job: &'a Job,
    pub share: f64,
}
