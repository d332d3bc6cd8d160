//! Binary fractions, such as 0.30000000000000004 and 0.6666666666666666 hours, and the decimals that they stand for.

use crate::Time;
use crate::model::duration::{self, Amount, Flaw};

/// A number that is not whole and has this many digits was worked out by a program, and not typed.
pub(super) const DIGITS: usize = 15;

/// Among many such numbers, some are shorter by chance. There, this many digits are enough.
pub(super) const FEWEST_DIGITS: usize = 10;

/// What a few operations leave of error, as a share of the number.
const NOISE: f64 = 1e-13;

/// The error, in seconds, of the difference of two dates in a spreadsheet.
const DATE_NOISE: f64 = 1e-6;

/// A binary fraction, and the rest of its cell.
pub(super) struct Fraction<'a> {
    before: &'a str,
    value: f64,
    after: &'a str,
    /// It has enough digits to be one wherever it stands.
    pub is_sure: bool,
}

impl<'a> Fraction<'a> {
    /// The number with these digits around its decimal mark, if it may be one. `after` may begin with its exponent.
    pub(super) fn new(before: &'a str, whole: &str, decimals: &str, after: &'a str) -> Option<Self> {
        let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
        let digits = whole.trim_start_matches('0').len() + decimals.trim_end_matches('0').len();
        if digits < FEWEST_DIGITS {
            return None;
        }
        let power = after.strip_prefix(['e', 'E']).map(|power| power.strip_prefix(['+', '-']).unwrap_or(power));
        let power = power.filter(|power| power.starts_with(|c: char| c.is_ascii_digit()));
        let rest = power.map_or(after, |power| power.trim_start_matches(|c: char| c.is_ascii_digit()));
        let number = format!("{whole}.{decimals}{}", &after[..after.len() - rest.len()]);
        let is_whole = duration::decimal(&number).is_ok_and(|exact| exact.decimals() == 0);
        number.parse().ok().filter(|_| !is_whole).map(|value| Self {
            before,
            value,
            after: rest,
            is_sure: digits >= DIGITS,
        })
    }

    /// The cell's amount. What `read` makes of it with 0 and with 1 in place of the fraction gives that its unit.
    pub(super) fn read(&self, read: impl Fn(&str) -> Result<Amount, Flaw>) -> Result<Amount, Flaw> {
        let with = |digit: char| read(&format!("{}{digit}{}", self.before, self.after));
        let (one, rest) = (with('1')?, with('0')?.time.to_f64());
        let time = rounded(rest + self.value * (one.time.to_f64() - rest)).ok_or(Flaw::TooManyDigits)?;
        Ok(Amount { time, ..one })
    }
}

/// The short decimal that `value` misses only by noise, or else its first six decimal places, or nine if it is tiny.
///
/// Those are cut off, so that parts never add up to more than their whole: six sixths of a crew still fit into one.
fn rounded(value: f64) -> Option<Time> {
    let short = format!("{value:.8e}");
    let is_noise = short.parse().is_ok_and(|short: f64| (short - value).abs() <= NOISE * value);
    if let Some(short) = duration::decimal(&short).ok().filter(|_| is_noise) {
        return Some(short);
    }
    let is_tiny = value < 1e-3 - DATE_NOISE;
    let is_near_thousandth = !is_tiny && (value - (value * 1e3).round() / 1e3).abs() <= DATE_NOISE;
    let places = match () {
        () if is_near_thousandth => 3,
        () if is_tiny => 9,
        () => 6,
    };
    // Places past the digits that a binary fraction has would be made up.
    let places = (DIGITS as f64 - 1.0 - value.log10().floor()).clamp(0.0, places.into()) as i32;
    let steps = value * 10f64.powi(places);
    let is_noise = is_near_thousandth || (steps.round() - steps).abs() <= NOISE * steps;
    Time::new(if is_noise { steps.round() } else { steps.floor() } as u128, places as u32)
}
