//! A part: some of the instance's jobs, with some of its rules, on a coarser clock.
//!
//! Take any schedule of the instance, and divide every time in it and in the rules by the unit, rounding down. Jobs that
//! did not overlap still do not, so that is a schedule of the part. If the part has none that ends before B, the
//! instance has none that ends before B units.

use hashbrown::{HashMap, HashSet};

use super::text::{Budget, Checked, Lines, Words, distinct, fault, index, require};
use crate::check::paths;
use crate::check::rules::Rules;
use crate::model::{Data, MAX_HORIZON};
use crate::sorting::Sorting;

/// Wide enough that no sum of the numbers in an instance and a proof overflows.
pub(super) type WideTime = i128;

/// The rules that a part may keep. Conflicts hold unless twins waive them, and resources are declared by the steps that need them.
#[derive(Clone, Copy, Default)]
pub(super) struct Kept {
    releases: bool,
    deadlines: bool,
    links: bool,
    restrictions: bool,
    slots: bool,
}

#[derive(Default, PartialEq)]
pub(super) struct PartJob {
    pub duration: WideTime,
    /// The range of starts that its own rules and the bound leave.
    pub earliest: WideTime,
    pub latest: WideTime,
    pub slots: usize,
    /// The machines that it may use, in rising order. An empty list allows any.
    pub allowed: Vec<usize>,
    /// `(other, gap)`, in rising order: the later job starts at least `gap` after the start of the earlier.
    pub earlier: Vec<(usize, WideTime)>,
    pub later: Vec<(usize, WideTime)>,
}

/// The lines of a part before its argument.
pub(super) struct Part<'a> {
    pub data: &'a Data,
    rules: &'a Rules<'a>,
    /// The claim is that no schedule of the part ends before this.
    pub bound: WideTime,
    pub unit: WideTime,
    pub machines: usize,
    kept: Kept,
    /// The instance's number for each job, and the other way round.
    pub members: Vec<usize>,
    places: HashMap<usize, usize>,
    /// The part's number for each of the instance's machines that it lists.
    machine_places: HashMap<usize, usize>,
    /// Sets of jobs that are said to be interchangeable, and for each of those jobs the first of its set.
    pub twins: Vec<Vec<usize>>,
    leaders: HashMap<usize, usize>,
    /// The pairs of sets, by their first jobs, between which the part keeps no conflict.
    waived: HashSet<(usize, usize)>,
}

impl<'a> Part<'a> {
    /// The part with this first line, which is yet to be given its jobs.
    pub(super) fn new(rules: &'a Rules<'a>, mut words: Words) -> Checked<Self> {
        let (bound, unit, machines) =
            (WideTime::from(words.number()?), WideTime::from(words.number()?), words.number()?);
        require(bound >= 0 && unit > 0 && bound * unit <= MAX_HORIZON.into(), "the bound or the unit is out of range")?;
        let mut kept = Kept::default();
        for word in words {
            *match word {
                b"releases" => &mut kept.releases,
                b"deadlines" => &mut kept.deadlines,
                b"links" => &mut kept.links,
                b"restrictions" => &mut kept.restrictions,
                b"slots" => &mut kept.slots,
                _ => return fault("it keeps a rule that does not exist"),
            } = true;
        }
        let (data, machines) = (rules.data, index(machines, usize::MAX, "count")?);
        let (members, places, machine_places, twins, leaders, waived) = Default::default();
        Ok(Self { data, rules, bound, unit, machines, kept, members, places, machine_places, twins, leaders, waived })
    }

    pub(super) fn read_lists(&mut self, lines: &mut Lines) -> Checked {
        self.members = match lines.expect("jobs")? {
            Words(b"all") => (0..self.data.len()).collect(),
            words => distinct(&words.numbers()?, self.data.len(), "job")?,
        };
        self.places = self.members.iter().copied().zip(0..).collect();
        let listed = distinct(&lines.expect("machines")?.numbers()?, self.data.machines.most(), "machine")?;
        require(listed.len() <= self.machines, "it lists more machines than it has")?;
        lines.budget.keep(64 * listed.len())?;
        self.machine_places = listed.into_iter().zip(0..).collect();
        self.check_machine_count(&mut lines.budget)
    }

