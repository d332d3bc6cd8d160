//! Users' text: how it is compared, and made safe to show.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthStr;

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
    all_of(parts.into_iter())
}

/// "a, b and c", however many there are.
pub(crate) fn all_of(items: impl Iterator<Item = String>) -> String {
    let parts: Vec<String> = items.collect();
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

/// Whether `wrong` looks like a slip for `right`, and not like its sibling: "crew2" for "crew1", or "gpu" for "cpu".
pub(crate) fn is_misspelling(wrong: &str, right: &str) -> bool {
    if wrong.len().abs_diff(right.len()) > 4 || right.len() > 4 * QUOTED_LENGTH {
        return false;
    }
    let stem = |name: &str| {
        let letters: String = name.chars().filter(|c| !c.is_numeric()).collect();
        let mut last = letters.chars().rev();
        let is_lettered = last.next().zip(last.next()).is_some_and(|(letter, before)| {
            !before.is_alphabetic() || (letter.is_uppercase() && before.is_lowercase())
        });
        fold(&letters.chars().take(letters.chars().count() - usize::from(is_lettered)).collect::<String>())
    };
    let (a, b) = (fold(wrong), fold(right));
    let allowed = match a.chars().count().max(b.chars().count()) {
        ..4 => 0,
        4..10 => 1,
        _ => 2,
    };
    a == b
        || (a.is_ascii()
            && a.bytes().next() == b.bytes().next()
            && stem(wrong) != stem(right)
            && strsim::osa_distance(&a, &b) <= allowed)
}

/// The form in which names are compared: single spaces between words, nothing invisible, letters of the usual width,
/// and accents composed.
#[inline]
pub(crate) fn canonical(name: &str) -> Cow<'_, str> {
    let mut before = b' ';
    let is_plain = name.bytes().all(|byte| {
        let after_space = std::mem::replace(&mut before, byte) == b' ';
        byte.is_ascii_graphic() || (byte == b' ' && !after_space)
    });
    if is_plain && before != b' ' { Cow::Borrowed(name) } else { respelt(name) }
}

fn respelt(name: &str) -> Cow<'_, str> {
    let mut plain = String::with_capacity(name.len());
    for c in name.chars() {
        match c {
            '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' => {}
            _ if c.is_whitespace() && (plain.is_empty() || plain.ends_with(' ')) => {}
            _ if c.is_whitespace() => plain.push(' '),
            '\u{fb00}'..='\u{fb06}' | '\u{ff00}'..='\u{ffef}' => plain.extend(c.nfkd()),
            _ => plain.push(c),
        }
    }
    plain.truncate(plain.trim_end().len());
    if !unicode_normalization::is_nfc(&plain) {
        plain = plain.nfc().collect();
    }
    if plain == name { Cow::Borrowed(name) } else { Cow::Owned(plain) }
}

/// The [`canonical`] form in lower case, for names that were typed into a table. A word processor's apostrophes and
/// dashes are the plain ones.
pub(crate) fn fold(name: &str) -> String {
    let lower = canonical(name).to_lowercase();
    if lower.is_ascii() { lower } else { lower.replace(['‘', '’'], "'").replace(['‐', '‑', '–', '—'], "-") }
}

/// The text as one word of a shell's command line.
pub(crate) fn shell_word(text: &str) -> String {
    match !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-./=:+,".contains(c)) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', "'\\''")),
    }
}

/// Lines of cells below their titles, in columns.
pub(crate) fn aligned<const N: usize>(titles: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let rows: Vec<[String; N]> = [titles.map(str::to_owned)].into_iter().chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|at| rows.iter().map(|row| row[at].width()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| cell.clone() + &" ".repeat(2 + width - cell.width()));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', ' ', '\t', '\r', '\n'])
}

/// Puts an apostrophe before text that a spreadsheet would run, or that a reader would trim.
pub fn protect_formula(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { Cow::Owned(format!("'{text}")) } else { Cow::Borrowed(text) }
}

/// Undoes [`protect_formula`].
#[inline]
pub(crate) fn expose_formula(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(text)
}

/// Whether `word` is in a list that has spaces between its words.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
}
