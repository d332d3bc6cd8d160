//! Verifies the argument that a shorter schedule would have more work in some window of time than there is room.

use super::bound::Judge;
use super::crowd::Crowd;
use super::heaviest::by_weight;
use super::paths::{Frame, Paths};
use super::rules::TooCostly;
use crate::model::{Cut, Data, Dip, Measure, Moment, Overload, Ticks, Windows};

impl Judge<'_> {
    /// Fails unless no schedule ends before the bound of `windows`.
    pub(super) fn windows(&mut self, windows: &Windows) -> Result<(), String> {
        let data = self.rules.data;
        if windows.step == 0 {
            return Err("it divides by 0".to_owned());
        }
        let paths = Paths::in_steps(data, windows.step);
        let mut frame = opening(data, &paths, windows.bound);
        for measure in &windows.measures {
            self.measure(&paths, measure)?;
        }
        for cut in &windows.cuts {
            let spent = self.patience.spend(2 * paths.size());
            if !self.settled(spent.map(|()| true)) || !paths.pass_on(&mut frame) {
                return Ok(());
            }
            let mut otherwise = split(&paths, &mut frame, cut);
            if paths.pass_on(&mut otherwise) {
                let about = |why| format!("for {}, {why}", data.quoted(cut.job));
                self.overload(&paths, &otherwise, &windows.measures, &cut.otherwise).map_err(about)?;
            }
        }
        match &windows.last {
            _ if !paths.pass_on(&mut frame) => Ok(()),
            Some(last) => self.overload(&paths, &frame, &windows.measures, last),
            None => Err("every job still has a place".to_owned()),
        }
    }

    fn measure(&mut self, paths: &Paths<'_>, measure: &Measure) -> Result<(), String> {
        let spent = self.patience.spend(self.rules.data.len() / 8 + 20 * measure.weights.len());
        if !self.settled(spent.map(|()| true)) {
            return Ok(());
        }
        self.once_each(&measure.jobs())?;
        if measure.weights.iter().all(|job| job.1 <= measure.capacity) {
            let pair = self
                .rules
                .agreeing_pair(measure.weights.iter().map(|job| (job.0, job.0)).collect(), &mut self.patience);
            if self.settled(pair).is_none() {
                return Ok(());
            }
        }
        // Most measures hold without the order, and are then quicker to verify.
        if self.within(&measure.weights, measure.capacity).is_ok() {
            return Ok(());
        }
        let crowd = self.crowd(paths, measure);
        let set = crowd.and_then(|mut crowd| crowd.heavier(&|_| true, measure.capacity, &mut self.patience));
        self.refuse(set, measure.capacity)
    }

    fn crowd(&mut self, paths: &Paths<'_>, measure: &Measure) -> Result<Crowd, TooCostly> {
        self.patience.spend(self.rules.pass_steps(measure.weights.iter().map(|job| job.0)))?;
        let jobs = by_weight(&self.rules, &measure.weights);
        let size = self.rules.machines_for(jobs.iter().map(|job| job.0));
        let mut crowd = Crowd::new(&self.rules, jobs, size, &mut self.patience)?;
        paths.ordered_pairs(&crowd.jobs(), &mut self.patience, |a, b| crowd.separate(a, b))?;
        Ok(crowd)
    }

    fn overload(
        &mut self,
        paths: &Paths<'_>,
        frame: &Frame,
        measures: &[Measure],
        overload: &Overload,
    ) -> Result<(), String> {
        let data = self.rules.data;
        let measure = measures.get(overload.measure).ok_or("it names a measure that it does not have")?;
        let (mut reached, to, mut crowd) = (paths.steps(overload.from), paths.steps(overload.to), None);
        for dip in &overload.dips {
            let (first, last) = (paths.steps(dip.from), paths.steps(dip.to));
            if first < reached || last < first || last > to || dip.capacity > measure.capacity {
                return Err("its dips are out of order, or above its capacity".to_owned());
            }
            let is_present = |job: usize| frame.starts[job] < last && frame.ends[job] > first;
            let set = match crowd.get_or_insert_with(|| self.crowd(paths, measure)) {
                Ok(crowd) => crowd.heavier(&is_present, dip.capacity, &mut self.patience),
                Err(TooCostly) => Err(TooCostly),
            };
            self.refuse(set, dip.capacity)?;
            reached = last;
        }
        let (work, room) = work_and_room(paths, frame, measure, overload);
        if work > room {
            return Ok(());
        }
        Err(format!("the work between {} and {} fits", data.time(overload.from), data.time(overload.to)))
    }
}

/// The frame of the schedules that end before `bound`.
fn opening(data: &Data, paths: &Paths<'_>, bound: Ticks) -> Frame {
    let mut frame = paths.ending_by(bound - 1);
    let fixed_ends = data.fixed.iter().map(|(job, start)| (job, start + data.durations[*job as usize]));
    for (&job, end) in data.deadlines.iter().map(|(job, &end)| (job, end)).chain(fixed_ends) {
        frame.ends[job as usize] = frame.ends[job as usize].min(paths.steps(end));
    }
    frame
}

/// Makes the cut in a frame in which every job fits, and returns the frame of the schedules that it rules out.
fn split(paths: &Paths<'_>, frame: &mut Frame, cut: &Cut) -> Frame {
    let (job, time, mut otherwise) = (cut.job as usize, paths.steps(cut.time), frame.clone());
    let Frame { starts, ends } = frame;
    // Times outside the job's window say no more than its edges do, and the edges cannot overflow.
    if cut.moment == Moment::Start {
        let time = time.clamp(starts[job], ends[job] - paths.duration(job) + 1);
        (starts[job], otherwise.ends[job]) = (time, time - 1 + paths.duration(job));
    } else {
        let time = time.clamp(starts[job] + paths.duration(job) - 1, ends[job]);
        (ends[job], otherwise.starts[job]) = (time, time + 1 - paths.duration(job));
    }
    otherwise
}

fn work_and_room(paths: &Paths<'_>, frame: &Frame, measure: &Measure, overload: &Overload) -> (u128, u128) {
    let (from, to) = (paths.steps(overload.from), paths.steps(overload.to));
    let part = |job: usize| {
        let (early, late) = (frame.starts[job] + paths.duration(job), frame.ends[job] - paths.duration(job));
        paths.duration(job).min(to - from).min(early - from).min(to - late)
    };
    let lost =
        |dip: &Dip| weighed(paths.steps(dip.to) - paths.steps(dip.from), measure.capacity.saturating_sub(dip.capacity));
    let work = measure.weights.iter().map(|&(job, weight)| weighed(part(job as usize), weight)).sum();
    (work, overload.dips.iter().map(lost).fold(weighed(to - from, measure.capacity), u128::saturating_sub))
}

/// The work and the room in the last window of an argument that holds, in ticks times weight.
pub(crate) fn shortfall(data: &Data, windows: &Windows) -> Option<(u128, u128)> {
    let (last, paths) = (windows.last.as_ref()?, Paths::in_steps(data, windows.step.max(1)));
    let mut frame = opening(data, &paths, windows.bound);
    for cut in &windows.cuts {
        paths.pass_on(&mut frame).then(|| split(&paths, &mut frame, cut))?;
    }
    paths.pass_on(&mut frame).then_some(())?;
    let (work, room) = work_and_room(&paths, &frame, windows.measures.get(last.measure)?, last);
    (work > room).then(|| (work * windows.step as u128, room * windows.step as u128))
}

fn weighed(length: Ticks, weight: u64) -> u128 {
    length.max(0) as u128 * u128::from(weight)
}
