//! Times as people write them: `1.5`, `2e3`, `250ms`, `1h 30m`, `01:30:00`.

use std::str::FromStr;

use super::{Calendar, Time};
use crate::Error;
use crate::text::quote;

/// A time, and whether it was written with a unit and so is in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Amount {
    pub time: Time,
    pub has_unit: bool,
}

impl Amount {
    pub(crate) fn bare(time: Time) -> Self {
        Self { time, has_unit: false }
    }

    pub(crate) fn seconds(time: Time) -> Self {
        Self { time, has_unit: true }
    }
}

/// Why a text is not a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    NotATime,
    Negative,
    TooManyDigits,
    HoursOrMinutes,
    DecimalOrThousands,
    Months,
    Elapsed,
}

impl Flaw {
    /// The same as [`explained`](Self::explained), for a demand or a capacity.
    pub(crate) fn in_number(self) -> &'static str {
        match self {
            Self::NotATime | Self::HoursOrMinutes | Self::Months | Self::Elapsed => {
                "is not a number. Write one such as 2 or 0.5, with no unit."
            }
            Self::TooManyDigits => "has too many digits. Numbers have at most 18 decimal places and 19 digits.",
            Self::Negative | Self::DecimalOrThousands => self.explained(),
        }
    }

    /// The end of a sentence such as `"a" has the duration "-1", which …`.
    pub(crate) fn explained(self) -> &'static str {
        match self {
            Self::NotATime => "is not a time. Write a number such as 1.5, or a time such as 90s, 1h 30m or 01:30:00.",
            Self::Negative => "is negative.",
            Self::Months => "is in months, whose lengths differ. Write it in weeks or days.",
            Self::Elapsed => "is elapsed time, while under --hours all time is working time. Write it as that.",
            Self::TooManyDigits => "has too many digits. Times have at most 18 decimal places and 19 digits.",
            Self::HoursOrMinutes => {
                "could be hours and minutes, or minutes and seconds. Write all three parts, as in 01:30:00, or units, \
                 as in 1h 30m."
            }
            Self::DecimalOrThousands => {
                "is ambiguous: the mark could be a decimal one or could group thousands. Leave out the mark between \
                 thousands (1234), or give the decimals another digit (1,2340)."
            }
        }
    }
}

/// The seconds in a day and in a week. Under working hours they are the working ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Days {
    pub day: Time,
    pub week: Time,
}

impl Default for Days {
    fn default() -> Self {
        Self { day: 86_400.into(), week: 604_800.into() }
    }
}

impl Days {
    pub(crate) fn of(calendar: Option<&Calendar>) -> Self {
        calendar.map_or_else(Self::default, |calendar| Self { day: calendar.day(), week: calendar.week() })
    }

    /// The working time in a unit of the wall clock.
    fn worked(self, unit: Time) -> Time {
        match Self::default() {
            Self { day, .. } if unit == day => self.day,
            Self { week, .. } if unit == week => self.week,
            _ => unit,
        }
    }

    /// Reads a bare number, or a time with units or colons.
    #[inline]
    pub(crate) fn amount(self, text: &str) -> Result<Amount, Flaw> {
        match text.parse::<u64>() {
            Ok(whole) => Ok(Amount::bare(whole.into())),
            Err(_) => signed(text.trim(), self),
        }
    }
}

/// The names of each unit, from the smallest, and its seconds as digits and decimal places.
pub(crate) const UNITS: [(&[&str], u128, u32); 8] = [
    (&["ns", "nanosecond", "nanoseconds"], 1, 9),
    (&["us", "µs", "μs", "microsecond", "microseconds"], 1, 6),
    (&["ms", "msec", "msecs", "millis", "millisecond", "milliseconds"], 1, 3),
    (&["s", "sec", "secs", "second", "seconds"], 1, 0),
    (&["m", "min", "mins", "minute", "minutes"], 60, 0),
    (&["h", "hr", "hrs", "hour", "hours"], 3600, 0),
    (&["d", "day", "days"], 86_400, 0),
    (&["w", "wk", "wks", "week", "weeks"], 604_800, 0),
];

/// The seconds in a unit of the wall clock. Case does not matter.
pub(crate) fn unit(word: &str) -> Option<Time> {
    let &(_, digits, decimals) = UNITS.iter().find(|unit| unit.0.iter().any(|name| name.eq_ignore_ascii_case(word)))?;
    Time::new(digits, decimals)
}

/// Reads a number with a decimal point and an optional exponent.
pub(crate) fn decimal(text: &str) -> Result<Time, Flaw> {
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().map_err(|_| Flaw::NotATime)?),
        None => (text, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if whole.len() + fraction.len() == 0 || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return Err(Flaw::NotATime);
    }
    let fraction = fraction.trim_end_matches('0');
    let value = || {
        let mut digits = whole.bytes().chain(fraction.bytes());
        let digits = digits.try_fold(0u128, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()))?;
        match u32::try_from(fraction.len() as i64 - i64::from(exponent)) {
            _ if digits == 0 => Some(Time::default()),
            Ok(decimals) => Time::new(digits, decimals),
            Err(_) => Time::new(digits.checked_mul(10u128.checked_pow(exponent as u32 - fraction.len() as u32)?)?, 0),
        }
    };
    value().ok_or(Flaw::TooManyDigits)
}

