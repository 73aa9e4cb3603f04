//! What the window keeps between runs: preferences, recent files, and a recovery copy of unsaved work.

use super::recovery::{self, LeftoverRecovery, take_lock};
use crate::app::preferences::Preferences;
use crate::io::atomic;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const MAX_RECENT: usize = 10;
const RECENT: &str = "recent.json";
const PREFERENCES: &str = "preferences.json";
const RECOVERY: &str = "recovery";

#[derive(Default)]
pub(in crate::app) struct UserData {
    /// `None` keeps nothing.
    folder: Option<PathBuf>,
    lock: Option<(PathBuf, File)>,
    /// Why there can be no recovery copy, for the user to read.
    pub warning: Option<String>,
    /// The newest is first.
    pub recent: Vec<PathBuf>,
    /// As they were last read or saved.
    pub preferences: Preferences,
    pub has_system_dialogs: bool,
}

fn no_recovery(cause: &str) -> String {
    format!("Unsaved work cannot be recovered after a crash, because {cause}. Save often.")
}

impl UserData {
    pub fn of_user() -> Self {
        let folders = directories::ProjectDirs::from("", "", "civd");
        let homeless =
            || Self { warning: Some(no_recovery("there is no home folder")), ..Self::default() };
        let user_data = folders.map_or_else(homeless, |folders| Self::at(folders.data_local_dir()));
        Self { has_system_dialogs: true, ..user_data }
    }

    pub fn at(folder: &Path) -> Self {
        let recent =
            fs::read(folder.join(RECENT)).ok().and_then(|text| serde_json::from_slice(&text).ok());
        let recovery = folder.join(RECOVERY);
        let lock = take_lock(&recovery);
        let cannot_use =
            |error| no_recovery(&format!("{} cannot be used ({error})", recovery.display()));
        Self {
            folder: Some(folder.into()),
            warning: lock.as_ref().err().map(cannot_use),
            lock: lock.ok(),
            recent: recent.unwrap_or_default(),
            preferences: Preferences::parse(
                &fs::read(folder.join(PREFERENCES)).unwrap_or_default(),
            ),
            has_system_dialogs: false,
        }
    }

    pub(super) fn recovery_file(&self) -> Option<PathBuf> {
        self.lock.as_ref().map(|(path, _)| path.with_extension("ron"))
    }

    /// The newest is first.
    pub(super) fn leftover_recoveries(&self) -> Vec<LeftoverRecovery> {
        self.folder.as_ref().map_or_else(Vec::new, |own| recovery::leftovers(&own.join(RECOVERY)))
    }

    /// Makes recovered work this window's own copy. If it cannot, the work stays where it is.
    pub(super) fn take_over(&self, work: LeftoverRecovery) {
        if self.recovery_file().is_some_and(|own| fs::rename(&work.scene, own).is_ok()) {
            work.discard();
        }
    }

    /// Lets go of the lock, so that the next window offers the copy.
    pub(super) fn leave_own_recovery(&mut self) {
        self.lock = None;
    }

    /// On a clean exit.
    pub(super) fn remove_own_recovery(&mut self) {
        if let Some((path, lock)) = self.lock.take() {
            recovery::discard(&path, lock);
        }
    }

    pub(super) fn remember(&mut self, path: &Path) {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        self.recent.retain(|old| *old != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
        self.save(RECENT, &self.recent);
    }

    pub fn save_preferences(&mut self, preferences: Preferences) {
        if std::mem::replace(&mut self.preferences, preferences) != preferences {
            self.save(PREFERENCES, &preferences);
        }
    }

    /// These files are a convenience, and a failure is not worth a message.
    fn save(&self, name: &str, value: &impl serde::Serialize) {
        if let Some(folder) = &self.folder {
            let _ = atomic::write(&folder.join(name), |out| Ok(serde_json::to_writer(out, value)?));
        }
    }

    /// Where a file dialog starts.
    pub(super) fn working_folder(&self) -> PathBuf {
        let last =
            self.recent.first().and_then(|path| path.parent()).filter(|folder| folder.is_dir());
        last.map_or_else(|| std::env::current_dir().unwrap_or_default(), Path::to_owned)
    }
}
