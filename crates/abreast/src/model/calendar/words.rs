//! Lengths of time and dates, in words for people.

use jiff::civil::DateTime;

use crate::model::Time;

/// Seconds as "1h 30m", or as "2d 4h" given the seconds in a `day`.
pub(crate) fn units(time: Time, day: Option<u128>) -> String {
    let second = 10u128.pow(time.decimals().into());
    let (mut left, mut parts) = (time.steps(time.decimals()), Vec::new());
    for (size, letter) in day.map(|day| (day, 'd')).into_iter().chain([(3600, 'h'), (60, 'm')]) {
        if left >= size * second {
            parts.push(format!("{}{letter}", left / (size * second)));
            left %= size * second;
        }
    }
    if left > 0 || parts.is_empty() {
        parts.push(format!("{}s", Time::new(left, time.decimals().into()).unwrap_or_default()));
    }
    parts.join(" ")
}

/// "Mon 9 Mar 2026 14:00".
pub(crate) fn spoken_date(date: DateTime, with_year: bool) -> String {
    let is_on_the_minute = date.second() == 0 && date.subsec_nanosecond() == 0;
    let day = date.strftime(if with_year { "%a %-d %b %Y" } else { "%a %-d %b" });
    format!("{day} {}", date.strftime(if is_on_the_minute { "%H:%M" } else { "%H:%M:%S%.f" }))
}