/// Reads a time in which a day has 24 hours.
#[inline]
pub(crate) fn amount(text: &str) -> Result<Amount, Flaw> {
    Days::default().amount(text)
}

/// Whether `text` is a time with days or weeks in it, whose length depends on the calendar.
pub(crate) fn has_days(text: &str) -> bool {
    let words = text.split(|c: char| !c.is_alphabetic());
    words.filter(|word| !word.is_empty()).any(|word| unit(word) >= Some(Days::default().day))
}

/// Reads a number that has no unit.
pub(crate) fn number(text: &str) -> Result<Time, Flaw> {
    amount(text).and_then(|amount| if amount.has_unit { Err(Flaw::NotATime) } else { Ok(amount.time) })
}

/// Reads the likes of `3`, `3.0` and `3E+00`.
pub(crate) fn whole_number(text: &str) -> Option<u64> {
    number(text).ok().filter(|number| number.decimals() == 0).map(|number| number.steps(0) as u64)
}

fn signed(text: &str, days: Days) -> Result<Amount, Flaw> {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => {
            unsigned(rest, days).and_then(|zero| (zero.time == Time::default()).then_some(zero).ok_or(Flaw::Negative))
        }
        None => unsigned(text.strip_prefix('+').unwrap_or(text), days),
    }
}

fn unsigned(text: &str, days: Days) -> Result<Amount, Flaw> {
    match decimal(text) {
        Err(Flaw::NotATime) if text.contains(':') => clock(text).map(Amount::seconds),
        Err(Flaw::NotATime) => with_units(text, days).map(Amount::seconds),
        other => other.map(Amount::bare),
    }
}

fn add_scaled(sum: Time, number: &str, unit: Time) -> Result<Time, Flaw> {
    decimal(number)?.checked_mul(unit).and_then(|part| sum.checked_add(part)).ok_or(Flaw::TooManyDigits)
}

fn clock(text: &str) -> Result<Time, Flaw> {
    let below_sixty = |part: &str| decimal(part).is_ok_and(|value| value < 60.into());
    match text.splitn(4, ':').collect::<Vec<_>>()[..] {
        [hours, minutes, seconds] if below_sixty(minutes) && below_sixty(seconds) => {
            add_scaled(add_scaled(decimal(seconds)?, minutes, 60.into())?, hours, 3600.into())
        }
        [first, second] if decimal(first).is_ok() && below_sixty(second) => Err(Flaw::HoursOrMinutes),
        _ => Err(Flaw::NotATime),
    }
}

/// Reads parts such as `1h` and `30 min`, each in a smaller unit than the last. ISO 8601's `PT1H30M` is that too.
fn with_units(text: &str, days: Days) -> Result<Time, Flaw> {
    let mut rest = text.strip_prefix("PT").unwrap_or(text);
    let (mut sum, mut last_unit) = (Time::default(), None);
    loop {
        let (number, tail) = rest.split_at(rest.find(char::is_alphabetic).ok_or(Flaw::NotATime)?);
        let (word, tail) = tail.split_at(tail.find(|c: char| !c.is_alphabetic()).unwrap_or(tail.len()));
        let unit = unit(word).filter(|&unit| last_unit.is_none_or(|last| unit < last)).ok_or(Flaw::NotATime)?;
        (sum, last_unit) = (add_scaled(sum, number.trim(), days.worked(unit))?, Some(unit));
        rest = tail.trim_start();
        if matches!(rest, "" | ".") {
            return Ok(sum);
        }
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        amount(text)
            .map(|amount| amount.time)
            .map_err(|flaw| Error::input(format!("{} {}", quote(text), flaw.explained())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling_exactly() {
        let cases = [
            ("0.10", "0.1"),
            (".5", "0.5"),
            ("1e3", "1000"),
            ("2.5E-2", "0.025"),
            ("-0.0", "0"),
            ("0e999999", "0"),
            ("250ms", "0.25"),
            ("1h 30m", "5400"),
            ("1.5 Hours", "5400"),
            ("PT1H30M", "5400"),
            ("01:30:00.25", "5400.25"),
        ];
        for (text, seconds) in cases {
            assert_eq!(text.parse::<Time>().unwrap().to_string(), seconds, "{text}");
        }
    }

    #[test]
    fn names_the_flaw() {
        for text in ["", ".", "abc", "NaN", "inf", "1 2", "1h 30", "30m 1h", "1:75:00", "--1", "1,5"] {
            assert_eq!(amount(text), Err(Flaw::NotATime), "{text}");
        }
        for text in ["1e30", "1e-30", "1e2000000000", "1e-2147483648", "99999999999999999999"] {
            assert_eq!(amount(text), Err(Flaw::TooManyDigits), "{text}");
        }
        assert_eq!(amount("-2m"), Err(Flaw::Negative));
        assert_eq!(amount("1:30"), Err(Flaw::HoursOrMinutes));
    }
}
