//! The lines and words of a proof, and the limits on checking one.

use std::io::{self, BufRead, Read};

use crate::check::rules::{Patience, TooCostly};

/// The most bytes in a line.
const LINE: u64 = 1 << 28;

/// The most bytes of clauses and facts that are kept at once, with the present line, by the checker's own count.
const MEMORY: usize = 1 << 30;

/// The work, of about a nanosecond each, that any proof may cause, and the work that each of its bytes adds.
const WORK: (u64, u64) = (10_000_000_000, 1000);

/// Reading a word of a line may take this many bytes. Only lines from the given length on are counted.
const WORD: (usize, usize) = (24, 1 << 16);

/// From this many jobs, pairs and facts on, look-ups among them miss the processor's caches. Work then counts once for
/// each quarter of that number, up to the second figure.
const UNCACHED: (usize, usize) = (1 << 16, 24);

/// Why checking does not go on.
#[derive(Debug)]
pub(super) enum Halt {
    /// What is assumed cannot be. That is how a step succeeds.
    Contradiction,
    /// The proof is wrong, for this reason.
    Fault(String),
    Unreadable(io::Error),
}

impl From<TooCostly> for Halt {
    fn from(_: TooCostly) -> Self {
        Self::Fault("it takes too long to check".to_owned())
    }
}

pub(super) type Checked<T = ()> = Result<T, Halt>;

pub(super) fn fault<T>(why: impl Into<String>) -> Checked<T> {
    Err(Halt::Fault(why.into()))
}

pub(super) fn require(condition: bool, otherwise: &str) -> Checked {
    if condition { Ok(()) } else { fault(otherwise) }
}

pub(super) fn contradiction_if(condition: bool) -> Checked {
    if condition { Err(Halt::Contradiction) } else { Ok(()) }
}

pub(super) struct Budget {
    pub work: Patience,
    /// The bytes that are kept, and those that the present line needs.
    memory: usize,
    line: usize,
    /// The jobs, pairs and facts of the present part.
    items: usize,
}

impl Budget {
    #[inline]
    pub(super) fn spend(&mut self, work: usize) -> Checked {
        self.spend_among(self.items, work)
    }

    /// Work that looks things up among only so many `items`.
    #[inline]
    pub(super) fn spend_among(&mut self, items: usize, work: usize) -> Checked {
        let factor = if items < UNCACHED.0 { 1 } else { (items / (UNCACHED.0 / 4)).min(UNCACHED.1) };
        Ok(self.work.spend(work.saturating_mul(factor))?)
    }

    #[inline]
    pub(super) fn keep(&mut self, bytes: usize) -> Checked {
        self.memory += bytes;
        require(self.memory + self.line <= MEMORY, "it takes too much memory to check")
    }

    /// Counts things that steps look up in no particular order.
    pub(super) fn add_items(&mut self, items: usize) {
        self.items += items;
    }

    /// Adds to a list that never gives its room back.
    #[inline]
    pub(super) fn push<T>(&mut self, list: &mut Vec<T>, item: T) -> Checked {
        if list.len() == list.capacity() {
            self.keep(list.len().max(4) * size_of::<T>())?;
        }
        list.push(item);
        Ok(())
    }

    pub(super) fn free(&mut self, bytes: usize) {
        self.memory -= bytes;
    }

    pub(super) fn free_all(&mut self) {
        (self.memory, self.items) = (0, 0);
    }
}

