//! The weekly working hours, from text such as `Mon-Thu 08:00-12:00 13:00-17:00; Fri 08:00-12:00`.

use super::nanos::{DAY, Nanos, SECOND, WEEK, merged};
use super::range::{self, Range, Written};
use super::when::{Token, WEEKDAYS, named, tokens};
use crate::Error;
use crate::sorting::Sorting;
use crate::text::quote;

const EXAMPLE: &str = "Write days and then times, as in 'Mon-Fri 08:00-12:00 13:00-17:00; Sat 09:00-13:00'.";

/// The most ranges that the note spells out.
const DOUBTS: usize = 14;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Hours {
    text: Option<String>,
    /// When the shop is open, counted from Monday at midnight. In order, apart from each other, and not empty.
    open: Vec<(Nanos, Nanos)>,
    /// The length of the shifts that begin on each day.
    days: [Nanos; 7],
    /// Whether a shift that begins on each day runs past midnight.
    nights: [bool; 7],
    /// How each range that is open to doubt was read.
    doubts: Vec<String>,
}

impl Hours {
    pub(super) fn always() -> Self {
        Self { text: None, open: vec![(0, WEEK)], days: [DAY; 7], nights: [false; 7], doubts: Vec::new() }
    }

    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let flawed = |cause: &str| Error::input(format!("the working hours {} {cause}", quote(text)));
        let lower = text.to_lowercase().replace("24/7", "daily");
        let shifts = shifts(&tokens(&lower)).map_err(|cause| flawed(&cause))?;
        let (mut open, mut days, mut nights, mut doubts) = (Vec::new(), [0; 7], [false; 7], Vec::new());
        for (day, Range { from, to, doubt }) in shifts {
            days[day] += to - from;
            nights[day] |= to > DAY;
            doubts.extend(doubt.filter(|doubt| doubts.len() < DOUBTS && !doubts.contains(doubt)));
            let (from, to) = (day as Nanos * DAY + from, day as Nanos * DAY + to);
            open.extend([(from, to.min(WEEK)), (0, to - WEEK)].into_iter().filter(|span| span.0 < span.1));
        }
        let hours = Self { text: Some(text.trim().to_owned()), open: merged(open), days, nights, doubts };
        if hours.week() < days.iter().sum() {
            let reading = hours.note().map(|note| format!(" {note}")).unwrap_or_default();
            return Err(flawed(&format!("cover some time twice. Give each day's hours once.{reading}")));
        }
        Ok(hours)
    }

    pub(super) fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// How the ranges that are open to doubt were read.
    pub(super) fn note(&self) -> Option<String> {
        let readings = Some(self.doubts.join("; ")).filter(|readings| !readings.is_empty())?;
        Some(format!("In the working hours, {readings}. To leave no doubt, write am and pm."))
    }

    /// Whether `wall` is a midnight in the middle of a shift.
    pub(super) fn runs_through(&self, wall: Nanos) -> bool {
        wall % DAY == 0 && self.nights[(wall / DAY - 1).rem_euclid(7) as usize]
    }

    /// The commonest length of a working day, and the longest of those.
    pub(super) fn day(&self) -> Nanos {
        let rank = |length: &Nanos| (self.days.iter().filter(|other| *other == length).count(), *length);
        self.days.into_iter().filter(|&length| length > 0).max_by_key(rank).unwrap_or(DAY)
    }

    pub(super) fn week(&self) -> Nanos {
        self.open.iter().map(|span| span.1 - span.0).sum()
    }

    pub(super) fn is_uneven(&self) -> bool {
        self.days.iter().any(|&length| length != 0 && length != self.day())
    }

    /// The working time from the epoch to `wall`, with no days off.
    pub(super) fn worked(&self, wall: Nanos) -> Nanos {
        let within = wall.rem_euclid(WEEK);
        let this_week: Nanos = self.open.iter().map(|&(from, to)| within.clamp(from, to) - from).sum();
        wall.div_euclid(WEEK) * self.week() + this_week
    }

    /// The last moment by which no more than `worked` has been worked.
    pub(super) fn wall_at(&self, worked: Nanos) -> Nanos {
        let week = self.week();
        let (monday, mut left) = (worked / week * WEEK, worked % week);
        for &(from, to) in &self.open {
            if left < to - from {
                return monday + from + left;
            }
            left -= to - from;
        }
        monday + WEEK
    }

    /// When the shop next closes, given that it is open at `wall`.
    pub(super) fn closes(&self, wall: Nanos) -> Nanos {
        let (monday, first) = (wall - wall % WEEK, self.open[0]);
        match self.open.iter().find(|span| wall % WEEK < span.1) {
            Some((0, WEEK)) | None => Nanos::MAX,
            Some((_, WEEK)) if first.0 == 0 => monday + WEEK + first.1,
            Some(span) => monday + span.1,
        }
    }
}

