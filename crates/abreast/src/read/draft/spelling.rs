//! How the names of locks and machines may be spelt.

use crate::limits;
use crate::text::fold;

/// Why `name` can be no lock's or machine's, as the end of a sentence about it.
pub(super) fn unfit(name: &str) -> String {
    match name.len() > limits::NAME_BYTES {
        true => format!("is longer than the limit of {} bytes.", limits::NAME_BYTES),
        false => "is empty.".to_owned(),
    }
}

/// A name without its case, spaces and closing punctuation, which are easily typed by mistake.
pub(crate) fn bare(name: &str) -> String {
    fold(name).trim_end_matches(['.', ',', ';', ':']).replace(' ', "")
}
