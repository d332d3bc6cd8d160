//! A matrix of pairs beside the jobs, in their own table.

use super::setting::Setting;
use crate::model::duration::whole_number;
use crate::read::cells::tick;
use crate::read::findings::Findings;
use crate::read::table::header::{Column, Key};
use crate::read::table::reading::Table;
use crate::read::table::titles::Field;
use crate::text::shell_word;

/// Marks the columns that are named after the jobs and hold ticks. What such a matrix means takes a flag.
pub(super) fn find(findings: &mut Findings, table: &mut Table<'_>, setting: Setting<'_>) {
    let jobs = table.jobs().count();
    if jobs < 2 || table.header.columns.len() < jobs {
        return;
    }
    let is_named =
        |it: &&Column| it.index != table.name && !it.is_stated() && table.find(Key::Name, &it.title).is_some();
    let has_ticks = |column: &&Column| table.cells(column).all(|cell| tick(cell.1).is_some());
    let free = table.header.columns.iter().filter(|it| it.is_unknown() || !it.field.is_some_and(Field::is_length));
    let matrix: Vec<usize> = free.filter(is_named).filter(has_ticks).map(|column| column.index).collect();
    // Days that are numbered like the jobs are a chart, and go on past them.
    let is_chart = table.header.columns.iter().any(|it| whole_number(&it.title).is_some_and(|day| day > jobs as u64));
    if matrix.len() < jobs.max(3) - 1 || is_chart || !matrix.iter().any(|&column| table.grid.is_filled(column)) {
        return;
    }
    let [first, last] = [matrix[0], matrix[matrix.len() - 1]].map(|column| table.header.columns[column].quoted());
    let (found, file) = (format!("the columns {first} to {last} are named after the jobs"), shell_word(setting.file));
    let way_out =
        format!("If it marks pairs that may not overlap: --conflicts {file}\n  If they may: --agreements {file}");
    match setting.pairs {
        None => findings.mistake(table.header_place(), format!("{found}, so they are a matrix.\n  {way_out}")),
        Some(false) => findings.note(table.header_place(), format!("{found}. To read them too: --conflicts {file}")),
        Some(true) => {}
    }
    for column in matrix {
        match setting.pairs {
            Some(true) => table.header.columns[column].take_as(Field::Matrix, "it is named after a job"),
            _ => table.header.columns[column].leave_out("it is a part of a matrix"),
        }
    }
}
