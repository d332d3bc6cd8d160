//! The proof that a few jobs cannot be shared among the machines with every load below the makespan.
//!
//! It fills one machine after another, and decides for each job, longest first, whether it goes there. A branch ends
//! when that machine is overloaded, or the later ones are. Other searches over loads are faster, but they skip choices
//! by arguments that a proof has no step for, so this one runs only when a proof is written. All other rules are left
//! out, so it shows nothing where they matter. The search is our own, and takes exponential time on its up to 64 jobs.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::Problem;
use crate::solve::proof::{Hint, ProofLiteral, ProofLog, ScopeId};
use crate::sorting::Sorting;

const METHOD: &str = "search over machine loads";

/// The most sets of jobs that are remembered as too much for the later machines.
const MOST_REMEMBERED: usize = 1_000_000;

/// The work of a move, and of each literal that it writes.
const WORK_PER_MOVE: usize = 40;
const WORK_PER_LITERAL: usize = 12;

/// Sets of jobs, by their places in the order of falling durations.
#[derive(Clone, Copy, Default)]
struct Sets {
    /// Those that are on no earlier machine, and those that are on the present one or off it.
    left: u64,
    on: u64,
    off: u64,
}

/// A step that rules out these sets.
type Lemma = (u32, Sets);

#[derive(Clone, Copy)]
struct Subproblem {
    machine: usize,
    sets: Sets,
    /// The durations of the jobs that are on the machine, and of those that are off it.
    load: Ticks,
    spill: Ticks,
}

enum PackingFrame {
    /// A job has been put on the machine. With a reason against that, it has been left off.
    Choice(Subproblem, usize, Option<Lemma>),
    /// The node's jobs have all been decided, and those that are off went on to the next machine.
    Handover(Subproblem),
}

enum Visit {
    Down(Subproblem),
    Up(Lemma),
}

pub(crate) struct PackingProof {
    problem: Arc<Problem>,
    jobs: Vec<usize>,
    /// From this machine on, no job tells them apart.
    alike_from: usize,
    /// The log, and each machine as a scope with the ones after it as another.
    log: Option<ProofLog>,
    scopes: Vec<[ScopeId; 2]>,
    capacity: Ticks,
    frames: Vec<PackingFrame>,
    /// `None` if the loads fit the capacity.
    next: Option<Visit>,
    refuted: hashbrown::HashMap<(usize, u64), Lemma>,
}

