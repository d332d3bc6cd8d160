//! The contents of cells that are not times: lists, yes and no, and the errors of formulas.

use std::borrow::Cow;

use csv::StringRecord;

use super::printed;
use crate::text::{canonical, expose_formula, quote};

/// Stands for a formula that was never worked out.
pub(super) const UNSAVED: &str = "#FORMULA!";

/// What a spreadsheet shows for a formula that fails, in English, German, French and Spanish.
const ERRORS: &str = "#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #DATA! #ERROR! #GETTING_DATA #NV \
                      #BEZUG! #WERT! #ZAHL! #VALEUR! #NOM? #NOMBRE! #N/D #¡REF! #¡VALOR! #¡DIV/0! #UNPARSEABLE \
                      #BLOCKED! #BUSY! #CONNECT! #EXTERNAL! #FIELD! #PYTHON! #TIMEOUT! #UNKNOWN!";

/// Goes before the text of any other cell that a workbook marks as an error.
const MARKED: &str = "#ERROR: ";

/// The cell without the spaces, visible or not, around it.
#[inline]
pub(super) fn trim(cell: &str) -> &str {
    let is_tight = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    if is_tight(cell.as_bytes().first()) && is_tight(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'))
}

/// Whether a trimmed cell is a way of saying "nothing".
#[inline]
pub(super) fn is_nothing(cell: &str) -> bool {
    cell.len() <= 4
        && ["", "-", "–", "—", "none", "n/a", "null", "nan"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Visits the items of a list cell. A list as JSON or Python writes it is exact, so its names may hold separators.
pub(super) fn for_each_item(cell: &str, mut visit: impl FnMut(&str)) {
    if is_nothing(cell) {
        return;
    }
    if let Some(names) = printed::items(cell) {
        return names.iter().for_each(|name| visit(name));
    }
    let inner = [('[', ']'), ('{', '}')].iter().find_map(|marks| cell.strip_prefix(marks.0)?.strip_suffix(marks.1));
    // The comma in "Fitter[0,5]" separates nothing.
    let (has_amounts, mut is_inside) = (cell.contains(']'), false);
    let separates = |c: char| {
        is_inside = has_amounts && (c == '[' || (is_inside && (c == ',' || c.is_ascii_digit())));
        matches!(c, ';' | ',' | '|' | '\n') && !is_inside
    };
    for item in inner.unwrap_or(cell).split(separates).map(trim) {
        let is_quoted = |mark| item.starts_with(mark) && item.ends_with(mark);
        let item = item.trim_matches(|mark| inner.is_some() && matches!(mark, '\'' | '"') && is_quoted(mark));
        if !item.is_empty() {
            visit(expose_formula(item));
        }
    }
}

pub(super) fn yes_or_no(cell: &str) -> Option<bool> {
    match cell {
        "" | "0" => return Some(false),
        "1" | "x" | "X" => return Some(true),
        _ => {}
    }
    match cell.to_lowercase().as_str() {
        "1" | "1.0" | "true" | "yes" | "y" | "t" | "x" | "✓" | "✔" | "✔️" | "☑" | "✅" | "√" | "×" | "●" | "•"
        | "wahr" | "ja" | "vrai" | "oui" | "verdadero" | "sí" => Some(true),
        "0" | "0.0" | "☐" | "false" | "no" | "n" | "f" | "falsch" | "nein" | "faux" | "non" | "falso" => Some(false),
        other => is_nothing(other).then_some(false),
    }
}

/// Whether a cell is a tick or a count above 0, if it is either.
pub(super) fn tick(cell: &str) -> Option<bool> {
    match cell {
        "" | "0" => return Some(false),
        "1" | "x" | "X" => return Some(true),
        _ => {}
    }
    let is_count = |c: char| c.is_ascii_digit() || ".,eE+-%".contains(c);
    let count = || cell.starts_with(|c: char| c.is_ascii_digit()) && cell.chars().all(is_count);
    let digits = || cell.split(['e', 'E']).next().unwrap_or(cell).contains(|c| matches!(c, '1'..='9'));
    count().then(digits).or_else(|| yes_or_no(cell))
}

/// The columns of a row that hold something, and what.
pub(super) fn filled(cells: &StringRecord) -> Vec<(usize, &str)> {
    cells.iter().map(|cell| expose_formula(trim(cell))).enumerate().filter(|cell| !cell.1.is_empty()).collect()
}

/// Whether a trimmed cell is what a spreadsheet shows in place of a value.
#[inline]
pub(super) fn is_error(cell: &str) -> bool {
    match cell.as_bytes() {
        [b'#', b'#', b'#', rest @ ..] => rest.iter().all(|&byte| byte == b'#'),
        [b'#', ..] => cell == UNSAVED || cell.starts_with(MARKED) || ERRORS.split(' ').any(|error| error == cell),
        [b'E', b'r', b'r', b':', b'5', _, _] => true,
        [.., b']' | b')'] => printed::is_cut_short(cell),
        _ => false,
    }
}

/// The text for a cell that a workbook marks as an error, whatever it shows.
#[cfg(feature = "spreadsheets")]
pub(super) fn as_error(shown: &str) -> String {
    match trim(shown) {
        "" => "#ERROR!".to_owned(),
        shown if is_error(shown) => shown.to_owned(),
        shown => format!("{MARKED}{shown}"),
    }
}

/// What is wrong with a cell that [`is_error`], as the end of a sentence such as `"a" has …`.
pub(super) fn complaint(cell: &str, column: &str) -> String {
    if cell == UNSAVED {
        format!("a formula with no saved value under {column}. Open the file in a spreadsheet, and save it again.")
    } else if printed::is_cut_short(cell) {
        format!("a list under {column} in which \"...\" stands for items that were left out. Save the whole list.")
    } else {
        let cell = cell.strip_prefix(MARKED).unwrap_or(cell);
        format!("the error {} under {column}. Mend the formula behind it, or clear the cell.", quote(cell))
    }
}

/// The form in which keys are compared. Spacing and letter case do not count, nor does the way a number is written.
pub(super) fn fold(cell: &str) -> Cow<'_, str> {
    match canonical(fold_number(cell)) {
        Cow::Borrowed(text) if text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) => text.into(),
        text => crate::text::fold(&text).into(),
    }
}

/// "0012" and "12.0" as "12", and anything else as it is.
pub(super) fn fold_number(cell: &str) -> &str {
    let whole = cell.strip_suffix(".0").unwrap_or(cell);
    if whole.is_empty() || !whole.bytes().all(|byte| byte.is_ascii_digit()) {
        return cell;
    }
    &whole[(whole.len() - whole.trim_start_matches('0').len()).min(whole.len() - 1)..]
}

/// The digits of "3", "3.0", "m3" or "Machine 3".
pub(super) fn machine_number(text: &str) -> &str {
    let digits = text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let word = &text[..text.len() - digits.len()];
    let known = ["", "m", "machine"].iter().any(|prefix| word.eq_ignore_ascii_case(prefix));
    if known { digits.strip_suffix(".0").unwrap_or(digits).trim_start() } else { text }
}
