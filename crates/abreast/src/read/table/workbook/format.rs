//! What a number format makes of a number: a percentage, a time with a unit, a length, a time of day or a date.
//!
//! Formats are codes such as `0.0 "h"` and `[h]:mm` (ECMA-376, part 1, 18.8.31). Only what changes a number's meaning
//! is kept. Currencies, colours and other words are dropped, and digits that a format hides still count.

use std::cmp::Ordering;

use jiff::SignedDuration;
use jiff::civil::{DateTime, date};

use super::super::titles::unit_spelt;
use crate::text::is_among;

/// Spreadsheets count days from here.
const DAY_0: DateTime = date(1899, 12, 30).at(0, 0, 0, 0);
const DAY_MILLISECONDS: i64 = 86_400_000;

/// A time of day counts days from the start of the calendar. From this many on, it is a date.
const LONGEST_TIME: f64 = 366.0;

/// Units that no time may have. They are kept, so that such a time is refused and not taken for a bare number.
const UNEVEN_UNITS: &str = "mo mos mon mons month months yr yrs year years";

#[derive(Clone, Debug, PartialEq)]
enum Look {
    /// The number times a power of ten, and then a unit or a percent sign.
    Number { power: i32, suffix: String },
    /// Runs of so many digits, each with a colon or a unit after it, as in `00":"00`.
    Runs(Vec<(usize, String)>),
    /// Days as a length of time, as in `[h]:mm` and `mm:ss`.
    Length,
    /// Days as a point in time.
    Moment { has_time: bool },
    /// A day of the month and no more of a date, as in `d"d" h"h"`. A small number is then a length.
    Days { has_time: bool },
}

const PLAIN: Look = Look::Number { power: 0, suffix: String::new() };

