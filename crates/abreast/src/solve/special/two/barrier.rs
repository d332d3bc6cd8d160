//! The b-matching bound in the form of Tutte and Berge.
//!
//! Leave out any set of jobs, the *barrier*. The components that remain cannot overlap each other. One that is a single
//! job takes its duration, and any other takes half its total, rounded up to a multiple of its durations' gcd. Finding
//! the components takes linear time.

use crate::lists::Lists;
use crate::model::{Bound, Certificate, Ticks, gcd};

/// Calls `visit` with each component outside the barrier and its total. Only the arcs that are `usable` connect.
pub(super) fn each_component(
    graph: &Lists,
    durations: &[Ticks],
    mut barrier: Vec<bool>,
    usable: impl Fn(usize) -> bool,
    mut visit: impl FnMut(&[u32], Ticks),
) {
    let mut jobs = Vec::new();
    for root in 0..durations.len() {
        if std::mem::replace(&mut barrier[root], true) {
            continue;
        }
        jobs.clear();
        jobs.push(root as u32);
        let mut next = 0;
        while let Some(&job) = jobs.get(next) {
            next += 1;
            let arcs = graph.of(job as usize).iter().zip(graph.offset(job as usize)..);
            let fresh = arcs.filter(|&(&to, arc)| usable(arc) && !std::mem::replace(&mut barrier[to as usize], true));
            jobs.extend(fresh.map(|arc| arc.0));
        }
        visit(&jobs, jobs.iter().map(|&job| durations[job as usize]).sum());
    }
}

/// The time that a component takes at least.
pub(super) fn span(jobs: &[u32], total: Ticks) -> Ticks {
    if jobs.len() == 1 { total } else { (total + 1) / 2 }
}

pub(super) fn barrier_bound(graph: &Lists, durations: &[Ticks], barrier: Vec<bool>) -> Bound {
    let (mut value, mut singles, mut even, mut parts) = (0, Vec::new(), Vec::new(), Vec::new());
    let halves = |jobs: Vec<u32>| Certificate::Load { jobs: (jobs.len() < durations.len()).then_some(jobs), width: 2 };
    let add = |jobs: &[u32], total: Ticks| {
        let step = jobs.iter().fold(0, |step, &job| if step == 1 { 1 } else { gcd(durations[job as usize], step) });
        let span = (span(jobs, total) as u64).next_multiple_of(step.max(1) as u64) as Ticks;
        value += span;
        match jobs {
            [job] => singles.push(*job),
            _ if 2 * span == total => even.extend(jobs),
            _ => parts.push(halves(jobs.to_vec())),
        }
    };
    each_component(graph, durations, barrier, |_| true, add);
    parts.extend((!even.is_empty()).then(|| halves(even)));
    Bound { value, certificate: Certificate::sum(parts.into_iter().chain([Certificate::Clique { jobs: singles }])) }
}
