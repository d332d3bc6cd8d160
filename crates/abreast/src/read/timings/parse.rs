//! From the text of one file to its timings.

use super::case::{Case, added_up, averaged, without_counts};
use super::kind::FileKind;
use super::parser::Parser;
use super::report::Timings;
use super::{catch2, go, json, junit, logs, writers};
use crate::{Error, limits};

impl Timings {
    pub(in crate::read) fn parse(file: &str, text: &str) -> Result<Self, Error> {
        let (mut parser, kind) = (Parser::new(file, text), FileKind::of(text));
        let whole = parser.whole;
        if text.len() > limits::JOBS && kind.entries(text) > limits::JOBS {
            let message = format!("there are more timings than the limit of {} jobs.", limits::JOBS);
            return Err(parser.findings.fatal(whole, message));
        }
        match kind {
            FileKind::Junit => junit::read(&mut parser, text).map(|report| writers::add_cases(&mut parser, report))?,
            FileKind::Json => json::read(&mut parser, text)?,
            FileKind::Go => go::read(&mut parser, text),
            FileKind::NinjaLog => logs::read_ninja_log(&mut parser, text),
            FileKind::RuntimeLog => logs::read_runtime_log(&mut parser, text),
            FileKind::CostData => logs::read_cost_data(&mut parser, text),
        }
        parser.read_times();
        parser.findings.verdict()?;
        catch2::fold_sections(&mut parser.cases);
        parser.add_overheads();

        let Parser { mut findings, cases, .. } = parser;
        let (mut cases, repeated) = without_counts(added_up(cases, |case| case.report));
        if let Some(tests) = repeated {
            findings.note(whole, format!("there are several runs of {tests}. Each gets their sum."));
        }
        if cases.iter().any(|case| case.report > 0) {
            let (means, repeated) = averaged(cases);
            cases = means.into_iter().map(|case| Case { report: 0, ..case }).collect();
            if let Some(tests) = repeated {
                findings.note(whole, format!("a stress run repeats {tests}. Each gets its mean."));
            }
        }
        go::fold_subtests(&mut cases);
        Ok(Self { origin: file.to_owned(), cases, notes: findings.notes })
    }
}
