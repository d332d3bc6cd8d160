//! The checker of proofs. `docs/proofs.md` defines the format, and gives the reason for each rule.
//!
//! It reads a proof once, from start to end, and trusts nothing in it. It uses integers only, and searches for nothing:
//! every conclusion is one that the proof names. Read `part`, `state` and `steps` first.

mod impossible;
mod overlaps;
mod part;
mod pushes;
mod scopes;
mod state;
mod states;
mod steps;
mod symmetry;
mod tables;
#[cfg(test)]
mod tests;
mod text;

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use part::{Part, WideTime};
use text::{Budget, Checked, Halt, Lines, Words, fault, require};

use super::bound::{Judgement, judge_within};
use super::rules::{Rules, TooCostly};
use crate::Error;
use crate::model::{Certificate, Data, MAX_HORIZON, Ticks, certificate_for};

/// What a sound proof shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shown {
    /// No schedule ends before this.
    Bound(Ticks),
    /// No schedule exists.
    Impossible,
}

/// What the proof in a file shows of `data`, or the place and the cause of its first fault.
///
/// A proof that only repeats the certificate `of_plan` shows 0, since that is judged with the plan.
pub(crate) fn verify(data: &Data, path: &Path, of_plan: Option<&Certificate>) -> Result<Result<Shown, String>, Error> {
    let checked = File::open(path).and_then(|file| read(data, &mut BufReader::with_capacity(1 << 16, file), of_plan));
    checked.map_err(|cause| Error::io(path, "read the file", &cause))
}

#[cfg(test)]
pub(crate) fn verify_text(data: &Data, source: &mut dyn BufRead) -> io::Result<Result<Shown, String>> {
    read(data, source, None)
}

fn read(data: &Data, source: &mut dyn BufRead, of_plan: Option<&Certificate>) -> io::Result<Result<Shown, String>> {
    let mut lines = Lines::new(source);
    match whole(data, &mut lines, of_plan) {
        Ok(shown) => Ok(Ok(shown)),
        Err(Halt::Unreadable(cause)) => Err(cause),
        Err(Halt::Fault(why)) => Ok(Err(format!("line {}: {why}", lines.number))),
        Err(Halt::Contradiction) => Ok(Err(format!("line {}: it is out of place", lines.number))),
    }
}

fn whole(data: &Data, lines: &mut Lines, of_plan: Option<&Certificate>) -> Checked<Shown> {
    let version = lines.expect("abreast-proof")?.numbers()?;
    require(matches!(version[..], [1 | 2]), "it has a version of the format that this release does not know")?;
    let own = [data.len() as i64, data.durations.iter().sum()];
    require(lines.expect("instance")?.numbers()? == own, "it is for another instance, with other jobs or durations")?;
    let mut claim = lines.expect("claim")?;
    match claim.next().unwrap_or_default() {
        b"bound" if claim.0.is_empty() => Ok(Shown::Bound(sum(data, lines, of_plan)?)),
        b"impossible" => {
            let (form, end) = impossible::due_form(data, claim)?;
            require(sum(&form, lines, None)? > end, "it does not show that some job must be late")
                .map(|()| Shown::Impossible)
        }
        _ => fault("\"bound\" or \"impossible\" was expected"),
    }
}

