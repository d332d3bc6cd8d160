//! Turns a draft into an instance: resolves names, puts all times on one scale, and makes the checks that need the
//! whole input.

use std::mem::take;
use std::sync::Arc;

use super::times::Scaled;
use super::{Draft, PairRule};
use crate::lists::Lists;
use crate::model::{Data, Moment};
use crate::read::findings::{Findings, Place};
use crate::{Error, Instance, limits};

impl Draft {
    pub(crate) fn finish(mut self) -> Result<Instance, Error> {
        if self.rule_entries() > limits::RULE_ENTRIES {
            return Err(self.findings.fatal(Place::default(), limits::too_many_rules()));
        }
        if self.findings.is_full() {
            // Reading stopped early, so names that seem unknown may only be unread.
            self.findings.verdict()?;
        }
        let count = self.len();
        self.fill_durations();
        self.resolve_dates();
        let (pairs, lagged) = self.resolve_links();
        let Scaled { decimals, durations, releases, deadlines, fixed, links } = self.scale_times(&lagged);
        let [conflicts, agreements] =
            [PairRule::Conflict, PairRule::Agreement].map(|kind| self.graph(kind, count, &pairs));
        self.refuse_contradictions(&pairs, &conflicts, &agreements);
        let waits = pairs.iter().filter(|link| link.0 == PairRule::After).map(|&(_, job, first, _)| (job, first));
        let after = Lists::from_pairs(count, waits.clone());
        if lagged.is_empty() {
            self.refuse_loop(count, &after);
        } else {
            let all = Lists::from_pairs(count, waits.chain(lagged.iter().map(|link| (link.job, link.first))));
            self.refuse_loop(count, &all);
        }
        let allowed = Lists::from_pairs(count, self.allowed.iter().copied());
        let slots = self.settle_machines(&allowed);
        let wanted_slots = self.wanted_slots();
        let resources = self.settle_resources();
        self.findings.verdict()?;

        self.lengths = Vec::new();
        self.note_calendar();
        let locks = Lists::from_pairs(count, self.locks.iter().copied());
        let only_shared = self.shared_locks.iter().filter(|&&(job, lock)| !locks.contains(job as usize, lock as usize));
        self.alone.sort_unstable();
        self.alone.dedup();
        let data = Data {
            names: self.names,
            decimals,
            in_seconds: self.in_seconds || self.calendar.is_some(),
            unit: self.unit,
            calendar: self.calendar,
            machines: self.machines,
            durations,
            releases,
            conflicts: Arc::new(conflicts),
            agreements: self.has_agreements.then(|| Arc::new(agreements)),
            groups: self.register.finish(count, &self.lock_names),
            lock_names: self.lock_names,
            shared_locks: Lists::from_pairs(count, only_shared.copied()),
            locks,
            alone: self.alone,
            after,
            allowed,
            machine_names: self.machine_names,
            links,
            resources,
            slots,
            wanted_slots,
            deadlines,
            fixed,
            at_closing: self.at_closing,
            commands: self.commands,
            milestones: self.milestones,
            extras: take(&mut self.extras),
            notes: self.findings.take_notes(),
        };
        refuse_empty_windows(&data, &self.places, &mut self.findings);
        self.findings.verdict().map(|()| Instance(Arc::new(data)))
    }

    fn note_calendar(&mut self) {
        let Some(calendar) = &self.calendar else { return };
        if let Some(note) = calendar.note() {
            self.findings.note(Place::default(), note);
        }
        if !self.in_seconds {
            let way_out = "Write them as in 90m, 2h or 1d, or title their column as in \"Duration (h)\".";
            self.findings.note(Place::default(), format!("the durations have no unit, so they are seconds. {way_out}"));
        }
    }
}

/// Refuses a job whose own release, fixed start and deadline leave it no time.
fn refuse_empty_windows(data: &Data, places: &[Place], findings: &mut Findings) {
    let mut refuse = |job: u32, problem: String| {
        findings.mistake(places[job as usize], format!("{} {problem}.", data.quoted(job)));
    };
    let early = data.fixed.iter().filter(|&(&job, &start)| start < data.release(job as usize));
    for (&job, &start) in early.take(limits::MISTAKES + 1) {
        let [start, release] = [start, data.release(job as usize)].map(|ticks| data.moment(ticks, Moment::Start));
        refuse(job, format!("has the fixed start {start}, before its release at {release}"));
    }
    let earliest_end = |job: u32| {
        data.release(job as usize).max(data.fixed.get(&job).copied().unwrap_or(0)) + data.durations[job as usize]
    };
    let late = data.deadlines.iter().filter(|&(&job, &deadline)| deadline < earliest_end(job));
    for (&job, &deadline) in late.take(limits::MISTAKES + 1) {
        let [deadline, end] = [deadline, earliest_end(job)].map(|ticks| data.moment(ticks, Moment::End));
        refuse(job, format!("has the deadline {deadline}, but cannot end before {end}"));
    }
}
