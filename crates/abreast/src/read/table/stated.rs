//! What the user has said a column is, with `--column TITLE=MEANING`.

use super::titles::{Field, MEANINGS, Unit, unit_of};
use crate::Error;
use crate::text::{all_of, did_you_mean, quote};

#[derive(Clone, Debug)]
pub(in crate::read) struct Stated {
    pub(super) title: String,
    /// `None` sets the column aside.
    pub(super) field: Option<Field>,
    pub(super) unit: Unit,
    /// Its bare numbers are dates.
    pub(super) holds_dates: bool,
}

impl Stated {
    pub(in crate::read) fn new(title: &str, meaning: &str) -> Result<Self, Error> {
        let refuse = |problem: String| Error::input(format!("--column {}: {problem}", quote(title)));
        let (name, unit) = meaning.split_once(':').map_or((meaning, None), |(name, unit)| (name, Some(unit.trim())));
        let name = name.trim().to_lowercase().replace([' ', '-'], "_");
        let field = MEANINGS.iter().find(|known| known.0 == name).map(|known| known.1);
        if field.is_none() && name != "ignore" {
            let names = || MEANINGS.iter().map(|known| known.0).chain(["ignore"]);
            let (hint, all) = (did_you_mean(&name, names()), all_of(names().map(str::to_owned)));
            return Err(refuse(format!("{} is no meaning of a column.{hint} The meanings are {all}.", quote(&name))));
        }
        let stated = Self { title: title.to_owned(), field, unit: Unit::None, holds_dates: false };
        match unit {
            None => Ok(stated),
            Some(_) if !field.is_some_and(Field::is_time) => {
                Err(refuse(format!("{name} is no time, and takes no unit.")))
            }
            Some("date") if field.is_some_and(Field::is_moment) => Ok(Self { holds_dates: true, ..stated }),
            Some(unit) => unit_of(unit)
                .map(|unit| Self { unit, ..stated })
                .ok_or_else(|| refuse(format!("{} is no unit. Write ms, s, min, h, d, w, h:mm or m:ss.", quote(unit)))),
        }
    }

    /// The index of the column that a title such as `#3` stands for.
    pub(super) fn position(&self) -> Option<usize> {
        self.title.trim().strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1)
    }
}
