//! The argument `by states`: a search from left to right, of which the proof lists the states, layer by layer.
//!
//! The checker makes the children of every listed state itself. Each must be ruled out by a bound or a symmetry, or be
//! dominated by a state that the next layer lists. `docs/proofs.md` gives the reason for each rule.

mod model;

use std::rc::Rc;

use hashbrown::HashMap;
use model::{DeclaredRules, PartJobs, Prefix, members};

use super::part::{Part, WideTime};
use super::scopes::declared_resource;
use super::text::{Budget, Checked, Lines, fault, index, require};

/// The most weightings that can be named at once.
const NAMES: usize = 1 << 12;

/// The bytes of a listed state, and of each of its running jobs.
const STATE_BYTES: usize = 144;
const RUNNING_BYTES: usize = 16;

/// The work of looking a state up.
const LOOK_UP: usize = 150;

/// Weights under which no jobs that can run at once weigh more than the capacity.
struct CheckedWeights {
    capacity: WideTime,
    weights: Vec<WideTime>,
}

impl CheckedWeights {
    fn new(rules: &DeclaredRules, numbers: &[i64], budget: &mut Budget) -> Checked<Self> {
        let is_in_range = numbers.iter().all(|&number| u32::try_from(number).is_ok());
        require(numbers.len() == rules.durations.len() + 1, "a weighting has a capacity, and a weight for each job")?;
        require(is_in_range && numbers[0] > 0, "a weight or a capacity is out of range")?;
        let (capacity, weights) = (numbers[0].into(), Vec::from_iter(numbers[1..].iter().map(|&weight| weight.into())));
        let counts = |&job: &usize| weights[job] > 0 && rules.durations[job] > 0;
        let open = members(rules.all).filter(counts).map(|job| 1 << job).sum();
        require(!rules.outweighs(&weights, (0, open), capacity, budget)?, "jobs that can run at once weigh too much")?;
        Ok(Self { capacity, weights })
    }

    fn work(&self, rules: &DeclaredRules, jobs: PartJobs) -> WideTime {
        members(jobs).map(|job| self.weights[job] * WideTime::from(rules.durations[job])).sum()
    }

    /// The earliest end of all that completes `state`, times the capacity.
    fn bound(&self, rules: &DeclaredRules, state: &Prefix) -> WideTime {
        let running = state.running.iter().map(|&(end, job)| self.weights[job] * WideTime::from(end - state.now));
        self.capacity * WideTime::from(state.now)
            + self.work(rules, rules.all & !state.started)
            + running.sum::<WideTime>()
    }
}

enum Sparing {
    Nothing,
    Blocks,
    Halves(CheckedWeights),
}

#[derive(Default)]
struct ListedLayer {
    /// Each state with its weighting, and the one before it that has the same jobs.
    states: Vec<(Prefix, Rc<CheckedWeights>, Option<u32>)>,
    last_with: HashMap<PartJobs, u32>,
    bytes: usize,
}

impl ListedLayer {
    fn keep(&mut self, bytes: usize, budget: &mut Budget) -> Checked {
        self.bytes += bytes;
        budget.keep(bytes)
    }

    fn has_dominator_of(&self, state: &Prefix, budget: &mut Budget) -> Checked<bool> {
        let mut next = self.last_with.get(&state.started).copied();
        while let Some((other, _, before)) = next.map(|at| &self.states[at as usize]) {
            budget.spend(LOOK_UP + other.running.len() * state.running.len())?;
            if other.dominates(state) {
                return Ok(true);
            }
            next = *before;
        }
        Ok(false)
    }
}

struct StateSearch {
    rules: DeclaredRules,
    /// The latest end of the schedules that are claimed not to exist.
    target: WideTime,
    sparing: Sparing,
}

impl StateSearch {
    fn is_refuted(&self, state: &Prefix, weighting: &CheckedWeights) -> bool {
        let is_late = |job: usize| self.rules.latest_starts[job] < state.now.into();
        weighting.bound(&self.rules, state) > weighting.capacity * self.target
            || members(self.rules.all & !state.started).any(is_late)
    }

    fn is_spared(&self, state: &Prefix) -> bool {
        match &self.sparing {
            Sparing::Nothing => false,
            Sparing::Blocks => state.lacks_anchor && state.running.is_empty(),
            Sparing::Halves(weighting) => {
                let [whole, begun] = [self.rules.all, state.started].map(|jobs| weighting.work(&self.rules, jobs));
                2 * begun < whole && 2 * weighting.bound(&self.rules, state) > weighting.capacity * self.target + whole
            }
        }
    }

