//! The words that steps are made of, and their spelling. Jobs, machines and times are the problem's own.

use crate::model::Ticks;

/// A statement about a schedule. Only [`ProofLiteral::starts_from`] may name a job of duration 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ProofLiteral {
    holds: bool,
    letter: u8,
    job: u32,
    other: i64,
}

impl ProofLiteral {
    fn new(letter: u8, job: usize, other: i64) -> Self {
        Self { holds: true, letter, job: job as u32, other }
    }

    /// `job` starts at `time` or later.
    pub(crate) fn starts_from(job: usize, time: Ticks) -> Self {
        Self::new(b's', job, time)
    }

    pub(crate) fn starts_at(job: usize, time: Ticks) -> Self {
        Self::new(b'a', job, time)
    }

    /// `first` ends by the start of `second`. Of a conflicting pair, it is the negation of the other order.
    pub(crate) fn before(first: usize, second: usize) -> Self {
        Self::new(b'b', first, second as i64)
    }

    /// Neither job is before the other.
    pub(crate) fn overlap(a: usize, b: usize) -> Self {
        Self::new(b'o', a, b as i64)
    }

    /// `machine` is one of those that `job` runs on.
    pub(crate) fn on(job: usize, machine: usize) -> Self {
        Self::new(b'm', job, machine as i64)
    }

    #[inline]
    pub(super) fn spell(self, text: &mut Vec<u8>) {
        text.extend_from_slice(if self.holds { b" " } else { b" -" });
        text.push(self.letter);
        number(text, self.job.into());
        text.push(b',');
        number(text, self.other);
    }
}

impl std::ops::Not for ProofLiteral {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

/// One move of the propagation by which a clause follows. A hint that concludes nothing does no harm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hint {
    /// The clause of an earlier step. One of a single literal holds from then on, and need not be named.
    Step(u32),
    /// All that follows between two jobs from their bounds, their order, their link and their conflict.
    Pair(u32, u32),
    /// The job runs on as many of its machines as it has slots.
    Machines(u32),
    /// A pinned job starts at 0, or right after one that was pinned before it.
    Pinned(u32),
    /// An earlier step with two machines exchanged. No job may tell them apart.
    OnOtherMachine(u32, u32, u32),
}

impl Hint {
    #[inline]
    pub(super) fn spell(self, text: &mut Vec<u8>) {
        match self {
            Self::Step(step) => {
                text.push(b' ');
                number(text, step.into());
            }
            Self::Pair(a, b) => word(text, b'p', [a.into(), b.into()]),
            Self::Machines(job) => word(text, b'j', [job.into()]),
            Self::Pinned(job) => word(text, b'y', [job.into()]),
            Self::OnOtherMachine(step, a, b) => word(text, b'x', [step, a, b].map(i64::from)),
        }
    }
}

/// Adds a whole line: a keyword, and numbers with spaces before them.
pub(crate) fn line(text: &mut Vec<u8>, keyword: &str, numbers: impl IntoIterator<Item = i64>) {
    text.extend_from_slice(keyword.as_bytes());
    for value in numbers {
        text.push(b' ');
        number(text, value);
    }
    text.push(b'\n');
}

/// Adds a space, a letter, and numbers with commas between them.
#[inline]
pub(super) fn word(text: &mut Vec<u8>, letter: u8, numbers: impl IntoIterator<Item = i64>) {
    text.extend_from_slice(&[b' ', letter]);
    for (at, value) in numbers.into_iter().enumerate() {
        if at > 0 {
            text.push(b',');
        }
        number(text, value);
    }
}

#[inline]
pub(super) fn number(text: &mut Vec<u8>, value: i64) {
    let digit = |value: i64| b'0' + value as u8;
    match value {
        0..10 => text.push(digit(value)),
        10..100 => text.extend_from_slice(&[digit(value / 10), digit(value % 10)]),
        100..1000 => text.extend_from_slice(&[digit(value / 100), digit(value / 10 % 10), digit(value % 10)]),
        _ => text.extend_from_slice(itoa::Buffer::new().format(value).as_bytes()),
    }
}