/// Reads the parts and at most one certificate, up to the end of the file, and adds up their bounds.
fn sum(data: &Data, lines: &mut Lines, of_plan: Option<&Certificate>) -> Checked<Ticks> {
    let rules = Rules::new(data);
    let (mut total, mut count, mut are_timeless): (WideTime, u32, bool) = (0, 0, true);
    let (mut members, mut is_taken, mut has_certificate) = (Vec::new(), vec![false; data.len()], false);
    loop {
        lines.budget.free_all();
        let (mut words, budget) = lines.next()?;
        let (bound, jobs, is_timeless) = match words.next().unwrap_or_default() {
            b"part" if !has_certificate => part(Part::new(&rules, words)?, lines)?,
            b"certificate" if !std::mem::replace(&mut has_certificate, true) => {
                certificate(data, words, count > 0, of_plan, budget)?
            }
            b"end" => {
                let checksum = words.numbers()?;
                lines.finish(&checksum)?;
                break;
            }
            _ => return fault("a part or the end was expected"),
        };
        require(has_certificate || !jobs.is_empty(), "it has no jobs")?;
        require(jobs.iter().all(|&job| !std::mem::replace(&mut is_taken[job], true)), "two parts share a job")?;
        members.extend(jobs.into_iter().map(|job| (job as u32, count)));
        (total, count, are_timeless) = (total + bound, count + 1, are_timeless && is_timeless);
        require(count == 1 || are_timeless, "parts that add up must keep no times")?;
    }
    // Leave out the times at which a part has nothing running, and its jobs still keep all its rules.
    if count > 1
        && let Some((a, b)) = rules.agreeing_pair(members, &mut lines.budget.work)?
    {
        return fault(format!("its parts do not add up: {} and {} may overlap", data.quoted(a), data.quoted(b)));
    }
    Ok(total.min(MAX_HORIZON.into()) as Ticks)
}

/// Checks the rest of a part. It returns its bound in ticks, its jobs, and whether it keeps no times.
fn part(mut part: Part, lines: &mut Lines) -> Checked<(WideTime, Vec<usize>, bool)> {
    part.read_lists(lines)?;
    let shown = loop {
        let (mut words, budget) = lines.next()?;
        match (words.next().unwrap_or_default(), words.0) {
            (b"twins", _) => part.add_twins(&words.numbers()?)?,
            (b"by", b"tree") => break tables::tree(&part, budget)?,
            (b"by", b"cycle") => break tables::cycle(&part, budget)?,
            (b"by", b"steps") => {
                part.waive_uneven_conflicts(budget)?;
                steps::refute(&part, lines)?;
                break part.bound;
            }
            (b"by", b"states") => {
                states::refute(&part, lines)?;
                break part.bound;
            }
            _ => return fault("\"by steps\", \"by states\", \"by tree\" or \"by cycle\" was expected"),
        }
    };
    if shown < part.bound {
        return fault(format!("the part claims {}, but its table shows only {shown}", part.bound));
    }
    let is_timeless = part.is_timeless();
    Ok((part.bound * part.unit, part.members, is_timeless))
}

/// The same for a certificate in the form that plans have. As a term of a sum, it is judged without the rules of time.
fn certificate(
    data: &Data,
    words: Words,
    is_term: bool,
    of_plan: Option<&Certificate>,
    budget: &mut Budget,
) -> Checked<(WideTime, Vec<usize>, bool)> {
    budget.keep(4 * words.0.len() + 80 * memchr::memchr_iter(b',', words.0).count())?;
    let certificate = certificate_for(data, &String::from_utf8_lossy(words.0)).map_err(Halt::Fault)?;
    let jobs = certificate.jobs(data.len()).into_iter().map(|job| job as usize).collect();
    let judgement = if is_term {
        let term = Certificate::sum([certificate, Certificate::Chain { jobs: Vec::new() }]);
        judge_within(&timeless(data), &term, &mut budget.work)
    } else if of_plan == Some(&certificate) {
        return Ok((0, Vec::new(), false));
    } else {
        judge_within(data, &certificate, &mut budget.work)
    };
    match judgement {
        Judgement::Verified(bound) => Ok((bound.into(), jobs, is_term)),
        Judgement::TooCostly(_) => Err(TooCostly.into()),
        Judgement::Refuted(why) => fault(format!("the certificate fails: {why}")),
    }
}

fn timeless(data: &Data) -> Data {
    let (releases, after, links, deadlines, fixed) = Default::default();
    Data { releases, after, links, deadlines, fixed, ..data.clone() }
}
