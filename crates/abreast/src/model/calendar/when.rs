//! Dates and times of day as people write them: `2026-03-09 14:00`, `9.3.2026`, `Mon 3/9/26 2:00 PM`, `9 March 2026`.

use jiff::civil::{Date, DateTime};

use super::nanos::{DAY, Nanos, SECOND, civil, wall};

pub(super) const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// In English, German, French and Spanish. Three letters or more from the front of a name will do.
const MONTHS: [&str; 12] = [
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
];

/// What German, French and Spanish programs put before a date in numbers.
const SHORT_WEEKDAYS: [&str; 7] =
    ["mo lun", "di mar", "mi mer mié", "do jeu jue", "fr ven vie", "sa sam sáb", "so dim dom"];

/// No date is written with more bytes.
const LONGEST: usize = 80;

/// A point in time, as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum When {
    Day(Date),
    At(DateTime),
    /// A time of day, in nanoseconds since midnight.
    TimeOfDay(i64),
}

/// How to read a date such as 03/04/2026.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DayOrder {
    DayFirst,
    MonthFirst,
}

/// Why a text gives no time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateFlaw {
    /// It does not have the shape of a date or a time of day.
    NotADate,
    NoSuchDate,
    Ambiguous,
    NoYear,
    NoDay,
    WrongWeekday,
    Zone,
    NoStart,
    BeforeStart,
    Closed,
}

impl DateFlaw {
    /// The end of a sentence such as `"a" has the release "03/04/2026", which …`.
    pub(crate) fn explained(self) -> &'static str {
        match self {
            Self::NotADate => "is not a date. Write one such as 2026-03-09, or 2026-03-09 14:00.",
            Self::NoSuchDate => {
                "is not on the calendar. Write the year, the month and the day, as in 2026-03-09 14:00."
            }
            Self::Ambiguous => {
                "is ambiguous: the day could come first, or the month. Say which: --dates dmy, or --dates mdy"
            }
            Self::NoYear => "has no year. Write the year, the month and the day, as in 2026-03-09.",
            Self::NoDay => "has no date. Write both, as in 2026-03-09T08:00.",
            Self::WrongWeekday => "names a day of the week on which that date does not fall.",
            Self::Zone => "has a time zone. Plans are in local time, so write the local time without one.",
            Self::NoStart => {
                "is a date or a time of day. Give the date of time 0 with --start, as in --start 2026-03-02."
            }
            Self::BeforeStart => "is before the start of the plan.",
            Self::Closed => "is outside the working hours.",
        }
    }
}

impl DayOrder {
    /// The one order in which all of the texts are dates.
    pub(crate) fn of_column(texts: impl Iterator<Item = impl AsRef<str>>) -> Option<Self> {
        let mut shown = texts.filter_map(|text| {
            match [Self::DayFirst, Self::MonthFirst].map(|order| When::parse(text.as_ref(), Some(order)).is_ok()) {
                [true, false] => Some(Self::DayFirst),
                [false, true] => Some(Self::MonthFirst),
                _ => None,
            }
        });
        shown.next().filter(|&first| shown.all(|order| order == first))
    }
}

