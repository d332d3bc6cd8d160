//! The exact search over which pairs overlap, with no times at all (after Fekete and Schepers' packing classes).
//!
//! The overlaps of a schedule form an interval graph with no clique above the machine count, and any such graph has a
//! schedule as long as its heaviest independent set. The engine proposes graphs, and each flaw found in one becomes a
//! clause. Unlike a search over orders, it never tells apart schedules that only arrange the same blocks differently,
//! so it suits few agreements and a clique bound that is nearly right. It needs a plain problem of up to 64 jobs, and
//! is exponential at worst.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::interval::{around, components, heaviest_independent, is_interval, members, simplicial, starts};
use crate::model::{Certificate, Ticks};
use crate::solve::cp::engine::{Answer, Engine, EngineBuilder, Lit, ProofLogger};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::place::{JobList, in_order};
use crate::solve::problem::{Problem, Schedule};
use crate::solve::proof::{Evidence, OverlapFlaw, ProofLiteral, ProofLog, ScopeId};

// The work that is charged for a graph that the engine proposes, for testing a set of jobs, and for shrinking one.
const WORK_PER_PROPOSAL: usize = 20_000;
const WORK_PER_TEST: usize = 50;
const TEST_WORK_PER_PAIR: usize = 8;
const SHRINKING_WORK_PER_TRIPLE: usize = 3;

const METHOD: &str = "search over overlaps";

/// The most agreements per job, on average.
const MOST_DEGREE: usize = 8;

/// It gives up after this many clauses.
const MOST_CLAUSES: usize = 2_000_000;

/// The heavy sets that are derived from one proposal.
const HEAVY_SETS: usize = 4;

pub(crate) struct OverlapSearch {
    problem: Arc<Problem>,
    rng: fastrand::Rng,
    agreements: Vec<u64>,
    /// The engine, and the choice that a and b overlap at a·n + b.
    model: Option<(Engine, Vec<Lit>)>,
    stated: hashbrown::HashSet<Vec<Lit>>,
}

impl OverlapSearch {
    pub(crate) fn new(problem: &Arc<Problem>, rng: fastrand::Rng) -> Option<Self> {
        let count = Some(problem.len()).filter(|&count| count <= 64 && problem.is_plain() && problem.machines > 1)?;
        let graph = problem.conflict_matrix().complement();
        let agreements: Vec<u64> = (0..count).map(|job| graph.row(job)[0]).collect();
        let is_sparse = agreements.iter().map(|row| row.count_ones() as usize).sum::<usize>() <= MOST_DEGREE * count;
        let problem = Arc::clone(problem);
        is_sparse.then(|| Self { problem, rng, agreements, model: None, stated: Default::default() })
    }

    fn build(&self, meter: &Meter) -> (Engine, Vec<Lit>) {
        let (count, mut builder) = (self.agreements.len(), EngineBuilder::new([]));
        let mut choices = vec![Lit::FALSE; count * count];
        let mut logger = meter.ledger().map(|ledger| ProofLogger::new(ProofLog::new(ledger), 0));
        for (a, b) in pairs(&self.agreements, u64::MAX >> (64 - count)) {
            logger.iter_mut().for_each(|logger| logger.choices.push(ProofLiteral::overlap(a, b)));
            choices[a * count + b] = builder.choice(None);
        }
        (Engine::new(builder, &[], logger), choices)
    }

    fn weight(&self, set: u64) -> Ticks {
        members(set).map(|job| self.problem.durations[job]).sum()
    }

    /// Takes jobs out of `set`, in random order, for as long as it stays flawed.
    fn minimal(&mut self, set: u64, is_flawed: impl Fn(u64) -> bool) -> u64 {
        let mut jobs: Vec<usize> = members(set).collect();
        self.rng.shuffle(&mut jobs);
        jobs.into_iter()
            .fold(set, |set, job| Some(set & !(1 << job)).filter(|&smaller| is_flawed(smaller)).unwrap_or(set))
    }

    /// Small sets of jobs whose overlaps cannot be as in `graph`, and jobs among which there is no such set.
    fn impossible_sets(&mut self, graph: &[u64], meter: &mut Meter) -> (Vec<u64>, u64) {
        let (mut sets, mut sound, machines) = (Vec::new(), u64::MAX >> (64 - graph.len()), self.problem.machines);
        let is_flawed = |set: u64| !is_interval(graph, set) || has_clique(graph, set, machines + 1);
        let mut centres: Vec<usize> = members(sound).filter(|&job| graph[job].count_ones() > 1).collect();
        self.rng.shuffle(&mut centres);
        for radius in [2, 64] {
            for &centre in &centres {
                let widen = |ball: u64, _| {
                    Some((ball | around(graph, ball)) & sound).filter(|&wider| wider != ball).ok_or(ball)
                };
                let ball = (0..radius).try_fold(sound & 1 << centre, widen).unwrap_or_else(|whole| whole);
                let size = ball.count_ones() as usize;
                meter.charge(WORK_PER_TEST + TEST_WORK_PER_PAIR * size * size);
                if size > 2 && is_flawed(ball) {
                    meter.charge(SHRINKING_WORK_PER_TRIPLE * size * size * size);
                    let set = self.minimal(ball, is_flawed);
                    sound &= !(1 << members(set).min_by_key(|&job| self.problem.durations[job]).unwrap_or(centre));
                    sets.push(set);
                }
            }
        }
        (sets, sound)
    }

