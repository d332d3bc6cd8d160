//! The contents of cells that are not times: lists, yes and no, and text that a spreadsheet would take for a formula.

use std::borrow::Cow;

/// The cell without the spaces, visible or not, around it.
#[inline]
pub(in crate::read) fn trim(cell: &str) -> &str {
    let is_tight = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    if is_tight(cell.as_bytes().first()) && is_tight(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

/// Whether a trimmed cell is a way of saying "nothing".
#[inline]
pub(in crate::read) fn is_nothing(cell: &str) -> bool {
    cell.len() <= 4
        && ["", "-", "–", "—", "none", "n/a", "null", "nan"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Visits the items of a list cell. A list in JSON's form is exact, so its names may hold separators.
pub(in crate::read) fn for_each_item(cell: &str, mut visit: impl FnMut(&str)) {
    if is_nothing(cell) {
        return;
    }
    let inner = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    if let Some(names) = inner.and_then(|_| serde_json::from_str::<Vec<String>>(cell).ok()) {
        return names.iter().for_each(|name| visit(name));
    }
    for item in inner.unwrap_or(cell).split([';', ',', '|', '\n']).map(trim) {
        // pandas saves a list as Python prints it: ['a', 'b'].
        let item = if inner.is_some() { item.trim_matches('\'') } else { item };
        if !item.is_empty() {
            visit(expose_formula(item));
        }
    }
}

pub(super) fn yes_or_no(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "1" | "1.0" | "true" | "yes" | "y" | "t" | "x" | "✓" | "✔" | "wahr" | "ja" | "vrai" | "oui" | "verdadero"
        | "sí" => Some(true),
        "0" | "0.0" | "false" | "no" | "n" | "f" | "falsch" | "nein" | "faux" | "non" | "falso" => Some(false),
        other => is_nothing(other).then_some(false),
    }
}

/// The digits of "3", "3.0", "m3" or "Machine 3".
pub(in crate::read) fn machine_number(text: &str) -> &str {
    let digits = text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let word = &text[..text.len() - digits.len()];
    let known = ["", "m", "machine"].iter().any(|prefix| word.eq_ignore_ascii_case(prefix));
    if known { digits.strip_suffix(".0").unwrap_or(digits).trim_start() } else { text }
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', ' ', '\t', '\r', '\n'])
}

/// Puts an apostrophe before text that a spreadsheet would run, or that a reader would trim.
pub(crate) fn protect_formula(text: &str) -> Cow<'_, str> {
    if looks_like_formula(text) { Cow::Owned(format!("'{text}")) } else { Cow::Borrowed(text) }
}

/// Undoes [`protect_formula`].
#[inline]
pub(super) fn expose_formula(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(text)
}
