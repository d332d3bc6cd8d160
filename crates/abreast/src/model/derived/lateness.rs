//! Deadlines and fixed starts as a question about a makespan.

use crate::lists::Lists;
use crate::model::{Data, MAX_HORIZON, Moment, Names, Precedence, Ticks};

impl Data {
    /// The latest end that the job's deadline and fixed start allow, if it has either.
    pub(crate) fn due(&self, job: u32) -> Option<Ticks> {
        let fixed_end = self.fixed.get(&job).map(|start| start + self.durations[job as usize]);
        self.deadlines.get(&job).copied().into_iter().chain(fixed_end).min()
    }

    /// The jobs that are due, and all that they wait for. The others can always follow once these are done.
    pub(crate) fn pressed_jobs(&self) -> Vec<u32> {
        let waits_for = Lists::from_pairs(self.len(), self.gaps().map(|(first, job, _)| (job, first)));
        let mut is_pressed = vec![false; self.len()];
        let mut open: Vec<u32> = self.deadlines.keys().chain(self.fixed.keys()).copied().collect();
        while let Some(job) = open.pop() {
            if !std::mem::replace(&mut is_pressed[job as usize], true) {
                open.extend(waits_for.of(job as usize));
            }
        }
        (0..self.len() as u32).filter(|&job| is_pressed[job as usize]).collect()
    }

    /// A time by which the jobs of any schedule could all end without any ending later than it does.
    ///
    /// After the last release and fixed start, a stretch in which no job runs and no lag passes can be cut out.
    pub(crate) fn horizon(&self) -> Ticks {
        let lags = self.gaps().map(|(first, _, gap)| i128::from((gap - self.durations[first as usize]).max(0)));
        let last_date = self.releases.iter().chain(self.fixed.values()).copied().max().unwrap_or(0);
        let total = i128::from(last_date + self.durations.iter().sum::<Ticks>()) + lags.sum::<i128>();
        total.min(MAX_HORIZON.into()) as Ticks
    }

    /// A time by which all pressed jobs have ended, if none is late.
    fn last_due(&self) -> Ticks {
        let duration = |job: u32| self.durations[job as usize];
        let overhangs = self.gaps().map(|(first, job, gap)| i128::from(duration(first) - gap - duration(job)).max(0));
        let last = (0..self.len() as u32).filter_map(|job| self.due(job)).max().unwrap_or(0);
        (i128::from(last) + overhangs.sum::<i128>()).min(MAX_HORIZON.into()) as Ticks
    }

    /// An instance without deadlines or fixed starts, and a time H. Its optimum is H if this instance has a schedule, and
    /// otherwise exceeds H by the least that some job must be late. It is `None` if its times would be too large.
    ///
    /// It has the [pressed jobs](Self::pressed_jobs), and then one more.
    pub(crate) fn lateness_form(&self) -> Option<(Self, Ticks)> {
        let pressed = self.only(&self.pressed_jobs());
        let horizon =
            Some(pressed.horizon()).filter(|&end| end <= MAX_HORIZON / 2).unwrap_or_else(|| pressed.last_due());
        pressed.due_by(horizon).map(|form| (form, horizon))
    }

    /// The same, with an optimum of `end` exactly if some schedule ends by then.
    ///
    /// A last job of duration 0 is released at `end`, and waits for each job that is due by as long as the job has to spare.
    pub(crate) fn due_by(mut self, end: Ticks) -> Option<Self> {
        if end + self.horizon() > MAX_HORIZON {
            return None;
        }
        let sink = self.len() as u32;
        let link = |first| {
            let lag = end - self.due(first).filter(|&due| due < end)?;
            Some(Precedence { job: sink, first, lag, from: Moment::End, to: Moment::Start })
        };
        let links: Vec<Precedence> = (0..sink).filter_map(link).collect();
        self.links.extend(links);
        self.releases.resize(self.len(), 0);
        for (job, start) in std::mem::take(&mut self.fixed) {
            self.releases[job as usize] = self.releases[job as usize].max(start);
        }
        self.deadlines.clear();
        let mut names = Names::default();
        self.names.iter().for_each(|name| _ = names.push(&name));
        let longest = self.names.iter().filter(|name| name.starts_with("(due)")).map(|name| name.len()).max();
        names.push(&format!("(due){}", "'".repeat(longest.unwrap_or(0))));
        self.names = names;
        self.durations.push(0);
        self.releases.push(end);
        self.slots.extend((!self.slots.is_empty()).then_some(1));
        Some(self)
    }
}
