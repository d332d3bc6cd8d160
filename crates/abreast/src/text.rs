//! Users' text, made safe to show.

use std::borrow::Cow;

/// A quoted value is cut to this many characters, so that a message stays readable.
const QUOTED_LENGTH: usize = 80;

/// Whether a terminal would act on `c` instead of showing it. Direction overrides count: they reorder other text.
pub(crate) fn is_active(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// The text with its control characters spelt out, as in `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_active) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_active(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    Cow::Owned(shown)
}

/// The text as it appears in a message.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(QUOTED_LENGTH) {
        Some((end, _)) => format!("\"{}…\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// "1 job", "2 jobs".
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "a, b and c", or the first few and "4 more".
pub(crate) fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 6;
    let total = items.len();
    let mut parts: Vec<String> = items.take(if total > SHOWN { SHOWN - 1 } else { SHOWN }).collect();
    if total > SHOWN {
        parts.push(format!("{} more", total - parts.len()));
    }
    match parts.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => parts.concat(),
    }
}

/// ` Did you mean "x"?` for the candidate nearest to `wrong`, or nothing if none is near.
pub(crate) fn did_you_mean<S: AsRef<str>>(wrong: &str, candidates: impl Iterator<Item = S>) -> String {
    /// Bounds the effort, in pairs of characters compared, so that an error in a huge file is still quick.
    const EFFORT: usize = 5_000_000;
    let wrong = wrong.trim().to_lowercase();
    let allowed = (wrong.chars().count() / 3).clamp(1, 3);
    let mut effort = 0;
    let affordable = candidates.take_while(|candidate| {
        effort += 20 + wrong.len() * candidate.as_ref().len();
        effort < EFFORT
    });
    affordable
        .filter(|candidate| candidate.as_ref().trim().len().abs_diff(wrong.len()) <= 2 * allowed)
        .map(|candidate| (strsim::osa_distance(&wrong, &candidate.as_ref().trim().to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed && *distance < wrong.chars().count())
        .min_by_key(|(distance, _)| *distance)
        .map_or_else(String::new, |(_, nearest)| format!(" Did you mean {}?", quote(nearest.as_ref())))
}
