//! The agreement graph.

use std::sync::LazyLock;

use crate::lists::Lists;
use crate::solve::problem::Problem;

pub(super) fn graph_of(problem: &Problem) -> &Lists {
    static EMPTY: LazyLock<Lists> = LazyLock::new(Lists::default);
    problem.agreements.as_deref().unwrap_or(&EMPTY)
}

pub(crate) fn is_tree(problem: &Problem) -> bool {
    graph_of(problem).total() + 2 == 2 * problem.len()
}
