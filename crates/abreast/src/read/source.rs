//! The one place where files are opened and bytes become text.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_KR, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE};

use super::findings::Findings;
use super::foreign;
use crate::text::printable;
use crate::{Error, limits};

/// How much of a file is looked at to tell its kind.
const SAMPLE: usize = 1 << 16;

/// The content of a file, and its name for messages.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Source {
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let file = File::open(path).map_err(|cause| Error::io(path, "open the file", &cause))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Self::read(path, file, size)
    }

    /// Reads all of `input`, which is expected to have `size` bytes.
    pub(crate) fn read(name: &Path, input: impl Read, size: u64) -> Result<Self, Error> {
        let shown = printable(&name.to_string_lossy()).into_owned();
        let limit = limits::FILE_BYTES as u64;
        let mut bytes = Vec::new();
        if size <= limit {
            bytes.reserve_exact(size as usize + 1);
            input.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| Error::io(name, "read the file", &cause))?;
        }
        if size.max(bytes.len() as u64) > limit {
            return Err(Error::input(format!("{shown}: the file is larger than the limit of {} GiB.", limit >> 30)));
        }
        Ok(Self { name: shown, bytes })
    }

    pub(crate) fn extension(&self) -> String {
        Path::new(&self.name)
            .extension()
            .map_or_else(String::new, |extension| extension.to_string_lossy().to_lowercase())
    }

    pub(crate) fn is_workbook(&self) -> bool {
        self.bytes.starts_with(b"PK\x03\x04")
    }

    /// The content as text, with no byte-order mark and with lines that end in LF or CRLF.
    pub(crate) fn text(&self, findings: &mut Findings) -> Result<Cow<'_, str>, Error> {
        let whole = findings.source(&self.name, "line", "");
        foreign::refuse_content(&self.name, &self.bytes)?;
        if self.bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            let message = "this is an old (.xls) or password-protected workbook. Save it as plain .xlsx or as CSV.";
            return Err(findings.fatal(whole, message));
        }
        let marked = Encoding::for_bom(&self.bytes).map(|(encoding, _)| encoding).or_else(|| bare_utf16(&self.bytes));
        let text = match (marked, str::from_utf8(&self.bytes)) {
            (None, Ok(text)) => Cow::Borrowed(text),
            _ => {
                let encoding = marked.unwrap_or_else(|| guess_code_page(&self.bytes));
                let (text, damaged) = encoding.decode_with_bom_removal(&self.bytes);
                if damaged {
                    let line = text.split('\u{fffd}').next().unwrap_or("").matches('\n').count() + 1;
                    let message = format!("this is not valid {} text. Save the file as UTF-8.", encoding.name());
                    return Err(findings.fatal(whole.at(line), message));
                }
                if marked.is_none() {
                    let guess = encoding.name();
                    findings
                        .note(whole, format!("not UTF-8, so read as {guess}. If names look wrong, save it as UTF-8."));
                }
                text
            }
        };
        if text.bytes().take(SAMPLE).any(|byte| byte == 0) {
            return Err(findings.fatal(whole, "this is not a text file or a workbook. Save it as UTF-8 text or .xlsx."));
        }
        Ok(tidy(text))
    }
}

/// Drops what editors leave at the ends of a file, and turns lines that end in a bare CR into ordinary ones.
fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    let trimmed = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let has = |text: &str, byte: u8| memchr::memchr(byte, text.as_bytes()).is_some();
    if !has(trimmed.trim_end(), b'\n') && has(trimmed, b'\r') {
        Cow::Owned(trimmed.replace("\r\n", "\n").replace('\r', "\n"))
    } else if trimmed.len() < text.len() {
        Cow::Owned(trimmed.to_owned())
    } else {
        text
    }
}

/// UTF-16 without a byte-order mark shows itself by the zero half of its ASCII characters.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.abs_diff(odd) > sample.len() / 8).then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // Mostly valid UTF-8 is damaged UTF-8. A code page would accept it, and garble every name.
    let (valid, invalid) = bytes.utf8_chunks().take(SAMPLE).fold((0, 0), |(valid, invalid), chunk| {
        (valid + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), invalid + chunk.invalid().len())
    });
    if valid > 2 * invalid {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let from = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let to = bytes.len().min(from + SAMPLE);
    detector.feed(&bytes[from..to], to == bytes.len());
    match detector.guess(None, Utf8Detection::Deny) {
        guess if guess == EUC_KR && !has_rare_syllables(&EUC_KR.decode(&bytes[from..to]).0) => guess,
        _ if is_common_chinese(&bytes[from..to]) => GBK,
        guess => guess,
    }
}

/// Chinese that is read as Korean has many syllables with a doubled consonant, an unusual vowel or an unusual ending.
/// From eight characters on, it nearly always has one that is no syllable at all.
fn has_rare_syllables(text: &str) -> bool {
    let is_rare = |c: &char| match u32::from(*c).checked_sub('가'.into()).filter(|&at| at < 11_172) {
        Some(at) => {
            matches!(at / 588, 1 | 4 | 8 | 10 | 13)
                || matches!(at / 28 % 21, 3 | 10 | 15)
                || !matches!(at % 28, 0 | 1 | 4 | 8 | 16 | 17 | 21)
        }
        None => true,
    };
    let letters = || text.chars().filter(|c| !c.is_ascii());
    let is_long_hangul = letters().count() >= 8 && letters().all(|c| ('가'..='힣').contains(&c));
    !is_long_hangul && 4 * letters().filter(is_rare).count() >= letters().count()
}

/// Whether all that is not ASCII is whole words of GBK's commonest characters. The detector needs more text to see it.
fn is_common_chinese(bytes: &[u8]) -> bool {
    let is_common = |pair: &[u8]| matches!(pair, [0xa1 | 0xa3 | 0xb0..=0xd7, 0xa1..=0xfe]);
    let mut runs = bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    // In a Western word, two accented letters may stand together, but seldom more.
    let has_word = runs.clone().any(|run| run.len() >= 4)
        || bytes
            .split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic())
            .all(|word| word.is_ascii() || !word.iter().any(u8::is_ascii));
    has_word && runs.all(|run| run.chunks(2).all(is_common))
}

/// Turns offsets into line numbers, cheaply when they come in rising order.
pub(crate) struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub(crate) fn line_at(&mut self, offset: usize) -> usize {
        let offset = offset.min(self.text.len());
        let between = &self.text.as_bytes()[offset.min(self.offset)..offset.max(self.offset)];
        let breaks = memchr::memchr_iter(b'\n', between).count();
        self.line = if offset >= self.offset { self.line + breaks } else { self.line - breaks };
        self.offset = offset;
        self.line
    }

    /// The line on which `part`, a slice of the text, begins.
    pub(crate) fn line_of(&mut self, part: &str) -> usize {
        self.line_at(part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()))
    }
}
