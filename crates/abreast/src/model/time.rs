//! Exact decimal times.

use std::cmp::Ordering;
use std::fmt;

use crate::limits;

/// A time as a whole number of an instance's smallest steps.
pub(crate) type Ticks = i64;

/// The most that an instance's durations and its latest release may add up to, so that any two times can be added.
pub(crate) const MAX_HORIZON: Ticks = Ticks::MAX / 2;

pub(crate) fn gcd(mut a: Ticks, mut b: Ticks) -> Ticks {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// A duration or a point in time: an exact decimal that is never negative.
///
/// Make one from a whole number, or parse it from text such as `0.25` or `1h 30m`. Units give seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Time {
    /// The digits, with no trailing zero after the decimal point, so that equal times have equal fields.
    digits: u64,
    decimals: u8,
}

impl Time {
    /// `digits` · 10^-`decimals`, if that is within the limits on size and precision.
    pub(crate) fn new(mut digits: u128, mut decimals: u32) -> Option<Self> {
        while decimals > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            decimals -= 1;
        }
        let decimals = u8::try_from(decimals).ok().filter(|&decimals| decimals <= limits::DECIMALS)?;
        Some(Self { digits: digits.try_into().ok()?, decimals })
    }

    /// The time of `ticks` steps of 10^-`decimals` each.
    pub(crate) fn from_ticks(ticks: Ticks, mut decimals: u8) -> Self {
        let mut digits = ticks.unsigned_abs();
        while decimals > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            decimals -= 1;
        }
        Self { digits, decimals }
    }

    pub(crate) fn decimals(self) -> u8 {
        self.decimals
    }

    /// The number of steps of 10^-`decimals`, rounded down.
    pub(crate) fn steps(self, decimals: u8) -> u128 {
        let digits = u128::from(self.digits);
        match decimals.cmp(&self.decimals) {
            Ordering::Equal => digits,
            Ordering::Greater => digits * 10u128.pow((decimals - self.decimals).into()),
            Ordering::Less => digits / 10u128.pow((self.decimals - decimals).into()),
        }
    }

    /// The same as [`steps`](Self::steps), if that is at most [`MAX_HORIZON`].
    pub(crate) fn ticks(self, decimals: u8) -> Option<Ticks> {
        Ticks::try_from(self.steps(decimals)).ok().filter(|&ticks| ticks <= MAX_HORIZON)
    }

    pub(crate) fn checked_add(self, other: Self) -> Option<Self> {
        let decimals = self.decimals.max(other.decimals);
        Self::new(self.steps(decimals) + other.steps(decimals), decimals.into())
    }

    pub(crate) fn checked_mul(self, other: Self) -> Option<Self> {
        Self::new(u128::from(self.digits) * u128::from(other.digits), (self.decimals + other.decimals).into())
    }

    /// Appends the same text as `Display`, but faster.
    pub(crate) fn write_to(self, out: &mut Vec<u8>) {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(self.digits).as_bytes();
        let decimals = usize::from(self.decimals);
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
        out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
        if decimals > 0 {
            out.push(b'.');
            out.resize(out.len() + decimals - fraction.len(), b'0');
            out.extend_from_slice(fraction);
        }
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }
}

impl From<u64> for Time {
    fn from(whole: u64) -> Self {
        Self { digits: whole, decimals: 0 }
    }
}

impl Ord for Time {
    fn cmp(&self, other: &Self) -> Ordering {
        let decimals = self.decimals.max(other.decimals);
        self.steps(decimals).cmp(&other.steps(decimals))
    }
}

impl PartialOrd for Time {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.write_to(&mut text);
        f.pad(&String::from_utf8_lossy(&text))
    }
}
