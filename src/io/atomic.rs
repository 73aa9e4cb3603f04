//! Writes that leave either the old file or the whole new one.

use super::destination::{Destination, folder_of};
use super::{byte_order_mark, temporary};
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Large enough that a table of gigabytes spends little of its time in system calls.
const BUFFER_BYTES: usize = 1 << 16;

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub(crate) struct WriteError {
    path: PathBuf,
    pub cause: io::Error,
}

/// Fills a temporary file beside `path`, and renames it over `path` once it is safely on disk.
///
/// Through a link, it is the file linked to that is written. A device, a pipe or an open descriptor
/// cannot be replaced, so it is written in place, after whatever it already holds.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    write_and_amend(path, fill, |_| Ok(()))
}

/// As [`write()`], but a `.csv` file that holds more than ASCII starts with a byte order mark.
pub(crate) fn write_for_excel(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), WriteError> {
    let is_csv = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("csv"));
    let mark =
        |file: &File| if is_csv { byte_order_mark::insert_unless_ascii(file) } else { Ok(()) };
    write_and_amend(path, fill, mark)
}

/// `amend` is given a whole file before that takes its name. A stream is past amending.
fn write_and_amend(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    amend: impl FnOnce(&File) -> io::Result<()>,
) -> Result<(), WriteError> {
    let written = Destination::of(path).and_then(|destination| match destination {
        Destination::File(path) => {
            replace(&path, |file| buffered(file, fill).and_then(|()| amend(file)))
        }
        Destination::StandardOutput => buffered(io::stdout(), fill),
        Destination::StandardError => buffered(io::stderr(), fill),
        Destination::Stream(path) => buffered(File::options().append(true).open(path)?, fill),
    });
    written.map_err(|cause| WriteError { path: path.into(), cause })
}

/// The reasons for [`write()`] to fail that can be known without writing.
pub(crate) fn check(path: &Path) -> Result<(), WriteError> {
    let checked = Destination::of(path).and_then(|destination| match destination {
        Destination::File(path) => check_file(&path),
        _ => Ok(()),
    });
    checked.map_err(|cause| WriteError { path: path.into(), cause })
}

/// Runs `fill` through a buffer, and flushes it.
pub(crate) fn buffered(
    out: impl Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    fill(&mut out).and_then(|()| out.flush())
}

fn check_file(path: &Path) -> io::Result<()> {
    let folder = folder_of(path);
    if fs::metadata(path).is_ok_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    if !folder.is_dir() {
        let cause = format!("there is no folder {}", folder.display());
        return Err(io::Error::new(io::ErrorKind::NotFound, cause));
    }
    Ok(())
}

fn replace(path: &Path, fill: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    check_file(path)?;
    let (old, folder) = (fs::metadata(path).ok(), folder_of(path));
    let (_registration, temporary) = temporary::create(folder, old.is_some())?;
    fill(temporary.as_file())?;
    if let Some(old) = old {
        if copy_owner(&old, temporary.as_file()).is_err() {
            return copy_in_place(temporary, path);
        }
        copy_extended_attributes(path, temporary.as_file());
        // Last, since a change of owner clears some of the bits.
        temporary.as_file().set_permissions(old.permissions())?;
    }
    sync(temporary.as_file())?;
    temporary.persist(path).map_err(|failure| explain_refused_rename(failure.error))?;
    sync_folder(folder)
}

/// Windows will not replace a file that Excel or a PDF reader has open, and says only that access
/// is denied.
fn explain_refused_rename(error: io::Error) -> io::Error {
    if cfg!(windows) && error.kind() == io::ErrorKind::PermissionDenied {
        return io::Error::new(
            error.kind(),
            format!("{error}; if another program has it open, close it there"),
        );
    }
    error
}

/// For another user's file that we may write. A new file would be ours, so the old one is refilled.
/// The whole new content is on disk first, and stays there if the copy fails.
fn copy_in_place(temporary: NamedTempFile, path: &Path) -> io::Result<()> {
    sync(temporary.as_file())?;
    let _signals_wait = temporary::unfinished();
    // Under this name it is never removed as stale, should it become the only whole copy.
    let kept = temporary.path().with_extension("new");
    let mut whole = temporary.persist(&kept).map_err(|failure| failure.error)?;
    let mut refill = || {
        whole.rewind()?;
        let mut file = File::options().write(true).truncate(true).open(path)?;
        io::copy(&mut whole, &mut file).and_then(|_| sync(&file))
    };
    refill().map_err(|error| {
        io::Error::new(error.kind(), format!("{error}; the new content is in {}", kept.display()))
    })?;
    fs::remove_file(kept)
}

fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| sync_after_refusal(file, error))
}

/// On a Mac `sync_all` is `F_FULLFSYNC`, which network shares refuse. Any other error stands,
/// since a second try can report success for data that was lost.
#[cfg(unix)]
fn sync_after_refusal(file: &File, error: io::Error) -> io::Result<()> {
    use rustix::io::Errno;
    let refusals = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL];
    match Errno::from_io_error(&error) {
        Some(number) if refusals.contains(&number) => Ok(rustix::fs::fsync(file)?),
        _ => Err(error),
    }
}