/// Each shift's day, and its times from that day's midnight. Days with no times are open throughout, and times with
/// no days hold for every day.
fn shifts(mut rest: &[Token<'_>]) -> Result<Vec<(usize, Range)>, String> {
    let mut lists: Vec<(Vec<usize>, Vec<Written>)> = Vec::new();
    let skip = |rest: &mut &[Token<'_>]| {
        while let [Token::Mark(',' | ';' | ':' | '&' | '/' | '.' | '+') | Token::Word("and" | "from"), tail @ ..] = rest
        {
            *rest = tail;
        }
    };
    skip(&mut rest);
    while !rest.is_empty() || lists.is_empty() {
        let (mut days, mut times) = (Vec::new(), Vec::new());
        while let Some(more) = day_range(&mut rest) {
            days.extend(more);
            skip(&mut rest);
        }
        while let [Token::Number(_), ..] = rest {
            times.push(time_range(&mut rest)?);
            skip(&mut rest);
        }
        match (days.is_empty(), times.is_empty()) {
            (true, true) => return Err(not_understood(rest)),
            (true, false) if matches!(rest, [Token::Word(_), ..]) => return Err(not_understood(rest)),
            (true, false) => days.extend(0..7),
            (false, true) if !lists.is_empty() && rest.is_empty() => {
                return Err(format!("end with days that have no times. {EXAMPLE}"));
            }
            (false, _) => {}
        }
        days.order();
        days.dedup();
        lists.push((days, times));
    }
    let counts_to_24 = lists.iter().flat_map(|list| &list.1).any(Written::counts_to_24);
    let mut shifts = Vec::new();
    for (days, times) in lists {
        let whole_day = || vec![Range { from: 0, to: DAY, doubt: None }];
        let ranges = if times.is_empty() { whole_day() } else { range::read(&times, counts_to_24) };
        shifts.extend(days.iter().flat_map(|&day| ranges.iter().map(move |range| (day, range.clone()))));
    }
    Ok(shifts)
}

fn not_understood(rest: &[Token<'_>]) -> String {
    match rest.first() {
        Some(Token::Word(text) | Token::Number(text)) => format!("cannot be read at {}. {EXAMPLE}", quote(text)),
        _ => format!("cannot be read. {EXAMPLE}"),
    }
}

fn is_dash(token: &Token<'_>) -> bool {
    matches!(token, Token::Mark('-' | '–' | '—') | Token::Word("to"))
}

fn day_range(rest: &mut &[Token<'_>]) -> Option<Vec<usize>> {
    let [Token::Word(word), tail @ ..] = *rest else { return None };
    let day = |word| named(word, &WEEKDAYS, 2);
    let (first, last, tail) = match (*word, tail) {
        ("daily" | "everyday", _) => (0, 6, tail),
        ("weekdays", _) => (0, 4, tail),
        ("weekend" | "weekends", _) => (5, 6, tail),
        (_, [dash, Token::Word(last), tail @ ..]) if is_dash(dash) => (day(word)?, day(last)?, tail),
        _ => (day(word)?, day(word)?, tail),
    };
    *rest = tail;
    Some((0..=(last + 7 - first) % 7).map(|step| (first + step) % 7).collect())
}

fn time_range(rest: &mut &[Token<'_>]) -> Result<Written, String> {
    let (from, tail) = range::time(rest).filter(|found| found.0.value < DAY).ok_or_else(|| not_understood(rest))?;
    let [dash, end @ ..] = tail else { return Err(format!("have a time with no end. {EXAMPLE}")) };
    let (to, tail) = range::time(end).filter(|_| is_dash(dash)).ok_or_else(|| not_understood(end))?;
    if from.value % SECOND + to.value % SECOND > 0 {
        return Err(not_understood(rest));
    }
    *rest = tail;
    Ok(Written { from, to })
}
