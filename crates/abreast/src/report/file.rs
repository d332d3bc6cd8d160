//! Writing a file whole or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// A new file beside the one that `path` leads to, with the permissions that one has or would get.
fn stand_in(path: &Path) -> io::Result<(PathBuf, NamedTempFile)> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file() || existing.permissions().readonly()) {
        return Err(io::Error::other("it is a folder, a device or a read-only file"));
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let file = tempfile::Builder::new().prefix(".abreast-").make_in(folder, create)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok((target, file))
}

/// Fails now if [`replace_file`] could not even begin, so that no run is wasted on it.
pub fn ensure_writable(path: &Path) -> Result<(), Error> {
    stand_in(path).map(drop).map_err(|cause| Error::io(path, "write the file", &cause))
}

/// Has `write` fill a new file, and only then puts that in the place of `path`.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Error> {
    let replace = || {
        let (target, mut file) = stand_in(path)?;
        write(file.as_file_mut())?;
        // Waiting for the disk takes as long as a small run, and only guards an older file against a power cut.
        if target.exists() {
            file.as_file().sync_all()?;
        }
        file.persist(target).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|cause| Error::io(path, "write the file", &cause))
}
