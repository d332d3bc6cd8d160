//! Results go to standard output, and everything else to standard error.

use std::io::{self, ErrorKind, IsTerminal, StdoutLock, Write};

use abreast::internal::printable;

use crate::status::{BAD_INPUT, INFEASIBLE, INTERNAL_FAULT, UNSOLVED};

/// Why a command could not do its work.
pub(crate) struct Exit {
    pub message: String,
    pub status: u8,
}

impl Exit {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self { message: message.into(), status: BAD_INPUT }
    }
}

impl From<abreast::Error> for Exit {
    fn from(error: abreast::Error) -> Self {
        let status = match error.kind() {
            abreast::ErrorKind::Infeasible => INFEASIBLE,
            abreast::ErrorKind::Unsolved => UNSOLVED,
            abreast::ErrorKind::Internal => INTERNAL_FAULT,
            _ => BAD_INPUT,
        };
        Self { message: error.to_string(), status }
    }
}

pub(crate) fn report(kind: &str, message: &str) {
    let lines: Vec<_> = message.lines().map(printable).collect();
    _ = writeln!(io::stderr(), "{kind}: {}", lines.join("\n"));
}

pub(crate) fn note(message: impl AsRef<str>) {
    report("note", message.as_ref());
}

/// Writes to standard output. A reader that has seen enough and closed the pipe is no error.
pub(crate) fn print(write: impl FnOnce(&mut StdoutLock<'_>) -> io::Result<()>) -> Result<(), Exit> {
    let mut out = io::stdout().lock();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Exit::input(format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}

/// The columns that a summary may use.
pub(crate) fn width() -> usize {
    let terminal = || terminal_size::terminal_size().filter(|_| io::stdout().is_terminal()).map(|size| size.0.0.into());
    terminal().or_else(|| std::env::var("COLUMNS").ok()?.parse().ok()).unwrap_or(100)
}
