//! The lines that refute a part step by step.
//!
//! A step is a clause and its hints. The checker assumes that every literal is false, follows the hints in order, and
//! must meet a contradiction. The empty clause ends the part.

use hashbrown::HashMap;

use super::overlaps::{AgreementGraph, ring, triple};
use super::part::Part;
use super::scopes::Scope;
use super::state::{AFTER, Atom, BEFORE, Literal, OVERLAP, State};
use super::symmetry::Symmetry;
use super::text::{
    Budget, Checked, Halt, Lines, Words, argument_list, arguments, distinct, fault, index, number, require,
};

struct Steps<'a> {
    state: State<'a>,
    clauses: HashMap<i64, Box<[Literal]>>,
    scopes: Vec<Scope>,
    /// The numbers of the scopes that are resources.
    resources: Vec<usize>,
    symmetry: Symmetry,
    graph: Option<AgreementGraph>,
    /// Whether what holds for good is contradictory already. Every clause follows then.
    is_refuted: bool,
}

/// Reads lines up to the empty clause.
pub(super) fn refute(part: &Part, lines: &mut Lines) -> Checked {
    let mut state = State::new(part, &mut lines.budget);
    let mut steps = Steps {
        scopes: vec![Scope::machines(&state, &mut lines.budget)?],
        is_refuted: state.starts.iter().any(|(earliest, latest)| earliest > latest),
        symmetry: Symmetry::new(&mut state, &mut lines.budget)?,
        state,
        clauses: HashMap::new(),
        resources: Vec::new(),
        graph: None,
    };
    loop {
        let (mut words, budget) = lines.next()?;
        let first = words.next().unwrap_or_default();
        let outcome = match first.first() {
            Some(b'0'..=b'9') => steps.step(number(first)?, words, budget),
            _ => steps.declare(first, &words.numbers()?, budget).map(|()| false),
        };
        match outcome {
            Ok(true) => {
                return steps
                    .symmetry
                    .finish(&Vec::from_iter(steps.resources.iter().map(|&at| &steps.scopes[at])), budget);
            }
            Ok(false) => {}
            Err(Halt::Contradiction) => steps.is_refuted = true,
            Err(Halt::Fault(why)) if number(first).is_ok() => return fault(format!("step {}: {why}", number(first)?)),
            Err(halt) => return Err(halt),
        }
        steps.state.commit();
    }
}

fn bytes(literals: usize) -> usize {
    96 + literals * size_of::<Literal>()
}

