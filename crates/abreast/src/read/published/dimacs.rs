//! DIMACS graphs: a `p edge JOBS EDGES` line, `e u v` edges and `n v duration` lines.
//!
//! Published files repeat edges, have loops, miscount their edges and put a third number on `e` lines. All that loads.
//! So do the `d`, `v` and `x` lines, which tell how a geometric graph was made.

use super::words::job_count;
use crate::model::duration::{Amount, amount};
use crate::read::draft::{Draft, Length, PairRule};
use crate::read::findings::Place;
use crate::text::quote;
use crate::{Edges, Error, Machines, limits};

/// How the comment begins with which `abreast generate` says what its graph means.
const READ_WITH: &str = "c Read with:";

pub(in crate::read) fn read(draft: &mut Draft, whole: Place, text: &str, given: Option<Edges>) -> Result<(), Error> {
    let link =
        if settings(draft, whole, text, given) == Edges::Agreements { PairRule::Agreement } else { PairRule::Conflict };
    let mut graph =
        GraphReader { draft, edges: Vec::new(), header: None, weighted: None, geometry: None, has_dimension: false };
    let (mut at, mut line) = (0, 0);
    while at < text.len() && !graph.draft.findings.is_full() {
        line += 1;
        let place = whole.at(line);
        match plain_line(&text.as_bytes()[at..])
            .filter(|&(kind, first, second, _)| graph.take(place, kind, first, second))
        {
            Some((.., length)) => at += length,
            None => {
                let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
                graph.read_line(place, &text[at..end])?;
                at = end + 1;
            }
        }
        if graph.edges.len() > limits::RULE_ENTRIES {
            let message = format!("there are more than the limit of {} edges.", limits::RULE_ENTRIES);
            return Err(graph.draft.findings.fatal(place, message));
        }
    }
    let GraphReader { edges, header, weighted, geometry, .. } = graph;
    if let Some(place) = geometry {
        draft.findings.note(place, "ignored the d, v and x lines, which tell how the graph was made.");
    }
    if let Some(place) = weighted {
        draft.findings.note(place, "ignored the third number of the edges, such as a weight or a distance.");
    }
    match header {
        None => return Err(draft.findings.fatal(whole, "there is no \"p edge JOBS EDGES\" line.")),
        Some((place, Some(promised)))
            if promised > 2 * edges.len() || (promised > edges.len() && promised != 2 * edges.len()) =>
        {
            let found = edges.len();
            draft.findings.note(
                place,
                format!("the header promises {promised} edges, and there are {found}. Is the file whole?"),
            );
        }
        Some(_) => {}
    }
    draft.has_agreements |= link == PairRule::Agreement;
    draft.edges = Some((link, edges));
    Ok(())
}

/// What the edges are. A graph that Abreast wrote gives that and the machine count, but the user's choices win.
fn settings(draft: &mut Draft, whole: Place, text: &str, given: Option<Edges>) -> Edges {
    let comments =
        (1..).zip(text.lines().map(str::trim)).take_while(|line| line.1.is_empty() || line.1.starts_with('c'));
    let mut stated = comments.filter_map(|(line, comment)| {
        let words: Vec<&str> = comment.strip_prefix(READ_WITH)?.split_whitespace().take(5).collect();
        let ["--edges", name, "-m", machines] = words[..] else { return None };
        Some((line, name, name.parse::<Edges>().ok()?, machines.parse::<Machines>().ok()?))
    });
    let Some((line, name, edges, machines)) = stated.next() else { return given.unwrap_or(Edges::Conflicts) };
    draft.machines = machines;
    let flags = [
        given.is_none().then(|| format!(" --edges {name}")),
        draft.machines_given.is_none().then(|| format!(" -m {machines}")),
    ];
    let flags: String = flags.into_iter().flatten().collect();
    if !flags.is_empty() {
        draft.findings.note(whole.at(line), format!("read with{flags}, as this comment says."));
    }
    if given.is_some_and(|given| given != edges) {
        draft.findings.note(whole.at(line), format!("this comment says --edges {name}, which is overridden."));
    }
    given.unwrap_or(edges)
}

