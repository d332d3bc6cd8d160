//! Which columns say how long a job takes: a duration, perhaps per piece and beside a set-up; a column per step; or a
//! start and an end.

use super::setting::Setting;
use crate::model::When;
use crate::model::duration::{self, Days, whole_number};
use crate::read::cells::{is_error, is_nothing};
use crate::read::findings::{Findings, Place};
use crate::read::table::grid::Grid;
use crate::read::table::header::{Column, Header};
use crate::read::table::numbers::Times;
use crate::read::table::sheet::Sheet;
use crate::read::table::span::CellSpan;
use crate::read::table::titles::lexicon::{EXTREMES, PER_PIECE, RUNNING};
use crate::read::table::titles::{
    Basis, Field, JOB_COLUMNS, UNIT_RANK, Unit, has_word, unit_of, without_remark, words,
};
use crate::text::all_of;

/// How many cells of a column are looked at to see whether it holds times.
const SAMPLE: usize = 100;

/// The most columns that a note offers in place of the one that was taken.
const OFFERED: usize = 12;

/// How much a title leaves open whether its column has the durations.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum TitleDoubt {
    None,
    /// "Time" and "Work", with no unit.
    Vague,
    /// "Length (m)" may be metres.
    Measure,
    /// "Repair time" and "Saw (min)".
    Weak,
    /// "Day" may say which day, and "Time" when.
    Moment,
    Empty,
}

pub(super) struct Lengths<'a> {
    pub findings: &'a mut Findings,
    pub sheet: &'a Sheet<'a>,
    pub header: &'a mut Header,
    pub grid: &'a Grid,
    pub setting: Setting<'a>,
}

