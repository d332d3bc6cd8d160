//! The writing of proofs, in the format of `docs/proofs.md`.
//!
//! An exact method writes its steps to a [`ProofLog`], which streams them to the run's [`Ledger`]. A finished log is
//! [`Evidence`], which travels with its bound through splits and relaxations. At the end of the run, the caller
//! saves the logs that the final bound rests on, and `trim` leaves out the steps that they do not need.

pub(crate) mod evidence;
#[cfg(test)]
pub(crate) mod forgery;
mod ledger;
mod log;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod trim;
mod words;

pub(crate) use evidence::Evidence;
pub(crate) use ledger::Ledger;
pub(crate) use log::{OverlapFlaw, ProofLog, ScopeId};
pub(crate) use words::{Hint, ProofLiteral, line};
