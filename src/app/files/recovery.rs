//! Copies of unsaved work.
//!
//! Each window has its own copy and holds a lock beside it. The system lets go of the lock when
//! the process dies, so a copy whose lock is free was abandoned.

use crate::format::counted;
use crate::io::atomic::{self, WriteError};
use crate::scene::Scene;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// Unsaved work that a window left behind. Holding this keeps other windows from offering it.
pub(super) struct LeftoverRecovery {
    pub scene: PathBuf,
    /// That of the document that it is a copy of.
    pub name: String,
    point_count: usize,
    age: Duration,
    lock: File,
}

/// A comment on the first line gives the name and the count, so that listing a copy is quick.
pub(super) fn write(path: &Path, name: &str, scene: &Scene) -> Result<(), WriteError> {
    atomic::write(path, |out| {
        writeln!(out, "// {}", serde_json::to_string(&(name, scene.points.len()))?)?;
        scene.write(out)
    })
}

/// A copy with no such comment has one point on each line.
fn name_and_count(file: File) -> (String, usize) {
    let mut lines = BufReader::new(file).lines().map_while(Result::ok);
    let noted = lines.next().and_then(|line| serde_json::from_str(line.strip_prefix("//")?).ok());
    let is_point = |line: &String| line.trim_start().starts_with("(x:");
    noted.unwrap_or_else(|| ("Recovered work".into(), lines.filter(is_point).count()))
}

/// The abandoned copies in `folder`, the newest first. Locks with no copy are cleared away.
pub(super) fn leftovers(folder: &Path) -> Vec<LeftoverRecovery> {
    let claim = |path: PathBuf| {
        let lock = File::options().write(true).open(&path).ok()?;
        lock.try_lock().ok()?;
        let scene = path.with_extension("ron");
        if !scene.exists() {
            discard(&path, lock);
            return None;
        }
        let file = File::open(&scene).ok()?;
        let written = file.metadata().and_then(|file| file.modified());
        let age = written.unwrap_or(SystemTime::UNIX_EPOCH).elapsed().unwrap_or_default();
        let (name, point_count) = name_and_count(file);
        Some(LeftoverRecovery { scene, name, point_count, age, lock })
    };
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let locks = paths.filter(|path| path.extension().is_some_and(|ending| ending == "lock"));
    let mut copies: Vec<_> = locks.filter_map(claim).collect();
    copies.sort_by_key(|copy| copy.age);
    copies
}

impl LeftoverRecovery {
    /// Such as "14 points, last changed 3 hours ago".
    pub fn summary(&self) -> String {
        let seconds = self.age.as_secs() as usize;
        let units = [(86_400, "day"), (3600, "hour"), (60, "minute")];
        let (length, unit) =
            units.into_iter().find(|&(length, _)| seconds >= length).unwrap_or((1, "second"));
        let points = counted(self.point_count, "point");
        format!("{points}, last changed {} ago", counted(seconds / length, unit))
    }

    pub fn discard(self) {
        discard(&self.scene, self.lock);
    }
}

/// Removes a copy and its lock. `path` is that of either.
pub(super) fn discard(path: &Path, lock: File) {
    drop(lock);
    ["lock", "ron"].iter().for_each(|ending| remove(&path.with_extension(ending)));
}

/// A file that is not there, or will not go, is only clutter.
pub(super) fn remove(path: &Path) {
    let _ = fs::remove_file(path);
}

pub(super) fn take_lock(folder: &Path) -> std::io::Result<(PathBuf, File)> {
    fs::create_dir_all(folder)?;
    let path = folder.join(format!("{:016x}.lock", fastrand::u64(..)));
    let file = File::create_new(&path)?;
    file.try_lock().inspect_err(|_| remove(&path))?;
    Ok((path, file))
}
