//! Writing a file whole or not at all.
//!
//! Where the system allows, the new file has no name until it is whole, so nothing is left of it however the process ends.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile, TempPath};

use crate::Error;

/// A new file beside its target, with the permissions that the target has or would get.
struct StandIn {
    target: PathBuf,
    file: File,
    name: Option<TempPath>,
}

impl StandIn {
    fn new(path: &Path) -> io::Result<Self> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file() || existing.permissions().readonly()) {
            return Err(io::Error::other("it is a folder, a device or a read-only file"));
        }
        let (file, name) = match nameless::create(folder_of(&target)) {
            Ok(file) => (file, None),
            Err(_) => {
                let (file, name) = beside(&target, |path| File::create_new(path))?.into_parts();
                (file, Some(name))
            }
        };
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { target, file, name })
    }

    fn put_in_place(self) -> io::Result<()> {
        // Waiting for the disk takes as long as a small run, and only guards an older file against a power cut.
        if self.target.exists() {
            self.file.sync_all()?;
        }
        let name = match self.name {
            Some(name) => name,
            // A link cannot replace a file, so the new one has a passing name for an instant.
            None => beside(&self.target, |path| nameless::link(&self.file, path))?.into_temp_path(),
        };
        name.persist(self.target).map_err(|failure| failure.error)
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Has `make` put a file under an unused name beside `target`.
fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    Builder::new().prefix(".abreast-").make_in(folder_of(target), make)
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    use super::{File, Path, fs, io};

    /// It fails if the file system has no such files, or if this one could not be given a name later.
    pub(super) fn create(folder: &Path) -> io::Result<File> {
        let file = open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from(0o666))?.into();
        fs::metadata(handle(&file)).map(|_| file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub(super) fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Fails now if [`replace_file`] could not even begin, so that no run is wasted on it.
pub fn ensure_writable(path: &Path) -> Result<(), Error> {
    StandIn::new(path).map(drop).map_err(|cause| Error::io(path, "write the file", &cause))
}

/// Has `write` fill a new file, and only then puts that in the place of `path`.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Error> {
    let replace = || {
        let mut stand_in = StandIn::new(path)?;
        write(&mut stand_in.file)?;
        stand_in.put_in_place()
    };
    replace().map_err(|cause| Error::io(path, "write the file", &cause))
}
