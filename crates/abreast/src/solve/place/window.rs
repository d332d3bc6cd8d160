//! A window of time in a schedule, as a small problem of its own.

use super::list::JobList;
use super::serial::{in_order, needs_holes};
use super::terms::Pins;
use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::meter::Meter;
use crate::solve::problem::{NO_DEADLINE, Problem, Schedule};
use crate::sorting::Sorting;
use crate::sorting::in_order_of;

/// The work of splicing: per job, without holes to fill and with them, and per entry of a rule.
const SPLICING_WORK: [usize; 2] = [100, 2000];
const WORK_PER_RULE: usize = 10;

/// The jobs that run between two times, cut off at both. Those that span the whole window are left out, with their
/// machines and their share of each resource.
pub(crate) struct Window {
    pub problem: Problem,
    /// The first jobs were running at the start, and the last jobs go on past the end.
    pub pins: Pins,
    /// The window as it is scheduled now.
    pub schedule: Schedule,
    jobs: Vec<u32>,
    /// The whole problem's number for each machine, if some job is restricted.
    machines: Vec<u32>,
    from: Ticks,
    to: Ticks,
}

impl Window {
    pub(crate) fn new(whole: &Problem, schedule: &Schedule, from: Ticks, to: Ticks) -> Self {
        let start = |job: u32| schedule.starts[job as usize];
        let end = |job: u32| schedule.ends[job as usize];
        let is_inside = |&job: &u32| (start(job) < to && end(job) > from) || (start(job) >= from && end(job) <= to);
        let (spanning, mut jobs): (Vec<u32>, Vec<u32>) =
            (0..whole.len() as u32).filter(is_inside).partition(|&job| start(job) < from && end(job) > to);
        jobs.order_by_key(|&job| (start(job) >= from, end(job) > to));
        let entering = jobs.iter().filter(|&&job| start(job) < from).count();
        let leaving = jobs.iter().filter(|&&job| end(job) > to).count();

        let mut problem = whole.only(&jobs);
        problem.durations = jobs.iter().map(|&job| end(job).min(to) - start(job).max(from)).collect();
        let starts = jobs.iter().map(|&job| (start(job) - from).max(0)).collect();
        let small = Schedule::new(&problem, starts, schedule.method);
        let mut window =
            Self { problem, pins: Pins { entering, leaving }, schedule: small, jobs, machines: Vec::new(), from, to };
        window.cut_times(whole, schedule);
        window.schedule.cost = window.problem.cost(&window.schedule.ends);
        window.cut_resources(whole, &spanning);
        window.cut_machines(whole, schedule, &spanning);
        window
    }

    /// A link to an earlier job outside becomes a release or a deadline. One with a later job is left to the splice.
    fn cut_times(&mut self, whole: &Problem, schedule: &Schedule) {
        let (from, to, problem) = (self.from, self.to, &mut self.problem);
        let start = |job: usize| schedule.starts[job];
        let end = |job: usize| schedule.ends[job];
        let is_earlier = |job: usize| start(job) < from && !(from + 1..=to).contains(&end(job));
        let jobs = || self.jobs.iter().map(|&job| job as usize);
        let release = |job: usize| {
            let linked = whole.predecessors(job).filter(|link| is_earlier(link.0)).map(|link| end(link.0) + link.1);
            linked.fold(whole.release(job).max(from), Ticks::max) - from
        };
        let deadline = |job: usize| {
            let linked = whole.successors(job).filter(|link| is_earlier(link.0)).map(|link| start(link.0) - link.1);
            let deadline = linked.fold(whole.deadline(job), Ticks::min);
            if deadline < to { deadline - from } else { NO_DEADLINE }
        };
        let unless_all =
            |times: Vec<Ticks>, usual| if times.iter().all(|&time| time == usual) { vec![] } else { times };
        problem.releases = unless_all(jobs().map(release).collect(), 0);
        problem.deadlines = unless_all(jobs().map(deadline).collect(), NO_DEADLINE);
        if !problem.lags.is_empty() {
            let cut = |(first, second, lag): (u32, u32, Ticks)| {
                let [before, behind] = [first, second].map(|at| self.jobs[at as usize] as usize);
                (first, second, lag + (end(before) - to).max(0) + (from - start(behind)).max(0))
            };
            problem.set_links(problem.links().map(cut).collect());
        }
    }

