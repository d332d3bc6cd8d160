//! The families of problem. Each problem is in exactly one, or else [on two machines](Problem::is_pairing).

use crate::solve::problem::{Kind, Kinds, Problem};

/// Only the machine count matters.
pub(super) fn is_packing(problem: &Problem) -> bool {
    Kinds::of(&[Kind::MachineCount]).covers(problem.kinds())
}

/// All durations are equal, and only the pair rules matter.
pub(super) fn is_colouring(problem: &Problem) -> bool {
    !is_packing(problem) && !problem.is_pairing() && crate::solve::special::colouring::is_colouring(problem)
}

pub(super) fn is_general(problem: &Problem) -> bool {
    !is_packing(problem) && !problem.is_pairing() && !is_colouring(problem)
}
