//! The moves from a layout to a variant of it.

use std::ops::Range;

use fastrand::Rng;

use super::layout::MachineLayout;
use crate::model::Ticks;
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

// The work that is charged, beside that of the layout's own changes.
const WORK_PER_EXCHANGE: usize = 150;
const WORK_PER_SPACED_JOB: usize = 4;

/// How far in the order of durations a job looks for one to change places with.
const SIMILAR: usize = 6;

impl MachineLayout {
    /// Makes a random move of `job`. If it returns false, the move breaks a rule that must be kept.
    pub(super) fn vary(&mut self, problem: &Problem, job: usize, rng: &mut Rng) -> bool {
        if problem.durations[job] == 0 {
            // It follows the jobs that it is linked to.
            let linked = problem.after.of(job).iter().chain(problem.followers.of(job));
            let other = rng.choice(linked.copied().collect::<Vec<_>>()).map(|other| other as usize);
            return other.is_some_and(|other| problem.durations[other] > 0 && self.vary(problem, other, rng));
        }
        let (machine, time) = (self.machines[job] as usize, self.destination(problem, job, rng));
        let allowed = rng.choice(problem.allowed.of(job)).map(|&machine| machine as usize);
        let other = allowed.unwrap_or_else(|| rng.usize(..self.jobs_on.len()));
        match rng.u8(..8) {
            0 => self.move_block(problem, 0..self.jobs_on.len(), job, time, rng),
            1 if !problem.allowed.is_empty() => self.rename(problem, job, other, rng),
            1..=3 => {
                self.move_block(problem, machine..machine + 1, job, time, rng);
                return self.is_apart(problem);
            }
            4 | 5 => {
                let first = self.starting(other, time, time).start;
                let run = first..(first + rng.usize(..=2)).min(self.jobs_on[other].len());
                return self.exchange(problem, job, rng.usize(1..=2), other, run, time);
            }
            _ => {
                let partner = self.similar(problem, job, rng);
                let (other, time) = (self.machines[partner] as usize, self.starts[partner]);
                return self.exchange(problem, job, 1, other, self.starting(other, time, time + 1), time);
            }
        }
        true
    }

    /// A new start for `job`: anywhere that its head and tail allow, or at any scale of distance from where it is.
    fn destination(&self, problem: &Problem, job: usize, rng: &mut Rng) -> Ticks {
        let last = self.target - problem.durations[job];
        if rng.bool() {
            let latest = (last - problem.tails()[job]).min(problem.latest_end(job) - problem.durations[job]).max(0);
            return rng.i64(problem.heads()[job].min(latest)..=latest);
        }
        let reach = (self.target >> rng.u32(..=problem.len().ilog2())).max(1);
        (self.starts[job] + rng.i64(-reach..=reach)).clamp(0, last)
    }

    /// A job of the same duration as `job`, or nearly.
    fn similar(&self, problem: &Problem, job: usize, rng: &mut Rng) -> usize {
        let (jobs, duration) = (&self.by_duration, problem.durations[job]);
        let place = |duration: Ticks| jobs.partition_point(|&other| problem.durations[other as usize] < duration);
        let margin = rng.usize(..=SIMILAR);
        jobs[rng.usize(place(duration).saturating_sub(margin)..(place(duration + 1) + margin).min(jobs.len()))] as usize
    }

    /// Runs the whole schedule backwards.
    pub(super) fn mirror(&mut self, problem: &Problem) {
        self.rearrange(problem, 0..self.jobs_on.len(), 0..self.target, None);
    }

    /// Takes the shortest stretch of `machines` that holds `job` and that no job runs into or out of, and moves it
    /// towards `time`, past other such blocks. On all machines together, no two jobs come to overlap.
    fn move_block(&mut self, problem: &Problem, machines: Range<usize>, job: usize, time: Ticks, rng: &mut Rng) {
        let from = self.cut(problem, machines.clone(), self.starts[job], false);
        let to = self.cut(problem, machines.clone(), self.starts[job] + problem.durations[job], true);
        let (span, pivot) = match time < self.starts[job] {
            true => (self.cut(problem, machines.clone(), time.min(from), false)..to, from),
            false => (from..self.cut(problem, machines.clone(), (time + problem.durations[job]).max(to), true), to),
        };
        let is_rotation = span != (from..to) && rng.bool();
        self.rearrange(problem, machines, span, is_rotation.then_some(pivot));
    }