    fn cut_resources(&mut self, whole: &Problem, spanning: &[u32]) {
        if spanning.iter().all(|&job| whole.uses.of(job as usize).is_empty()) {
            return;
        }
        let mut resources: Vec<_> = whole.capacities.iter().map(|&capacity| (capacity, Vec::new())).collect();
        for (resource, demand) in spanning.iter().flat_map(|&job| whole.demands(job as usize)) {
            resources[resource].0 -= demand;
        }
        for (&job, at) in self.jobs.iter().zip(0..) {
            whole.demands(job as usize).for_each(|(resource, demand)| resources[resource].1.push((at, demand)));
        }
        self.problem.set_resources(resources);
    }

    /// A job that is cut keeps its machines.
    fn cut_machines(&mut self, whole: &Problem, schedule: &Schedule, spanning: &[u32]) {
        let (problem, count) = (&mut self.problem, self.jobs.len());
        let slots: Vec<u32> = self.jobs.iter().map(|&job| whole.slots(job as usize).max(1) as u32).collect();
        problem.slots = if slots.iter().any(|&slots| slots > 1) { slots } else { Vec::new() };
        problem.machines = whole.machines - spanning.iter().map(|&job| whole.slots(job as usize)).sum::<usize>();
        problem.machines = problem.machines.max(1);
        if !whole.allowed.is_empty() {
            let mut numbers = vec![0; whole.machines];
            let spanned = spanning.iter().flat_map(|&job| schedule.machines_of(job as usize));
            spanned.for_each(|machine| numbers[machine as usize] = JobList::ANY);
            self.machines = (0..whole.machines as u32).filter(|&machine| numbers[machine as usize] == 0).collect();
            self.machines.iter().zip(0..).for_each(|(&machine, at)| numbers[machine as usize] = at);
            let number = |machine: &u32| Some(numbers[*machine as usize]).filter(|&at| at != JobList::ANY);
            problem.allowed = Lists::default();
            for (at, job) in self.jobs.iter().map(|&job| job as usize).enumerate() {
                let own: Vec<u32> = schedule.machines_of(job).filter_map(|machine| number(&machine)).collect();
                self.schedule.machines.push(own.first().copied().unwrap_or(0));
                self.schedule.further.push(own.iter().skip(1).copied());
                match (self.pins.entering..count - self.pins.leaving).contains(&at) {
                    true => problem.allowed.push(whole.allowed.of(job).iter().filter_map(number)),
                    false => problem.allowed.push(own),
                }
            }
        }
        if problem.allowed.is_empty() {
            (self.schedule.machines, self.schedule.further) = Default::default();
        }
        problem.trim_machines();
    }

    /// The length of the window.
    pub(crate) fn length(&self) -> Ticks {
        self.to - self.from
    }

    /// The whole schedule with `new` in the place of this window, and all that follows moved up as far as it can be.
    /// It is always feasible: if a deadline would be missed, it is `schedule` itself.
    pub(crate) fn splice(
        &self,
        whole: &Problem,
        schedule: &Schedule,
        new: &Schedule,
        method: &'static str,
        meter: &mut Meter,
    ) -> Schedule {
        meter.charge(SPLICING_WORK[usize::from(needs_holes(whole))] * whole.len() + WORK_PER_RULE * whole.size());
        let saved = self.length() - new.makespan;
        let (mut starts, mut machines) = (schedule.starts.clone(), schedule.machines.clone());
        starts.iter_mut().filter(|start| **start >= self.to).for_each(|start| *start -= saved);
        let mut is_moved = vec![false; whole.len()];
        let mut further = Vec::new();
        for (at, &job) in self.jobs.iter().enumerate().skip(self.pins.entering) {
            (starts[job as usize], is_moved[job as usize]) = (self.from + new.starts[at], true);
            if let Some(first) = machines.get_mut(job as usize) {
                let mut own = new.machines_of(at).filter_map(|machine| self.machines.get(machine as usize).copied());
                *first = own.next().unwrap_or(JobList::ANY);
                further.extend(own.map(|machine| (job, machine)));
            }
        }
        further.extend(schedule.further.pairs().filter(|&(job, _)| !is_moved[job as usize]));
        let further = Lists::from_pairs(whole.len(), further.into_iter());
        Some(in_order(whole, &JobList { order: in_order_of(&starts), machines, further }, method))
            .filter(|new| new.cost.is_timely())
            .unwrap_or_else(|| schedule.clone())
    }
}
