//! Work off the UI thread.

use crate::job::Job;
use eframe::egui::Context;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::time::{Duration, Instant};

/// A request must stand this long before it cancels work that has shown nothing yet. A drag that
/// keeps moving would otherwise cancel every picture before its first coarse pass.
const CANCEL_DELAY: Duration = Duration::from_millis(120);

/// A shared value that equals only itself, so that comparing it costs nothing.
#[derive(Debug)]
pub(super) struct ByAddress<T>(pub Arc<T>);

impl<T> Clone for ByAddress<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for ByAddress<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for ByAddress<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// Why work ended without a result, for the user to read.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Problem(pub String);

impl<E: std::error::Error> From<E> for Problem {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

pub(super) fn panic_message(panic: &(dyn std::any::Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

/// What a [`Worker`]'s thread reports its progress and early results to.
pub(super) struct Reporter<T> {
    pub job: Arc<Job>,
    sender: Sender<Result<T, Problem>>,
    context: Context,
}

impl<T> Reporter<T> {
    /// Shows an early result, which a later one replaces.
    pub fn publish(&self, value: T) {
        // The window may have lost interest.
        let _ = self.sender.send(Ok(value));
        self.context.request_repaint();
    }
}

/// One piece of work on its own thread. Dropping it cancels the work.
pub(super) struct Worker<T> {
    pub job: Arc<Job>,
    receiver: Receiver<Result<T, Problem>>,
    pub has_ended: bool,
}

impl<T: Send + 'static> Worker<T> {
    pub fn start(
        context: &Context,
        work: impl FnOnce(&Reporter<T>) -> Result<T, Problem> + Send + 'static,
    ) -> Self {
        let ((sender, receiver), job) = (mpsc::channel(), Arc::new(Job::default()));
        let reporter =
            Reporter { job: job.clone(), sender: sender.clone(), context: context.clone() };
        let started = std::thread::Builder::new().spawn(move || {
            let result =
                catch_unwind(AssertUnwindSafe(|| work(&reporter))).unwrap_or_else(|panic| {
                    Err(Problem(format!(
                        "civd met a fault of its own ({}). Your scene is unchanged.",
                        panic_message(&*panic)
                    )))
                });
            let Reporter { job, sender, context } = reporter;
            if result.is_ok() || job.check().is_ok() {
                let _ = sender.send(result);
            }
            drop(sender);
            context.request_repaint();
        });
        if let Err(error) = started {
            let _ = sender.send(Err(error.into()));
        }
        Self { job, receiver, has_ended: false }
    }

    /// The newest result since the last call.
    pub fn poll(&mut self) -> Option<Result<T, Problem>> {
        let mut newest = None;
        loop {
            match self.receiver.try_recv() {
                Ok(result) => newest = Some(result),
                Err(reason) => {
                    self.has_ended = reason == TryRecvError::Disconnected;
                    return newest;
                }
            }
        }
    }

    pub fn cancel_and_wait(self) {
        self.job.cancel();
        self.receiver.iter().for_each(drop);
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.job.cancel();
    }
}

struct Running<K, T> {
    key: K,
    worker: Worker<T>,
    has_shown: bool,
}

/// A value that is worked out from a key. The newest key wins, and the old value stays until
/// there is a new one.
pub(super) struct Task<K, T> {
    wanted: Option<(K, Instant)>,
    running: Option<Running<K, T>>,
    /// The key whose work has run to its end.
    finished: Option<K>,
    latest: Option<(K, Arc<T>)>,
    problem: Option<(K, Problem)>,
}

impl<K, T> Default for Task<K, T> {
    fn default() -> Self {
        Self { wanted: None, running: None, finished: None, latest: None, problem: None }
    }
}

impl<K: Clone + PartialEq + Send + 'static, T: Send + Sync + 'static> Task<K, T> {
    /// Call each frame. `work` is given the key and the value from before, to reuse what it can.
    pub fn request(
        &mut self,
        context: &Context,
        key: Option<K>,
        work: impl FnOnce(&K, Option<Arc<T>>, &Reporter<T>) -> Result<T, Problem> + Send + 'static,
    ) {
        self.collect();
        let Some(key) = key else {
            *self = Self::default();
            return;
        };
        let since = self
            .wanted
            .take()
            .filter(|(old, _)| *old == key)
            .map_or_else(Instant::now, |(_, since)| since);
        match &self.running {
            Some(running) if running.key == key => {}
            Some(running) if running.has_shown || since.elapsed() >= CANCEL_DELAY => {
                running.worker.job.cancel()
            }
            Some(_) => context.request_repaint_after(CANCEL_DELAY),
            None if self.finished.as_ref() == Some(&key) => {}
            None => {
                let (own_key, before) = (key.clone(), self.latest().cloned());
                let worker =
                    Worker::start(context, move |reporter| work(&own_key, before, reporter));
                self.running = Some(Running { key: key.clone(), worker, has_shown: false });
                self.finished = None;
            }
        }
        self.wanted = Some((key, since));
    }

    fn collect(&mut self) {
        let Some(running) = &mut self.running else { return };
        match running.worker.poll() {
            Some(Ok(value)) => {
                running.has_shown = true;
                (self.latest, self.problem) = (Some((running.key.clone(), Arc::new(value))), None);
            }
            Some(Err(problem)) => self.problem = Some((running.key.clone(), problem)),
            None => {}
        }
        if running.worker.has_ended {
            self.finished = running.worker.job.check().ok().map(|()| running.key.clone());
            self.running = None;
        }
    }

    /// The newest value, perhaps for an older key.
    pub fn latest(&self) -> Option<&Arc<T>> {
        self.latest.as_ref().map(|(_, value)| value)
    }

    fn is_wanted(&self, key: &K) -> bool {
        self.wanted.as_ref().is_some_and(|(wanted, _)| wanted == key)
    }

    /// The value for the key last asked for.
    pub fn current(&self) -> Option<&Arc<T>> {
        self.latest.as_ref().filter(|(key, _)| self.is_wanted(key)).map(|(_, value)| value)
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.problem.as_ref().filter(|(key, _)| self.is_wanted(key)).map(|(_, problem)| problem)
    }

    /// How far the work has got, if there is any.
    pub fn progress(&self) -> Option<f64> {
        self.running.as_ref().map(|running| running.worker.job.progress())
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    /// Cancels the work, and returns once its thread has let go of everything.
    pub fn stop(&mut self) {
        if let Some(running) = self.running.take() {
            running.worker.cancel_and_wait();
        }
    }
}