    /// Fewer machines than the instance has are enough if the jobs could never use more.
    fn check_machine_count(&self, budget: &mut Budget) -> Checked {
        let jobs = 0..self.members.len();
        let mut named: Vec<u32> = jobs.clone().flat_map(|job| self.restriction(job)).copied().collect();
        named.sort_unstable();
        named.dedup();
        let is_listed = |&machine: &u32| self.machine_places.contains_key(&(machine as usize));
        require(named.iter().all(is_listed), "it does not list every machine that its jobs name")?;
        let free: usize = jobs.filter(|&job| self.restriction(job).is_empty()).map(|job| self.slots(job)).sum();
        if self.machines >= self.data.machines.most().min(named.len() + free) {
            return Ok(());
        }
        require(self.machines == 2 && named.is_empty() && !self.kept.slots, "it has too few machines")?;
        let graph = self.agreements(budget)?;
        for (a, b) in graph.iter().enumerate().flat_map(|(a, others)| others.iter().map(move |&b| (a, b))) {
            if (graph[a].len(), a) < (graph[b].len(), b) {
                budget.spend(20 * graph[a].len())?;
                let has_triangle = graph[a].iter().any(|c| graph[b].binary_search(c).is_ok());
                require(!has_triangle, "it has two machines, but three of its jobs can run at once")?;
            }
        }
        Ok(())
    }

    pub(super) fn add_twins(&mut self, numbers: &[i64]) -> Checked {
        let set = distinct(numbers, self.members.len(), "job")?;
        require(set.len() > 1, "a set of twins has two jobs or more")?;
        require(set.iter().all(|&job| self.leaders.insert(job, set[0]).is_none()), "two sets of twins share a job")?;
        self.twins.push(set);
        Ok(())
    }

    /// Makes twins alike in their conflicts, by dropping those between two sets unless all their jobs have them. A job
    /// without a twin is a set by itself.
    pub(super) fn waive_uneven_conflicts(&mut self, budget: &mut Budget) -> Checked {
        let mut waived = HashSet::new();
        for (&twin, &leader) in &self.leaders {
            for other in (0..self.members.len()).filter(|&other| other != twin && other != leader) {
                let differs = self.conflict(twin, other, budget)? != self.conflict(leader, other, budget)?;
                budget.spend(if differs { 30 } else { 0 })?;
                if differs && waived.insert(self.sets_of(twin, other)) {
                    budget.keep(48)?;
                }
            }
        }
        self.waived = waived;
        Ok(())
    }

    fn sets_of(&self, a: usize, b: usize) -> (usize, usize) {
        let [a, b] = [a, b].map(|job| self.leaders.get(&job).copied().unwrap_or(job));
        (a.min(b), a.max(b))
    }

    /// Whether one time is like any other, so that a schedule may be shifted, mirrored, or closed up.
    pub(super) fn is_timeless(&self) -> bool {
        !(self.kept.releases || self.kept.deadlines || self.kept.links)
    }

    pub(super) fn duration(&self, job: usize) -> WideTime {
        self.coarse(self.data.durations[self.members[job]])
    }

    fn coarse(&self, ticks: i64) -> WideTime {
        ticks.div_euclid(self.unit as i64).into()
    }

    fn slots(&self, job: usize) -> usize {
        match self.duration(job) {
            0 => 0,
            _ if self.kept.slots => self.data.slots(self.members[job]),
            _ => 1,
        }
    }

    /// The instance's machines that `job` is confined to, if it is.
    fn restriction(&self, job: usize) -> &[u32] {
        let allowed = self.data.allowed.of(self.members[job]);
        let confines = self.kept.restrictions && self.duration(job) > 0 && allowed.len() < self.data.machines.most();
        if confines { allowed } else { &[] }
    }

