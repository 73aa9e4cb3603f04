//! Standard error: notices and the progress bar.

use crate::job::Job;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Quicker work shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(400);
const STEPS: u64 = 1000;

pub(super) fn say(kind: &str, message: &str) {
    // With standard error closed there is nobody to tell.
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

pub(super) fn note(message: impl AsRef<str>) {
    say("note", message.as_ref());
}

/// Runs `work`, with a progress bar if it takes a while and a person is watching.
pub(super) fn with_progress<T>(doing: &'static str, work: impl FnOnce(&Job) -> T) -> T {
    let job = &Job::default();
    if !std::io::stderr().is_terminal() {
        return work(job);
    }
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let is_running = |wait| finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if is_running(BAR_DELAY) {
                let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%");
                let bar = ProgressBar::new(STEPS).with_message(doing);
                bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
                while is_running(BAR_DELAY / 4) {
                    bar.set_position((job.progress() * STEPS as f64) as u64);
                }
                bar.finish_and_clear();
            }
        });
        let _working = working;
        work(job)
    })
}
