//! The words with which people label a row of totals. A job may be called so too, so a label alone removes no row.

use super::titles::words;
use crate::text::is_among;

/// Each of these has one of [`STEMS`] in it.
const WORDS: &str = "total totals subtotal subtotals sub-total sum summe gesamt gesamtsumme zwischensumme \
                     sous-total totale totaal subtotaal suma summa ergebnis gesamtergebnis";
const STEMS: [&[u8; 3]; 4] = [b"tot", b"sum", b"ges", b"ebn"];

/// What may stand beside one of the words without making the label a job's name.
const BESIDE: &str = "sub grand overall project all hours days minutes time duration work effort";

/// The same in a table of pairs or groups, whose totals are counts.
const BESIDE_COUNTS: &str = "sous students exams count";

/// Labels that count only in the last few rows: more words for a total, and those of other figures.
const FOOT_WORDS: &str =
    "overall altogether projectduration projectlength makespan razem итого всего 合計 合计 总计 합계";
const FIGURES: &str = "average avg mean median min minimum max maximum count mittelwert moyenne";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    /// "Total", "Subtotal 2", "Grand total".
    Plain,
    /// "Kitchen total", or "cart shows subtotal".
    Within,
    /// "Average", "Max".
    Figure,
}

#[inline]
fn has_stem(cell: &str) -> bool {
    cell.as_bytes().windows(3).any(|three| STEMS.iter().any(|stem| three.eq_ignore_ascii_case(*stem)))
}

#[inline]
pub(super) fn label(cell: &str) -> Option<Label> {
    if !has_stem(cell) {
        return None;
    }
    let words = || cell.split([' ', '\u{a0}', ':', '(', ')', '*']).filter(|word| !word.is_empty());
    let is_plain = |word: &str| is_among(word, WORDS) || is_among(word, BESIDE) || word.parse::<u16>().is_ok();
    words().any(|word| is_among(word, WORDS)).then(|| if words().all(is_plain) { Label::Plain } else { Label::Within })
}

/// The same for a cell in one of the last rows of a table.
pub(super) fn label_at_foot(cell: &str) -> Option<Label> {
    let name = words(cell).concat();
    let other = || is_among(&name, FOOT_WORDS).then_some(Label::Plain);
    label(cell).or_else(other).or_else(|| is_among(&name, FIGURES).then_some(Label::Figure))
}

/// Whether a cell says "total" and nothing else.
pub(super) fn is_label(cell: &str) -> bool {
    label(cell) == Some(Label::Plain)
}

/// Whether a cell may be the label of a total.
pub(super) fn may_be_label(cell: &str) -> bool {
    label(cell).is_some()
}

/// Whether a cell of a table of pairs or groups reads as the label of a total.
pub(super) fn says_total(cell: &str) -> bool {
    let words = if has_stem(cell) { words(cell) } else { Vec::new() };
    words.iter().any(|word| is_among(word, WORDS))
        && words.iter().all(|word| [WORDS, BESIDE, BESIDE_COUNTS].iter().any(|list| is_among(word, list)))
}
