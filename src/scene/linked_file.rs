//! Files that a scene uses and does not hold: it keeps only where they are.

use super::Scene;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What a scene uses a file for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Link {
    Backdrop,
    /// Territories and hot spots are clipped to it.
    Boundary,
    Places,
}

impl Link {
    pub const ALL: [Self; 3] = [Self::Backdrop, Self::Boundary, Self::Places];

    /// As it follows "the" in a message.
    pub fn noun(self) -> &'static str {
        ["backdrop", "boundary", "file of places"][self as usize]
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, bound = "")]
pub(crate) struct LinkedFile<T> {
    #[serde(with = "saved_path")]
    pub path: PathBuf,
    /// `None` if it has not been read, or could not be.
    #[serde(skip)]
    pub content: Option<Arc<T>>,
}

impl<T> LinkedFile<T> {
    pub fn new(path: &Path, content: T) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        Self { path, content: Some(Arc::new(content)) }
    }
}

impl<T> Clone for LinkedFile<T> {
    fn clone(&self) -> Self {
        Self { path: self.path.clone(), content: self.content.clone() }
    }
}

/// Contents are large and never change, so they are compared by address.
impl<T> PartialEq for LinkedFile<T> {
    fn eq(&self, other: &Self) -> bool {
        let address = |file: &Self| file.content.as_ref().map(Arc::as_ptr);
        self.path == other.path && address(self) == address(other)
    }
}

impl Scene {
    /// Keeps only the files' paths, since what was read from them is in other coordinates now.
    pub fn unload_links(&mut self) {
        self.backdrop.iter_mut().for_each(|file| file.content = None);
        self.boundary.iter_mut().for_each(|file| file.content = None);
        self.places.iter_mut().for_each(|file| file.content = None);
    }

    /// As the scene has it.
    pub fn linked_path(&self, link: Link) -> Option<&Path> {
        match link {
            Link::Backdrop => self.backdrop.as_ref().map(|file| &*file.path),
            Link::Boundary => self.boundary.as_ref().map(|file| &*file.path),
            Link::Places => self.places.as_ref().map(|file| &*file.path),
        }
    }

    /// Where that file is now, for a scene that was read from `scene_path`.
    pub fn linked_file(&self, link: Link, scene_path: &Path) -> Option<PathBuf> {
        let (path, folder) =
            (self.linked_path(link)?, scene_path.parent().unwrap_or(Path::new("")));
        // Only Windows knows its own separator, and the scene may have been saved there.
        let portable: PathBuf =
            path.to_str().map_or(path.into(), |it| it.replace('\\', "/").into());
        // A scene that was moved or sent is usually beside its files.
        let beside = |path: &Path| folder.join(path.file_name().unwrap_or_default());
        let named = folder.join(path);
        let places = [named.clone(), folder.join(&portable), beside(path), beside(&portable)];
        Some(places.into_iter().find(|place| place.is_file()).unwrap_or(named))
    }
}

/// A path as text, or as bytes if it is not UTF-8.
pub(super) mod saved_path {
    use serde::{Deserializer, Serializer, de};
    use std::path::{Path, PathBuf};

    pub fn serialize<S: Serializer>(path: &Path, to: S) -> Result<S::Ok, S::Error> {
        match path.to_str() {
            Some(text) => to.serialize_str(text),
            None => to.serialize_bytes(path.as_os_str().as_encoded_bytes()),
        }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<PathBuf, D::Error> {
        from.deserialize_any(TextOrBytes)
    }

    struct TextOrBytes;

    impl de::Visitor<'_> for TextOrBytes {
        type Value = PathBuf;

        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("a path")
        }

        fn visit_str<E>(self, text: &str) -> Result<PathBuf, E> {
            Ok(text.into())
        }

        fn visit_bytes<E>(self, bytes: &[u8]) -> Result<PathBuf, E> {
            #[cfg(unix)]
            let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes);
            #[cfg(not(unix))]
            let path = String::from_utf8_lossy(bytes).into_owned();
            Ok(path.into())
        }
    }
}
