//! What people mean by ranges of hours such as `9-5`, `8-12, 1-5` and `22-6`.

use super::nanos::{DAY, Nanos, SECOND};
use super::when::{Token, clock};
use crate::text::quote;

const HOUR: Nanos = 3600 * SECOND;
const NOON: Nanos = 12 * HOUR;

/// Unless the hours say otherwise, no working day begins before the first of these. Before the second, it is in doubt.
const EARLIEST: Nanos = 4 * HOUR;
const DAWN: Nanos = 5 * HOUR;

/// The longest break after which a range is taken to go on in the afternoon.
const LONGEST_BREAK: Nanos = 6 * HOUR;

/// A range that starts before this and ends on the next day may be a working day with the wrong clock.
const LATEST_DAY_START: Nanos = 15 * HOUR;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// With am or pm.
    Halved,
    /// With a leading zero, or an hour above 12.
    Full,
    /// It could be before or after noon.
    Open,
}

/// A time of day as it was written.
pub(super) struct TimeOfDay {
    pub value: Nanos,
    form: Form,
    text: String,
}

/// A range as it was written.
pub(super) struct Written {
    pub from: TimeOfDay,
    pub to: TimeOfDay,
}

/// A range as it is meant, from the midnight before its start.
#[derive(Clone)]
pub(super) struct Range {
    pub from: Nanos,
    pub to: Nanos,
    /// How it was read, if it could mean something else.
    pub doubt: Option<String>,
}

/// The time of day at the front of the tokens, and what follows.
pub(super) fn time<'a, 'b>(tokens: &'a [Token<'b>]) -> Option<(TimeOfDay, &'a [Token<'b>])> {
    let (value, rest) = clock(tokens)?;
    let mut text = String::new();
    for token in &tokens[..tokens.len() - rest.len()] {
        match *token {
            Token::Number(part) | Token::Word(part) => text.push_str(part),
            Token::Mark(mark) => text.push(mark),
        }
    }
    let form = match () {
        () if text.contains('m') => Form::Halved,
        () if text.starts_with('0') || value >= NOON + HOUR => Form::Full,
        () => Form::Open,
    };
    Some((TimeOfDay { value, form, text }, rest))
}

impl Written {
    /// Whether it shows that its writer uses the 24-hour clock.
    pub(super) fn counts_to_24(&self) -> bool {
        self.from.form == Form::Full || self.to.form == Form::Full
    }

    /// Whether a start that could be either is after noon, given the end of the range before it.
    fn starts_after_noon(&self, previous: Option<Nanos>, counts_to_24: bool) -> bool {
        let Self { from, to } = self;
        let follows_break = |end: Nanos| from.value < end && (end..=end + LONGEST_BREAK).contains(&(from.value + NOON));
        match previous {
            _ if from.form != Form::Open || from.value >= NOON => false,
            // "1-5pm".
            _ if to.form == Form::Halved && from.value + NOON < to.value => true,
            // "8-12, 1-5", but not "13-17, 8-12".
            Some(end) => follows_break(end) && (!counts_to_24 || from.value <= DAWN),
            None => from.value < EARLIEST && to.form == Form::Open && !counts_to_24,
        }
    }

    /// The first moment after `from` that the end could mean. After a start such as "22", it is on the 24-hour clock.
    fn end_after(&self, from: Nanos) -> Nanos {
        let is_open = self.to.form == Form::Open && (self.from.form != Form::Full || from < NOON);
        let step = if is_open { NOON } else { DAY };
        from + step - (from - self.to.value).rem_euclid(step)
    }
}

/// The ranges of one list of days. `counts_to_24` says whether any range of any day shows the 24-hour clock.
pub(super) fn read(list: &[Written], counts_to_24: bool) -> Vec<Range> {
    let mut ranges: Vec<Range> = Vec::new();
    for written in list {
        let (previous, first) = (ranges.last().map(|range| range.to), &written.from);
        let from = first.value + if written.starts_after_noon(previous, counts_to_24) { NOON } else { 0 };
        let to =
            if from == first.value && from < written.to.value { written.to.value } else { written.end_after(from) };
        let is_moved = from != first.value || to % DAY != written.to.value % DAY;
        let is_early = from < DAWN && (first.form == Form::Open || previous.is_some_and(|end| end > from));
        let is_long_night = from < LATEST_DAY_START && to > DAY && to - from < DAY && to - from > NOON;
        let is_clear = first.form == Form::Halved && written.to.form == Form::Halved;
        let doubt = (!is_clear && (is_moved || is_early || is_long_night)).then(|| {
            let day = match () {
                () if to > DAY => " on the next day",
                () if previous.is_some_and(|end| end > from) => " on the day that is named",
                () => "",
            };
            let text = quote(&format!("{}-{}", first.text, written.to.text));
            format!("{text} is read as {} to {}{day}", spoken(from), spoken(to))
        });
        ranges.push(Range { from, to, doubt });
    }
    ranges
}

/// "1 pm", or "12:30 pm".
fn spoken(time: Nanos) -> String {
    let (hour, minute) = (time % DAY / HOUR, time % HOUR / (60 * SECOND));
    let minute = if minute > 0 { format!(":{minute:02}") } else { String::new() };
    format!("{}{minute} {}", (hour + 11) % 12 + 1, if hour < 12 { "am" } else { "pm" })
}
