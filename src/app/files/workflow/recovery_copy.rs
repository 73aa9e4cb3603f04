//! When the copy of unsaved work is written, and when it is removed.

use super::Files;
use crate::app::files::open_scene::OpenScene;
use crate::app::files::recovery;
use std::io::Write;

impl Files {
    pub fn keep_recovery_copy(&mut self, open: &mut OpenScene<'_>) {
        let Some(path) = self.user_data.recovery_file() else { return };
        // A drag is one edit, and a scene that is being opened will replace this one.
        let is_dragging = open.context.input(|input| input.pointer.any_down());
        if is_dragging || self.is_opening() || self.is_quitting {
            return;
        }
        let (scene, document) = (open.with_view(), open.document);
        let revision = document.is_unsaved().then(|| document.revision());
        let name = document.name.clone();
        self.recovery.request(open.context, Some(revision), move |revision, _, _| match revision {
            Some(_) => Ok(recovery::write(&path, &name, &scene)?),
            None => {
                recovery::remove(&path);
                Ok(())
            }
        });
    }

    /// The last chance to bring the recovery copy up to date, so it is written on this thread.
    pub fn finish_recovery_copy(&mut self, open: &mut OpenScene<'_>) {
        self.recovery.stop();
        let Some(path) = self.user_data.recovery_file() else { return };
        if self.is_quitting || !open.document.is_unsaved() {
            return self.user_data.remove_own_recovery();
        }
        let scene = open.with_view();
        if let Err(error) = recovery::write(&path, &open.document.name, &scene) {
            // The window is gone, and with standard error closed too there is nobody to tell.
            let _ = writeln!(std::io::stderr(), "error: the last changes may be lost: {error}");
        }
        self.user_data.leave_own_recovery();
    }
}