impl Lengths<'_> {
    /// Leaves the field of a duration to just the columns that are one, and gives the span if there are none. Gives
    /// nothing if it is unclear which of several columns are.
    pub(super) fn settle(mut self) -> Option<Option<CellSpan>> {
        self.find_ranges();
        let is_stated = |fields: &[Field]| {
            self.header.columns.iter().any(|it| it.is_stated() && fields.iter().any(|&field| it.is(field)))
        };
        let (has_times, has_span) = (is_stated(&[Field::Duration, Field::Step]), is_stated(&[Field::End]));
        let is_fit = |column: &&Column| column.basis < Basis::Weak || self.holds_times(column);
        let rivals: Vec<(TitleDoubt, &Column)> =
            self.header.all(Field::Duration).filter(is_fit).map(|it| (self.doubt(it), it)).collect();
        let best = rivals.iter().min_by_key(|(doubt, it)| (*doubt, it.basis, it.rank, it.unit == Unit::None));
        let best = best.filter(|_| !has_times && !has_span).map(|&(doubt, column)| (doubt, column.clone()));
        let is_unclear = rivals.iter().filter(|rival| rival.0 == TitleDoubt::Weak).count() > 1;
        let span =
            if has_times || best.as_ref().is_some_and(|it| it.0 <= TitleDoubt::Weak) { None } else { self.span() };
        let best = best.filter(|_| span.is_none());
        match &best {
            Some((TitleDoubt::Weak, _)) if is_unclear => return None,
            Some((doubt, column)) => self.take(*doubt, column),
            None => self.leave_the_others(&[]),
        }
        let stated = |field| self.header.best(field).map(|column| self.header.flag(column, "ignore"));
        if self.header.has(Field::Step) && self.header.has(Field::Duration) {
            self.mistake("--column gives both a duration and steps. A row has one or the other.".to_owned());
        } else if let Some(flag) = stated(Field::End).or(stated(Field::Start)).filter(|_| span.is_none()) {
            self.mistake(format!("a start and an end give the durations, so both are needed, and no other: {flag}"));
        }
        if span.is_none() {
            self.find_factors();
        }
        Some(span)
    }

    fn place(&self) -> Place {
        self.sheet.place.at(self.header.row)
    }

    fn mistake(&mut self, message: String) {
        self.findings.mistake(self.place(), message);
    }

    fn sample(&self, column: &Column) -> impl Iterator<Item = &str> + use<'_> {
        let index = column.index;
        (0..self.grid.len()).map(move |row| self.grid.cell(row, index)).filter(|cell| !is_nothing(cell)).take(SAMPLE)
    }

    /// Whether most cells are times. The rest may be slips, or the titles again.
    fn holds_times(&self, column: &Column) -> bool {
        let times = Times::new(self.sheet, self.header.row, [column].into_iter(), Days::default());
        let is_time = |cell: &&str| times.read(cell, column.unit).is_ok();
        self.grid.is_filled(column.index)
            && 2 * self.sample(column).filter(is_time).count() > self.sample(column).count()
    }

    /// Beside "Max", "Min" is a minimum and no unit.
    fn find_ranges(&mut self) {
        let spelt =
            |title: &str| -> Vec<String> { words(title).iter().map(|word| word.replace("maximum", "max")).collect() };
        let titles = self.header.columns.iter().map(|column| spelt(&column.title));
        let maxima: Vec<Vec<String>> = titles.filter(|words| words.iter().any(|word| word == "max")).collect();
        for column in self.header.columns.iter_mut().filter(|_| !maxima.is_empty()) {
            let own = spelt(&column.title);
            let Some(at) = own.iter().position(|word| word == "min" || word == "max") else { continue };
            let (mut twin, mut rest) = (own.clone(), own);
            twin[at] = "max".to_owned();
            rest.remove(at);
            if !maxima.iter().take(SAMPLE).any(|it| *it == twin) {
                continue;
            }
            let plain = Column::new(column.index, &rest.join(" "), JOB_COLUMNS);
            let alone = unit_of(&rest.join(" "));
            let unit = alone.unwrap_or(plain.unit);
            match column.basis {
                Basis::Stated if column.field.is_some_and(Field::is_time) && !column.has_stated_unit => {
                    column.unit = unit;
                }
                Basis::Stated => {}
                _ if rest.is_empty() || alone.is_some() || plain.is(Field::Duration) => {
                    (column.field, column.basis, column.unit) = (Some(Field::Duration), Basis::Weak, unit);
                }
                _ => {}
            }
        }
    }

    fn doubt(&self, column: &Column) -> TitleDoubt {
        let first = || self.sample(column).next().unwrap_or("");
        match &words(without_remark(&column.title)).concat()[..] {
            _ if !self.grid.is_filled(column.index) => TitleDoubt::Empty,
            "day" | "week" | "hour" => TitleDoubt::Moment,
            "time" if column.unit == Unit::None && first().matches(':').count() == 1 => TitleDoubt::Moment,
            _ if column.basis == Basis::Weak => TitleDoubt::Weak,
            "length" if has_word(first(), "min mins minutes h hr hrs hour hours") => TitleDoubt::None,
            "length" | "lengthm" if !has_word(&column.title, "min mins minutes h hrs hours s sec seconds days") => {
                TitleDoubt::Measure
            }
            "time" | "p" if column.unit == Unit::None => TitleDoubt::Vague,
            _ if column.basis == Basis::Loose && column.unit == Unit::None => TitleDoubt::Vague,
            _ => TitleDoubt::None,
        }
    }

    /// Takes the durations from `best`, and from the minutes beside it if it has the hours.
    fn take(&mut self, doubt: TitleDoubt, best: &Column) {
        let (place, title, header) = (self.place(), best.quoted(), &*self.header);
        let in_units = |column: &Column, seconds: u64, most: u64| {
            let mut cells = (0..self.grid.len()).map(|row| self.grid.cell(row, column.index));
            (column.field, column.rank, column.unit) == (best.field, best.rank, Unit::Seconds(seconds.into()))
                && cells.all(|cell| {
                    cell.starts_with('#') || is_nothing(cell) || whole_number(cell).is_some_and(|it| it < most)
                })
        };
        let minutes =
            header.columns.get(best.index + 1).filter(|next| in_units(next, 60, 60) && in_units(best, 3600, u64::MAX));
        let taken: Vec<usize> = [best].into_iter().chain(minutes).map(|column| column.index).collect();
        let is_rival = |it: &&Column| !taken.contains(&it.index) && self.holds_times(it);
        let rivals: Vec<&Column> = header.all(Field::Duration).filter(is_rival).take(OFFERED).collect();
        let is_twin = |it: &&&Column| {
            (it.basis, it.rank, it.unit == Unit::None) == (Basis::Firm, best.rank, best.unit == Unit::None)
                && (best.rank < UNIT_RANK || self.doubt(it) == doubt)
        };
        let offers =
            |meaning: &str, mark: &str| rivals.iter().map(|it| header.flag(it, meaning)).collect::<Vec<_>>().join(mark);
        if let Some(twin) = rivals.iter().find(is_twin) {
            let [first, second] = [best, twin].map(|column| header.flag(column, "duration"));
            let message =
                format!("the columns {title} and {} mean the same. Choose {first} or {second}", twin.quoted());
            self.findings.mistake(place, message);
        } else if !rivals.is_empty() {
            let others = all_of(rivals.iter().map(|it| it.quoted()));
            let mut way_out = format!("\n  For another: {}", offers("duration", " or "));
            if !rivals.iter().any(|it| has_word(&it.title, EXTREMES) || it.basis < Basis::Weak) {
                way_out += &format!("\n  To add to them: {}", offers("setup", " "));
                if rivals.len() > 1 {
                    way_out += &format!("\n  If each is one step of its row: {}", offers("step", " "));
                }
            }
            self.findings.note(place, format!("took the durations from {title}, and not from {others}.{way_out}"));
        } else if matches!(doubt, TitleDoubt::Weak | TitleDoubt::Moment)
            || (doubt == TitleDoubt::Measure && best.unit != Unit::None)
        {
            let unit = if best.unit == Unit::Seconds(60.into()) { " in minutes" } else { "" };
            let flag = header.flag(best, "ignore");
            self.findings.note(place, format!("read {title} as durations{unit}. If it is something else: {flag}"));
        } else if doubt == TitleDoubt::Empty && self.setting.needs_durations && self.grid.len() > 0 {
            let way_out = "Fill it in, or give every job one duration: --duration 1h";
            self.findings.mistake(place, format!("the column of durations, {title}, is empty. {way_out}"));
        }
        if let Some(minutes) = minutes {
            self.findings.note(place, format!("read the columns {title} and {} as one.", minutes.quoted()));
        }
        if let Some((unit, tool)) = self.usual_unit(best).filter(|_| best.unit == Unit::None) {
            let column = &mut self.header.columns[best.index];
            (column.unit, column.reason) = (unit, format!("{tool} exports it in this unit").into());
        }
        self.leave_the_others(&taken);
    }

    fn leave_the_others(&mut self, taken: &[usize]) {
        let is_other = |it: &&mut Column| it.is(Field::Duration) && !it.is_stated() && !taken.contains(&it.index);
        for column in self.header.columns.iter_mut().filter(is_other) {
            // It may still be something else, such as a start.
            column.leave_out(if column.basis == Basis::Weak { "" } else { "the durations come from elsewhere" });
        }
    }

    /// The unit in which some tools write bare durations. Only a calendar needs GanttProject's.
    fn usual_unit(&self, column: &Column) -> Option<(Unit, &'static str)> {
        let has = |title: &str| self.header.has_title(title);
        let unit = |name: &str| duration::unit(name).map(Unit::Seconds);
        match () {
            () if has("Issue key") && has_word(&column.title, "estimate") => unit("s").zip(Some("Jira")),
            () if has("Section/Column") && has_word(&column.title, "estimated") => Some((Unit::HoursMinutes, "Asana")),
            () if has("Time Estimated Text") => unit("ms").zip(Some("ClickUp")),
            () if has("Begin date") && has("Outline number") && self.setting.calendar.is_some() => {
                unit("d").zip(Some("GanttProject"))
            }
            () => None,
        }
    }

    /// The columns of starts and ends, if both hold times. The starts may be fixed ones too.
    fn span(&mut self) -> Option<CellSpan> {
        let is_point = |cell: &str| cell.starts_with(|c: char| c.is_ascii_digit()) || When::parse(cell, None).is_ok();
        let holds = |it: &&Column| it.is_stated() || self.sample(it).next().is_some_and(is_point);
        let is_start =
            |it: &&Column| it.field.is_some_and(Field::is_moment) && JOB_COLUMNS.suits(&it.title, Field::Start);
        let starts = self.header.suited(Field::Start).chain(self.header.columns.iter().filter(is_start));
        let mut starts = starts.chain(self.header.all(Field::At).filter(|_| self.header.has(Field::End)));
        let [start, end] = [starts.find(holds)?, self.header.suited(Field::End).find(holds)?].map(|it| it.index);
        drop(starts);
        for (index, field) in [(start, Field::Start), (end, Field::End)] {
            if self.header.columns[index].is_unknown() {
                self.header.columns[index].take_as(field, "no column has the durations");
            }
        }
        let [start, end] = [start, end].map(|index| &self.header.columns[index]);
        if !end.is_stated() {
            let mut note = format!("each job takes the time from {} to {}", start.quoted(), end.quoted());
            if self.sample(end).any(|cell| !cell.contains(':') && When::parse(cell, self.setting.day_order).is_ok()) {
                note += ", its last day included";
            }
            if start.is(Field::Start) {
                note +=
                    &format!(", and may start at any time. To keep those starts: {}", self.header.flag(start, "at"));
            }
            self.findings.note(self.place(), note + if start.is(Field::Start) { "" } else { "." });
        }
        Some(CellSpan::new(self.grid, [start, end], self.setting.calendar, self.setting.day_order))
    }

    /// A quantity or a set-up changes the durations, so a title alone is not enough to apply one.
    fn find_factors(&mut self) {
        let header = &*self.header;
        let Some(timed) = header.best(Field::Duration).or(header.best(Field::Step)).cloned() else { return };
        // One number is enough. A slip in another cell is then an error, and does not cost the column.
        let differs = |column: &Column, from: u64| {
            let times = Times::new(self.sheet, header.row, [column].into_iter(), Days::default());
            let mut cells = (0..self.grid.len()).map(|row| self.grid.cell(row, column.index));
            let is_other = |cell: &str| whole_number(cell) != Some(from) && times.read(cell, column.unit).is_ok();
            !column.is_stated() && cells.any(|cell| !is_nothing(cell) && (is_error(cell) || is_other(cell)))
        };
        let quantity =
            header.suited(Field::Quantity).find(|it| differs(it, 1) && !(self.setting.has_capacity)(&it.title));
        let setup = header.suited(Field::Setup).find(|it| differs(it, 0));
        let (quantity, setup) = (quantity.cloned(), setup.cloned());
        let is_whole = has_word(&timed.title, "total");
        let is_running = !is_whole && (has_word(&timed.title, RUNNING) || has_word(&timed.title, PER_PIECE));
        let (place, title) = (self.place(), timed.quoted());
        if let Some(quantity) = quantity {
            let [used, ignored] = ["quantity", "ignore"].map(|meaning| self.header.flag(&quantity, meaning));
            let is_likely = has_word(&timed.title, PER_PIECE) || (is_running && setup.is_some());
            if is_likely && !is_whole {
                let question = format!("is {title} a time per piece, to be multiplied by {}?", quantity.quoted());
                self.mistake(format!("{question}\n  If so: {used}\n  If it is the time for all: {ignored}"));
            } else {
                self.findings
                    .note(place, format!("read {title} as the time for all pieces. If it is per piece: {used}"));
            }
            self.header.columns[quantity.index].leave_out("the durations are for all pieces");
        }
        let Some(setup) = setup else { return };
        let [used, ignored] = ["setup", "ignore"].map(|meaning| self.header.flag(&setup, meaning));
        if is_running || self.header.has(Field::Quantity) {
            self.findings.note(place, format!("added {} to {title}. To leave it out: {ignored}", setup.quoted()));
            self.header.columns[setup.index].take_as(Field::Setup, "it stands beside a running time");
        } else if is_whole {
            self.findings.note(place, format!("took {title} to include {}. To add that: {used}", setup.quoted()));
            self.header.columns[setup.index].leave_out("the durations are totals");
        } else {
            let question = format!("does {title} include {}?", setup.quoted());
            self.mistake(format!("{question}\n  If so: {ignored}\n  If it is to be added: {used}"));
        }
    }
}
