//! Conflict analysis, in the standard way: resolution back to the first unique implication point (first UIP), and then
//! recursive minimisation of the nogood. It reads each reason of the conflict's decision level once at most.

use super::arcs::Arcs;
use super::clauses::Clauses;
use super::faults::{Site, fault};
use super::trail::{Conflict, Lit, Reason, Trail};
use crate::model::Ticks;

const UNNEEDED: Ticks = Ticks::MIN;

/// How far back a literal's reasons are followed, to see if the rest of the clause implies it.
const DEPTH: usize = 12;
const MOST_WORK: usize = 20_000;

/// Everything that explains an entry.
#[derive(Clone, Copy)]
pub(crate) struct ImplicationGraph<'a> {
    pub trail: &'a Trail,
    pub arcs: &'a Arcs,
    pub clauses: &'a Clauses,
}

/// A literal, with the entry that made it true or the conflict that wants it.
#[derive(Clone, Copy)]
pub(crate) struct Inference {
    pub literal: Lit,
    pub reason: Reason,
    pub at: usize,
}

impl ImplicationGraph<'_> {
    #[inline]
    pub(super) fn inference(&self, literal: Lit, at: usize) -> Inference {
        Inference { literal, reason: self.trail.entries[at].reason, at }
    }

    /// Whether `test` passes for each of the weakest premises of an inference.
    #[inline]
    pub(crate) fn all_premises(&self, inference: Inference, mut test: impl FnMut(Lit) -> bool) -> bool {
        let Inference { literal, reason, at } = inference;
        match reason {
            Reason::Given => false,
            Reason::Push(arc) => {
                let arc = self.arcs.get(arc);
                test(arc.when()) && test(Lit::new(arc.source, literal.bound - arc.gap))
            }
            Reason::Blocked(arc) => {
                let arc = self.arcs.get(arc);
                // Each end is weakened by half of what there is to spare.
                let late = Lit::new(arc.target ^ 1, self.trail.lower_bound_before(arc.target ^ 1, at));
                let bound = self.trail.lower_bound_before(arc.source, at);
                let slack = bound + arc.gap + late.bound - 1;
                test(Lit::new(arc.source, bound - (slack / 2).max(0))) && test(late.plus(-(slack - slack / 2).max(0)))
            }
            Reason::Clause(clause) => {
                self.clauses.literals(clause).iter().all(|&other| other.view == literal.view || test(!other))
            }
            Reason::Propagator(reason) => {
                let (reason, premises) = self.trail.reason(reason);
                let (sliding, fixed) = premises.split_at(reason.sliding as usize);
                fixed.iter().all(|&premise| test(premise))
                    && sliding.iter().all(|&premise| test(premise.plus(literal.bound - reason.bound)))
            }
        }
    }
}

/// The nogood that was learnt last, as a clause, and what the analysis keeps from one conflict to the next.
#[derive(Default)]
pub(super) struct Nogood {
    /// The clause. Its first literal is the one to assert, and its second is the last to have turned false.
    pub literals: Vec<Lit>,
    /// The level on which the clause forces its first literal, and the number of levels that it spans.
    pub level: u32,
    pub lbd: u32,
    /// The literals that took part, and the premises of those in the clause.
    pub participants: Vec<Lit>,
    pub reason_side: Vec<Lit>,
    /// What leads from the negated clause to the conflict, last first.
    pub inferences: Vec<Inference>,
    /// Whether `inferences` must hold those that made the clause shorter too.
    is_thorough: bool,
    pub work: usize,
    /// The lower bound that the conflict needs of each entry of the last level, and of each view on earlier levels.
    of_entry: Vec<Ticks>,
    of_view: Vec<Ticks>,
    /// For each entry, the last nogood in which it was found not to follow from the clause.
    failed: Vec<u32>,
    number: u32,
    earlier: Vec<(usize, u32)>,
    open: usize,
}

impl Nogood {
    pub(super) fn new(is_thorough: bool) -> Self {
        Self { is_thorough, ..Self::default() }
    }

    /// The highest level that a conflict rests on. A propagator that rested for a while may find an old one.
    pub(super) fn level_of(graph: &ImplicationGraph<'_>, (literal, reason): Conflict) -> u32 {
        let trail = graph.trail;
        let level = |literal| trail.entry_of(literal).map_or(0, |at| trail.entries[at].level);
        let mut highest = level(!literal);
        graph.all_premises(Inference { literal, reason, at: trail.entries.len() }, |premise| {
            highest = highest.max(level(premise));
            true
        });
        highest
    }

