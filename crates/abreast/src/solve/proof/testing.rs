//! For tests: proofs as text, and what the checker makes of them.

use std::sync::Arc;

use super::{Evidence, Ledger};
use crate::check::proof::{Shown, verify_text};
use crate::model::{Bound, Certificate, Data, Ticks};
use crate::solve::meter::{Clock, MILLISECOND, Meter};
use crate::solve::method::{Incumbent, Method};
use crate::solve::place::first_schedule;
use crate::solve::problem::Problem;
use crate::solve::problem::lower::lower;

/// The proof file for `evidence`, which is in the terms of the instance.
pub(crate) fn text_of(data: &Data, evidence: &Evidence) -> String {
    let mut text = Vec::new();
    crate::solving::proof_file::write(&mut text, data, None, evidence).unwrap();
    String::from_utf8(text).unwrap()
}

/// What the checker makes of a proof.
pub(crate) fn shown_by(data: &Data, text: impl AsRef<[u8]>) -> Result<Shown, String> {
    verify_text(data, &mut text.as_ref()).unwrap()
}

/// The last bound that a method claims within some `turns` of a unit of work each, and its proof. The method works
/// alone, on the calling thread, from the first schedule and no bound.
pub(crate) fn proof_by<M: Method>(
    data: &Data,
    turns: usize,
    method: impl FnOnce(&Arc<Problem>) -> M,
) -> Option<(Ticks, String)> {
    let (problem, lowering) = lower(data);
    let schedule = Some(first_schedule(&problem, &mut Meter::unlimited())).filter(|first| first.cost.is_timely())?;
    let (mut method, ledger) = (method(&Arc::new(problem)), Ledger::in_memory());
    let bound = Bound { value: 0, certificate: Certificate::Clique { jobs: Vec::new() } };
    let mut known = Incumbent { schedule, bound, proof: None };
    for _ in 0..turns {
        let found = method.turn(&known, &mut Meter::new(&Clock::default(), MILLISECOND).logging(ledger.clone()));
        let is_finished = found.finished;
        known.absorb(found);
        if is_finished || known.is_closed() {
            break;
        }
    }
    let proof = known.proof?.within(&lowering.origin);
    Some((proof.value, text_of(data, &proof.evidence.on_machines(&lowering.machines))))
}
