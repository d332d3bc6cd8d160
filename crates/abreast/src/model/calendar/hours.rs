//! The weekly working hours, from text such as `Mon-Thu 08:00-12:00 13:00-17:00; Fri 08:00-12:00`.

use super::when::{Token, WEEKDAYS, clock, named, tokens};
use super::{DAY, Nanos, SECOND, WEEK, merged};
use crate::Error;
use crate::text::quote;

const EXAMPLE: &str = "Write days and then times, as in 'Mon-Fri 08:00-12:00 13:00-17:00; Sat 09:00-13:00'.";

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Hours {
    text: Option<String>,
    /// When the shop is open, counted from Monday at midnight. In order, apart from each other, and not empty.
    open: Vec<(Nanos, Nanos)>,
    /// The length of the shifts that begin on each day.
    days: [Nanos; 7],
}

impl Hours {
    pub(super) fn always() -> Self {
        Self { text: None, open: vec![(0, WEEK)], days: [DAY; 7] }
    }

    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let flawed = |cause: &str| Error::input(format!("the working hours {} {cause}", quote(text)));
        let lower = text.to_lowercase().replace("24/7", "daily");
        let shifts = shifts(&tokens(&lower)).map_err(|cause| flawed(&cause))?;
        let (mut open, mut days) = (Vec::new(), [0; 7]);
        for (day, from, to) in shifts {
            days[day] += to - from;
            let (from, to) = (day as Nanos * DAY + from, day as Nanos * DAY + to);
            open.extend([(from, to.min(WEEK)), (0, to - WEEK)].into_iter().filter(|span| span.0 < span.1));
        }
        let hours = Self { text: Some(text.trim().to_owned()), open: merged(open), days };
        if hours.week() < days.iter().sum() {
            return Err(flawed("cover some time twice. Give each day's hours once."));
        }
        Ok(hours)
    }

    pub(super) fn text(&self) -> Option<&str> {
        self.text.as_deref()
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
fn shifts(mut rest: &[Token<'_>]) -> Result<Vec<(usize, Nanos, Nanos)>, String> {
    let mut shifts = Vec::new();
    let skip = |rest: &mut &[Token<'_>]| {
        while let [Token::Mark(',' | ';' | ':' | '&' | '/' | '.' | '+') | Token::Word("and" | "from"), tail @ ..] = rest
        {
            *rest = tail;
        }
    };
    skip(&mut rest);
    while !rest.is_empty() || shifts.is_empty() {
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
            (false, true) if !shifts.is_empty() && rest.is_empty() => {
                return Err(format!("end with days that have no times. {EXAMPLE}"));
            }
            (false, true) => times.push((0, DAY)),
            (false, false) => {}
        }
        days.sort_unstable();
        days.dedup();
        shifts.extend(days.iter().flat_map(|&day| times.iter().map(move |&(from, to)| (day, from, to))));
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

/// A range that ends at or before its start runs past midnight.
fn time_range(rest: &mut &[Token<'_>]) -> Result<(Nanos, Nanos), String> {
    const NOON: Nanos = DAY / 2;
    let (from, tail) = clock(rest).filter(|found| found.0 < DAY).ok_or_else(|| not_understood(rest))?;
    let [dash, end @ ..] = tail else { return Err(format!("have a time with no end. {EXAMPLE}")) };
    let (to, tail) = clock(end).filter(|_| is_dash(dash)).ok_or_else(|| not_understood(end))?;
    let has_half = |tokens: &[Token<'_>]| {
        tokens.iter().any(|token| matches!(token, Token::Word(word) if word.starts_with(['a', 'p'])))
    };
    let (start, end) = (&rest[..rest.len() - end.len()], &end[..end.len() - tail.len()]);
    let could_be_afternoon = !has_half(end) && matches!(end, [Token::Number(hour), ..] if !hour.starts_with('0'));
    // "9-5", and "1-5pm".
    if (to <= from && from <= NOON && could_be_afternoon)
        || (has_half(end) && !has_half(start) && from < NOON && from + NOON < to)
    {
        return Err("could mean the morning or the afternoon. Use the 24-hour clock, as in 09:00-17:00.".to_owned());
    }
    if from % SECOND + to % SECOND > 0 {
        return Err(not_understood(rest));
    }
    *rest = tail;
    Ok((from, if to <= from { to + DAY } else { to }))
}
