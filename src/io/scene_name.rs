//! What the name of a scene's file says about how to write it.

use crate::scene::Scene;
use flate2::{Compression, write::GzEncoder};
use std::io::{self, Write};
use std::path::Path;

fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether it ends in `.ron` or `.ron.gz`.
pub(crate) fn is_scene_name(path: &Path) -> bool {
    ends_in(path, "ron") || ends_in(path, "gz") && ends_in(&path.with_extension(""), "ron")
}

/// A zip archive can hold more than the scene that was read from it, so it is never written over.
pub(crate) fn is_archive_name(path: &Path) -> bool {
    ends_in(path, "zip")
}

impl Scene {
    /// As [`Self::write`], but gzipped if `path` says so.
    pub fn write_as(&self, path: &Path, out: &mut dyn Write) -> io::Result<()> {
        if !(ends_in(path, "gz") || ends_in(path, "gzip")) {
            return self.write(out);
        }
        let mut packed = GzEncoder::new(out, Compression::default());
        // The encoder is slow on the many small writes that a scene is made of.
        super::atomic::buffered(&mut packed, |out| self.write(out))?;
        packed.try_finish()
    }
}
