//! Measured durations: test reports, build logs, and the history of `abreast ctest`.
//!
//! A file is first parsed into cases (`parse`, with a module per kind of file). Those are then matched to jobs
//! (`matching`) and put into the draft (`jobs`).

mod case;
mod catch2;
mod files;
mod go;
mod jobs;
mod json;
mod junit;
mod kind;
mod logs;
mod matching;
mod parse;
mod parser;
mod report;
mod seconds;
mod writers;

pub(super) use case::numbered;
pub(super) use kind::recognise;
pub use report::Timings;
