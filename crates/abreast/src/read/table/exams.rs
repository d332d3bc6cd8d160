//! The public exam timetabling sets: Toronto's lists of courses (Carter, Laporte and Lee, 1996), and the files of the
//! examination track of the second International Timetabling Competition (2007).

use super::groups::NamedGroups;
use super::known::Known;
use crate::model::duration;
use crate::read::draft::{Draft, Length, PairRule};
use crate::read::findings::Place;
use crate::text::{all_of, quote};

pub(super) fn is_competition(text: &str) -> bool {
    text.trim_start().starts_with("[Exams:")
}

fn lines(whole: Place, text: &str) -> impl Iterator<Item = (Place, &str)> {
    text.lines().enumerate().map(move |(at, line)| (whole.at(at + 1), line.trim())).filter(|line| !line.1.is_empty())
}

/// A line per course, with its number and how many sit it. Every exam takes one period.
pub(super) fn read_courses(draft: &mut Draft, file: &str, text: &str) {
    let whole = draft.findings.source(file, "line", "");
    for (place, line) in lines(whole, text) {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            _ if draft.must_stop() => return,
            [name, size] if size.parse::<u32>().is_ok() => {
                draft.add_job(place, name).inspect(|&job| draft.lengths[job as usize] = Length::One);
            }
            _ => draft.findings.mistake(place, format!("{} is not a course and its number of students.", quote(line))),
        }
    }
    draft.findings.note(whole, "each exam takes 1 period, whatever its size. Give the .stu file with --groups.");
}

/// Exams are numbered from 0, and each has its minutes and its students. If they are `known`, only those are read.
pub(super) fn read_competition(draft: &mut Draft, file: &str, text: &str, known: Option<&Known>) {
    let whole = draft.findings.source(file, "line", "");
    let (mut section, mut ignored, mut exams, mut promised) = ("", Vec::new(), 0usize, None);
    let mut students = NamedGroups::default();
    for (place, line) in lines(whole, text) {
        if let Some(title) = line.strip_prefix('[') {
            section = title.split([':', ']']).next().unwrap_or(title);
            promised = promised.or_else(|| title.strip_prefix("Exams:")?.trim_end_matches(']').trim().parse().ok());
            continue;
        }
        let cells: Vec<&str> = line.split(',').map(str::trim).filter(|cell| !cell.is_empty()).collect();
        match (section, &cells[..]) {
            _ if draft.must_stop() => return,
            ("Exams", [minutes, sitting @ ..]) => {
                let name = exams.to_string();
                exams += 1;
                let job = match known {
                    Some(known) => known.find(draft, &name).or_else(|| {
                        draft.findings.mistake(place, format!("this is exam {}", Known::refusal(draft, &name)));
                        None
                    }),
                    None => draft.add_job(place, &name).inspect(|&job| {
                        draft.set_duration(job, minutes, duration::amount(&format!("{minutes}m")));
                    }),
                };
                job.inspect(|&job| sitting.iter().for_each(|student| students.add(student, &[job])));
            }
            ("PeriodHardConstraints", &[a, rule @ ("AFTER" | "EXCLUSION"), b]) if known.is_none() => {
                draft.pair(if rule == "AFTER" { PairRule::After } else { PairRule::Conflict }, place, [a, b], false);
            }
            (_, cells) => {
                let part = if let ("PeriodHardConstraints", [_, rule, _]) = (section, cells) { rule } else { section };
                if !ignored.contains(&part) && ignored.len() < crate::limits::MISTAKES {
                    ignored.push(part);
                }
            }
        }
    }
    if let Some(promised) = promised.filter(|&promised: &usize| promised != exams) {
        draft.findings.mistake(whole, format!("the header promises {promised} exams, and there are {exams}."));
    }
    students.lock(draft, |student| format!("student {student}"));
    if !ignored.is_empty() {
        draft.findings.note(whole, format!("ignored {}.", all_of(ignored.into_iter().map(quote))));
    }
}