    /// Checks that `next` accounts for the children of every state of `layer`.
    fn check(&self, layer: &ListedLayer, next: &ListedLayer, budget: &mut Budget) -> Checked {
        let (rules, mut child, mut starts) = (&self.rules, Prefix::default(), Vec::new());
        for (number, (state, weighting, _)) in layer.states.iter().enumerate() {
            let (unstarted, cost) =
                (rules.all & !state.started, rules.durations.len() * rules.cost(state.running.len()));
            budget.spend(cost)?;
            if self.is_refuted(state, weighting) {
                continue;
            }
            starts.clear();
            starts.extend(members(unstarted).filter_map(|job| Some((job, rules.earliest(state, job)?))));
            let soonest_end = starts.iter().map(|&(job, start)| start + rules.durations[job].max(1)).min();
            let openers = match self.sparing {
                Sparing::Blocks if state.lacks_anchor => 0,
                Sparing::Blocks => rules.first_component(unstarted),
                _ => unstarted,
            };
            for &(job, start) in starts.iter().filter(|branch| Some(branch.1) < soonest_end) {
                if rules.latest_starts[job] < start.into() || (state.is_over_by(start) && openers >> job & 1 == 0) {
                    continue;
                }
                budget.spend(cost)?;
                rules.extend(state, job, start, &mut child);
                if !(self.is_refuted(&child, weighting)
                    || self.is_spared(&child)
                    || next.has_dominator_of(&child, budget)?)
                {
                    return fault(format!(
                        "nothing rules out that job {job} follows state {number} of an earlier layer"
                    ));
                }
            }
        }
        Ok(())
    }
}

/// Reads the lines before the first layer.
fn opening(part: &Part, lines: &mut Lines) -> Checked<StateSearch> {
    let (mut rules, mut sparing) = (DeclaredRules::new(part, &mut lines.budget)?, Sparing::Nothing);
    let is_symmetric = part.is_timeless() && !rules.durations.contains(&0);
    loop {
        let (mut words, budget) = lines.next()?;
        match (words.next().unwrap_or_default(), &sparing) {
            (b"apart", _) => rules.add_apart(part, &words.numbers()?, budget)?,
            (b"resource", _) => {
                let (capacity, users) = declared_resource(&words.numbers()?, part, budget)?;
                budget.keep(16 * rules.durations.len())?;
                rules.add_resource(capacity, &users);
            }
            (b"blocks", Sparing::Nothing) if is_symmetric => sparing = Sparing::Blocks,
            (b"halves", Sparing::Nothing) if is_symmetric => {
                sparing = Sparing::Halves(CheckedWeights::new(&rules, &words.numbers()?, budget)?);
            }
            (b"blocks" | b"halves", _) => return fault("a part may have one symmetry, if it keeps no times"),
            (b"layer", _) => return Ok(StateSearch { rules, target: part.bound - 1, sparing }),
            _ => return fault("a rule, a symmetry or a layer was expected"),
        }
    }
}

/// Reads the rest of a part, and succeeds if that shows that no schedule of it ends before its bound.
pub(super) fn refute(part: &Part, lines: &mut Lines) -> Checked {
    let search = opening(part, lines)?;
    let (rules, mut named) = (&search.rules, vec![None; NAMES]);
    let (mut before, mut layer, mut depth) = (ListedLayer::default(), ListedLayer::default(), 0);
    loop {
        let (mut words, budget) = lines.next()?;
        match words.next().unwrap_or_default() {
            b"weighting" => {
                let name = index(words.number()?, NAMES, "name")?;
                named[name] = Some(Rc::new(CheckedWeights::new(rules, &words.numbers()?, budget)?));
                layer.keep(STATE_BYTES + 16 * rules.durations.len(), budget)?;
            }
            b"s" => {
                let (parent, job, name) = (words.number()?, words.number()?, words.number()?);
                let Some(weighting) = &named[index(name, NAMES, "name")?] else {
                    return fault("it names no weighting");
                };
                let mut state = Prefix::default();
                if depth > 0 {
                    let parent = &before.states[index(parent, before.states.len(), "state")?].0;
                    let job = index(job, rules.durations.len(), "job")?;
                    let start = rules.earliest(parent, job).filter(|_| parent.started >> job & 1 == 0);
                    let Some(start) = start else { return fault(format!("job {job} cannot start next")) };
                    budget.spend(LOOK_UP + rules.durations.len() * rules.cost(parent.running.len()))?;
                    rules.extend(parent, job, start, &mut state);
                    state.running.shrink_to_fit();
                }
                require(state.started != rules.all && words.0.is_empty(), "that is no state with jobs left")?;
                layer.keep(STATE_BYTES + RUNNING_BYTES * state.running.len(), budget)?;
                let same_jobs = layer.last_with.insert(state.started, layer.states.len() as u32);
                layer.states.push((state, Rc::clone(weighting), same_jobs));
            }
            word @ (b"layer" | b"done") => {
                require(depth > 0 || !layer.states.is_empty(), "the first layer has no state")?;
                search.check(&before, &layer, budget)?;
                budget.free(before.bytes);
                (before, depth) = (std::mem::take(&mut layer), depth + 1);
                if word == b"done" {
                    return search.check(&before, &layer, budget);
                }
            }
            _ => return fault("a weighting, a state, a layer or \"done\" was expected"),
        }
    }
}
