//! Turns a draft into an instance: resolves names, puts all times on one scale, and makes the checks that need the
//! whole input.

use std::collections::HashMap;
use std::mem::take;
use std::sync::Arc;

use super::draft::{Draft, End, Length, Link, Linked};
use super::findings::Place;
use super::table::cells;
use crate::lists::{Lists, topological_order};
use crate::model::{Data, Folded, MAX_HORIZON, Ticks, no_such_machine};
use crate::text::{did_you_mean, quote, some_of};
use crate::{Error, Instance, Machines, Time, limits};

/// A link whose ends are both jobs.
type Resolved = (Link, u32, u32, Place);

impl Draft {
    pub(crate) fn finish(mut self) -> Result<Instance, Error> {
        if self.rule_entries() > limits::RULE_ENTRIES {
            let message = format!("the rules have more than the limit of {} entries.", limits::RULE_ENTRIES);
            return Err(self.findings.fatal(Place::default(), message));
        }
        if self.findings.is_full() {
            // Reading stopped early, so names that seem unknown may only be unread.
            self.findings.verdict()?;
        }
        let (decimals, durations, releases) = self.scale_times();
        self.lengths = Vec::new();
        let count = durations.len();
        let links = self.resolve_links();
        let [conflicts, agreements] = [Link::Conflict, Link::Agreement].map(|kind| self.graph(kind, count, &links));
        self.refuse_contradictions(&links, &conflicts, &agreements);
        let waits = links.iter().filter(|link| link.0 == Link::After).map(|&(_, job, first, _)| (job, first));
        let after = Lists::from_pairs(count, waits);
        self.refuse_loop(count, &after);
        self.refuse_missing_machines();
        self.findings.verdict()?;

        self.unify_lock_spellings();
        let locks = Lists::from_pairs(count, self.locks.iter().copied());
        let only_shared = self.shared_locks.iter().filter(|&&(job, lock)| !locks.contains(job as usize, lock as usize));
        self.alone.sort_unstable();
        self.alone.dedup();
        Ok(Instance(Arc::new(Data {
            names: self.names,
            decimals,
            in_seconds: self.in_seconds,
            machines: self.machines,
            durations,
            releases,
            conflicts: Arc::new(conflicts),
            agreements: self.has_agreements.then(|| Arc::new(agreements)),
            lock_names: self.lock_names,
            shared_locks: Lists::from_pairs(count, only_shared.copied()),
            locks,
            alone: self.alone,
            after,
            allowed: Lists::from_pairs(count, self.allowed.iter().copied()),
            commands: self.commands,
            notes: self.findings.notes,
            ..Data::default()
        })))
    }

    /// The decimal places of the finest time, and the durations and releases in ticks of that size.
    fn scale_times(&mut self) -> (u8, Vec<Ticks>, Vec<Ticks>) {
        let time_of = |length: &Length| match *length {
            Length::Given(time) => time,
            Length::One => 1.into(),
            Length::Missing | Length::Invalid => Time::default(),
        };
        for job in 0..self.len() {
            if self.lengths[job] == Length::Missing && !self.findings.is_full() {
                self.fault(job as u32, "has no duration.");
            }
        }
        let times = self.lengths.iter().map(time_of).chain(self.releases.iter().map(|release| release.1));
        let finest = times.reduce(|a, b| if b.decimals() > a.decimals() { b } else { a }).unwrap_or_default();
        let decimals = finest.decimals();
        let ticks = |time: Time| time.ticks(decimals).unwrap_or(MAX_HORIZON + 1);
        let durations: Vec<Ticks> = self.lengths.iter().map(|length| ticks(time_of(length))).collect();
        let mut releases = vec![0; if self.releases.is_empty() { 0 } else { self.len() }];
        self.releases.iter().for_each(|&(job, time)| releases[job as usize] = ticks(time));

        let latest = self.releases.iter().copied().max_by_key(|release| release.1);
        let mut sum = latest.map_or(0, |(_, time)| ticks(time));
        let culprit = latest.filter(|_| sum > MAX_HORIZON).map(|(job, time)| (job, "release", time)).or_else(|| {
            let job = durations.iter().position(|duration| {
                sum += duration;
                sum > MAX_HORIZON
            })?;
            Some((job as u32, "duration", time_of(&self.lengths[job])))
        });
        if let Some((job, field, time)) = culprit {
            let most = Time::from_ticks(MAX_HORIZON, decimals);
            let way_out = match decimals {
                0 => "Use a larger unit.".to_owned(),
                _ => format!("The limit is that low because {finest} has {decimals} decimal places: round it."),
            };
            self.fault(
                job,
                format!("has the {field} {time}, which overflows the sum of all times, at most {most}. {way_out}"),
            );
        }
        (decimals, durations, releases)
    }

    fn resolve_links(&mut self) -> Vec<Resolved> {
        let (links, mentions) = (take(&mut self.links), take(&mut self.mentions));
        let mut folded = None;
        let mut resolved = Vec::with_capacity(links.len());
        for linked in links {
            if self.findings.is_full() {
                break;
            }
            let from = match linked.from {
                End::Job(job) => Some(job),
                End::Mention(at) => self.resolve(&linked, None, &mentions.get(at as usize), &mut folded),
            };
            let mut add =
                |to: Option<u32>| resolved.extend(from.zip(to).map(|(a, b)| (linked.link, a, b, linked.place)));
            match linked.to {
                End::Job(job) => add(Some(job)),
                End::Mention(at) => {
                    let text = mentions.get(at as usize);
                    if linked.typed && self.find(&text).is_none() {
                        cells::for_each_item(&text, |name| add(self.resolve(&linked, from, name, &mut folded)));
                    } else {
                        add(self.resolve(&linked, from, &text, &mut folded));
                    }
                }
            }
        }
        resolved
    }