pub(super) struct Lines<'a> {
    source: &'a mut dyn BufRead,
    line: Vec<u8>,
    /// The number of the last line, from 1.
    pub number: u64,
    /// The checksum of the lines before the last.
    checksum: crc32fast::Hasher,
    pub budget: Budget,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: &'a mut dyn BufRead) -> Self {
        let budget = Budget { work: Patience(WORK.0), memory: 0, line: 0, items: 0 };
        Self { source, line: Vec::new(), number: 0, checksum: crc32fast::Hasher::new(), budget }
    }

    pub(super) fn next(&mut self) -> Checked<(Words<'_>, &mut Budget)> {
        self.checksum.update(&self.line);
        self.line.clear();
        self.line.shrink_to(WORD.1);
        self.number += 1;
        let length = (&mut self.source).take(LINE).read_until(b'\n', &mut self.line).map_err(Halt::Unreadable)?;
        let Some(line) = self.line.strip_suffix(b"\n") else {
            return fault(if length as u64 == LINE { "the line is too long" } else { "the file is cut short" });
        };
        self.budget.work.0 = self.budget.work.0.saturating_add(WORK.1 * length as u64);
        let words = if length < WORD.1 { 0 } else { memchr::memchr2_iter(b' ', b',', line).count() };
        self.budget.line = length + WORD.0 * words;
        self.budget.keep(0)?;
        Ok((Words(line), &mut self.budget))
    }

    /// The words of the next line, after `keyword`.
    pub(super) fn expect(&mut self, keyword: &str) -> Checked<Words<'_>> {
        let mut words = self.next()?.0;
        match words.next() == Some(keyword.as_bytes()) {
            true => Ok(words),
            false => fault(format!("\"{keyword}\" was expected")),
        }
    }

    /// Whether nothing follows the last line, and all before it have this checksum.
    pub(super) fn finish(&mut self, checksum: &[i64]) -> Checked {
        require(
            checksum == [i64::from(self.checksum.clone().finalize())],
            "the file is damaged: its checksum differs",
        )?;
        require(self.source.fill_buf().map_err(Halt::Unreadable)?.is_empty(), "the file goes on after its end")
    }
}

/// What is left of a line.
#[derive(Clone, Copy)]
pub(super) struct Words<'a>(pub &'a [u8]);

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let end = self.0.iter().position(|&byte| byte == b' ').unwrap_or(self.0.len());
        let word = (!self.0.is_empty()).then_some(&self.0[..end]);
        self.0 = self.0.get(end + 1..).unwrap_or_default();
        word
    }
}

impl Words<'_> {
    pub(super) fn number(&mut self) -> Checked<i64> {
        number(self.next().unwrap_or_default())
    }

    /// All the other words, as numbers.
    pub(super) fn numbers(self) -> Checked<Vec<i64>> {
        list(self)
    }
}

#[inline]
pub(super) fn number(word: &[u8]) -> Checked<i64> {
    let (sign, digits) = word.strip_prefix(b"-").map_or((1, word), |digits| (-1, digits));
    let add = |value: i64, digit: &u8| match digit {
        b'0'..=b'9' => value.checked_mul(10)?.checked_add((digit - b'0').into()),
        _ => None,
    };
    match digits.iter().try_fold(0, add) {
        Some(value) if !digits.is_empty() => Ok(sign * value),
        _ => fault("a whole number was expected"),
    }
}

/// Exactly `N` numbers with commas between them.
#[inline]
pub(super) fn arguments<const N: usize>(text: &[u8]) -> Checked<[i64; N]> {
    let (mut numbers, mut parts) = ([0; N], text.splitn(N, |&byte| byte == b','));
    for slot in &mut numbers {
        *slot = number(parts.next().unwrap_or_default())?;
    }
    Ok(numbers)
}

/// One or more numbers with commas between them.
pub(super) fn argument_list(text: &[u8]) -> Checked<Vec<i64>> {
    list(text.split(|&byte| byte == b','))
}

fn list<'a>(words: impl Iterator<Item = &'a [u8]>) -> Checked<Vec<i64>> {
    const MOST: usize = 1 << 25;
    let numbers: Vec<i64> = words.take(MOST).map(number).collect::<Checked<_>>()?;
    require(numbers.len() < MOST, "the list is too long").map(|()| numbers)
}

/// `number` as the index of one of `count` things.
#[inline]
pub(super) fn index(number: i64, count: usize, noun: &str) -> Checked<usize> {
    match usize::try_from(number) {
        Ok(index) if index < count => Ok(index),
        _ => fault(format!("there is no {noun} {number}")),
    }
}

/// The same for a list that has no repeats.
pub(super) fn distinct(numbers: &[i64], count: usize, noun: &str) -> Checked<Vec<usize>> {
    let indices: Vec<usize> = numbers.iter().map(|&number| index(number, count, noun)).collect::<Checked<_>>()?;
    let mut sorted = indices.clone();
    sorted.sort_unstable();
    match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => fault(format!("{noun} {} is listed twice", pair[0])),
        None => Ok(indices),
    }
}
