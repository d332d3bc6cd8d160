//! Rows of text cells, from separated text or from a workbook.

use std::borrow::Cow;
use std::cmp::Reverse;

use csv::StringRecord;

use super::layout::SheetLayout;
use crate::read::cells::trim;
use crate::read::findings::{Findings, Place};
use crate::read::source::LineCounter;
use crate::sorting::Sorting;
use crate::{Error, limits};

/// How far down a header may be.
pub(super) const TOP_ROWS: usize = 100;

/// How much of a file is tried with each separator.
const SAMPLE_BYTES: usize = 1 << 20;

/// A space stands for any run of spaces, as in aligned columns.
const SEPARATORS: [u8; 5] = *b"\t;,| ";

pub(super) struct Sheet<'a> {
    /// The place of the sheet as a whole.
    pub place: Place,
    pub content: Content<'a>,
    pub layout: SheetLayout,
}

pub(super) enum Content<'a> {
    Text {
        text: Cow<'a, str>,
        separator: u8,
        /// The lines before `text`.
        skipped: usize,
    },
    /// The rows that are not empty, with their numbers.
    #[cfg(feature = "spreadsheets")]
    Cells(Vec<(usize, StringRecord)>),
}

impl<'a> Sheet<'a> {
    /// Splits text on the separator that a `sep=` line names, or else on the one under which it `makes_sense`.
    pub(super) fn from_text(
        findings: &mut Findings,
        file: &str,
        text: &'a str,
        makes_sense: impl Fn(&Sheet<'_>) -> bool,
    ) -> Result<Self, Error> {
        let place = findings.source(file, "row", "");
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        let (separator, text, skipped) = match first.trim_end_matches('\r').trim_matches('"').to_lowercase().as_bytes()
        {
            [b's', b'e', b'p', b'=', separator, padding @ ..]
                if separator.is_ascii() && padding.iter().all(|b| b == separator) =>
            {
                (*separator, rest, 1)
            }
            _ => (likeliest_separator(place, text, makes_sense), text, 0),
        };
        let text = tidy(text, separator).map_err(|(offset, problem)| {
            findings.fatal(place.at(skipped + LineCounter::new(text).line_at(offset)), problem)
        })?;
        Ok(Self { place, content: Content::Text { text, separator, skipped }, layout: SheetLayout::default() })
    }

    /// The same text with a cell to a line, for a header that has one title: its names may hold any separator.
    pub(super) fn in_one_column(self) -> Self {
        match self.content {
            Content::Text { text, skipped, .. } => {
                Self { content: Content::Text { text, separator: 0, skipped }, ..self }
            }
            #[cfg(feature = "spreadsheets")]
            Content::Cells(_) => self,
        }
    }

    /// Whether numbers are as someone typed them, and so in an unknown locale.
    pub(super) fn is_text(&self) -> bool {
        matches!(self.content, Content::Text { .. })
    }

    pub(super) fn has_semicolons(&self) -> bool {
        matches!(self.content, Content::Text { separator: b';', .. })
    }

    /// The number of the last line or row, found without reading the cells.
    pub(super) fn last_line(&self) -> usize {
        match &self.content {
            Content::Text { text, skipped, .. } => skipped + LineCounter::new(text).line_at(text.trim_end().len()),
            #[cfg(feature = "spreadsheets")]
            Content::Cells(rows) => rows.last().map_or(0, |row| row.0),
        }
    }

    /// Whether the lists of a text with this many columns are plainly too long, found without reading the cells.
    pub(super) fn has_too_many_items(&self, columns: usize) -> bool {
        match &self.content {
            Content::Text { text, .. } if text.len() > 2 * limits::RULE_ENTRIES => {
                let marks = text.bytes().filter(|byte| matches!(byte, b',' | b';' | b'|')).count();
                marks.saturating_sub(self.last_line().saturating_mul(columns - 1)) > limits::RULE_ENTRIES
            }
            _ => false,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.top().is_empty()
    }

    /// Calls `visit` with each row that is not blank and its number from 1, for as long as it returns true.
    pub(super) fn rows(&self, mut visit: impl FnMut(usize, &StringRecord) -> bool) {
        let mut visit = |row, cells: &StringRecord| cells.iter().all(|cell| trim(cell).is_empty()) || visit(row, cells);
        match &self.content {
            Content::Text { text, separator, skipped } => {
                let bytes = text.as_bytes();
                let mut builder = csv::ReaderBuilder::new();
                let mut reader = builder.delimiter(*separator).has_headers(false).flexible(true).from_reader(bytes);
                let (mut cells, mut row) = (StringRecord::new(), *skipped);
                // Reading cannot fail: the text is in memory, is valid UTF-8, and may have rows of any length.
                while let Ok(true) = reader.read_record(&mut cells) {
                    // The reader skips blank lines, and stops between the two halves of a CRLF.
                    let from = cells.position().map_or(0, |position| position.byte() as usize);
                    let gap = bytes[from..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n'));
                    let half = from > 0 && bytes[from - 1..].starts_with(b"\r\n");
                    row += 1 + gap.filter(|&&byte| byte == b'\n').count() - usize::from(half);
                    if !visit(row, &cells) {
                        break;
                    }
                }
            }
            #[cfg(feature = "spreadsheets")]
            Content::Cells(rows) => _ = rows.iter().all(|(row, cells)| visit(*row, cells)),
        }
    }

    /// The first rows that are not blank.
    pub(super) fn top(&self) -> Vec<(usize, StringRecord)> {
        let mut top = Vec::new();
        self.rows(|row, cells| {
            top.push((row, cells.clone()));
            top.len() < TOP_ROWS
        });
        top
    }
}

fn likeliest_separator(place: Place, text: &str, makes_sense: impl Fn(&Sheet<'_>) -> bool) -> u8 {
    let end = (0..=text.len().min(SAMPLE_BYTES)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let sample = &text[..memchr::memchr_iter(b'\n', &text.as_bytes()[..end]).nth(3 * TOP_ROWS).unwrap_or(end)];
    let split = |separator: u8| {
        let text = tidy(sample, separator).unwrap_or(Cow::Borrowed(sample));
        let sheet =
            Sheet { place, content: Content::Text { text, separator, skipped: 0 }, layout: SheetLayout::default() };
        let widths: Vec<usize> = sheet.top().iter().map(|row| row.1.len()).collect();
        // Names and titles hold spaces, so a space only wins where nothing else makes sense.
        let rows = if separator == b' ' { 0 } else { 1 + widths.iter().filter(|&&width| width > 1).count() };
        (Reverse(rows), separator, widths.iter().all(|&width| width <= limits::COLUMNS + 1).then_some(sheet))
    };
    let mut ways = SEPARATORS.map(split);
    ways.order_by_key(|way| way.0);
    ways.iter().find(|way| way.2.as_ref().is_some_and(&makes_sense)).unwrap_or(&ways[0]).1
}

/// Puts text into the strict form that the `csv` crate reads rightly: no spaces around quoted cells, and one space
/// between aligned columns. That crate lets a stray quote swallow rows without a word, so this refuses one.
fn tidy(text: &str, separator: u8) -> Result<Cow<'_, str>, (usize, String)> {
    let bytes = text.as_bytes();
    let too_wide = |at| (at, format!("this row has more than the limit of {} columns.", limits::COLUMNS));
    if separator != b' ' && !text.contains('"') {
        let mut from = 0;
        for to in memchr::memchr_iter(b'\n', bytes).chain([bytes.len()]) {
            if to - from > limits::COLUMNS
                && memchr::memchr_iter(separator, &bytes[from..to]).nth(limits::COLUMNS).is_some()
            {
                return Err(too_wide(to));
            }
            from = to;
        }
        return Ok(Cow::Borrowed(text));
    }
    let skip_spaces = |from: usize| from + bytes[from..].iter().take_while(|&&byte| byte == b' ').count();
    let ends_cell = |at: usize| bytes.get(at).is_none_or(|&byte| byte == separator || byte == b'\n' || byte == b'\r');
    let (mut tidied, mut at, mut columns) = (String::with_capacity(text.len()), 0, 0);
    while at < bytes.len() {
        let start = skip_spaces(at);
        let end = if bytes.get(start) == Some(&b'"') {
            let close =
                closing_quote(bytes, start).ok_or((start, "a quote opens here and never closes.".to_owned()))?;
            let end = if separator == b' ' { close } else { skip_spaces(close) };
            if !ends_cell(end) {
                let problem =
                    "text follows the closing quote of a cell. Quote the whole cell, and double the quotes inside it.";
                return Err((start, problem.to_owned()));
            }
            tidied.push_str(&text[start..close]);
            end
        } else {
            let end = (start..).find(|&at| ends_cell(at)).unwrap_or(start);
            tidied.push_str(&text[if separator == b' ' { start } else { at }..end]);
            end
        };
        tidied.extend(bytes.get(end).map(|&byte| char::from(byte)));
        columns = if bytes.get(end) == Some(&separator) { columns + 1 } else { 0 };
        if columns > limits::COLUMNS {
            return Err(too_wide(at));
        }
        at = end + 1;
    }
    Ok(Cow::Owned(tidied))
}

/// The offset just past the quote that closes the one at `open`.
fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += memchr::memchr(b'"', &bytes[at..])? + 1;
        if bytes.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}