/// The ways in which a number may compare with a bound, and that bound.
type Condition = (&'static [Ordering], f64);

#[derive(Clone, Debug, Default)]
pub(super) struct NumberFormat {
    /// The first whose condition holds applies, or else the last.
    sections: Vec<(Condition, Look)>,
}

impl NumberFormat {
    pub(super) fn parse(code: &str) -> Self {
        let (mut rest, mut sections) = (code.chars(), Vec::new());
        while sections.len() < 3 {
            let (section, is_last) = Section::parse(&mut rest);
            sections.extend((!section.is_for_text).then_some(section));
            if is_last {
                break;
            }
        }
        let positive = if sections.len() == 2 { ">=0" } else { ">0" };
        // A section that shows no number, such as a dash for 0, means what the others do.
        let usual = sections.iter().find_map(Section::look).unwrap_or(PLAIN);
        let sections = sections.iter().zip([positive, "<0", "=0"]).filter_map(|(section, unstated)| {
            Some((section.condition.or_else(|| condition(unstated))?, section.look().unwrap_or_else(|| usual.clone())))
        });
        Self { sections: sections.collect() }
    }

    fn look(&self, number: f64) -> Option<&Look> {
        let holds = |(ways, bound): Condition| number.partial_cmp(&bound).is_some_and(|way| ways.contains(&way));
        self.sections.iter().find(|section| holds(section.0)).or(self.sections.last()).map(|section| &section.1)
    }

    /// Whether it shows this number as a date or a time.
    pub(super) fn is_time(&self, number: f64) -> bool {
        matches!(self.look(number), Some(Look::Length | Look::Moment { .. } | Look::Days { .. }))
    }

    /// The text that means what a cell shows. Its dates lie `epoch` days later than is usual.
    pub(super) fn show(&self, number: f64, epoch: f64) -> String {
        let is_short = (0.0..LONGEST_TIME).contains(&number);
        match self.look(number) {
            Some(Look::Number { power, suffix }) => digits(number * 10f64.powi(*power)) + suffix,
            Some(Look::Runs(runs)) if number >= 0.0 && number.fract() == 0.0 => in_runs(number, runs),
            Some(Look::Runs(_)) | None => digits(number),
            Some(Look::Moment { .. }) if is_short => time_of_day(number),
            Some(Look::Moment { has_time } | Look::Days { has_time }) if number >= LONGEST_TIME => {
                date_of(number + epoch, *has_time).unwrap_or_else(|| digits(number))
            }
            Some(_) => format!("{}s", milliseconds(number) as f64 / 1000.0),
        }
    }

    /// The same for a date that is saved as text, such as `2026-03-09T14:00:00`.
    pub(super) fn show_date(&self, text: &str) -> String {
        let days = text.parse::<DateTime>().map(|at| at.duration_since(DAY_0).as_secs_f64() / 86_400.0);
        match days {
            Ok(days) if days <= -LONGEST_TIME => date_of(days, false).unwrap_or_default(),
            Ok(days) if self.is_time(days) => self.show(days, 0.0),
            Ok(days) => Self::parse("y").show(days, 0.0),
            Err(_) => text.to_owned(),
        }
    }
}

/// The parts of a code up to its next semicolon.
#[derive(Default)]
struct Section {
    condition: Option<Condition>,
    /// Runs of places for digits, each with the text that follows it.
    runs: Vec<(usize, String)>,
    /// It has a decimal point, a fraction or an exponent.
    is_fractional: bool,
    /// Commas after the last digit, each of which shows the number in thousands.
    commas: i32,
    is_percent: bool,
    /// The letters that stand for parts of a date or a time, in lower case.
    letters: String,
    is_elapsed: bool,
    is_for_text: bool,
}

impl Section {
    /// Also tells whether the code has ended.
    fn parse(rest: &mut std::str::Chars<'_>) -> (Self, bool) {
        let mut section = Self::default();
        while let Some(mark) = rest.next() {
            let is_number = !section.runs.is_empty();
            match mark.to_ascii_lowercase() {
                ';' => return (section, false),
                '"' => rest.by_ref().take_while(|&letter| letter != '"').for_each(|letter| section.write(letter)),
                '\\' => rest.next().into_iter().for_each(|letter| section.write(letter)),
                // A gap as wide as the next letter, or a cell's width of it.
                '_' | '*' => rest.next().into_iter().for_each(|_| section.write(' ')),
                '[' => section.bracket(&rest.by_ref().take_while(|&letter| letter != ']').collect::<String>()),
                '@' => section.is_for_text = true,
                'g' if rest.as_str().get(..6).is_some_and(|word| word.eq_ignore_ascii_case("eneral")) => {
                    rest.nth(5);
                    section.add_digit();
                }
                '0' | '#' | '?' if section.letters.is_empty() => section.add_digit(),
                'e' if is_number && rest.as_str().starts_with(['+', '-']) => section.is_fractional = true,
                '.' | '/' if rest.as_str().starts_with(|next: char| next.is_ascii_digit() || "#?".contains(next)) => {
                    section.is_fractional = true;
                }
                ',' if section.runs.last().is_some_and(|run| run.1.is_empty()) => section.commas += 1,
                '%' => section.is_percent = true,
                letter @ ('y' | 'm' | 'd' | 'h' | 's') if !is_number => section.letters.push(letter),
                _ => section.write(mark),
            }
        }
        (section, true)
    }

    fn add_digit(&mut self) {
        self.commas = 0;
        match self.runs.last_mut() {
            Some((digits, text)) if text.is_empty() => *digits += 1,
            _ => self.runs.push((1, String::new())),
        }
    }

    fn write(&mut self, letter: char) {
        self.runs.last_mut().into_iter().for_each(|run| run.1.push(letter));
    }

    /// Reads a condition, elapsed time, or a currency. Colours and languages do not count.
    fn bracket(&mut self, inside: &str) {
        let is_all = |unit: char| !inside.is_empty() && inside.chars().all(|letter| letter.eq_ignore_ascii_case(&unit));
        if let Some(unit) = ['h', 'm', 's'].into_iter().find(|&unit| is_all(unit)) {
            self.is_elapsed = true;
            self.letters.push(unit);
        } else if let Some(symbol) = inside.strip_prefix('$') {
            symbol.chars().take_while(|&letter| letter != '-').for_each(|letter| self.write(letter));
        }
        self.condition = self.condition.or_else(|| condition(inside));
    }

    /// `None` if it shows no number.
    fn look(&self) -> Option<Look> {
        if !self.letters.is_empty() {
            let has = |letter| self.letters.contains(letter);
            let has_time = has('h') || has('s');
            // Beside hours or seconds, "m" is minutes.
            let has_month = self.letters.split(['h', 's']).next().is_some_and(|date| date.contains('m'));
            return Some(match () {
                () if self.is_elapsed || (has('s') && !has('h') && !has('d') && !has('y')) => Look::Length,
                () if has('d') && !has_month && !has('y') => Look::Days { has_time },
                () => Look::Moment { has_time },
            });
        }
        let ((_, last), inner) = self.runs.split_last()?;
        let joint = |text: &str| if text == ":" { Some(":".to_owned()) } else { unit_in(text).map(str::to_owned) };
        let joints: Option<Vec<_>> = inner.iter().map(|(digits, text)| Some((*digits, joint(text)?))).collect();
        if let Some(mut runs) = joints.filter(|runs| (1..4).contains(&runs.len()) && !self.is_fractional) {
            runs.push((self.runs[inner.len()].0.min(9), joint(last).unwrap_or_default()));
            return Some(Look::Runs(runs));
        }
        let words: String = self.runs.iter().map(|run| run.1.as_str()).collect();
        let power = -3 * self.commas.min(4);
        Some(match unit_in(&words) {
            _ if self.is_percent => Look::Number { power: power + 2, suffix: "%".to_owned() },
            _ if words.trim_start().starts_with('%') => Look::Number { power, suffix: "%".to_owned() },
            // After two commas, "m" is millions.
            Some(unit) if power > -6 || unit.len() > 1 => Look::Number { power, suffix: format!(" {unit}") },
            _ => PLAIN,
        })
    }
}

fn condition(text: &str) -> Option<Condition> {
    use Ordering::{Equal, Greater, Less};
    let signs: [(&str, &'static [Ordering]); 7] = [
        ("<=", &[Less, Equal]),
        (">=", &[Greater, Equal]),
        ("<>", &[Less, Greater]),
        ("!=", &[Less, Greater]),
        ("<", &[Less]),
        (">", &[Greater]),
        ("=", &[Equal]),
    ];
    signs.into_iter().find_map(|(sign, ways)| Some((ways, text.strip_prefix(sign)?.trim().parse().ok()?)))
}

/// The unit of time in the text after a number: that of "min/piece" and "working days", but not that of "km/h".
fn unit_in(text: &str) -> Option<&str> {
    let words = text.split('/').next()?.split(|letter: char| !letter.is_alphanumeric());
    let is_unit = |word: &str| unit_spelt(word).is_some() || is_among(word, UNEVEN_UNITS);
    // "2 edays" are elapsed days, "pc(s)" has no seconds, and "W" is watts.
    let is_elapsed = |word: &str| word.strip_prefix('e').is_some_and(|unit| unit.len() > 1 && is_unit(unit));
    let words = words.filter(|word| !word.is_empty()).take_while(|word| !is_among(word, "per pro par por"));
    let mut words = words.enumerate().filter(|(at, word)| (*at == 0 || word.len() > 1) && *word != "W");
    words.find(|(_, word)| is_unit(word) || is_elapsed(word)).map(|found| found.1)
}

/// A number without the noise of its last bits, so that 0.1 + 0.2 is 0.3. One that stays long keeps every digit.
fn digits(number: f64) -> String {
    if number.fract() == 0.0 {
        return number.to_string();
    }
    let rounded = |decimals: usize| format!("{number:.decimals$e}").parse().unwrap_or(number);
    let shown: f64 = rounded(14);
    if shown == number || shown == rounded(11) { shown } else { number }.to_string()
}

fn in_runs(number: f64, runs: &[(usize, String)]) -> String {
    let width = runs.iter().map(|run| run.0.min(9)).sum();
    let mut text = format!("{number:0width$}");
    let mut end = text.len();
    for (digits, joint) in runs.iter().rev() {
        text.insert_str(end, joint);
        end -= (*digits).min(9);
    }
    text
}

fn milliseconds(days: f64) -> i64 {
    (days * DAY_MILLISECONDS as f64).round() as i64
}

/// From `00:00:00` to `24:00:00`, and then as in `06:00:00+1d`. Each also reads as a duration.
fn time_of_day(days: f64) -> String {
    let all = milliseconds(days);
    let days = if all > DAY_MILLISECONDS { all / DAY_MILLISECONDS } else { 0 };
    let (whole, fraction) = ((all - days * DAY_MILLISECONDS) / 1000, all % 1000);
    let fraction = if fraction == 0 { String::new() } else { format!(".{fraction:03}") };
    let later = if days == 0 { String::new() } else { format!("+{days}d") };
    format!("{:02}:{:02}:{:02}{fraction}{later}", whole / 3600, whole / 60 % 60, whole % 60)
}

fn date_of(days: f64, has_time: bool) -> Option<String> {
    let at = DAY_0.checked_add(SignedDuration::from_secs(milliseconds(days).div_euclid(1000))).ok()?;
    Some(if has_time || at != at.start_of_day() {
        format!("{} {}", at.date(), at.time())
    } else {
        at.date().to_string()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_means_what_its_format_shows() {
        let cases = [
            ("General", 0.1 + 0.2, "0.3"),
            ("0.00", 2.0 / 3.0, "0.6666666666666666"),
            ("0.00E+00", 1234.0, "1234"),
            ("0%", 0.07, "7%"),
            (r#"0"%""#, 50.0, "50%"),
            (r#"0 "h""#, 1.5, "1.5 h"),
            (r"0.0\ \m\i\n", 30.0, "30 min"),
            (r#"General" Std.""#, 2.0, "2 Std"),
            (r#"#,##0" working days""#, 1200.0, "1200 days"),
            (r#"0" day(s)""#, 2.0, "2 day"),
            (r#"0" min/piece""#, 2.0, "2 min"),
            (r#"# ?/?" h""#, 0.5, "0.5 h"),
            (r#"0.0,"s""#, 1500.0, "1.5 s"),
            (r#"0" months""#, 2.0, "2 months"),
            (r#"[Red][<1]0.0" h";[=1]"one day";0" days""#, 0.5, "0.5 h"),
            (r#"[=1]"one day";0" days""#, 1.0, "1 days"),
            (r#"0" h";(0" min");"-";@"#, -2.0, "-2 min"),
            (r#"0";"" h""#, 2.0, "2 h"),
            (r#"00":"00"#, 830.0, "08:30"),
            (r#"0"h "00"m""#, 1230.0, "12h30m"),
            ("[h]:mm", 0.5, "43200s"),
            (r#"[h]"h" mm"m""#, 1.25, "108000s"),
            ("[mm]", -0.25, "-21600s"),
            ("mm:ss.0", 90.5 / 86_400.0, "90.5s"),
            (r#"d"d" h"h" mm"m""#, 1.5, "129600s"),
            ("[$-409]h:mm AM/PM;@", 0.75, "18:00:00"),
            ("h:mm", 1.0, "24:00:00"),
            ("hh:mm:ss", 1.25, "06:00:00+1d"),
            ("h:mm", 46_392.5, "2027-01-05 12:00:00"),
            ("d-mmm", 46_392.0, "2027-01-05"),
            ("ddd", 46_392.0, "2027-01-05"),
            ("m/d/yy h:mm", 46_392.0, "2027-01-05 00:00:00"),
            ("yyyy-mm-dd hh:mm", 46_392.0 + 1.0 / 3.0, "2027-01-05 08:00:00"),
            ("yyyy-mm-dd", 1e15, "1000000000000000"),
        ];
        for (code, number, text) in cases {
            assert_eq!(NumberFormat::parse(code).show(number, 0.0), text, "{code}");
        }
    }

    #[test]
    fn other_words_leave_a_number_as_it_is() {
        let codes = [
            "",
            "@",
            ";;;",
            "[$€-407] #,##0.00",
            "#,##0.00 [$USD]",
            r#"_("$"* #,##0_);_("$"* \(#,##0\);_("$"* "-"_);_(@_)"#,
            r#""Day "000"#,
            r#"0" km/h""#,
            r#"0" m²""#,
            r#"0" pc(s)""#,
            r#"0" people per day""#,
            r#"0.0,,"M""#,
            r#"0,"k""#,
            "000-0000",
            r#"0 "never closed"#,
        ];
        for code in codes {
            assert_eq!(NumberFormat::parse(code).show(1250.0, 0.0), "1250", "{code}");
        }
    }
}
