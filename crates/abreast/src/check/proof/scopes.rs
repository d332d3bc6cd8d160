//! The things that running jobs can only have so much of, and the three ways to show that one runs short.

use super::part::{Part, WideTime};
use super::state::{OVERLAP, State};
use super::text::{Budget, Checked, contradiction_if, distinct, require};
use crate::check::rules::search_steps;
use crate::sorting::Sorting;

/// At any moment, the demands of the running jobs add up to at most the capacity.
pub(super) struct Scope {
    capacity: WideTime,
    /// `(job, demand)`, by rising job. In a pool, the demand is the job's slots less its machines outside.
    users: Vec<(usize, WideTime)>,
    /// The machines of a pool, in rising order.
    pool: Option<Vec<usize>>,
}

/// Reads a capacity, and then each user and its demand. One of the instance's resources must be at least as tight.
pub(super) fn declared_resource(
    numbers: &[i64],
    part: &Part,
    budget: &mut Budget,
) -> Checked<(WideTime, Vec<(usize, WideTime)>)> {
    require(numbers.len() % 2 == 1, "a resource has a capacity, and a demand for each job")?;
    let (jobs, demands): (Vec<i64>, Vec<i64>) = numbers[1..].chunks(2).map(|user| (user[0], user[1])).unzip();
    let (jobs, resources) = (distinct(&jobs, part.members.len(), "job")?, &part.data.resources);
    budget.spend(20 * resources.len() * numbers.len())?;
    let is_as_tight = |at: usize| {
        resources[at].capacity <= numbers[0]
            && jobs.iter().zip(&demands).all(|(&job, demand)| (0..=part.demand(job, at)).contains(demand))
    };
    require((0..resources.len()).any(is_as_tight), "the instance has no such resource")?;
    Ok((numbers[0].into(), jobs.into_iter().zip(demands.into_iter().map(WideTime::from)).collect()))
}

impl Scope {
    fn new(capacity: WideTime, mut users: Vec<(usize, WideTime)>, state: &State, budget: &mut Budget) -> Checked<Self> {
        budget.keep(192 + size_of_val(&users[..]))?;
        budget.spend(20 * users.len())?;
        users.retain(|user| state.jobs[user.0].duration > 0);
        users.order();
        Ok(Self { capacity, users, pool: None })
    }

    pub(super) fn machines(state: &State, budget: &mut Budget) -> Checked<Self> {
        let users = state.jobs.iter().map(|job| job.slots as WideTime).enumerate().collect();
        Self::new(state.part.machines as WideTime, users, state, budget)
    }

    pub(super) fn resource(numbers: &[i64], state: &State, budget: &mut Budget) -> Checked<Self> {
        let (capacity, users) = declared_resource(numbers, state.part, budget)?;
        Self::new(capacity, users, state, budget)
    }

    /// Jobs that conflict pairwise.
    pub(super) fn clique(numbers: &[i64], state: &State, budget: &mut Budget) -> Checked<Self> {
        let jobs = distinct(numbers, state.jobs.len(), "job")?;
        for (at, &a) in jobs.iter().enumerate() {
            for &b in &jobs[..at] {
                require(state.part.conflict(a, b, budget)?, "two jobs of the clique do not conflict")?;
            }
        }
        Self::new(1, jobs.into_iter().map(|job| (job, 1)).collect(), state, budget)
    }

    /// A set of machines.
    pub(super) fn pool(numbers: &[i64], state: &State, budget: &mut Budget) -> Checked<Self> {
        let mut pool = distinct(numbers, state.part.machines, "machine")?;
        pool.sort_unstable();
        budget.spend(10 * pool.len() * state.jobs.len())?;
        budget.keep(8 * pool.capacity())?;
        let user = |job: usize| {
            let outside = state.choices(job) - pool.iter().filter(|&&machine| state.may_use(job, machine)).count();
            (job, state.jobs[job].slots as WideTime - outside as WideTime)
        };
        let scope = Self::new(pool.len() as WideTime, (0..state.jobs.len()).map(user).collect(), state, budget)?;
        Ok(Self { pool: Some(pool), ..scope })
    }

    /// Whether the scope treats two jobs alike.
    pub(super) fn is_fair(&self, a: usize, b: usize) -> bool {
        self.user(a).map(|user| user.1) == self.user(b).map(|user| user.1)
    }

    fn user(&self, job: usize) -> Option<(usize, WideTime)> {
        self.users.binary_search_by_key(&job, |user| user.0).ok().map(|at| self.users[at])
    }

    /// What a user is known to take. Of a pool, that is the machines that it is on, or the slots that it cannot have
    /// elsewhere.
    #[inline]
    fn demand(&self, (job, demand): (usize, WideTime), state: &State, budget: &mut Budget) -> Checked<WideTime> {
        let Some(pool) = &self.pool else { return Ok(demand) };
        budget.spend(5 + (8 + search_steps(pool.len())) * state.placed[job].len())?;
        let count = |is_on: bool| {
            let counts =
                |&&(machine, on): &&(usize, bool)| on == is_on && pool.binary_search(&machine).is_ok() == is_on;
            state.placed[job].iter().filter(counts).count() as WideTime
        };
        Ok(count(true).max(demand + count(false)))
    }

    /// The work that must be done in `from..to` must fit there.
    pub(super) fn window(&self, from: WideTime, to: WideTime, state: &State, budget: &mut Budget) -> Checked {
        require(from < to, "a window must end after it begins")?;
        budget.spend_among(state.jobs.len(), 5 * self.users.len())?;
        let mut work = 0;
        for &user in &self.users {
            let ((earliest, latest), duration) = (state.starts[user.0], state.jobs[user.0].duration);
            let inside = (to - from).min(duration).min(earliest + duration - from).min(to - latest);
            if inside > 0 {
                work += inside * self.demand(user, state, budget)?;
            }
        }
        contradiction_if(work > self.capacity.saturating_mul(to - from))
    }

    /// The jobs that run all through `from..to` must fit beside any one that runs at some time in it.
    pub(super) fn stretch(&self, from: WideTime, to: WideTime, state: &State, budget: &mut Budget) -> Checked {
        require(from < to, "a stretch must end after it begins")?;
        budget.spend_among(state.jobs.len(), 5 * self.users.len())?;
        let (mut through, mut touching) = (0, 0);
        for &user in &self.users {
            let (latest, first_end) = (state.starts[user.0].1, state.starts[user.0].0 + state.jobs[user.0].duration);
            if latest <= from && first_end >= to {
                through += self.demand(user, state, budget)?;
            } else if latest < to && first_end > from {
                touching = self.demand(user, state, budget)?.max(touching);
            }
        }
        contradiction_if(through + touching > self.capacity)
    }

    /// Jobs that overlap pairwise all run at some one moment, so they must fit together.
    pub(super) fn crowd(&self, jobs: &[usize], state: &mut State, budget: &mut Budget) -> Checked {
        let mut total = 0;
        for (at, &job) in jobs.iter().enumerate() {
            for &other in &jobs[..at] {
                if state.ways(job, other, budget)? & !OVERLAP != 0 {
                    return Ok(());
                }
            }
            total += self.user(job).map_or(Ok(0), |user| self.demand(user, state, budget))?;
        }
        contradiction_if(total > self.capacity)
    }
}