impl When {
    /// With no `order`, a date that can be read in two ways is refused, unless it has dots: those put the day first.
    pub(crate) fn parse(text: &str, order: Option<DayOrder>) -> Result<Self, DateFlaw> {
        if text.len() > LONGEST || text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(DateFlaw::NotADate);
        }
        let lower = text.to_lowercase();
        let tokens = tokens(&lower);
        let begins_clock = |at: &usize| match tokens[*at..] {
            [Token::Number(_), Token::Mark(':'), ..] => true,
            ref rest => clock(rest).is_some_and(|(_, tail)| rest.len() - tail.len() > 1 && half(&rest[1..]).is_some()),
        };
        let Some(at) = (0..tokens.len()).find(begins_clock) else { return day(&tokens, order).map(Self::Day) };
        let day = if at == 0 { None } else { Some(day(&tokens[..at], order)?) };
        let bad = if day.is_some() { DateFlaw::NoSuchDate } else { DateFlaw::NotADate };
        match (day, clock(&tokens[at..]).ok_or(bad)?) {
            (None, (since_midnight, [])) => Ok(Self::TimeOfDay(since_midnight as i64)),
            (None, (since_midnight, [Token::Mark('+'), Token::Number(days), Token::Word("d")])) if days.len() <= 3 => {
                days.parse().map(|days: Nanos| Self::TimeOfDay((since_midnight + days * DAY) as i64)).or(Err(bad))
            }
            (Some(day), (since_midnight, [])) => civil(wall(day.into()) + since_midnight).map(Self::At).ok_or(bad),
            (Some(_), (_, [Token::Mark('+' | '-' | '[') | Token::Word(_), ..])) => Err(DateFlaw::Zone),
            _ => Err(DateFlaw::NotADate),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    Number(&'a str),
    Word(&'a str),
    Mark(char),
}

/// The runs of digits, the runs of letters and the marks of a text in lower case. Spaces only separate.
pub(super) fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let run = |is_part: fn(char) -> bool| text.find(|c| !is_part(c)).unwrap_or(text.len());
        let (digits, letters) = (run(|c| c.is_ascii_digit()), run(char::is_alphabetic));
        match (digits, letters) {
            (0, 0) if first.is_whitespace() || matches!(first, '\u{200b}'..='\u{200f}' | '\u{feff}') => {}
            (0, 0) => tokens.push(Token::Mark(first)),
            (0, _) => tokens.push(Token::Word(&text[..letters])),
            _ => tokens.push(Token::Number(&text[..digits])),
        }
        text = &text[(digits + letters).max(first.len_utf8())..];
    }
    tokens
}

/// The index of the name that begins with `word`, which has at least `shortest` letters.
pub(super) fn named(word: &str, names: &[&str], shortest: usize) -> Option<usize> {
    names.iter().position(|name| word.len() >= shortest && name.starts_with(word))
}

/// Whether the tokens begin with "pm" rather than "am", and what follows.
fn half<'a, 'b>(tokens: &'a [Token<'b>]) -> Option<(bool, &'a [Token<'b>])> {
    match tokens {
        [Token::Word(word @ ("a" | "p")), Token::Mark('.'), Token::Word("m"), Token::Mark('.'), rest @ ..]
        | [Token::Word(word @ ("am" | "pm")), rest @ ..] => Some((word.starts_with('p'), rest)),
        _ => None,
    }
}

/// The time of day at the front of the tokens, from 00:00 to 24:00, and what follows. An hour alone counts.
pub(super) fn clock<'a, 'b>(tokens: &'a [Token<'b>]) -> Option<(Nanos, &'a [Token<'b>])> {
    let [Token::Number(hour), rest @ ..] = tokens else { return None };
    let (hour, mut rest, mut past) = (hour.parse::<u8>().ok()?, rest, 0);
    for unit in [60 * SECOND, SECOND] {
        let [Token::Mark(':'), Token::Number(digits), tail @ ..] = rest else { break };
        past += unit * digits.parse::<Nanos>().ok().filter(|&part| digits.len() == 2 && part < 60)?;
        rest = tail;
        if let (SECOND, [Token::Mark('.'), Token::Number(digits), tail @ ..]) = (unit, rest) {
            past += format!("{digits:0<9.9}").parse::<Nanos>().ok()?;
            rest = tail;
        }
    }
    let (hour, rest) = match half(rest) {
        Some((is_afternoon, rest)) if (1..=12).contains(&hour) => (hour % 12 + 12 * u8::from(is_afternoon), rest),
        Some(_) => return None,
        None => (hour, rest),
    };
    Some((Nanos::from(hour) * 3600 * SECOND + past, rest)).filter(|found| found.0 <= DAY)
}

fn month_named(word: &str) -> Option<usize> {
    let fits = |&at: &usize| word.len() >= 3 && MONTHS[at].split(' ').any(|name| name.starts_with(word));
    let mut months = (0..MONTHS.len()).filter(fits);
    months.next().filter(|_| months.next().is_none())
}

