//! References to cells, such as `C2` and `B2:B9`, and the formulas that add up a range.

use super::super::layout::Area;

/// The row, from 1, and the column, from 0.
pub(super) fn position(reference: &str) -> Option<(usize, usize)> {
    let (letters, digits) =
        reference.split_at(reference.find(|c: char| !c.is_ascii_uppercase()).filter(|&at| at <= 3)?);
    let column = letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1);
    Some((digits.parse().ok()?, column.checked_sub(1)?))
}

pub(super) fn area(range: &str) -> Option<Area> {
    let (first, last) = range.split_once(':')?;
    let (first, last) = (position(first)?, position(last)?);
    Some(Area { rows: (first.0, last.0), columns: (first.1, last.1) })
}

/// The first row of the range that a formula adds up, if it does no more, and the range is in `column`.
pub(super) fn summed_row(formula: &str, column: usize) -> Option<usize> {
    let range = ["SUM(", "SUBTOTAL(9,", "SUBTOTAL(109,"].iter().find_map(|call| formula.strip_prefix(call))?;
    // The total of one of Excel's tables names its column, as in `SUBTOTAL(109,[Hours])`.
    if range.ends_with("])") && formula.starts_with("SUBTOTAL") && range.matches('[').count() == 1 {
        return Some(0);
    }
    area(&range.strip_suffix(')')?.replace('$', ""))
        .filter(|area| area.columns == (column, column))
        .map(|area| area.rows.0)
}

/// An OpenDocument formula such as `of:=SUM([.B2:.B9])`, as xlsx has it.
pub(super) fn from_open_formula(formula: &str) -> String {
    let formula = formula.split_once('=').map_or(formula, |parts| parts.1);
    formula.replace("[.", "").replace(":.", ":").replace([']', ' '], "").replace(';', ",")
}
