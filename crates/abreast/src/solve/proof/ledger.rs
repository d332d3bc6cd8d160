//! The scratch file to which all logs of a run stream.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A run has one if it writes a proof. Its clones share the file, which has no name and so never outlives them.
#[derive(Clone, Debug)]
pub(crate) struct Ledger(Arc<Mutex<Spool>>);

#[derive(Debug)]
struct Spool {
    folder: PathBuf,
    /// Made on first use, and closed at the first failure, which gives its room on the disk back.
    file: Option<File>,
    length: u64,
    failure: Option<io::Error>,
}

/// Whole lines of one log in the file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Page {
    offset: u64,
    length: usize,
}

impl Ledger {
    /// A ledger beside `path`, since the system's folder for scratch files may be kept in memory.
    pub(crate) fn beside(path: &Path) -> Self {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Self(Arc::new(Mutex::new(Spool { folder: folder.to_owned(), file: None, length: 0, failure: None })))
    }

    fn spool(&self) -> MutexGuard<'_, Spool> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stores `text`. A failure does not disturb the search: it is reported when a page is read.
    pub(super) fn append(&self, text: &[u8]) -> Page {
        let spool = &mut *self.spool();
        let page = Page { offset: spool.length, length: text.len() };
        if spool.failure.is_none() {
            let file = spool.file.take().map_or_else(|| tempfile::tempfile_in(&spool.folder), Ok);
            let write = |mut file: File| {
                file.seek(SeekFrom::Start(page.offset))?;
                file.write_all(text).map(|()| file)
            };
            match file.and_then(write) {
                Ok(file) => (spool.file, spool.length) = (Some(file), spool.length + text.len() as u64),
                Err(failure) => spool.failure = Some(failure),
            }
        }
        page
    }

    pub(super) fn read(&self, page: Page, text: &mut Vec<u8>) -> io::Result<()> {
        let spool = &mut *self.spool();
        let Some(file) = &mut spool.file else {
            return Err(spool.failure.take().unwrap_or_else(|| io::ErrorKind::NotFound.into()));
        };
        text.resize(page.length, 0);
        file.seek(SeekFrom::Start(page.offset))?;
        file.read_exact(text)
    }
}
