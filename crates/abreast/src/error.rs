//! The one error type of the library.

use std::path::Path;
use std::{fmt, io};

use crate::text::printable;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The instance, the plan or an option is not valid.
    Input,
    /// A file could not be read or written.
    Io,
    /// A fault in Abreast.
    Internal,
    /// No schedule keeps every rule.
    Infeasible,
    /// A limit ended the run before any schedule met the deadlines and fixed starts.
    Unsolved,
}

/// An error whose message names the place, the cause and, where there is one, the way out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    jobs: Vec<String>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), jobs: Vec::new() }
    }

    /// The same with more text at the end of its message.
    pub(crate) fn adding(self, text: &str) -> Self {
        Self { message: self.message + text, ..self }
    }

    pub(crate) fn with_jobs(self, jobs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { jobs: jobs.into_iter().map(Into::into).collect(), ..self }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn io(path: &Path, action: &str, cause: &io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("{}: cannot {action}: {cause}", printable(&path.to_string_lossy())))
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// If no schedule exists: the names of jobs whose rules cannot all hold. The message may list only the first few.
    ///
    /// If a limit ended the search for a schedule, it has the job that is the latest in the best attempt. Other errors have none.
    pub fn jobs(&self) -> &[String] {
        &self.jobs
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
