//! Where the bytes written to a path end up, and whether two paths end up in one file.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows before it reports a loop.
const MAX_LINKS: usize = 40;

/// A path with its links followed.
#[derive(Debug, PartialEq)]
pub(crate) enum Destination {
    /// A regular file, which need not exist yet. The path does not end in a link.
    File(PathBuf),
    StandardOutput,
    #[cfg_attr(windows, expect(dead_code, reason = "Windows has no path for it"))]
    StandardError,
    /// A device, a pipe, or a file that some process has open, such as `/dev/fd/3`.
    Stream(PathBuf),
}

impl Destination {
    /// Follows links one at a time. `canonicalize` would fail on a dangling link, and would take
    /// `/dev/stdout` for the file that the shell opened, which is not ours to replace.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..=MAX_LINKS {
            if let Some(descriptor) = Self::of_descriptor(&path) {
                return Ok(descriptor);
            }
            match fs::symlink_metadata(&path) {
                Ok(metadata) if metadata.is_symlink() => {
                    path = folder_of(&path).join(fs::read_link(&path)?);
                }
                Ok(metadata) if metadata.is_dir() => {
                    return Err(io::Error::other("it is a folder"));
                }
                Ok(metadata) if !metadata.is_file() => return Ok(Self::Stream(path)),
                _ => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links go round in a loop"))
    }

    /// Windows has its devices, such as `NUL`, in every folder.
    #[cfg(windows)]
    fn of_descriptor(path: &Path) -> Option<Self> {
        use std::path::{Component, Prefix};
        let whole = std::path::absolute(path).ok()?;
        let Component::Prefix(prefix) = whole.components().next()? else { return None };
        // A drive can be spelt as a device too: `\\.\C:\a.csv`.
        let is_device = matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"));
        is_device.then_some(Self::Stream(whole))
    }

    #[cfg(not(windows))]
    fn of_descriptor(path: &Path) -> Option<Self> {
        let folder = fs::canonicalize(folder_of(path)).ok()?;
        let is_in_proc = folder.starts_with("/proc") && folder.ends_with("fd");
        let is_own = folder == Path::new("/dev/fd")
            || is_in_proc
                && fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
        match path.file_name()?.to_str()? {
            "1" if is_own => Some(Self::StandardOutput),
            "2" if is_own => Some(Self::StandardError),
            _ => (is_own || is_in_proc).then(|| Self::Stream(path.into())),
        }
    }
}

/// The folder that a file at `path` would be written in.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether two paths lead to one regular file, by any spelling or link, even if it is not there yet.
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    FileId::of(one).is_some_and(|one| Some(one) == FileId::of(other))
}

/// What tells a regular file from every other.
#[derive(PartialEq)]
enum FileId {
    /// Hard links share these.
    #[cfg(unix)]
    Inode {
        device: u64,
        number: u64,
    },
    #[cfg(not(unix))]
    Canonical(PathBuf),
    Future {
        folder: Box<FileId>,
        name: std::ffi::OsString,
    },
}

impl FileId {
    fn of(path: &Path) -> Option<Self> {
        if let Ok(metadata) = fs::metadata(path) {
            return Self::of_existing(path, &metadata).filter(|_| metadata.is_file());
        }
        let Destination::File(path) = Destination::of(path).ok()? else { return None };
        let (folder, name) = (folder_of(&path), path.file_name()?);
        let folder = Box::new(Self::of_existing(folder, &fs::metadata(folder).ok()?)?);
        // The usual file systems of these two ignore letter case.
        let ignores_case = cfg!(any(windows, target_os = "macos"));
        let name =
            if ignores_case { name.to_string_lossy().to_lowercase().into() } else { name.into() };
        Some(Self::Future { folder, name })
    }

    #[cfg(unix)]
    fn of_existing(_: &Path, metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        Some(Self::Inode { device: metadata.dev(), number: metadata.ino() })
    }

    #[cfg(not(unix))]
    fn of_existing(path: &Path, _: &Metadata) -> Option<Self> {
        fs::canonicalize(path).ok().map(Self::Canonical)
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::os::unix::fs::symlink;

    #[test]
    fn one_file_is_known_by_every_spelling_and_link_before_and_after_it_exists() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        fs::create_dir(at("inner")).unwrap();
        symlink("../a.csv", at("inner/link")).unwrap();
        symlink("inner/link", at("chain")).unwrap();
        symlink(".", at("here")).unwrap();
        for _ in ["before", "after"] {
            for spelling in ["a.csv", "./a.csv", "inner/../a.csv", "chain", "here/a.csv"] {
                assert!(is_same_file(&at("a.csv"), &at(spelling)), "{spelling}");
            }
            assert!(!is_same_file(&at("a.csv"), &at("inner/a.csv")));
            assert!(!is_same_file(&at("a.csv"), &at("b.csv")));
            fs::write(at("a.csv"), "").unwrap();
        }
        fs::hard_link(at("a.csv"), at("hard.csv")).unwrap();
        assert!(is_same_file(&at("a.csv"), &at("hard.csv")));
        assert!(!is_same_file(Path::new("/dev/null"), Path::new("/dev/null")));
    }

    #[test]
    fn streams_are_told_from_files() {
        let of = |path: &str| Destination::of(Path::new(path)).unwrap();
        assert_eq!(of("/dev/stdout"), Destination::StandardOutput);
        assert_eq!(of("/dev/fd/1"), Destination::StandardOutput);
        assert_eq!(of("/dev/stderr"), Destination::StandardError);
        assert_eq!(of("/dev/fd/7"), Destination::Stream("/dev/fd/7".into()));
        assert_eq!(of("/dev/null"), Destination::Stream("/dev/null".into()));
        assert_eq!(of("fd/1"), Destination::File("fd/1".into()));
    }
}
