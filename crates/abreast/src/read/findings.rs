//! The mistakes and notes that reading turns up, each with its place.

use std::collections::HashMap;
use std::panic::Location;

use crate::sorting::Sorting;
use crate::text::count;
use crate::{Error, limits};

/// A place in the input. It is small, because every job keeps one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    /// From 1, or 0 for the source as a whole.
    line: u32,
    source: u32,
    /// The position in the source's list from 1, or 0.
    item: u32,
}

impl Place {
    pub(crate) fn at(self, line: usize) -> Self {
        Self { line: line as u32, ..self }
    }

    pub(crate) fn item(self, index: usize) -> Self {
        Self { item: index as u32 + 1, ..self }
    }
}

#[derive(Debug)]
struct SourceLabel {
    /// Empty for data that came from a program, where lines mean nothing.
    file: String,
    /// "line" or "row".
    unit: &'static str,
    list: &'static str,
}

#[derive(Debug, Default)]
pub(crate) struct Findings {
    sources: Vec<SourceLabel>,
    mistakes: Vec<(Place, String)>,
    overflowed: bool,
    /// Ways out that follow the mistakes, each said once.
    advice: Vec<String>,
    pub notes: Vec<String>,
    /// For each kind of note, how many there were, and where the last that was kept is.
    kinds: HashMap<&'static Location<'static>, (usize, usize)>,
}

impl Findings {
    /// Registers a file, whose places are counted in `unit`s and are items of `list`, and returns the place for all of it.
    pub(crate) fn source(&mut self, file: &str, unit: &'static str, list: &'static str) -> Place {
        self.sources.push(SourceLabel { file: file.to_owned(), unit, list });
        Place { source: self.sources.len() as u32 - 1, line: 0, item: 0 }
    }

    /// The place within its file, such as "row 7".
    pub(crate) fn spot(&self, place: Place) -> String {
        let source = &self.sources[place.source as usize];
        let line = (place.line > 0 && !source.file.is_empty()).then(|| format!("{} {}", source.unit, place.line));
        let item = (place.item > 0).then(|| format!("{}[{}]", source.list, place.item - 1));
        line.into_iter().chain(item).collect::<Vec<_>>().join(", ")
    }

    fn located(&self, place: Place, message: &str) -> String {
        match (self.sources[place.source as usize].file.as_str(), self.spot(place).as_str()) {
            ("", "") => message.to_owned(),
            (only, "") | ("", only) => format!("{only}: {message}"),
            (file, spot) => format!("{file}, {spot}: {message}"),
        }
    }

    #[cold]
    pub(crate) fn mistake(&mut self, place: Place, message: impl Into<String>) {
        if self.mistakes.len() < limits::MISTAKES {
            self.mistakes.push((place, message.into()));
        } else {
            self.overflowed = true;
        }
    }

    /// How many mistakes there have been, short of the limit.
    pub(crate) fn mistakes(&self) -> usize {
        self.mistakes.len()
    }

    /// Adds a way out, which is shown only if there is a mistake.
    pub(crate) fn advise(&mut self, advice: String) {
        if self.advice.len() < limits::MISTAKES && !self.advice.contains(&advice) {
            self.advice.push(advice);
        }
    }

    /// Notes of one kind, which is one call of this, are limited in number, so that they never crowd out others.
    #[track_caller]
    pub(crate) fn note(&mut self, place: Place, message: impl AsRef<str>) {
        let (seen, last) = self.kinds.entry(Location::caller()).or_default();
        *seen += 1;
        if *seen <= limits::NOTES_OF_A_KIND {
            *last = self.notes.len();
            self.notes.push(self.located(place, message.as_ref()));
        }
    }

    /// The notes, with a count of those that were left out.
    pub(crate) fn take_notes(&mut self) -> Vec<String> {
        for (seen, last) in
            std::mem::take(&mut self.kinds).into_values().filter(|kind| kind.0 > limits::NOTES_OF_A_KIND)
        {
            self.notes[last] += &format!(" The same goes for {} more.", seen - limits::NOTES_OF_A_KIND);
        }
        std::mem::take(&mut self.notes)
    }

    /// Whether there are more mistakes than will be shown, so that reading should stop.
    pub(crate) fn is_full(&self) -> bool {
        self.overflowed
    }

    /// The error for a mistake after which nothing more can be read, with the ones before it.
    pub(crate) fn fatal(&mut self, place: Place, message: impl Into<String>) -> Error {
        self.mistakes.push((place, message.into()));
        self.error()
    }

    /// Fails with all the mistakes, if there are any.
    pub(crate) fn verdict(&mut self) -> Result<(), Error> {
        if self.mistakes.is_empty() { Ok(()) } else { Err(self.error()) }
    }

    fn error(&mut self) -> Error {
        self.mistakes.order_by_key(|mistake| mistake.0);
        let mut lines: Vec<String> = self.mistakes.iter().map(|(place, text)| self.located(*place, text)).collect();
        if self.overflowed {
            lines.push(format!("Stopped after {}; there are more.", count(lines.len(), "mistake")));
        }
        lines.extend(self.advice.iter().flat_map(|advice| advice.lines()).map(|line| format!("  {line}")));
        Error::input(lines.join("\n"))
    }
}
