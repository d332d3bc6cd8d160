//! The writing of proofs, in the format of `docs/proofs.md`.
//!
//! An exact method writes its steps to a [`Log`], which streams them to the run's [`Ledger`]. A finished log is
//! [`Evidence`], which travels with its bound through splits and relaxations.

mod evidence;
mod ledger;
mod log;
mod words;

pub(crate) use evidence::Evidence;
pub(crate) use ledger::Ledger;
pub(crate) use log::{Log, Scope};
pub(crate) use words::{Hint, Literal};