fn day(tokens: &[Token<'_>], order: Option<DayOrder>) -> Result<Date, DateFlaw> {
    let (mut numbers, mut month) = (Vec::new(), None);
    let is_in_numbers = tokens.iter().filter(|token| matches!(token, Token::Number(_))).count() == 3;
    let is_first = |name: &str| is_in_numbers && tokens[0] == Token::Word(name);
    let mut weekday = SHORT_WEEKDAYS.iter().position(|names| names.split(' ').any(is_first)).map(|at| at as i8);
    let tokens = &tokens[usize::from(weekday.is_some())..];
    for token in tokens {
        match *token {
            Token::Number(digits) if digits.len() <= 4 => numbers.push(digits),
            Token::Mark('-' | '/' | '.' | ',' | '\'' | '–' | '‑') => {}
            Token::Word("t" | "at" | "of" | "de" | "st" | "nd" | "rd" | "th" | "年" | "月" | "日") => {}
            Token::Word(word) => match (month_named(word), named(word, &WEEKDAYS, 3)) {
                (Some(index), _) if month.is_none() => month = Some(index as i16 + 1),
                (_, Some(index)) if weekday.is_none() => weekday = Some(index as i8),
                _ => return Err(DateFlaw::NotADate),
            },
            _ => return Err(DateFlaw::NotADate),
        }
    }
    let number = |digits: &str| digits.parse::<i16>().unwrap_or(0);
    let date = |year: &str, month: i16, day: &str| {
        let year = match (year.len(), number(year)) {
            (2, year @ ..69) => 2000 + year,
            (2, year) => 1900 + year,
            (4, year @ 1..) => year,
            _ => return Err(DateFlaw::NotADate),
        };
        let [month, day] = [month, number(day)].map(|part| i8::try_from(part).unwrap_or(0));
        let date = Date::new(year, month, day).map_err(|_| DateFlaw::NoSuchDate)?;
        let agrees = weekday.is_none_or(|weekday| date.weekday().to_monday_zero_offset() == weekday);
        if agrees { Ok(date) } else { Err(DateFlaw::WrongWeekday) }
    };
    // "1,234,56" and "1,234.50" are numbers.
    let marks = tokens.windows(3).filter_map(|three| match three {
        [Token::Number(_), Token::Mark(mark), Token::Number(_)] => Some(*mark),
        _ => None,
    });
    let marks: Vec<char> = marks.collect();
    match (month, &numbers[..]) {
        (Some(month), &[year, day]) if year.len() == 4 => date(year, month, day),
        (Some(month), &[day, year]) => date(year, month, day),
        (Some(_), &[day]) if day.len() <= 2 => Err(DateFlaw::NoYear),
        (None, _) if marks.contains(&',') => Err(DateFlaw::NotADate),
        (None, &[year, month, day]) if year.len() == 4 && month.len() <= 2 => date(year, number(month), day),
        (None, &[first, second, year]) if marks.len() == 2 && first.len().max(second.len()) <= 2 => {
            match (order, date(year, number(second), first), date(year, number(first), second)) {
                (Some(DayOrder::DayFirst), found, _) | (Some(DayOrder::MonthFirst), _, found) => found,
                (None, Ok(one), Ok(other)) if one != other && marks != ['.'; 2] => Err(DateFlaw::Ambiguous),
                (None, day_first, month_first) => day_first.or(month_first),
            }
        }
        _ => Err(DateFlaw::NotADate),
    }
}

/// The first and last date of each entry of a list such as `2026-04-03, 2026-12-24..2026-12-31`.
pub(super) fn ranges(list: &str) -> Vec<[&str; 2]> {
    let has_shape = |text: &str| !matches!(When::parse(text, None), Err(DateFlaw::NotADate | DateFlaw::NoYear));
    let range = |text| {
        let marks = ["..", " to ", " - ", "–", "/", ":"];
        let split = marks
            .iter()
            .filter_map(|mark| str::split_once(text, mark))
            .find(|ends| has_shape(ends.0) && has_shape(ends.1));
        split.map(|(first, last)| [first.trim(), last.trim()]).or(has_shape(text).then_some([text.trim(); 2]))
    };
    let mut ranges = Vec::new();
    for part in list.split([';', '|', '\n']).filter(|part| !part.trim().is_empty()) {
        // A date may have commas of its own, so an entry takes in pieces until it is one.
        let (mut from, mut found) = (0, Vec::new());
        for to in part.match_indices(',').map(|comma| comma.0).chain([part.len()]) {
            let entry = &part[from..to];
            let spaced = || entry.split_whitespace().map(range).collect::<Option<Vec<_>>>();
            match range(entry).map(|one| vec![one]).or_else(spaced) {
                Some(more) => (_, from) = (found.extend(more), to + 1),
                None if entry.len() > 2 * LONGEST => break,
                None => {}
            }
        }
        let unread = part.get(from..).map(|rest| [rest.split(',').next().unwrap_or(rest).trim(); 2]);
        ranges.extend(found.into_iter().chain(unread));
    }
    ranges
}
