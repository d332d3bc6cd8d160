//! The marks of a square matrix, which become pairs once they are seen to be symmetric.

use super::target::Target;
use crate::text::quote;

/// A row of a matrix.
#[derive(Clone, Default)]
pub(super) struct Marks {
    /// Its number in the file, or 0 if it is missing.
    pub row: usize,
    /// The columns that have a mark, from 0 and in order.
    pub columns: Vec<u32>,
}

/// Adds a pair for each mark off the diagonal. Unless only one half is given, each needs its mirror image.
pub(super) fn add(target: &mut Target<'_>, names: &[&str], rows: &[Marks], is_half: bool) {
    for (at, marks) in rows.iter().enumerate() {
        for other in marks.columns.iter().map(|&other| other as usize).filter(|&other| other != at) {
            let is_mirrored = rows[other].columns.binary_search(&(at as u32)).is_ok();
            if target.draft.must_stop() {
                return;
            } else if !is_mirrored && !is_half && rows[other].row != 0 {
                let [a, b] = [names[at], names[other]].map(quote);
                let way_out = "Make them equal, or leave one half of the matrix blank.";
                let message =
                    format!("the matrix is not symmetric: {a} has a mark for {b}, but {b} has none for {a}. {way_out}");
                target.mistake(marks.row, message);
            } else if at < other || !is_mirrored {
                target.add(marks.row, [names[at], names[other]]);
            }
        }
    }
}