    /// The jobs with their own rules, for schedules that end before the bound.
    pub(super) fn jobs(&self) -> Vec<PartJob> {
        let data = self.data;
        let job = |(at, &member): (usize, &usize)| {
            let (duration, fixed) = (self.duration(at), data.fixed.get(&(member as u32)).copied());
            let due = data.deadlines.get(&(member as u32)).map(|deadline| deadline - data.durations[member]);
            let froms = fixed.into_iter().chain([data.release(member)]).filter(|_| self.kept.releases);
            let tos = fixed.into_iter().chain(due).filter(|_| self.kept.deadlines);
            let mut allowed: Vec<usize> =
                self.restriction(at).iter().map(|&machine| self.machine_places[&(machine as usize)]).collect();
            allowed.sort_unstable();
            let earliest = froms.map(|time| self.coarse(time)).fold(0, WideTime::max);
            let latest = tos.map(|time| self.coarse(time)).fold(self.bound - 1 - duration, WideTime::min);
            PartJob { duration, earliest, latest, slots: self.slots(at), allowed, ..PartJob::default() }
        };
        let mut jobs: Vec<PartJob> = self.members.iter().enumerate().map(job).collect();
        if self.kept.links {
            let plain = data.after.pairs().map(|(job, first)| (first, job, data.durations[first as usize]));
            let lagged = data.links.iter().map(|link| (link.first, link.job, paths::gap(data, link)));
            let local = |(first, second, gap): (u32, u32, i64)| {
                Some((*self.places.get(&(first as usize))?, *self.places.get(&(second as usize))?, self.coarse(gap)))
            };
            let mut links: Vec<_> = plain.chain(lagged).filter_map(local).collect();
            links.order_by_key(|&(first, second, gap)| (first, second, -gap));
            links.dedup_by_key(|link| (link.0, link.1));
            for (first, second, gap) in links {
                jobs[first].later.push((second, gap));
                jobs[second].earlier.push((first, gap));
            }
        }
        jobs
    }

    /// What `job` asks of the instance's resource number `resource`.
    pub(super) fn demand(&self, job: usize, resource: usize) -> i64 {
        let users = &self.data.resources[resource].users;
        users.binary_search_by_key(&self.members[job], |user| user.0 as usize).map_or(0, |at| users[at].1)
    }

    /// Whether two different jobs can never overlap.
    pub(super) fn conflict(&self, a: usize, b: usize, budget: &mut Budget) -> Checked<bool> {
        if !self.waived.is_empty() {
            budget.spend(30)?;
            if self.waived.contains(&self.sets_of(a, b)) {
                return Ok(false);
            }
        }
        let agree = self.rules.agree(self.members[a], self.members[b], &mut budget.work)?;
        Ok(!agree && self.takes_time(a) && self.takes_time(b))
    }

    fn takes_time(&self, job: usize) -> bool {
        WideTime::from(self.data.durations[self.members[job]]) >= self.unit
    }

    /// For each job, those that it does not conflict with, in rising order. A job of duration 0 has none.
    pub(super) fn agreements(&self, budget: &mut Budget) -> Checked<Vec<Vec<usize>>> {
        let mut graph = vec![Vec::new(); self.members.len()];
        let busy: Vec<usize> = (0..graph.len()).filter(|&job| self.takes_time(job)).collect();
        for (at, &a) in busy.iter().enumerate() {
            let place = |&other: &u32| self.places.get(&(other as usize)).copied();
            let others: Vec<usize> = match &self.data.agreements {
                Some(listed) if self.waived.is_empty() => listed.of(self.members[a]).iter().filter_map(place).collect(),
                _ => busy[..at].to_vec(),
            };
            for b in others.into_iter().filter(|&b| b < a && self.takes_time(b)) {
                if !self.conflict(a, b, budget)? {
                    budget.keep(32)?;
                    graph[a].push(b);
                    graph[b].push(a);
                }
            }
        }
        graph.iter_mut().for_each(|others| others.sort_unstable());
        Ok(graph)
    }
}