/// Reads the usual line, a letter and two short numbers with single spaces, and gives its length too.
#[inline]
fn plain_line(bytes: &[u8]) -> Option<(u8, u64, u64, usize)> {
    let number = |from: usize| {
        let (mut value, mut at) = (0u64, from);
        while let digit @ b'0'..=b'9' = *bytes.get(at)? {
            (value, at) = (value.wrapping_mul(10).wrapping_add((digit - b'0').into()), at + 1);
        }
        (bytes[from - 1] == b' ' && (1..=18).contains(&(at - from))).then_some((value, at))
    };
    let (first, at) = number(2)?;
    let (second, at) = number(at + 1)?;
    let end = at + usize::from(bytes[at] == b'\r');
    (*bytes.get(end)? == b'\n').then_some((bytes[0], first, second, end + 1))
}

struct GraphReader<'a> {
    draft: &'a mut Draft,
    edges: Vec<(u32, u32)>,
    /// Where the `p` line is, and the edges that it promises.
    header: Option<(Place, Option<usize>)>,
    /// The first edge with a third number.
    weighted: Option<Place>,
    /// The first `d`, `v` or `x` line.
    geometry: Option<Place>,
    has_dimension: bool,
}

impl GraphReader<'_> {
    /// Takes a plain line if nothing is wrong with it.
    #[inline]
    fn take(&mut self, place: Place, kind: u8, first: u64, second: u64) -> bool {
        let jobs = 1..=self.draft.len() as u64;
        match kind {
            b'e' if jobs.contains(&first) && jobs.contains(&second) => {
                self.edges.push((first as u32 - 1, second as u32 - 1))
            }
            b'n' if jobs.contains(&first) && self.draft.lengths[first as usize - 1] == Length::One => {
                self.draft.places[first as usize - 1] = place;
                self.draft.set_duration(first as u32 - 1, "", Ok(Amount::bare(second.into())));
            }
            _ => return false,
        }
        true
    }

    fn read_line(&mut self, place: Place, line: &str) -> Result<(), Error> {
        let mut words = line.split_whitespace();
        let kind = words.next().unwrap_or("c");
        match (kind, [words.next(), words.next(), words.next(), words.next()]) {
            _ if kind.starts_with(['c', 'C', '#', '%']) => {}
            ("p" | "P", [Some(_), Some(jobs), edges, _]) if self.header.is_none() => {
                let count = job_count(jobs, &mut self.draft.findings, place)?;
                self.draft.number_jobs(place, count, Length::One);
                self.header = Some((place, edges.and_then(|edges| edges.parse().ok())));
            }
            _ if self.header.is_none() => {
                let message = format!("expected a \"p edge JOBS EDGES\" line before {}.", quote(line.trim()));
                return Err(self.draft.findings.fatal(place, message));
            }
            ("e" | "E", [Some(first), Some(second), weight, None]) => {
                self.weighted = self.weighted.or(weight.map(|_| place));
                let ends = self.job(place, first).zip(self.job(place, second));
                self.edges.extend(ends);
            }
            ("n" | "N", [Some(job), Some(duration), None, _]) => {
                let Some(job) = self.job(place, job) else { return Ok(()) };
                let (earlier, read) = (self.draft.lengths[job as usize], amount(duration));
                self.draft.places[job as usize] = place;
                match (earlier, read) {
                    (Length::Given(earlier), Ok(read)) if earlier != read.time => {
                        self.draft.fault(job, format!("has two durations, {earlier} and {}.", read.time));
                    }
                    _ => self.draft.set_duration(job, duration, read),
                }
            }
            // Some files give weights so, and only a `d` line shows that these are coordinates.
            ("v" | "V", [Some(job), Some(_), None, _]) if !self.has_dimension && job.parse::<u32>().is_ok() => {
                let way_out = "Write a duration as \"n JOB DURATION\", or put a line \"d 2 L2\" before coordinates.";
                let message = format!("{} could be a duration or coordinates. {way_out}", quote(line.trim()));
                return Err(self.draft.findings.fatal(place, message));
            }
            ("d" | "D" | "v" | "V" | "x" | "X", [Some(_), ..]) => {
                self.has_dimension |= matches!(kind, "d" | "D");
                self.geometry.get_or_insert(place);
            }
            _ => {
                let message = format!("{} is not an \"e JOB JOB\" or \"n JOB DURATION\" line.", quote(line.trim()));
                self.draft.findings.mistake(place, message);
            }
        }
        Ok(())
    }

    fn job(&mut self, place: Place, word: &str) -> Option<u32> {
        let count = self.draft.len();
        let job = word.parse::<usize>().ok().filter(|number| (1..=count).contains(number));
        if job.is_none() {
            self.draft.findings.mistake(place, format!("{} is not a job. The jobs are 1 to {count}.", quote(word)));
        }
        job.map(|number| number as u32 - 1)
    }
}
