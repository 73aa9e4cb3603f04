//! The hidden file that a write fills before it is renamed. None outlives its process for long:
//! it is removed on a signal or an early exit, and after a kill by the next write in its folder.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tempfile::NamedTempFile;

const PREFIX: &str = ".civd-";
const RANDOM_LETTERS: usize = 6;
/// A writer locks its file just after making it, so a newer one may be in use though unlocked.
const MIN_STALE_AGE: Duration = Duration::from_secs(60);
/// On a file system with no locks, only age shows that nobody is writing.
const MIN_STALE_AGE_WITHOUT_LOCKS: Duration = Duration::from_secs(24 * 60 * 60);

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// While this is held, a signal waits.
pub(super) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a file among the unfinished ones until it is dropped.
pub(super) struct Registration(PathBuf);

impl Drop for Registration {
    fn drop(&mut self) {
        unfinished().retain(|path| *path != self.0);
    }
}

/// One that will replace a file stays private until it is given that file's permissions.
pub(super) fn create(folder: &Path, is_private: bool) -> io::Result<(Registration, NamedTempFile)> {
    remove_stale(folder);
    let mut builder = tempfile::Builder::new();
    builder.prefix(PREFIX).rand_bytes(RANDOM_LETTERS);
    let mut unfinished = unfinished();
    let file = if is_private {
        builder.tempfile_in(folder)?
    } else {
        builder.make_in(folder, |path| File::create_new(path))?
    };
    // The system drops the lock when this process ends, however it ends.
    let _ = file.as_file().try_lock();
    unfinished.push(file.path().into());
    Ok((Registration(file.path().into()), file))
}

fn remove_stale(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if is_stale(&entry) == Some(true) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn is_stale(entry: &fs::DirEntry) -> Option<bool> {
    let name = entry.file_name();
    let letters = name.to_str()?.strip_prefix(PREFIX)?;
    let is_ours =
        letters.len() == RANDOM_LETTERS && letters.bytes().all(|it| it.is_ascii_alphanumeric());
    let metadata = entry.metadata().ok().filter(|metadata| is_ours && metadata.is_file())?;
    let age = metadata.modified().ok()?.elapsed().ok()?;
    Some(match File::open(entry.path()).ok()?.try_lock_shared() {
        Ok(()) => age > MIN_STALE_AGE,
        Err(TryLockError::WouldBlock) => false,
        Err(TryLockError::Error(_)) => age > MIN_STALE_AGE_WITHOUT_LOCKS,
    })
}

/// Removes unfinished files on Ctrl+C or SIGTERM, and when it is dropped. It is for the program
/// alone: a library must leave signals to its caller.
pub(crate) struct Cleanup(());

impl Cleanup {
    pub fn install() -> Self {
        // If signals cannot be caught, a later write still removes what is left.
        let _ = catch_signals();
        Self(())
    }
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        drop(remove_unfinished());
    }
}

/// No new file is made while the result is held.
fn remove_unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    let unfinished = unfinished();
    for path in unfinished.iter() {
        let _ = fs::remove_file(path);
    }
    unfinished
}

#[cfg(unix)]
fn catch_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let watch = move || {
        for signal in signals.forever() {
            let _held = remove_unfinished();
            // A shell stops a script's loop only if the program dies of the signal.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

#[cfg(not(unix))]
fn catch_signals() -> io::Result<()> {
    /// What Windows gives a program that Ctrl+C ends.
    const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;
    let end = || {
        let _held = remove_unfinished();
        std::process::exit(STATUS_CONTROL_C_EXIT as i32)
    };
    ctrlc::set_handler(end).map_err(io::Error::other)
}