    /// Lets the two sides of `pivot` change places within `span`, or with no pivot runs `span` backwards.
    fn rearrange(&mut self, problem: &Problem, machines: Range<usize>, span: Range<Ticks>, pivot: Option<Ticks>) {
        for machine in machines {
            let places = self.starting(machine, span.start, span.end);
            self.save(machine);
            let before = pivot.map(|pivot| self.starting(machine, span.start, pivot).len());
            for at in places.clone() {
                let job = self.jobs_on[machine][at];
                let start = self.starts[job as usize];
                let start = match pivot {
                    None => span.start + (span.end - start - problem.durations[job as usize]),
                    Some(pivot) if start < pivot => start + (span.end - pivot),
                    Some(pivot) => start - (pivot - span.start),
                };
                self.put(job, start, machine);
            }
            match before {
                None => self.jobs_on[machine][places].reverse(),
                Some(before) => self.jobs_on[machine][places].rotate_left(before),
            }
        }
    }

    /// Lets the machine of `job` and `other` change names, for as short a time around `job` as can be, or for longer.
    fn rename(&mut self, problem: &Problem, job: usize, other: usize, rng: &mut Rng) {
        let machines = [self.machines[job] as usize, other];
        if machines[0] == machines[1] {
            return;
        }
        let (start, end) = (self.starts[job], self.starts[job] + problem.durations[job]);
        let from = if rng.u8(..4) == 0 { 0 } else { self.cut(problem, machines.into_iter(), start, false) };
        let to = if rng.u8(..4) == 0 { self.target } else { self.cut(problem, machines.into_iter(), end, true) };
        let places = machines.map(|machine| self.starting(machine, from, to));
        let runs = [0, 1].map(|side| self.jobs_on[machines[side]][places[side].clone()].to_vec());
        for (side, places) in places.into_iter().enumerate() {
            self.save(machines[side]);
            runs[1 - side].iter().for_each(|&job| self.put(job, self.starts[job as usize], machines[side]));
            self.jobs_on[machines[side]].splice(places, runs[1 - side].iter().copied());
        }
    }

    /// Lets up to `count` jobs from `job` on change places with the jobs at `run` of the machine `other`. If there are
    /// none, they go to `time`. The jobs around them give way.
    fn exchange(
        &mut self,
        problem: &Problem,
        job: usize,
        count: usize,
        other: usize,
        run: Range<usize>,
        time: Ticks,
    ) -> bool {
        let (machine, start) = (self.machines[job] as usize, self.starts[job]);
        let first = self.starting(machine, start, start).start;
        let own = first..(first + count).min(self.jobs_on[machine].len());
        if machine == other && own.start <= run.end && run.start <= own.end {
            return false;
        }
        let time = if run.is_empty() { time } else { self.starts[self.jobs_on[other][run.start] as usize] };
        let mut sides = [
            (machine, own.clone(), start, self.jobs_on[other][run.clone()].to_vec()),
            (other, run, time, self.jobs_on[machine][own].to_vec()),
        ];
        // Within one machine, the later change comes first, so that the places of the earlier stay right.
        sides.order_by_key(|side| std::cmp::Reverse(side.1.start));
        self.work += WORK_PER_EXCHANGE;
        for (machine, places, start, jobs) in sides {
            self.save(machine);
            jobs.iter().for_each(|&job| self.put(job, start, machine));
            self.jobs_on[machine].splice(places, jobs);
        }
        self.space_out(problem, machine) && self.space_out(problem, other) && self.is_apart(problem)
    }

    /// Shifts the jobs of `machine` until they follow each other within the target, if they can.
    fn space_out(&mut self, problem: &Problem, machine: usize) -> bool {
        let duration = |job: u32| problem.durations[job as usize];
        self.work += WORK_PER_SPACED_JOB * self.jobs_on[machine].len();
        if self.jobs_on[machine].iter().map(|&job| duration(job)).sum::<Ticks>() > self.target {
            return false;
        }
        let mut free = 0;
        for at in 0..self.jobs_on[machine].len() {
            let job = self.jobs_on[machine][at];
            if self.starts[job as usize] < free {
                self.put(job, free, machine);
            }
            free = self.starts[job as usize] + duration(job);
        }
        let mut due = self.target;
        for at in (0..self.jobs_on[machine].len()).rev() {
            let job = self.jobs_on[machine][at];
            if self.starts[job as usize] + duration(job) <= due {
                break;
            }
            due -= duration(job);
            self.put(job, due, machine);
        }
        true
    }
}
