//! For tests: proofs as text, and what the checker makes of them.

use super::{Evidence, Ledger};
use crate::check::proof::{Shown, verify_text};
use crate::model::{Data, Ticks};
use crate::solve::lower::lower;
use crate::solve::meter::Meter;
use crate::solve::method::Proof;

/// A meter that never pauses, for a run that writes a proof.
pub(crate) fn logging_meter() -> Meter {
    Meter::unlimited().logging(Ledger::beside(&std::env::temp_dir().join("proof")))
}

/// The proof file for `evidence`, which is in the terms of the instance.
pub(crate) fn text_of(data: &Data, evidence: &Evidence) -> String {
    let mut text = Vec::new();
    super::save::write(&mut text, data, None, evidence).unwrap();
    String::from_utf8(text).unwrap()
}

/// What the checker makes of a proof.
pub(crate) fn shown_by(data: &Data, text: impl AsRef<[u8]>) -> Result<Shown, String> {
    verify_text(data, &mut text.as_ref()).unwrap()
}

/// The bound in the instance's ticks that the checker verifies of a method's `proof` for `lower(data)`.
pub(crate) fn checked_bound(data: &Data, proof: Proof) -> Result<Ticks, String> {
    let lowering = lower(data).1;
    let text = text_of(data, &lowering.origin.proof(proof).evidence.on_machines(&lowering.machines));
    match shown_by(data, &text) {
        Ok(Shown::Bound(bound)) => Ok(bound),
        other => Err(format!("{other:?} of\n{text}")),
    }
}
