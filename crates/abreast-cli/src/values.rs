//! How the values of flags are read.

use std::time::Duration;

use abreast::Time;
use clap::builder::RangedU64ValueParser;

pub(crate) fn from_one() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=u32::MAX.into())
}

pub(crate) fn duration(text: &str) -> Result<Duration, abreast::Error> {
    Ok(Duration::try_from_secs_f64(text.parse::<Time>()?.to_f64()).unwrap_or(Duration::MAX))
}
