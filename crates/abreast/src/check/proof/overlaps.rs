//! The hints that look only at which jobs overlap. Jobs are intervals, so their overlaps form an interval graph.

use super::part::WideTime;
use super::state::{OVERLAP, State};
use super::text::{Budget, Checked, contradiction_if, require};
use crate::sorting::Sorting;

/// The ways in which the pairs of a list of jobs can lie, by their places in the list.
fn table(jobs: &[usize], state: &mut State, budget: &mut Budget) -> Checked<Vec<Vec<u8>>> {
    require(jobs.len() <= 1024, "the list is too long")?;
    require(jobs.iter().all(|&job| state.jobs[job].duration > 0), "it names a job that takes no time")?;
    budget.spend(jobs.len().pow(3))?;
    let mut row =
        |&a: &usize| jobs.iter().map(|&b| if a == b { Ok(OVERLAP) } else { state.ways(a, b, budget) }).collect();
    jobs.iter().map(&mut row).collect()
}

/// One of the jobs ends first. All that overlap it run at its end, so they overlap each other.
pub(super) fn ring(jobs: &[usize], state: &mut State, budget: &mut Budget) -> Checked {
    let ways = table(jobs, state, budget)?;
    let cannot_be_first = |job: usize| {
        let near = || (0..jobs.len()).filter(|&other| ways[job][other] == OVERLAP);
        near().any(|a| near().any(|b| ways[a][b] & OVERLAP == 0))
    };
    contradiction_if((0..jobs.len()).all(cannot_be_first))
}

/// Of the first three jobs, if they are apart, one lies between the others. No path of overlaps gets past it.
pub(super) fn triple(jobs: &[usize], state: &mut State, budget: &mut Budget) -> Checked {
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

/// The connected components of some jobs, as a disjoint-set forest.
struct Components(Vec<u32>);

impl Components {
    fn new(jobs: usize) -> Self {
        Self((0..jobs as u32).collect())
    }

    fn root(&mut self, mut job: usize) -> usize {
        while self.0[job] as usize != job {
            self.0[job] = self.0[self.0[job] as usize];
            job = self.0[job] as usize;
        }
        job
    }

    /// It returns whether the two were apart.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b) as u32;
        a != b
    }
}

/// The numbers of the pairs that take time and do not conflict, in rising order.
pub(super) struct AgreementGraph(Vec<usize>);

impl AgreementGraph {
    pub(super) fn new(state: &mut State, budget: &mut Budget) -> Checked<Self> {
        let mut pairs = Vec::new();
        for (a, others) in state.part.agreements(budget)?.into_iter().enumerate() {
            for b in others.into_iter().filter(|&b| b < a) {
                pairs.push(state.pair(a, b, budget)?);
            }
        }
        pairs.order();
        Ok(Self(pairs))
    }

    /// The two jobs and the number of each pair.
    fn edges<'a>(
        &'a self,
        state: &'a State,
        budget: &mut Budget,
    ) -> Checked<impl Iterator<Item = (usize, usize, usize)> + 'a> {
        budget.spend_among(state.size, 20 * (state.jobs.len() + self.0.len()))?;
        Ok(self.0.iter().map(|&pair| (state.pairs[pair].a, state.pairs[pair].b, pair)))
    }

    /// Groups of jobs that cannot overlap each other take their turns. Each needs the time of its longest job, and its
    /// total over the machine count.
    pub(super) fn groups(&self, jobs: &[usize], state: &State, budget: &mut Budget) -> Checked {
        let (mut components, mut places) = (Components::new(jobs.len()), vec![None; state.jobs.len()]);
        jobs.iter().zip(0u32..).for_each(|(&job, place)| places[job] = Some(place));
        for (a, b, pair) in self.edges(state, budget)? {
            if let Some((a, b)) = places[a].zip(places[b]).filter(|_| state.room(pair).0 & OVERLAP != 0) {
                components.join(a as usize, b as usize);
            }
        }
        let mut groups: Vec<(WideTime, WideTime)> = vec![(0, 0); jobs.len()];
        for (place, &job) in jobs.iter().enumerate() {
            let ((total, longest), duration) = (&mut groups[components.root(place)], state.jobs[job].duration);
            (*total, *longest) = (*total + duration, duration.max(*longest));
        }
        let machines = state.part.machines.max(1) as u128;
        let span = |(total, longest): (WideTime, WideTime)| longest.max((total as u128).div_ceil(machines) as WideTime);
        contradiction_if(groups.into_iter().map(span).sum::<WideTime>() >= state.part.bound)
    }

    /// On two machines the overlaps form no cycle, and no job overlaps three that each overlap another.
    pub(super) fn caterpillars(&self, state: &State, budget: &mut Budget) -> Checked {
        require(state.part.machines <= 2, "it needs a part with two machines")?;
        let count = state.jobs.len();
        let (mut components, mut degrees, mut sure) = (Components::new(count), vec![0u32; count], Vec::new());
        for (a, b, _) in self.edges(state, budget)?.filter(|edge| state.room(edge.2).0 == OVERLAP) {
            contradiction_if(!components.join(a, b))?;
            (degrees[a], degrees[b]) = (degrees[a] + 1, degrees[b] + 1);
            sure.extend([(a, b), (b, a)]);
        }
        let mut branches = vec![0u32; count];
        sure.into_iter().filter(|&(_, other)| degrees[other] > 1).for_each(|(job, _)| branches[job] += 1);
        contradiction_if(branches.iter().any(|&branches| branches > 2))
    }
}