    fn resolve(&mut self, linked: &Linked, from: Option<u32>, name: &str, folded: &mut Option<Folded>) -> Option<u32> {
        let found = self.find(name).or_else(|| {
            let folded = linked.typed.then(|| folded.get_or_insert_with(|| self.names.folded()))?;
            *folded.get(&name.to_lowercase())?
        });
        if found.is_none() && !self.findings.is_full() {
            let verb = match linked.link {
                Link::Conflict => "conflicts with",
                Link::Agreement => "agrees with",
                Link::After => "comes after",
            };
            let lead = from.map_or_else(|| "the pair names".to_owned(), |job| format!("{} {verb}", self.quoted(job)));
            let hint = did_you_mean(name, self.names.iter());
            self.findings.mistake(linked.place, format!("{lead} {}, which is not a job.{hint}", quote(name)));
        }
        found
    }

    fn graph(&mut self, kind: Link, count: usize, links: &[Resolved]) -> Lists {
        let mut edges = self.edges.take_if(|edges| edges.0 == kind).map_or_else(Vec::new, |edges| edges.1);
        edges.extend(links.iter().filter(|link| link.0 == kind).map(|link| (link.1, link.2)));
        if let Some(&(_, job, _, place)) = links.iter().find(|link| link.0 == kind && link.1 == link.2) {
            self.findings.note(place, format!("{} is paired with itself, which has no effect.", self.quoted(job)));
        }
        Lists::from_edges(count, &edges)
    }

    fn refuse_contradictions(&mut self, links: &[Resolved], conflicts: &Lists, agreements: &Lists) {
        let mut reported = Vec::new();
        for &(link, a, b, place) in links.iter().rev() {
            let in_both = [conflicts, agreements].iter().all(|graph| graph.contains(a as usize, b as usize));
            if link != Link::After && in_both && !self.findings.is_full() && !reported.contains(&(a.min(b), a.max(b))) {
                reported.push((a.min(b), a.max(b)));
                let (a, b) = (self.quoted(a), self.quoted(b));
                self.findings.mistake(place, format!("{a} and {b} are listed as both a conflict and an agreement."));
            }
        }
    }

    fn refuse_loop(&mut self, count: usize, after: &Lists) {
        if after.is_empty() {
            return;
        }
        let mut stuck = vec![true; count];
        topological_order(count, after, &after.inverted(count)).iter().for_each(|&job| stuck[job as usize] = false);
        // Every stuck job waits for another, so following them must come back to one.
        let (mut path, mut on_path) = (Vec::new(), vec![false; count]);
        let mut next = stuck.iter().position(|&stuck| stuck);
        while let Some(job) = next {
            if std::mem::replace(&mut on_path[job], true) {
                let others = &path[path.iter().position(|&seen| seen == job).unwrap_or(0) + 1..];
                let names = some_of(others.iter().map(|&other| self.quoted(other as u32)));
                let route = if others.is_empty() { String::new() } else { format!(", by way of {names}") };
                return self.fault(job as u32, format!("comes after itself{route}. Break the loop in \"after\"."));
            }
            path.push(job);
            next = after.of(job).iter().map(|&first| first as usize).find(|&first| stuck[first]);
        }
    }

    fn refuse_missing_machines(&mut self) {
        let Machines::Count(count) = self.machines else { return };
        if count == 0 {
            return self.findings.mistake(Place::default(), "the machine count must be at least 1.");
        }
        for &(job, machine) in self.allowed.iter().filter(|pair| pair.1 as usize >= count).take(limits::MISTAKES + 1) {
            self.findings.mistake(self.places[job as usize], no_such_machine(&self.quoted(job), machine, count));
        }
    }

    /// "DB" beside "db" is nearly always one lock. A table treats it so; exact formats only point it out.
    fn unify_lock_spellings(&mut self) {
        let mut first_spelling = HashMap::new();
        let mut first_alike = HashMap::new();
        let mut merged = Vec::with_capacity(self.lock_names.len());
        for (lock, name) in self.lock_names.iter().enumerate() {
            let first = *first_spelling.entry(name.trim().to_lowercase()).or_insert(lock);
            let alike = if first == lock { *first_alike.entry(bare(&name)).or_insert(lock) } else { first };
            if alike != lock {
                let outcome =
                    if self.fold_locks && first != lock { "are read as one lock" } else { "are two different locks" };
                let (first, name) = (quote(&self.lock_names.get(alike)), quote(&name));
                self.findings.note(Place::default(), format!("{first} and {name} {outcome}."));
            }
            merged.push(first as u32);
        }
        if self.fold_locks && first_spelling.len() < merged.len() {
            self.locks.iter_mut().chain(&mut self.shared_locks).for_each(|held| held.1 = merged[held.1 as usize]);
        }
    }
}

/// A name without its case, width and closing punctuation, which are easily typed by mistake.
fn bare(name: &str) -> String {
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c };
    name.chars().map(narrow).collect::<String>().trim().trim_end_matches(['.', ',', ';', ':']).to_lowercase()
}
