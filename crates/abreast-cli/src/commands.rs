//! `solve`, `explain`, and the command's own documentation.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use abreast::internal::{ensure_writable, length_in_words, replace_file, summary};
use abreast::{Explanation, Interrupt, Options, Output};
use clap::CommandFactory;

use crate::args::{Cli, EXIT_STATUS, ExplainArgs, SolveArgs};
use crate::console::{self, Exit, note, print};
use crate::input::is_file_behind;
use crate::signals::catch_interrupts;
use crate::status::INTERRUPTED;

fn status(interrupt: &Interrupt) -> u8 {
    if interrupt.is_triggered() { INTERRUPTED } else { 0 }
}

/// Either path may name a file that does not exist yet.
fn is_same_file(first: &Path, second: &Path) -> bool {
    let resolved = |path: &Path| {
        let path = path.canonicalize().or_else(|_| std::path::absolute(path)).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    resolved(first).is_some_and(|first| Some(first) == resolved(second))
}

pub(crate) fn solve(args: &SolveArgs, began: Instant) -> Result<u8, Exit> {
    let mut formats = Vec::new();
    for path in &args.output {
        formats.push(Output::for_path(path)?);
        args.input.protect_from(path)?;
        ensure_writable(path)?;
    }
    if let Some(path) = &args.proof {
        let is_start = args.start_from.as_deref().is_some_and(|plan| is_file_behind(plan, path));
        if is_start || args.output.iter().any(|plan| is_same_file(plan, path)) {
            return Err(Exit::input(format!("{}: the proof and the plan need a file each.", path.display())));
        }
        args.input.protect_from(path)?;
        ensure_writable(path)?;
    }
    let instance = args.input.read()?;
    for format in formats {
        format.caveats(&instance)?.iter().for_each(note);
    }
    let start = args.start_from.as_deref().map(|path| args.input.read_plan(path)).transpose()?;
    let now = args.now.as_deref().map(|text| instance.time_of(text)).transpose();
    let now = now.map_err(|error| Exit::input(format!("--now: {error}")))?;
    if let Some((text, time)) = args.now.as_ref().zip(now).filter(|now| now.0.parse::<f64>().is_ok()) {
        let words = length_in_words(&instance, time);
        if words.ends_with(char::is_alphabetic) {
            note(format!("--now {text} has no unit, and is read as {words}."));
        }
    }

    let interrupt = catch_interrupts();
    let work = |options| {
        let options = now.into_iter().fold(start.into_iter().fold(options, Options::start_from), Options::now);
        abreast::solve(&instance, &args.proof.iter().fold(options, Options::proof))
    };
    let solution = args.effort.spend((began, &interrupt), &instance, work, |solution| solution)?;

    // One output that fails must not cost the user the others.
    let mut failures: Vec<String> =
        args.output.iter().filter_map(|path| Some(solution.save(path).err()?.to_string())).collect();
    print(|out| {
        if args.json {
            solution.write(Output::Json, out)
        } else {
            out.write_all(summary(&solution, console::width()).as_bytes())
        }
    })?;
    match solution.proof_error() {
        Some(error) if interrupt.is_triggered() => note(error.to_string()),
        error => failures.extend(error.map(ToString::to_string)),
    }
    if failures.is_empty() { Ok(status(&interrupt)) } else { Err(Exit::input(failures.join("\n"))) }
}

pub(crate) fn explain(args: &ExplainArgs, began: Instant) -> Result<u8, Exit> {
    let mut files = Vec::new();
    for path in &args.output {
        let text: fn(&Explanation) -> String = match Output::for_path(path) {
            Ok(Output::Html) => Explanation::to_html,
            Ok(Output::Json) => Explanation::to_json,
            _ => return Err(Exit::input(format!("{}: an explanation is saved as .html or .json.", path.display()))),
        };
        files.push((path, text));
        args.input.protect_from(path)?;
        ensure_writable(path)?;
    }
    let instance = args.input.read()?;
    let interrupt = catch_interrupts();
    let work = |options| abreast::explain(&instance, &options);
    let explanation = args.effort.spend((began, &interrupt), &instance, work, Explanation::solution)?;
    let saved =
        files.iter().map(|(path, text)| replace_file(path, |file| file.write_all(text(&explanation).as_bytes())));
    let failures: Vec<String> = saved.filter_map(|saved| Some(saved.err()?.to_string())).collect();
    print(|out| if args.json { write!(out, "{}", explanation.to_json()) } else { writeln!(out, "{explanation}") })?;
    if failures.is_empty() { Ok(status(&interrupt)) } else { Err(Exit::input(failures.join("\n"))) }
}

pub(crate) fn completions(shell: clap_complete::Shell) -> Result<u8, Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "abreast", &mut script);
    print(|out| out.write_all(&script)).map(|()| 0)
}

/// One page, with a section for each command.
pub(crate) fn man() -> Result<u8, Exit> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let write = |out: &mut io::StdoutLock<'_>| {
        let page = clap_mangen::Man::new(command.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_description_section(out)?;
        for subcommand in command.get_subcommands() {
            let (page, mut text) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
            page.render_synopsis_section(&mut text)?;
            page.render_description_section(&mut text)?;
            page.render_options_section(&mut text)?;
            if subcommand.get_after_help().is_some() {
                page.render_extra_section(&mut text)?;
            }
            writeln!(out, ".SH \"ABREAST {}\"", subcommand.get_name().to_uppercase())?;
            for line in String::from_utf8_lossy(&text).lines() {
                writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
            }
        }
        writeln!(out, ".SH \"EXIT STATUS\"\n{EXIT_STATUS}")
    };
    print(write).map(|()| 0)
}
