//! Copies a log without the steps that its last one does not need.
//!
//! One pass from the end marks what is needed, and one from the start copies it. Only a page is in memory at a time.

use std::io::{self, Write};

use super::log::ProofLog;
use super::words::line;

/// The number at the start of `text`, or 0.
fn leading_number(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).fold(0, |value, digit| 10 * value + usize::from(digit - b'0'))
}

impl ProofLog {
    /// The text of page `at`, of which there is one more than the ledger has.
    fn page<'a>(&'a self, at: usize, buffer: &'a mut Vec<u8>) -> io::Result<&'a [u8]> {
        match self.pages.get(at) {
            Some(&page) => self.ledger.read(page, buffer).map(|()| &buffer[..]),
            None => Ok(&self.text),
        }
    }

    pub(crate) fn write_whole(&self, out: &mut impl Write) -> io::Result<()> {
        let mut buffer = Vec::new();
        (0..=self.pages.len()).try_for_each(|at| out.write_all(self.page(at, &mut buffer)?))
    }

    pub(crate) fn write_trimmed(&self, out: &mut impl Write) -> io::Result<()> {
        // Lines that are no steps count as step 0.
        let (mut is_needed, mut buffer) = (vec![false; self.steps as usize + 1], Vec::new());
        is_needed[0] = true;
        // For each page, the steps that no later page names.
        let mut last_uses: Vec<Vec<u32>> = vec![Vec::new(); self.pages.len() + 1];
        for (at, last_used) in last_uses.iter_mut().enumerate().rev() {
            let mut text = self.page(at, &mut buffer)?;
            while let Some((_, rest)) = text.split_last() {
                let line;
                (text, line) = rest.split_at(memchr::memrchr(b'\n', rest).map_or(0, |end| end + 1));
                let Some(colon) = memchr::memchr(b':', line) else { continue };
                // A clause of one literal holds from then on without being named, so any later step may need it.
                let (step, is_short) =
                    (leading_number(line), memchr::memchr_iter(b' ', &line[..colon]).nth(2).is_none());
                is_needed[step] |= is_short;
                let hints = if is_needed[step] { &line[colon..] } else { &[] };
                for hint in hints.split(|&byte| byte == b' ') {
                    let used = leading_number(hint.strip_prefix(b"x").unwrap_or(hint));
                    if is_needed.get_mut(used).is_some_and(|is_needed| !std::mem::replace(is_needed, true)) {
                        last_used.push(used as u32);
                    }
                }
            }
        }
        for (at, last_used) in last_uses.iter().enumerate() {
            let (text, mut from) = (self.page(at, &mut buffer)?, 0);
            for end in memchr::memchr_iter(b'\n', text) {
                let line = &text[std::mem::replace(&mut from, end + 1)..=end];
                if is_needed[leading_number(line)] {
                    out.write_all(line)?;
                }
                // The first empty clause ends the part.
                if line.iter().position(|&byte| byte == b' ').is_some_and(|space| line[space + 1] == b':') {
                    return Ok(());
                }
            }
            if !last_used.is_empty() {
                buffer.clear();
                line(&mut buffer, "forget", last_used.iter().map(|&step| step.into()));
                out.write_all(&buffer)?;
            }
        }
        Ok(())
    }
}
