//! Rules between two jobs: conflicts, agreements, and `after` with its lags.

use std::mem::take;

use super::Draft;
use super::stated::{End, First, Gap, Lag, Linked, PairRule};
use crate::Time;
use crate::lists::{Lists, topological_order};
use crate::model::Moment;
use crate::model::duration::Amount;
use crate::read::cells;
use crate::read::findings::Place;
use crate::text::{did_you_mean, quote, some_of};

/// A link whose ends are both jobs.
pub(super) type Resolved = (PairRule, u32, u32, Place);

/// An `after` entry that is not a plain one, with the size of its lag worked out.
pub(super) struct Lagged {
    pub job: u32,
    pub first: u32,
    pub gap: Gap,
    pub size: Time,
}

impl Draft {
    fn end(&mut self, name: &str) -> End {
        self.index.find(&self.names, name).map_or_else(|| End::Mention(self.mentions.push(name)), End::Job)
    }

    fn push_link(&mut self, link: PairRule, job: u32, to: End, typed: bool, gap: Option<u32>) {
        self.links.push(Linked { link, from: End::Job(job), to, place: self.places[job as usize], typed, gap });
    }

    /// Links `job` to the job called `other`, which may come later in the input.
    pub(crate) fn link(&mut self, link: PairRule, job: u32, other: &str, typed: bool) {
        let to = self.end(other);
        self.push_link(link, job, to, typed, None);
    }

    pub(crate) fn link_jobs(&mut self, link: PairRule, job: u32, other: u32) {
        self.push_link(link, job, End::Job(other), false, None);
    }

    /// Has `job` come after `first`, by `gap`.
    pub(crate) fn link_after(&mut self, job: u32, first: First<'_>, gap: Gap) {
        let to = match first {
            First::Job(first) => End::Job(first),
            First::Name(name) => self.end(name),
        };
        self.in_seconds |= matches!(gap.lag, Lag::Time(Amount { has_unit: true, .. }));
        if self.gaps.last() != Some(&gap) {
            self.gaps.push(gap);
        }
        self.push_link(PairRule::After, job, to, false, Some(self.gaps.len() as u32 - 1));
    }

    /// Links two jobs by name.
    pub(crate) fn pair(&mut self, link: PairRule, place: Place, [first, second]: [&str; 2], typed: bool) {
        let (from, to) = (self.end(first), self.end(second));
        self.links.push(Linked { link, from, to, place, typed, gap: None });
    }

    pub(super) fn resolve_links(&mut self) -> (Vec<Resolved>, Vec<Lagged>) {
        let (links, mentions) = (take(&mut self.links), take(&mut self.mentions));
        let (mut resolved, mut lagged) = (Vec::with_capacity(links.len()), Vec::new());
        for linked in links {
            if self.findings.is_full() {
                break;
            }
            let from = match linked.from {
                End::Job(job) => Some(job),
                End::Mention(at) => self.resolve(&linked, None, &mentions.get(at as usize)),
            };
            let mut add = |draft: &mut Self, to: Option<u32>| {
                let Some((a, b)) = from.zip(to) else { return };
                match linked.gap.and_then(|at| draft.lagged(a, b, draft.gaps[at as usize])) {
                    Some(link) => lagged.push(link),
                    None => resolved.push((linked.link, a, b, linked.place)),
                }
            };
            match linked.to {
                End::Job(job) => add(self, Some(job)),
                End::Mention(at) => {
                    let text = mentions.get(at as usize);
                    let is_list = linked.typed && self.find(&text).is_none();
                    let mut add_named = |name: &str| {
                        let to = self.resolve(&linked, from, name);
                        add(self, to);
                    };
                    if is_list { cells::for_each_item(&text, add_named) } else { add_named(&text) }
                }
            }
        }
        (resolved, lagged)
    }

    /// The link with its lag worked out, unless it is a plain one.
    fn lagged(&mut self, job: u32, first: u32, gap: Gap) -> Option<Lagged> {
        let size = match gap.lag {
            Lag::Time(amount) => amount.time,
            Lag::Share(share) => self.lengths[first as usize].time().checked_mul(share).unwrap_or_else(|| {
                let first = self.quoted(first);
                self.fault(
                    job,
                    format!("has a lag of {share} times the duration of {first}, which has too many digits."),
                );
                Time::default()
            }),
        };
        let is_plain = (gap.from, gap.to, size) == (Moment::End, Moment::Start, Time::default());
        (!is_plain).then_some(Lagged { job, first, gap, size })
    }

    fn resolve(&mut self, linked: &Linked, from: Option<u32>, name: &str) -> Option<u32> {
        let found = if linked.typed { self.find_typed(name) } else { self.find(name) };
        if found.is_none() && !self.findings.is_full() {
            let verb = match linked.link {
                PairRule::Conflict => "conflicts with",
                PairRule::Agreement => "agrees with",
                PairRule::After => "comes after",
            };
            let opening =
                from.map_or_else(|| "the pair names".to_owned(), |job| format!("{} {verb}", self.quoted(job)));
            let hint = did_you_mean(name, self.names.iter());
            self.findings.mistake(linked.place, format!("{opening} {}, which is not a job.{hint}", quote(name)));
        }
        found
    }

    pub(super) fn graph(&mut self, kind: PairRule, count: usize, links: &[Resolved]) -> Lists {
        let mut edges = self.edges.take_if(|edges| edges.0 == kind).map_or_else(Vec::new, |edges| edges.1);
        edges.extend(links.iter().filter(|link| link.0 == kind).map(|link| (link.1, link.2)));
        if let Some(&(_, job, _, place)) = links.iter().find(|link| link.0 == kind && link.1 == link.2) {
            self.findings.note(place, format!("{} is paired with itself, which has no effect.", self.quoted(job)));
        }
        Lists::from_edges(count, &edges)
    }

    pub(super) fn refuse_contradictions(&mut self, links: &[Resolved], conflicts: &Lists, agreements: &Lists) {
        let mut reported = Vec::new();
        for &(link, a, b, place) in links.iter().rev() {
            let in_both = [conflicts, agreements].iter().all(|graph| graph.contains(a as usize, b as usize));
            if link != PairRule::After
                && in_both
                && !self.findings.is_full()
                && !reported.contains(&(a.min(b), a.max(b)))
            {
                reported.push((a.min(b), a.max(b)));
                let (a, b) = (self.quoted(a), self.quoted(b));
                self.findings.mistake(place, format!("{a} and {b} are listed as both a conflict and an agreement."));
            }
        }
    }

    pub(super) fn refuse_loop(&mut self, count: usize, after: &Lists) {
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
}