impl PackingProof {
    pub(crate) const MOST_JOBS: usize = 64;

    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        let mut jobs: Vec<usize> = (0..problem.len()).filter(|&job| problem.durations[job] > 0).collect();
        jobs.order_by_key(|&job| Reverse(problem.durations[job]));
        let alike_from = problem.allowed.pairs().map(|(_, machine)| machine as usize + 1).max().unwrap_or(0);
        let (problem, (log, scopes, frames, next, refuted)) = (Arc::clone(problem), Default::default());
        Self { problem, jobs, alike_from, log, scopes, capacity: Ticks::MAX, frames, next, refuted }
    }

    fn opening(machine: usize, left: u64) -> Visit {
        Visit::Down(Subproblem { machine, sets: Sets { left, on: 0, off: 0 }, load: 0, spill: 0 })
    }

    /// The clause that rules out `sets` on `machine`.
    fn clause(&self, machine: usize, sets: Sets, meter: &mut Meter) -> Vec<ProofLiteral> {
        let jobs = |set: u64| bits::members(&[set]).map(|at| self.jobs[at]).collect::<Vec<_>>();
        let mut clause = Vec::from_iter(jobs(sets.on).into_iter().map(|job| !ProofLiteral::on(job, machine)));
        clause.extend(jobs(sets.off).into_iter().map(|job| ProofLiteral::on(job, machine)));
        clause
            .extend(jobs(sets.left).into_iter().flat_map(|job| (0..machine).map(move |at| ProofLiteral::on(job, at))));
        meter.charge(WORK_PER_LITERAL * clause.len());
        clause
    }

    fn down(&mut self, node: Subproblem, log: &mut ProofLog, meter: &mut Meter) -> Option<Visit> {
        let Subproblem { machine, sets: Sets { left, on, off }, load, spill } = node;
        let (later, open) = (self.problem.machines - machine - 1, left & !on & !off);
        let overload = match () {
            () if load > self.capacity => Some((0, Sets { on, ..Sets::default() })),
            () if spill > self.capacity.saturating_mul(later as Ticks) => Some((1, Sets { left: off, on: 0, off })),
            () => None,
        };
        if let Some((scope, sets)) = overload {
            let step = log.window(&self.clause(machine, sets, meter), self.scopes[machine][scope], 0, self.capacity);
            Some(Visit::Up((step, sets)))
        } else if open != 0 {
            let at = open.trailing_zeros() as usize;
            let (job, sets) = (self.jobs[at], Sets { on: 1 << at, ..Sets::default() });
            self.frames.push(PackingFrame::Choice(node, at, None));
            Some(match self.problem.allowed.of(job) {
                allowed if allowed.is_empty() || allowed.contains(&(machine as u32)) => {
                    let load = load + self.problem.durations[job];
                    Visit::Down(Subproblem { sets: Sets { left, on: on | 1 << at, off }, load, ..node })
                }
                _ => Visit::Up((log.derive(&self.clause(machine, sets, meter), []), sets)),
            })
        } else if off != 0 {
            self.frames.push(PackingFrame::Handover(node));
            let known = self.refuted.get(&(machine + 1, off));
            Some(known.map_or(Self::opening(machine + 1, off), |&reason| Visit::Up(reason)))
        } else {
            None
        }
    }

    /// Takes the reason why the last move of `frame` failed.
    fn up(&mut self, frame: PackingFrame, (step, sets): Lemma, log: &mut ProofLog, meter: &mut Meter) -> Visit {
        match frame {
            PackingFrame::Handover(node) => {
                if self.refuted.len() < MOST_REMEMBERED {
                    self.refuted.insert((node.machine + 1, node.sets.off), (step, sets));
                }
                Visit::Up((step, Sets { off: sets.left, ..sets }))
            }
            PackingFrame::Choice(_, at, _) if (sets.on | sets.off) >> at & 1 == 0 => Visit::Up((step, sets)),
            // The first job must be on some machine, and the same reason holds for each.
            PackingFrame::Choice(Subproblem { machine, sets: Sets { on: 0, off: 0, .. }, .. }, at, None)
                if machine >= self.alike_from =>
            {
                let others = (machine + 1..self.problem.machines)
                    .map(|other| Hint::OnOtherMachine(step, machine as u32, other as u32));
                let hints = others.chain([Hint::Step(step), Hint::Machines(self.jobs[at] as u32)]);
                let sets = Sets { left: sets.left | 1 << at, on: 0, off: 0 };
                Visit::Up((log.derive(&self.clause(machine, sets, meter), hints), sets))
            }
            PackingFrame::Choice(node, at, None) => {
                self.frames.push(PackingFrame::Choice(node, at, Some((step, sets))));
                let spill = node.spill + self.problem.durations[self.jobs[at]];
                Visit::Down(Subproblem { sets: Sets { off: node.sets.off | 1 << at, ..node.sets }, spill, ..node })
            }
            PackingFrame::Choice(node, at, Some((first, its))) => {
                let others = |a: u64, b: u64| (a | b) & !(1 << at);
                let sets =
                    Sets { left: its.left | sets.left, on: others(its.on, sets.on), off: others(its.off, sets.off) };
                Visit::Up((log.derive(&self.clause(node.machine, sets, meter), [first, step].map(Hint::Step)), sets))
            }
        }
    }
}

impl Method for PackingProof {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let Some(mut log) = self.log.take().or_else(|| meter.ledger().map(ProofLog::new)) else {
            return Found::finished();
        };
        let machines = self.problem.machines;
        for machine in self.scopes.len()..machines {
            self.scopes.push([log.machine_set([machine]), log.machine_set(machine + 1..machines)]);
        }
        if self.capacity >= known.schedule.makespan {
            self.capacity = known.schedule.makespan - 1;
            self.frames.clear();
            self.next = Some(Self::opening(0, ((1u128 << self.jobs.len()) - 1) as u64));
        }
        while let Some(next) = self.next.take_if(|_| !meter.should_pause()) {
            meter.charge(WORK_PER_MOVE);
            self.next = match next {
                Visit::Down(node) => self.down(node, &mut log, meter),
                Visit::Up(reason) => match self.frames.pop() {
                    Some(frame) => Some(self.up(frame, reason, &mut log, meter)),
                    None => {
                        let evidence = log.conclude(&self.problem, self.capacity);
                        let proof = Some(Proof { value: self.capacity + 1, method: METHOD, evidence });
                        return Found { proof, ..Found::finished() };
                    }
                },
            };
        }
        self.log = Some(log);
        Found::default()
    }
}
