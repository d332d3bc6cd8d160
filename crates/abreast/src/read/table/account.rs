//! The reading of a table in words, for `abreast read`.

use super::header::{Column, Disguise};
use super::reading::Table;
use super::titles::{Basis, Field, Unit};
use crate::model::duration::UNITS;
use crate::text::{aligned, quote};

pub(super) fn account(table: &Table<'_>) -> String {
    let header = &table.header;
    let mut text = match header.row {
        0 => "The table has no header.\n\n".to_owned(),
        row => format!("The header ends in row {row}.\n\n"),
    };
    let columns = header.columns.iter().filter(|column| !column.title.is_empty() || table.grid.is_filled(column.index));
    let described = columns.map(|it| [format!("#{}", it.index + 1), quote(&it.title), meaning(it), reason(table, it)]);
    text += &aligned(["Column", "Title", "Meaning", "Why"], described);

    let above = table.sheet.top().into_iter().take(header.preceded_by).map(|(number, cells)| {
        let first = cells.iter().find(|cell| !cell.trim().is_empty()).unwrap_or("");
        [number.to_string(), quote(first), "it is above the header".to_owned()]
    });
    let below = table
        .reasons
        .iter()
        .map(|(&row, &why)| [table.grid.number(row).to_string(), quote(table.label(row)), why.to_owned()]);
    let rows: Vec<[String; 3]> = above.chain(below).collect();
    match rows.is_empty() {
        true => text + "\nEvery row below the header is a job.\n",
        false => text + "\n" + &aligned(["Row", "Text", "Why it is no job"], rows.into_iter()),
    }
}

/// As `--column` takes it.
fn meaning(column: &Column) -> String {
    let unit = match column.unit {
        _ if column.disguise == Disguise::Numbers => ":date".to_owned(),
        Unit::None => String::new(),
        Unit::HoursMinutes => ":h:mm".to_owned(),
        Unit::MinutesSeconds => ":m:ss".to_owned(),
        Unit::Seconds(seconds) => {
            let names = UNITS.iter().map(|unit| unit.0[0]);
            let name =
                names.into_iter().find(|name| crate::model::duration::unit(name) == Some(seconds)).unwrap_or("s");
            format!(":{}", if name == "m" { "min" } else { name })
        }
    };
    format!("{}{unit}", column.field.map_or("ignore", Field::name))
}

fn reason(table: &Table<'_>, column: &Column) -> String {
    match (column.field, column.basis) {
        _ if !column.reason.is_empty() => &column.reason,
        (None, _) if !table.grid.is_filled(column.index) => "it is empty",
        (None, _) => "its title names no rule",
        (Some(field), _) if field.is_label() && column.index != table.name => "its title, though nothing uses it",
        (_, Basis::Firm) => "its title",
        _ => "its title, which its cells bear out",
    }
    .to_owned()
}
