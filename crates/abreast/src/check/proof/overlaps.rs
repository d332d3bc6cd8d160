//! The hints that look only at which jobs overlap. Jobs are intervals, so their overlaps form an interval graph.

use super::part::Time;
use super::state::{OVERLAP, State};
use super::text::{Budget, Outcome, contradiction_if, require};

/// The ways in which the pairs of a list of jobs can lie, by their places in the list.
fn table(jobs: &[usize], state: &mut State, budget: &mut Budget) -> Outcome<Vec<Vec<u8>>> {
    require(jobs.len() <= 1024, "the list is too long")?;
    require(jobs.iter().all(|&job| state.jobs[job].duration > 0), "it names a job that takes no time")?;
    budget.spend(jobs.len().pow(3))?;
    let mut row =
        |&a: &usize| jobs.iter().map(|&b| if a == b { Ok(OVERLAP) } else { state.ways(a, b, budget) }).collect();
    jobs.iter().map(&mut row).collect()
}

/// One of the jobs ends first. All that overlap it run at its end, so they overlap each other.
pub(super) fn ring(jobs: &[usize], state: &mut State, budget: &mut Budget) -> Outcome {
    let ways = table(jobs, state, budget)?;
    let cannot_be_first = |job: usize| {
        let near = || (0..jobs.len()).filter(|&other| ways[job][other] == OVERLAP);
        near().any(|a| near().any(|b| ways[a][b] & OVERLAP == 0))
    };
    contradiction_if((0..jobs.len()).all(cannot_be_first))
}

/// Of the first three jobs, if they are apart, one lies between the others. No path of overlaps gets past it.
pub(super) fn triple(jobs: &[usize], state: &mut State, budget: &mut Budget) -> Outcome {
    require(jobs.len() >= 3, "a triple has three jobs")?;
    let ways = table(jobs, state, budget)?;
    let can_pass = |[middle, from, to]: [usize; 3]| {
        let mut open: Vec<usize> = (0..jobs.len()).filter(|&job| ways[middle][job] & OVERLAP == 0).collect();
        let mut reached: Vec<usize> = open.extract_if(.., |job| *job == from).collect();
        while let Some(job) = reached.pop().filter(|&job| job != to) {
            reached.extend(open.extract_if(.., |other| ways[job][*other] == OVERLAP));
        }
        ways[middle][to] & OVERLAP == 0 && !open.contains(&to)
    };
    contradiction_if([[0, 1, 2], [1, 2, 0], [2, 0, 1]].into_iter().all(can_pass))
}

/// The pairs that do not conflict: for each job, the other job and the pair's number.
pub(super) struct Graph(Vec<Vec<(usize, usize)>>);

impl Graph {
    pub(super) fn new(state: &mut State, budget: &mut Budget) -> Outcome<Self> {
        let lists = state.part.agreements(budget)?.into_iter().enumerate();
        let mut numbered =
            |a: usize, others: Vec<usize>| others.into_iter().map(|b| Ok((b, state.pair(a, b, budget)?))).collect();
        lists.map(|(a, others)| numbered(a, others)).collect::<Outcome<_>>().map(Self)
    }

    /// The connected components of `jobs`, where a pair connects if the ways in which it can lie pass `connects`.
    fn components(&self, jobs: &[usize], state: &State, connects: impl Fn(u8) -> bool) -> Vec<Vec<usize>> {
        let (mut is_open, mut components) = (vec![false; self.0.len()], Vec::new());
        jobs.iter().for_each(|&job| is_open[job] = true);
        for &root in jobs {
            let (mut component, mut next) = (Vec::from_iter(std::mem::take(&mut is_open[root]).then_some(root)), 0);
            while let Some(&job) = component.get(next) {
                next += 1;
                for &(other, pair) in &self.0[job] {
                    if is_open[other] && connects(state.room(pair).0) {
                        is_open[other] = false;
                        component.push(other);
                    }
                }
            }
            components.extend((next > 0).then_some(component));
        }
        components
    }

    fn charge(&self, state: &State, budget: &mut Budget) -> Outcome {
        budget.spend(20 * (self.0.len() + state.pairs.len()))
    }

    /// Groups of jobs that cannot overlap each other take their turns. Each needs the time of its longest job, and its
    /// total over the machine count.
    pub(super) fn groups(&self, jobs: &[usize], state: &State, budget: &mut Budget) -> Outcome {
        self.charge(state, budget)?;
        let span = |group: Vec<usize>| {
            let (durations, machines) = (group.iter().map(|&job| state.jobs[job].duration), state.part.machines.max(1));
            let shared = (durations.clone().sum::<Time>() as u128).div_ceil(machines as u128);
            durations.fold(shared as Time, Time::max)
        };
        let groups = self.components(jobs, state, |ways| ways & OVERLAP != 0);
        contradiction_if(groups.into_iter().map(span).sum::<Time>() >= state.part.bound)
    }

    /// On two machines the overlaps form no cycle, and no job overlaps three that each overlap another.
    pub(super) fn caterpillars(&self, state: &State, budget: &mut Budget) -> Outcome {
        require(state.part.machines <= 2, "it needs a part with two machines")?;
        self.charge(state, budget)?;
        let near = |job: usize| self.0[job].iter().filter(|edge| state.room(edge.1).0 == OVERLAP).map(|edge| edge.0);
        let degrees: Vec<usize> = (0..self.0.len()).map(|job| near(job).count()).collect();
        let jobs: Vec<usize> = (0..self.0.len()).filter(|&job| degrees[job] > 0).collect();
        let trees = self.components(&jobs, state, |ways| ways == OVERLAP).len();
        let has_cycle = degrees.iter().sum::<usize>() / 2 + trees > jobs.len();
        contradiction_if(has_cycle || jobs.iter().any(|&job| near(job).filter(|&other| degrees[other] > 1).count() > 2))
    }
}
