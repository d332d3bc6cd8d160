//! The exact search for a colouring on the engine, in the standard direct encoding: a choice per job and colour.
//!
//! A clique takes the first colours, and the others come into use one by one. The model has a clause per colour and
//! pair of conflicting jobs, and the search is exponential at worst.

use std::sync::Arc;

use super::kernel::Kernel;
use crate::model::Ticks;
use crate::solve::bits::{self, Matrix};
use crate::solve::cp::METHOD;
use crate::solve::cp::engine::{Answer, Engine, EngineBuilder, Lit, ProofLogger};
use crate::solve::meter::Meter;
use crate::solve::method::{Found, Incumbent, Method, Proof};
use crate::solve::problem::{MATRIX_JOBS, Problem, Schedule};
use crate::solve::proof::{Evidence, Hint, ProofLiteral, ProofLog};

const MOST_CLAUSES: usize = 1_500_000;

/// The work of stating one clause, for deciding whether the model is worth building yet.
const WORK_PER_CLAUSE: usize = 100;

/// A proof has no word for "some job so far has this colour", so under one those jobs are listed. Such clauses grow
/// long, and only this many jobs after the clique get them.
const ORDERED_JOBS: usize = 40;

/// Why a clause of the model holds, for a proof.
#[derive(Clone, Copy)]
enum ClauseSource {
    /// The job at this place of the order has a colour, and not that of a job of the clique that it conflicts with.
    SomeColour(usize),
    Hint(Hint),
    None,
}

pub(crate) struct SatColouring {
    problem: Arc<Problem>,
    model: Option<ColouringModel>,
    /// Work set aside for building the next model. Saving up first keeps it from being built for every passing bound.
    saved: usize,
}

struct ColouringModel {
    engine: Engine,
    colours: usize,
    /// Empty for the jobs that were left out.
    choices: Vec<Vec<Lit>>,
    kernel: Kernel,
}

impl SatColouring {
    pub(crate) fn new(problem: &Arc<Problem>) -> Self {
        Self { problem: Arc::clone(problem), model: None, saved: 0 }
    }
}

impl ColouringModel {
    fn new(graph: &Matrix, colours: usize, known: &Incumbent, meter: &mut Meter) -> Option<Self> {
        let kernel = Kernel::new(graph, colours, known, meter);
        let (order, clique) = (&kernel.order, kernel.clique);
        let (mut builder, mut choices) = (EngineBuilder::new([]), vec![Vec::<Lit>::new(); graph.len()]);
        let mut logger = meter.ledger().map(|ledger| ProofLogger::new(ProofLog::new(ledger), 0));
        logger.iter_mut().for_each(|logger| logger.log.pin(order.iter().copied()));
        let mut clauses: Vec<(Vec<Lit>, ClauseSource)> = Vec::new();
        // For each colour, whether a job so far has it.
        let mut used = vec![Lit::FALSE; colours];
        for (at, &job) in order.iter().enumerate() {
            let is_taken = |colour: usize| colour < clique && graph.has(job, order[colour]);
            let is_barred = |colour: usize| if at < clique { colour != at } else { colour > at || is_taken(colour) };
            let choice = |colour: usize| {
                if is_barred(colour) {
                    return Lit::FALSE;
                }
                logger.iter_mut().for_each(|logger| logger.choices.push(ProofLiteral::starts_at(job, colour as Ticks)));
                builder.choice(None)
            };
            let own: Vec<Lit> = (0..colours).map(choice).collect();
            clauses.push((own.clone(), ClauseSource::SomeColour(at)));
            for other in bits::members(graph.row(job)) {
                let both = own.iter().zip(&choices[other]).filter(|&(&a, &b)| a != Lit::FALSE && b != Lit::FALSE);
                let hint = Hint::Pair(job as u32, other as u32);
                clauses.extend(both.map(|(&a, &b)| (vec![!a, !b], ClauseSource::Hint(hint))));
            }
            for colour in (clique..colours.min(at + 1)).rev() {
                if logger.is_none() {
                    if colour > clique {
                        clauses.push((vec![!own[colour], used[colour - 1]], ClauseSource::None));
                    }
                    let now_used = builder.choice(None);
                    clauses.push((vec![!now_used, used[colour], own[colour]], ClauseSource::None));
                    used[colour] = now_used;
                } else if colour > clique && at < clique + ORDERED_JOBS {
                    let earlier = order[..at].iter().map(|&other| choices[other][colour - 1]);
                    clauses
                        .push((earlier.chain([!own[colour]]).collect(), ClauseSource::Hint(Hint::Pinned(job as u32))));
                }
            }
            choices[job] = own;
        }
        let mut engine = Engine::new(builder, &[], logger);
        for (mut literals, source) in clauses {
            engine.add_clause(&mut literals, |logger, clause| match source {
                ClauseSource::SomeColour(at) => {
                    let members = order[..at.min(clique)].iter();
                    logger.log.derive(clause, members.map(|&member| Hint::Pair(member as u32, order[at] as u32)))
                }
                ClauseSource::Hint(hint) => logger.log.derive(clause, [hint]),
                ClauseSource::None => unreachable!("a proof has no word for the colours in use"),
            });
            meter.charge(WORK_PER_CLAUSE);
        }
        (!meter.is_halted()).then_some(Self { engine, colours, choices, kernel })
    }

    fn schedule(&self, problem: &Problem) -> Schedule {
        let colour = |&job: &usize| self.choices[job].iter().position(|&choice| self.engine.trail().holds(choice));
        self.kernel.complete(problem, self.kernel.order.iter().map_while(colour))
    }
}

impl Method for SatColouring {
    fn turn(&mut self, known: &Incumbent, meter: &mut Meter) -> Found {
        let (problem, colours) = (&*self.problem, known.schedule.makespan as usize - 1);
        if problem.len() > MATRIX_JOBS {
            return Found::finished();
        }
        let graph = problem.conflict_matrix();
        if self.model.as_ref().is_none_or(|model| model.colours != colours) {
            let clauses = colours * (0..graph.len()).map(|job| bits::count(graph.row(job))).sum::<usize>() / 2;
            let share = meter.left().min(u32::MAX.into()) as usize;
            self.saved += share;
            if clauses > MOST_CLAUSES || self.saved < clauses * WORK_PER_CLAUSE / 4 {
                meter.charge(share);
                return Found { finished: clauses > 2 * MOST_CLAUSES, ..Found::default() };
            }
            (self.model, self.saved) = (ColouringModel::new(graph, colours, known, meter), 0);
        }
        let Some(model) = &mut self.model else { return Found::default() };
        match model.engine.search(meter) {
            Answer::Paused => Found::default(),
            Answer::Impossible => {
                let evidence = Evidence::from_log(model.engine.take_log(), problem, colours as Ticks);
                let proof = Some(Proof { value: known.schedule.makespan, method: METHOD, evidence });
                Found { proof, ..Found::finished() }
            }
            Answer::Found(()) => Found::schedule(model.schedule(problem)),
        }
    }
}