    /// Learns from a conflict that rests on `level`, which is not 0.
    pub(super) fn learn(&mut self, graph: &ImplicationGraph<'_>, (literal, reason): Conflict, level: u32) {
        let trail = graph.trail;
        self.of_entry.resize(self.of_entry.len().max(trail.entries.len()), UNNEEDED);
        self.failed.resize(self.of_entry.len(), 0);
        self.of_view.resize(trail.views(), UNNEEDED);
        self.participants.clear();
        self.reason_side.clear();
        self.inferences.clear();
        (self.work, self.number, self.level) = (0, self.number.wrapping_add(1), level);
        self.need(trail, !literal);
        let mut inference = Inference { literal, reason, at: trail.entries.len() };
        loop {
            self.inferences.push(inference);
            let is_explained = graph.all_premises(inference, |premise| {
                self.need(trail, premise);
                true
            });
            assert!(is_explained && self.open > 0, "the conflict has no entry on its level");
            let at = self.of_entry[..inference.at].iter().rposition(|&bound| bound != UNNEEDED).unwrap_or(0);
            let bound = std::mem::replace(&mut self.of_entry[at], UNNEEDED);
            inference = graph.inference(Lit { bound, ..trail.entries[at].literal }, at);
            self.participants.push(inference.literal);
            self.open -= 1;
            if self.open == 0 {
                return self.write_clause(graph, inference.literal);
            }
        }
    }

    #[inline]
    fn need(&mut self, trail: &Trail, literal: Lit) {
        self.work += 1;
        let Some(at) = trail.entry_of(literal) else { return };
        let is_last_level = trail.entries[at].level == self.level;
        let bound = if is_last_level { &mut self.of_entry[at] } else { &mut self.of_view[literal.view as usize] };
        if *bound == UNNEEDED {
            if is_last_level { self.open += 1 } else { self.earlier.push((0, literal.view)) }
        }
        *bound = literal.bound.max(*bound);
    }

    fn write_clause(&mut self, graph: &ImplicationGraph<'_>, last: Lit) {
        let (trail, mut earlier) = (graph.trail, std::mem::take(&mut self.earlier));
        earlier.retain(|earlier| earlier.1 != last.view);
        for (at, view) in &mut earlier {
            *at = trail.entry_of(Lit::new(*view, self.of_view[*view as usize])).unwrap_or(0);
        }
        earlier.sort_unstable();
        self.of_view[last.view as usize] = last.bound;
        self.literals.clear();
        self.literals.push(!last);
        (self.level, self.lbd) = (0, 1);
        let mut previous = 0;
        // A literal is tested against those that remain, so two can never be dropped for each other.
        for &(at, view) in earlier.iter().rev() {
            let literal = Lit::new(view, std::mem::replace(&mut self.of_view[view as usize], UNNEEDED));
            let (inference, known) = (graph.inference(literal, at), self.inferences.len());
            self.participants.push(literal);
            if !self.follows(graph, inference, DEPTH) {
                self.inferences.truncate(known);
                self.of_view[view as usize] = literal.bound;
                self.literals.push(!literal);
                graph.all_premises(inference, |premise| {
                    self.reason_side.push(premise);
                    true
                });
                let level = trail.entries[at].level;
                self.lbd += u32::from(std::mem::replace(&mut previous, level) != level);
                self.level = self.level.max(level);
            }
        }
        self.literals.iter().for_each(|literal| self.of_view[literal.view as usize ^ 1] = UNNEEDED);
        earlier.clear();
        self.earlier = earlier;
    }

    /// Whether the literals in `of_view` imply an inference's. Only failures are remembered: a success may rest on a
    /// literal that is dropped later.
    fn follows(&mut self, graph: &ImplicationGraph<'_>, inference: Inference, depth: usize) -> bool {
        if self.is_thorough {
            self.inferences.push(inference);
        }
        graph.all_premises(inference, |premise| {
            self.work += 1;
            self.of_view[premise.view as usize] >= premise.bound - fault(Site::Minimise)
                || graph.trail.entry_of(premise).is_none_or(|at| {
                    let is_hopeful = depth > 0 && self.failed[at] != self.number && self.work < MOST_WORK;
                    let follows = is_hopeful && self.follows(graph, graph.inference(premise, at), depth - 1);
                    if !follows {
                        self.failed[at] = self.number;
                    }
                    follows
                })
        })
    }
}
