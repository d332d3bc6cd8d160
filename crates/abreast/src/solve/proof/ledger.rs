//! The scratch space to which all logs of a run stream.

use std::fmt::Debug;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Room for logs that may be larger than the memory.
pub(crate) trait Scratch: Read + Write + Seek + Send + Debug {}

impl<T: Read + Write + Seek + Send + Debug> Scratch for T {}

/// A run has one if it writes a proof. Its clones share the scratch space.
#[derive(Clone, Debug)]
pub(crate) struct Ledger(Arc<Mutex<Spool>>);

#[derive(Debug)]
struct Spool {
    /// It is dropped at the first failure, which gives its room back.
    scratch: io::Result<Box<dyn Scratch>>,
    length: u64,
}

/// Whole lines of one log in the scratch space.
#[derive(Clone, Copy, Debug)]
pub(super) struct LedgerPage {
    offset: u64,
    length: usize,
}

impl Ledger {
    /// A failure to get the scratch space only matters once a log outgrows its own buffer.
    pub(crate) fn new(scratch: io::Result<impl Scratch + 'static>) -> Self {
        Self(Arc::new(Mutex::new(Spool { scratch: scratch.map(|scratch| Box::new(scratch) as _), length: 0 })))
    }

    #[cfg(test)]
    pub(crate) fn in_memory() -> Self {
        Self::new(Ok(io::Cursor::new(Vec::new())))
    }

    fn spool(&self) -> MutexGuard<'_, Spool> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stores `text`. A failure does not disturb the search: it is reported when a page is read.
    pub(super) fn append(&self, text: &[u8]) -> LedgerPage {
        let spool = &mut *self.spool();
        let page = LedgerPage { offset: spool.length, length: text.len() };
        let write =
            |scratch: &mut Box<dyn Scratch>| scratch.seek(SeekFrom::Start(page.offset)).and(scratch.write_all(text));
        if let Ok(Err(failure)) = spool.scratch.as_mut().map(write) {
            spool.scratch = Err(failure);
        }
        spool.length += text.len() as u64;
        page
    }

    pub(super) fn read(&self, page: LedgerPage, text: &mut Vec<u8>) -> io::Result<()> {
        let spool = &mut *self.spool();
        let scratch = spool.scratch.as_mut().map_err(|failure| io::Error::new(failure.kind(), failure.to_string()))?;
        text.resize(page.length, 0);
        scratch.seek(SeekFrom::Start(page.offset))?;
        scratch.read_exact(text)
    }
}
