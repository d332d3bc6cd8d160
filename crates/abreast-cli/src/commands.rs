//! `solve`, `check`, `explain`, and the command's own documentation.

use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use abreast::internal::{ensure_writable, summary};
use abreast::{Instance, Interrupt, Options, Output, Plan, Reader};
use clap::CommandFactory;

use crate::args::{CheckArgs, Cli, Effort, ExplainArgs, Input, SolveArgs};
use crate::console::{self, Failure, note, print};
use crate::progress::LiveLine;
use crate::{INTERRUPTED, INVALID_PLAN};

const STANDARD_INPUT: &str = "standard input";

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

impl Input {
    fn read(&self) -> Result<Instance, Failure> {
        let mut reader = Reader::new();
        reader = self.format.into_iter().fold(reader, Reader::format);
        reader = self.edges.into_iter().fold(reader, Reader::edges);
        reader = self.machines.into_iter().fold(reader, Reader::machines);
        reader = self.conflicts.iter().fold(reader, Reader::conflicts);
        reader = self.agreements.iter().fold(reader, Reader::agreements);
        reader = self.timings.iter().fold(reader, Reader::timings);
        reader = self.capacity.iter().fold(reader, |reader, (name, size)| reader.capacity(name, *size));
        reader = self.start.iter().fold(reader, Reader::start);
        reader = self.hours.iter().fold(reader, Reader::hours);
        reader = self.closed.iter().fold(reader, Reader::closed);
        let instance = match is_standard_input(&self.jobs) {
            true => reader.read_from(STANDARD_INPUT, io::stdin().lock()),
            false => reader.read(&self.jobs),
        }?;
        instance.notes().iter().for_each(note);
        Ok(instance)
    }

    fn read_plan(&self, path: &Path) -> Result<Plan, Failure> {
        match (is_standard_input(path), is_standard_input(&self.jobs)) {
            (true, true) => Err(Failure::input("the jobs and the plan cannot both come from standard input.")),
            (true, false) => Ok(Plan::read_from(STANDARD_INPUT, io::stdin().lock())?),
            (false, _) => Ok(Plan::read(path)?),
        }
    }

    /// Refuses an output that is one of the inputs, which would be lost.
    fn protect_from(&self, output: &Path) -> Result<(), Failure> {
        let Ok(target) = output.canonicalize() else { return Ok(()) };
        let mut inputs = [&self.jobs].into_iter().chain(&self.conflicts).chain(&self.agreements).chain(&self.timings);
        match inputs.any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
            true => Err(Failure::input(format!(
                "{}: this is an input, and the plan would replace it. Choose another name.",
                output.display()
            ))),
            false => Ok(()),
        }
    }
}

/// From now on, the first Ctrl-C triggers the switch, and the second ends the process.
pub(crate) fn catch_ctrl_c() -> Interrupt {
    let interrupt = Interrupt::new();
    let switch = interrupt.clone();
    _ = ctrlc::set_handler(move || {
        if switch.is_triggered() { std::process::exit(INTERRUPTED.into()) } else { switch.trigger() }
    });
    interrupt
}

impl Effort {
    fn options(&self, began: Instant, interrupt: &Interrupt) -> Options {
        let options = Options::new().seed(self.seed).threads(self.threads.unwrap_or(0)).interrupt(interrupt.clone());
        self.work_limit
            .into_iter()
            .fold(options, Options::work_limit)
            .time_limit(self.time_limit.saturating_sub(began.elapsed()))
    }
}

fn status(interrupt: &Interrupt) -> u8 {
    if interrupt.is_triggered() { INTERRUPTED } else { 0 }
}

pub(crate) fn solve(args: &SolveArgs, began: Instant) -> Result<u8, Failure> {
    let mut formats = Vec::new();
    for path in &args.output {
        formats.push(Output::for_path(path)?);
        args.input.protect_from(path)?;
        ensure_writable(path)?;
    }
    let instance = args.input.read()?;
    for format in formats {
        format.caveats(&instance)?.iter().for_each(note);
    }
    let start = args.start_from.as_deref().map(|path| args.input.read_plan(path)).transpose()?;
    let now = args.now.as_deref().map(|text| instance.time_of(text)).transpose();
    let now = now.map_err(|error| Failure::input(format!("--now: {error}")))?;

    let interrupt = catch_ctrl_c();
    let options = start.into_iter().fold(args.effort.options(began, &interrupt), Options::start_from);
    let (options, line) = LiveLine::attach(now.into_iter().fold(options, Options::now), began);
    let solution = abreast::solve(&instance, &options);
    drop(line);
    let solution = solution?;
    solution.notes().iter().for_each(note);

    // One output that fails must not cost the user the others.
    let failures: Vec<String> =
        args.output.iter().filter_map(|path| Some(solution.save(path).err()?.to_string())).collect();
    print(|out| {
        if args.json {
            solution.write(Output::Json, out)
        } else {
            out.write_all(summary(&solution, console::width()).as_bytes())
        }
    })?;
    if failures.is_empty() { Ok(status(&interrupt)) } else { Err(Failure::input(failures.join("\n"))) }
}

pub(crate) fn check(args: &CheckArgs) -> Result<u8, Failure> {
    let instance = args.input.read()?;
    let verdict = abreast::check(&instance, &args.input.read_plan(&args.plan)?)?;
    verdict.notes().iter().for_each(note);
    print(|out| writeln!(out, "{verdict}"))?;
    Ok(if verdict.is_valid() { 0 } else { INVALID_PLAN })
}

pub(crate) fn explain(args: &ExplainArgs, began: Instant) -> Result<u8, Failure> {
    let instance = args.input.read()?;
    let interrupt = catch_ctrl_c();
    let (options, line) = LiveLine::attach(args.effort.options(began, &interrupt), began);
    let explanation = abreast::explain(&instance, &options);
    drop(line);
    let explanation = explanation?;
    explanation.solution().notes().iter().for_each(note);
    print(|out| if args.json { write!(out, "{}", explanation.to_json()) } else { writeln!(out, "{explanation}") })?;
    Ok(status(&interrupt))
}

pub(crate) fn completions(shell: clap_complete::Shell) -> Result<u8, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "abreast", &mut script);
    print(|out| out.write_all(&script)).map(|()| 0)
}

/// One page, with a section for each command.
pub(crate) fn man() -> Result<u8, Failure> {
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
            writeln!(out, ".SH \"ABREAST {}\"", subcommand.get_name().to_uppercase())?;
            for line in String::from_utf8_lossy(&text).lines() {
                writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
            }
        }
        writeln!(
            out,
            ".SH \"EXIT STATUS\"\n{}",
            command.get_after_long_help().map(ToString::to_string).unwrap_or_default()
        )
    };
    print(write).map(|()| 0)
}