impl Steps<'_> {
    fn declare(&mut self, keyword: &[u8], numbers: &[i64], budget: &mut Budget) -> Checked {
        let scope = match keyword {
            b"resource" => {
                self.resources.push(self.scopes.len());
                Scope::resource(numbers, &self.state, budget)?
            }
            b"clique" => Scope::clique(numbers, &self.state, budget)?,
            b"pool" => Scope::pool(numbers, &self.state, budget)?,
            b"mirror" => return self.symmetry.mirror(numbers, &mut self.state, budget),
            b"pin" => return self.symmetry.pin(numbers, &mut self.state, budget),
            b"forget" => {
                numbers
                    .iter()
                    .filter_map(|id| self.clauses.remove(id))
                    .for_each(|clause| budget.free(bytes(clause.len())));
                return Ok(());
            }
            _ => return fault("a step or a declaration was expected"),
        };
        self.scopes.push(scope);
        Ok(())
    }

    /// Checks a step and keeps its clause. It returns whether that is empty.
    fn step(&mut self, id: i64, mut words: Words, budget: &mut Budget) -> Checked<bool> {
        let mut clause = Vec::new();
        budget.keep(bytes(0))?;
        for word in words.by_ref().take_while(|&word| word != b":") {
            budget.keep(size_of::<Literal>())?;
            clause.push(self.literal(word, budget)?);
        }
        if !self.is_refuted {
            match self.follow(&clause, words, budget) {
                Err(Halt::Contradiction) => self.state.undo(),
                Ok(()) => return fault("its clause does not follow from its hints"),
                Err(halt) => return Err(halt),
            }
        }
        let (is_empty, unit) = (clause.is_empty(), clause.first().copied().filter(|_| clause.len() == 1));
        require(self.clauses.insert(id, clause.into()).is_none(), "its number is taken")?;
        unit.map_or(Ok(()), |literal| self.state.assume(literal, budget)).map(|()| is_empty)
    }

    fn literal(&mut self, word: &[u8], budget: &mut Budget) -> Checked<Literal> {
        let (holds, word) = word.strip_prefix(b"-").map_or((true, word), |word| (false, word));
        let Some((&letter, rest)) = word.split_first() else { return fault("a literal was expected") };
        let [job, other] = arguments(rest)?;
        let atom = match letter {
            b's' => Atom::From(self.job(job)? as u32, other),
            b'a' => Atom::At(self.job(job)? as u32, other),
            b'm' => Atom::On(self.busy_job(job)? as u32, index(other, self.state.part.machines, "machine")?),
            b'b' | b'o' if job != other => {
                let pair = self.state.pair(self.busy_job(job)?, self.busy_job(other)?, budget)?;
                let order = if job < other { BEFORE } else { AFTER };
                Atom::Lies(pair as u32, if letter == b'o' { OVERLAP } else { order })
            }
            _ => return fault("a literal was expected"),
        };
        Ok((atom, holds))
    }

    fn job(&self, number: i64) -> Checked<usize> {
        index(number, self.state.jobs.len(), "job")
    }

    fn busy_job(&self, number: i64) -> Checked<usize> {
        let job = self.job(number)?;
        require(self.state.jobs[job].duration > 0, "it names a job that takes no time").map(|()| job)
    }

    fn follow(&mut self, clause: &[Literal], mut hints: Words, budget: &mut Budget) -> Checked {
        clause.iter().try_for_each(|&(atom, holds)| self.state.assume((atom, !holds), budget))?;
        hints.try_for_each(|hint| self.hint(hint, clause, budget))
    }

    fn hint(&mut self, word: &[u8], clause: &[Literal], budget: &mut Budget) -> Checked {
        let Self { state, clauses, scopes, symmetry, graph, .. } = self;
        let count = state.jobs.len();
        let job = |number: i64| index(number, count, "job");
        let jobs = |text: &[u8]| distinct(&argument_list(text)?, count, "job");
        let scope = |number: i64| index(number, scopes.len(), "scope").map(|at| &scopes[at]);
        let earlier = |id: i64| clauses.get(&id).map_or_else(|| fault(format!("there is no step {id}")), Ok);
        match word {
            [b'0'..=b'9', ..] => state.propagate(earlier(number(word)?)?, budget),
            [b'x', rest @ ..] => {
                let [id, a, b] = arguments(rest)?;
                let swapped = swap_machines(earlier(id)?, [a, b], state, budget)?;
                state.propagate(&swapped, budget)
            }
            [b'p', rest @ ..] => {
                let [a, b] = arguments(rest)?;
                require(a != b, "a pair has two jobs")?;
                let pair = state.pair(job(a)?, job(b)?, budget)?;
                state.push(pair, budget)
            }
            b"t" => state.tighten(clause, budget),
            [b'j', rest @ ..] => state.count_machines(job(number(rest)?)?, budget),
            [b'y', rest @ ..] => symmetry.follow_pins(job(number(rest)?)?, state, budget),
            [b'l', rest @ ..] => {
                state.go_round(&argument_list(rest)?.into_iter().map(job).collect::<Checked<Vec<_>>>()?, budget)
            }
            [b'w', rest @ ..] => {
                let [number, from, to] = arguments(rest)?;
                scope(number)?.window(from.into(), to.into(), state, budget)
            }
            [b'u', rest @ ..] => {
                let [number, from, to] = arguments(rest)?;
                scope(number)?.stretch(from.into(), to.into(), state, budget)
            }
            [b'c', rest @ ..] => {
                let numbers = argument_list(rest)?;
                scope(numbers[0])?.crowd(&distinct(&numbers[1..], count, "job")?, state, budget)
            }
            [b'r', rest @ ..] => ring(&jobs(rest)?, state, budget),
            [b'v', rest @ ..] => triple(&jobs(rest)?, state, budget),
            [b'g', ..] | b"f" => {
                let graph = match graph {
                    Some(graph) => graph,
                    None => graph.insert(AgreementGraph::new(state, budget)?),
                };
                if word == b"f" {
                    graph.caterpillars(state, budget)
                } else {
                    graph.groups(&jobs(&word[1..])?, state, budget)
                }
            }
            _ => fault("a hint was expected"),
        }
    }
}

/// A true clause stays true if two machines that no job tells apart change places.
fn swap_machines(clause: &[Literal], machines: [i64; 2], state: &State, budget: &mut Budget) -> Checked<Vec<Literal>> {
    let (a, b) =
        (index(machines[0], state.part.machines, "machine")?, index(machines[1], state.part.machines, "machine")?);
    budget.spend_among(state.size, 10 * (state.jobs.len() + clause.len()))?;
    let is_alike = (0..state.jobs.len()).all(|job| state.may_use(job, a) == state.may_use(job, b));
    require(is_alike, "a job tells the two machines apart")?;
    let swap = |&(atom, holds): &Literal| match atom {
        Atom::On(job, machine) if machine == a || machine == b => (Atom::On(job, machine ^ a ^ b), holds),
        _ => (atom, holds),
    };
    Ok(clause.iter().map(swap).collect())
}
