//! Refuses a file that is past the limits by counting bytes, which is many times quicker than reading up to a limit.

use super::Format;
use super::findings::{Findings, Place};
use crate::{Error, limits};

/// The objects of an instance or a plan that are no jobs, apart from those that a key announces.
const OTHER_OBJECTS: usize = 1;

fn count(text: &str, byte: u8) -> usize {
    memchr::memchr_iter(byte, text.as_bytes()).count()
}

fn count_all(text: &str, parts: &[&str]) -> usize {
    parts.iter().map(|part| memchr::memmem::find_iter(text.as_bytes(), part).count()).sum()
}

fn count_words(text: &str) -> usize {
    let bytes = text.as_bytes();
    // Sums that fit a byte are worked out many at a time.
    let blocks = bytes.chunks(255).zip(bytes.get(1..).unwrap_or_default().chunks(255));
    let ends = |(block, next): (&[u8], &[u8])| {
        block.iter().zip(next).map(|(&byte, &next)| u8::from((byte > b' ') & (next <= b' '))).fold(0, u8::wrapping_add)
    };
    blocks.map(ends).map(usize::from).sum()
}

/// Whether JSON has too many jobs. An object that has one of the `other_keys`, or stands behind it, is not one.
pub(super) fn has_too_many_objects(text: &str, other_keys: &[&str]) -> bool {
    let objects = if text.len() > limits::JOBS { count(text, b'{') } else { 0 };
    objects > limits::JOBS && objects.saturating_sub(count_all(text, other_keys)) > limits::JOBS + OTHER_OBJECTS
}

/// Refuses an instance with too many jobs or rule entries. Headers, tables and timings have checks of their own.
pub(super) fn refuse_oversized(format: Format, text: &str, findings: &mut Findings, whole: Place) -> Result<(), Error> {
    if text.len() <= limits::JOBS {
        return Ok(());
    }
    let count = |byte| count(text, byte);
    let (has_too_many_jobs, entries) = match format {
        // Each key accounts for a comma, and each pair for two.
        Format::Json => (
            has_too_many_objects(text, &["\"uses\"", "\"job\"", "\"resources\"", "\"calendar\""]),
            Some(count(b','))
                .filter(|&commas| commas > limits::RULE_ENTRIES)
                .map_or(0, |commas| commas.saturating_sub(count(b':') + count(b'['))),
        ),
        Format::Ctest => (count_all(text, &["\"command\""]) > limits::JOBS, 0),
        Format::Dimacs => (false, count(b'e').min(count(b'\n'))),
        Format::Csplib => {
            let facts = count(b'(');
            (facts > limits::JOBS && count_all(text, &["test("]) > limits::JOBS, count(b',').saturating_sub(5 * facts))
        }
        Format::JobShop => ((count_words(text) / 2).saturating_sub(count(b'-') + 1) > limits::JOBS, 0),
        Format::Psplib | Format::Patterson | Format::Stg => (false, count_words(text).saturating_sub(6 * count(b'\n'))),
        Format::Table | Format::Pcmax | Format::OpenShop | Format::Timings => (false, 0),
    };
    match (has_too_many_jobs, entries > limits::RULE_ENTRIES) {
        (true, _) => Err(findings.fatal(whole, limits::too_many_jobs())),
        (_, true) => Err(findings.fatal(whole, limits::too_many_rules())),
        _ => Ok(()),
    }
}