    /// A set as independent in `graph` as `heavy` that weighs at least `makespan`, with few agreements inside.
    /// It moves towards `base`, which has none.
    fn near_base(&mut self, graph: &[u64], heavy: u64, base: u64, makespan: Ticks) -> u64 {
        let mut drops: Vec<u64> = components(graph, heavy ^ base).collect();
        let groups = drops.len();
        drops.extend(members(heavy & !base).map(|job| 1 << job));
        self.rng.shuffle(&mut drops[..groups]);
        self.rng.shuffle(&mut drops[groups..]);
        let set = drops.into_iter().fold(heavy, |set, drop| {
            let rest = set & !(drop & !base);
            Some(rest | (base & !around(graph, rest))).filter(|&next| self.weight(next) >= makespan).unwrap_or(set)
        });
        let is_tangled = |set: u64, job: usize| self.agreements[job] & set != 0;
        members(set).fold(set, |set, job| {
            Some(set & !(1 << job)).filter(|&next| is_tangled(set, job) && self.weight(next) >= makespan).unwrap_or(set)
        })
    }
}

/// The edges within `set`, each with its lower end first.
fn pairs(graph: &[u64], set: u64) -> impl Iterator<Item = (usize, usize)> {
    members(set).flat_map(move |b| members(graph[b] & set & ((1 << b) - 1)).map(move |a| (a, b)))
}

/// Logs that the overlaps within `set` cannot be as in `graph`. The set is independent and too heavy, or is flawed with
/// no smaller set that is: a clique, a cycle with no chord, or a graph whose three simplicial nodes are asteroidal.
fn justify(log: &mut ProofLog, clause: &[ProofLiteral], graph: &[u64], set: u64) -> u32 {
    match simplicial(graph, set) {
        _ if around(graph, set) & set == 0 => log.flaw(clause, [], OverlapFlaw::TooLong, members(set)),
        0 => log.flaw(clause, [], OverlapFlaw::Ring, members(set)),
        ends if ends == set => log.forbidden_set(clause, ScopeId::MACHINES, members(set)),
        ends => log.flaw(clause, [], OverlapFlaw::Triple, members(ends).chain(members(set & !ends))),
    }
}

fn has_clique(graph: &[u64], set: u64, size: usize) -> bool {
    size == 0
        || (set.count_ones() as usize >= size
            && members(set).any(|job| has_clique(graph, graph[job] & set & ((1 << job) - 1), size - 1)))
}

impl Method for OverlapSearch {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (count, mut best) = (self.agreements.len(), known.schedule.clone());
        let (mut engine, choices) = self.model.take().unwrap_or_else(|| self.build(meter));
        let base = match &known.bound.certificate {
            Certificate::Clique { jobs } => jobs.iter().map(|&job| 1 << job).sum(),
            _ => 0,
        };
        let mut proof = None;
        while best.makespan > known.lower_bound() && proof.is_none() {
            match engine.search(meter) {
                Answer::Paused => break,
                Answer::Impossible => {
                    let evidence = Evidence::from_log(engine.take_log(), &self.problem, best.makespan - 1);
                    proof = Some(Proof { value: best.makespan, method: METHOD, evidence });
                }
                Answer::Found(()) => {
                    let mut graph = vec![0u64; count];
                    let is_chosen = |&(a, b): &(usize, usize)| engine.trail().holds(choices[a * count + b]);
                    for (a, b) in pairs(&self.agreements, u64::MAX >> (64 - count)).filter(is_chosen) {
                        graph[a] |= 1 << b;
                        graph[b] |= 1 << a;
                    }
                    // Each of these sets must differ from the proposal in some pair.
                    let (mut sets, mut sound) = self.impossible_sets(&graph, meter);
                    while !is_interval(&graph, sound) {
                        sound &= sound - 1;
                    }
                    let heavy = heaviest_independent(&graph, sound, &self.problem.durations);
                    if sets.is_empty() && self.weight(heavy) < best.makespan {
                        let found = Schedule::new(&self.problem, starts(&graph, &self.problem.durations), METHOD);
                        best = in_order(&self.problem, &JobList::from(&found), METHOD);
                        let longest = best.makespan.max(found.makespan);
                        assert_eq!(longest, self.weight(heavy), "the graph has no such schedule");
                    }
                    if self.weight(heavy) >= best.makespan {
                        sets.extend((0..HEAVY_SETS).map(|_| self.near_base(&graph, heavy, base, best.makespan)));
                    }
                    for set in sets {
                        let differs = |(a, b): (usize, usize)| {
                            if graph[a] >> b & 1 == 1 { !choices[a * count + b] } else { choices[a * count + b] }
                        };
                        let clause: Vec<Lit> = pairs(&self.agreements, set).map(differs).collect();
                        if !self.stated.contains(&clause) {
                            engine.add_clause(&mut clause.clone(), |logger, clause| {
                                justify(&mut logger.log, clause, &graph, set)
                            });
                            self.stated.insert(clause);
                        }
                    }
                    meter.charge(WORK_PER_PROPOSAL);
                }
            }
        }
        self.model = Some((engine, choices));
        Found { proof, finished: self.stated.len() > MOST_CLAUSES, ..Found::schedule(best) }
    }
}
