//! Seconds as reports write them. Java uses the machine's locale: `14,029.255` in one, and `0,160` in another.

use super::case::Measurement;

/// Past this, microseconds would not fit in a time.
const MOST_SECONDS: f64 = 1e12;

const GROUP_MARKS: [char; 7] = [',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '’'];

fn digits(text: &str) -> &str {
    let text = text.trim();
    text.strip_suffix('s').unwrap_or(text).trim_end()
}

/// Whether only other numbers can tell what the comma is, as in `1,200`.
pub(super) fn is_ambiguous(text: &str) -> bool {
    digits(text).split_once(',').is_some_and(|(whole, rest)| {
        let is_plain = whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit());
        is_plain && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}

/// The decimal mark that a number shows.
pub(super) fn decimal_mark(text: &str) -> Option<char> {
    text.chars().rfind(|c| matches!(c, '.' | ',')).filter(|_| !is_ambiguous(text))
}

/// `None` if the text is no time. `uses_point` says whether the file's other numbers have a decimal point.
pub(super) fn measure(text: &str, uses_point: bool) -> Option<Measurement> {
    if matches!(text.trim(), "" | "null" | "undefined" | "None") {
        return Some(Measurement::Missing);
    }
    let text = digits(text);
    let seconds = text.parse::<f64>().ok().or_else(|| {
        let parts = text.rsplit_once(['.', ',']).filter(|_| !(uses_point && is_ambiguous(text)));
        let (whole, fraction) = parts.unwrap_or((text, "0"));
        let is_grouped = whole.split(GROUP_MARKS).skip(1).all(|group| group.len() == 3);
        format!("{}.{fraction}", whole.replace(GROUP_MARKS, "")).parse().ok().filter(|_| is_grouped)
    })?;
    match seconds {
        MOST_SECONDS.. => None,
        0.0.. => Some(Measurement::Seconds(seconds)),
        _ => Some(Measurement::Missing),
    }
}
