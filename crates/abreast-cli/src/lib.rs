//! The `abreast` command as a function, which the Python package shares. It is no public API.

mod args;
mod check;
mod commands;
mod console;
mod ctest;
mod effort;
mod generate;
mod input;
mod progress;
mod read;
mod signals;
mod status;
mod study;
mod values;

use std::ffi::OsString;
use std::time::Instant;

use args::{Cli, Command};
use clap::Parser;
use console::Exit;
use status::BAD_INPUT;

/// Runs the command with these arguments, the first being its name, and returns the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let began = Instant::now();
    let command = Cli::try_parse_from(arguments).map(|cli| cli.command);
    if !matches!(command, Ok(Command::Ctest(_))) {
        signals::survive_file_limit();
    }
    let result = match command {
        Ok(Command::Solve(args)) => commands::solve(&args, began),
        Ok(Command::Read(args)) => read::run(&args),
        Ok(Command::Check(args)) => check::run(&args),
        Ok(Command::Explain(args)) => commands::explain(&args, began),
        Ok(Command::Study(args)) => study::run(&args),
        Ok(Command::Generate(args)) => generate::run(&args),
        Ok(Command::Ctest(args)) => ctest::run(&args),
        Ok(Command::Completions { shell }) => commands::completions(shell),
        Ok(Command::Man) => commands::man(),
        Err(usage) => {
            _ = usage.print();
            Ok(if usage.use_stderr() { BAD_INPUT } else { 0 })
        }
    };
    result.unwrap_or_else(|Exit { message, status }| {
        console::report("error", &message);
        status
    })
}
