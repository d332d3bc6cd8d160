//! The families of problem. Each problem is in exactly one.

use crate::solve::problem::{Kind, Kinds, Problem};

pub(super) fn is_pairing(problem: &Problem) -> bool {
    problem.is_pairing()
}

/// Only the machine count matters.
pub(super) fn is_packing(problem: &Problem) -> bool {
    Kinds::of(&[Kind::MachineCount]).covers(problem.kinds())
}

/// All durations are equal, and only the pair rules matter.
pub(super) fn is_colouring(problem: &Problem) -> bool {
    !is_packing(problem) && !is_pairing(problem) && crate::solve::special::colouring::is_colouring(problem)
}

pub(super) fn is_general(problem: &Problem) -> bool {
    !is_packing(problem) && !is_pairing(problem) && !is_colouring(problem)
}