#[cfg(not(unix))]
fn sync_after_refusal(_: &File, error: io::Error) -> io::Result<()> {
    Err(error)
}

#[cfg(unix)]
fn copy_owner(old: &Metadata, new: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let own = new.metadata()?;
    // Some file systems refuse the call even when it would change nothing.
    if (own.uid(), own.gid()) == (old.uid(), old.gid()) {
        return Ok(());
    }
    fchown(new, Some(old.uid()), Some(old.gid()))
}

#[cfg(not(unix))]
fn copy_owner(_: &Metadata, _: &File) -> io::Result<()> {
    Ok(())
}

/// Linux keeps access control lists there. Those that only the system may set are left to it.
#[cfg(unix)]
fn copy_extended_attributes(old: &Path, new: &File) {
    use xattr::FileExt;
    // The new file may have inherited a list from its folder that the old one does not have.
    let _ = new.remove_xattr("system.posix_acl_access");
    for name in xattr::list(old).into_iter().flatten() {
        if let Ok(Some(value)) = xattr::get(old, &name) {
            let _ = new.set_xattr(&name, &value);
        }
    }
}

#[cfg(not(unix))]
fn copy_extended_attributes(_: &Path, _: &File) {}

/// Until its folder is on disk, a power cut can undo a rename.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| sync(&folder)) {
        // Windows, some network file systems and a folder that we may not list have no way to.
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        result => result,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.ron");
        write(&path, |out| out.write_all(b"old")).unwrap();
        let error = write(&path, |out| {
            out.write_all(&[0; 100_000]).and(Err(io::Error::other("disk full")))
        });
        assert!(error.unwrap_err().to_string().ends_with("scene.ron: disk full"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_missing_folder_is_named() {
        let error = write(Path::new("no-such-folder/a.png"), |_| Ok(())).unwrap_err();
        assert!(error.to_string().contains("there is no folder no-such-folder"));
    }
}

#[cfg(all(test, unix))]
mod unix_tests {
    use super::*;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    #[test]
    fn a_refused_full_sync_falls_back_on_fsync_but_a_failed_one_does_not() {
        use rustix::io::Errno;
        let file = tempfile::tempfile().unwrap();
        assert!(sync_after_refusal(&file, Errno::NOTSUP.into()).is_ok());
        assert!(sync_after_refusal(&file, Errno::IO.into()).is_err());
        // A pipe cannot be synced, which shows that the call is made.
        let pipe = File::from(std::os::fd::OwnedFd::from(io::pipe().unwrap().1));
        assert!(sync_after_refusal(&pipe, Errno::NOTSUP.into()).is_err());
    }

    #[test]
    fn a_link_stays_a_link_even_if_its_target_is_not_there_yet() {
        let folder = tempfile::tempdir().unwrap();
        let [link, target, endless] =
            ["link", "target", "loop"].map(|name| folder.path().join(name));
        symlink("target", &link).unwrap();
        for content in ["made", "replaced"] {
            write(&link, |out| out.write_all(content.as_bytes())).unwrap();
            assert!(link.is_symlink() && fs::read_to_string(&target).unwrap() == content);
        }
        symlink("loop", &endless).unwrap();
        assert!(write(&endless, |_| Ok(())).is_err() && endless.is_symlink());
    }

    #[test]
    fn a_replaced_file_keeps_its_permissions_owner_and_attributes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("private.csv");
        fs::write(&path, "old").unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
        // Where these are not allowed, what the file has anyway must be kept.
        let _ = chown(&path, Some(1234), Some(5678));
        let _ = xattr::set(&path, "user.origin", b"survey");
        let facts = || {
            let file = fs::metadata(&path).unwrap();
            (file.mode(), file.uid(), file.gid(), xattr::get(&path, "user.origin").ok())
        };
        let before = facts();
        write(&path, |out| {
            for entry in fs::read_dir(folder.path())? {
                assert_eq!(entry?.metadata()?.mode() & 0o007, 0, "others can read it meanwhile");
            }
            out.write_all(b"new")
        })
        .unwrap();
        assert_eq!((facts(), fs::read(&path).unwrap()), (before, b"new".into()));
    }

    #[test]
    fn a_file_refilled_in_place_is_the_same_file_with_only_the_new_content() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("shared.csv");
        fs::write(&path, "the longer old content").unwrap();
        let inode = fs::metadata(&path).unwrap().ino();
        let (_registration, mut temporary) = temporary::create(folder.path(), true).unwrap();
        temporary.write_all(b"new").unwrap();
        copy_in_place(temporary, &path).unwrap();
        assert_eq!(
            (fs::metadata(&path).unwrap().ino(), fs::read(&path).unwrap()),
            (inode, b"new".into())
        );
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
