//! The kinds of timings, which are told apart by content.

use super::parser::head;
use super::{go, json, junit, logs};
use crate::limits;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileKind {
    Junit,
    Json,
    Go,
    NinjaLog,
    RuntimeLog,
    CostData,
}

impl FileKind {
    pub(super) fn of(text: &str) -> Self {
        let text = head(text);
        // A test's name may begin with a bracket, but no JSON has a line that reads as cost data.
        let is_cost_line = || text.split_once('\n').is_some_and(|(line, _)| logs::cost_fields(line).is_some());
        match text.bytes().next() {
            _ if text.starts_with("# ninja log v") => Self::NinjaLog,
            Some(b'<') if !is_cost_line() => Self::Junit,
            _ if go::has_events(text) => Self::Go,
            Some(b'{' | b'[') if !is_cost_line() => Self::Json,
            _ if !is_cost_line() && text.lines().next().and_then(logs::runtime_fields).is_some() => Self::RuntimeLog,
            _ => Self::CostData,
        }
    }

    /// About how many entries there are. Counting is far quicker than parsing up to the limit.
    pub(super) fn entries(self, text: &str) -> usize {
        let marker = match self {
            Self::Junit => "<testcase",
            Self::Json if text.trim_start().starts_with('[') => "]",
            Self::Json => "\":",
            Self::Go => "\"Elapsed\"",
            Self::NinjaLog | Self::RuntimeLog | Self::CostData => "\n",
        };
        memchr::memmem::find_iter(text.as_bytes(), marker).take(limits::JOBS + 1).count()
    }
}

/// Whether a file that is given as the jobs holds timings.
pub(in crate::read) fn recognise(file: &str, text: &str) -> bool {
    is_report(file, text) || (FileKind::of(text) == FileKind::Json && json::is_names_and_numbers(text))
}

/// Whether a file that lies among others holds timings. Not every object of numbers does, as a count of failures shows.
pub(super) fn is_report(file: &str, text: &str) -> bool {
    let file = file.rsplit(['/', '\\']).next().unwrap_or(file).to_lowercase();
    match FileKind::of(text) {
        FileKind::Junit => junit::is_report(text),
        FileKind::Go | FileKind::NinjaLog => true,
        FileKind::Json => json::begins_as_timings(head(text)) || file.ends_with(".test_durations"),
        FileKind::RuntimeLog => logs::is_runtime_log(&file, text),
        FileKind::CostData => file.ends_with("ctestcostdata.txt") || logs::is_cost_data(text),
    }
}
