//! Files that are a header and a run of numbers.

use std::ops::RangeInclusive;

use crate::read::draft::Draft;
use crate::read::findings::{Findings, Place};
use crate::text::quote;
use crate::{Error, limits};

/// Reads a header's number of jobs, before any memory is set aside for them.
pub(super) fn job_count(word: &str, findings: &mut Findings, place: Place) -> Result<usize, Error> {
    let message = match word.parse() {
        Ok(count @ ..=limits::JOBS) => return Ok(count),
        _ if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) => {
            format!("the header has {} where a count belongs.", quote(word))
        }
        _ => format!("the header promises {} jobs, more than the limit of {}.", quote(word), limits::JOBS),
    };
    Err(findings.fatal(place, message))
}

/// The lines of `text`, which begins on line `first`, with their places. Comments and blank lines are left out.
pub(super) fn lines(whole: Place, first: usize, text: &str) -> impl Iterator<Item = (Place, &str)> + Clone {
    let has_content =
        |line: &str| line.split_whitespace().next().is_some_and(|word| word != "c" && !word.starts_with(['#', '%']));
    (first..)
        .zip(text.lines())
        .filter(move |line| has_content(line.1))
        .map(move |(number, line)| (whole.at(number), line))
}

/// The words of those lines.
pub(super) fn words(whole: Place, first: usize, text: &str) -> impl Iterator<Item = (Place, &str)> + Clone {
    lines(whole, first, text).flat_map(|(place, line)| line.split_whitespace().map(move |word| (place, word)))
}

pub(super) fn miscount(findings: &mut Findings, place: Place, promised: usize, found: usize) -> Error {
    findings.fatal(place, format!("the header promises {promised} durations, and there are {found}."))
}

/// A run of numbers in which each says what the next ones mean, so that one mistake ends the reading.
pub(super) struct Numbers<'a> {
    words: Box<dyn Iterator<Item = (Place, &'a str)> + 'a>,
    /// Where the last word was.
    place: Place,
}

impl<'a> Numbers<'a> {
    pub(super) fn new(whole: Place, text: &'a str) -> Self {
        Self::from_line(whole, 1, text)
    }

    pub(super) fn from_line(whole: Place, line: usize, text: &'a str) -> Self {
        Self { words: Box::new(words(whole, line, text)), place: whole.at(line) }
    }

    /// The next word, which should be `what`.
    pub(super) fn word(&mut self, draft: &mut Draft, what: &str) -> Result<(Place, &'a str), Error> {
        if draft.must_stop() {
            draft.findings.verdict()?;
            return Err(draft.findings.fatal(self.place, limits::too_many_rules()));
        }
        let ends =
            || draft.findings.fatal(self.place, format!("the numbers end where {what} belongs. Is the file whole?"));
        self.words.next().ok_or_else(ends).inspect(|word| self.place = word.0)
    }

    pub(super) fn within(
        &mut self,
        draft: &mut Draft,
        what: &str,
        range: RangeInclusive<usize>,
    ) -> Result<usize, Error> {
        let (place, word) = self.word(draft, what)?;
        word.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
            let (least, most) = range.into_inner();
            let wanted = if least == most { least.to_string() } else { format!("{least} to {most}") };
            draft.findings.fatal(place, format!("there is {} where {what} belongs ({wanted}).", quote(word)))
        })
    }

    /// Refuses anything that is left.
    pub(super) fn finish(mut self, draft: &mut Draft) -> Result<(), Error> {
        self.words.next().map_or(Ok(()), |(place, word)| {
            Err(draft.findings.fatal(place, format!("{} comes after all that the header promises.", quote(word))))
        })
    }
}
