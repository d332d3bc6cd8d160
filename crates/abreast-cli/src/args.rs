//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::check::CheckArgs;
use crate::ctest::CtestArgs;
use crate::effort::Effort;
use crate::generate::GenerateArgs;
use crate::input::Input;
use crate::read::ReadArgs;
use crate::study::StudyArgs;

const EXAMPLE: &str = "Example:\n  abreast solve jobs.csv -m 3 -o plan.html";

pub(crate) const EXIT_STATUS: &str = "Exit status: 0 done; 1 the plan is not valid; 2 bad input or usage; 3 no schedule exists; \
    4 a limit was reached before any schedule met the deadlines and fixed starts; 70 a fault in Abreast; \
    130 interrupted, after the best schedule so far is written. `abreast ctest` passes on ctest's status.";

const SOLVE_EXAMPLES: &str = "Examples:
  abreast solve jobs.csv -m 3 --capacity crew=2 -o plan.html
  abreast solve jobs.csv --start 2026-03-02 --hours 'Mon-Fri 08:00-16:00' -o plan.xlsx
  abreast solve jobs.csv --start-from plan.json --now 2h -o plan.json";

/// Schedules jobs on identical machines, where some pairs may not run at the same time.
#[derive(Parser)]
#[command(name = "abreast", bin_name = "abreast", version, after_help = EXAMPLE, after_long_help = format!("{EXAMPLE}\n\n{EXIT_STATUS}"))]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find the shortest schedule, a lower bound and the reason for it
    Solve(SolveArgs),
    /// Show how a file of jobs is understood, and solve nothing
    Read(ReadArgs),
    /// Test a plan against every rule, and verify its bound
    Check(CheckArgs),
    /// Say what sets the floor, and what would shorten the schedule
    Explain(ExplainArgs),
    /// Solve many instances, and write a table with a row for each
    Study(StudyArgs),
    /// Write seeded instances
    #[command(after_help = "Example:\n  abreast generate tree -n 100 > tree.json")]
    Generate(GenerateArgs),
    /// Have ctest run a project's tests in a planned order
    Ctest(CtestArgs),
    /// Print completions for a shell
    #[command(after_help = "Example:\n  abreast completions bash > ~/.local/share/bash-completion/completions/abreast")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  abreast man | man -l -")]
    Man,
}

#[derive(Args)]
#[command(after_help = SOLVE_EXAMPLES)]
pub(crate) struct SolveArgs {
    #[command(flatten)]
    pub input: Input,
    /// Improve on an earlier plan, even if some jobs have changed
    #[arg(long, value_name = "PLAN")]
    pub start_from: Option<PathBuf>,
    /// Keep the jobs that PLAN starts before this time or date, and start the others no earlier
    #[arg(long, value_name = "TIME", requires = "start_from", allow_hyphen_values = true)]
    pub now: Option<String>,
    /// Print the plan as JSON instead of the summary
    #[arg(long)]
    pub json: bool,
    /// Save the plan as .json, .csv, .xlsx, .svg, .html, .ics or .ninja; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Write a proof of the lower bound, or that no schedule exists, for `abreast check --proof`
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
#[command(after_help = "Example:\n  abreast explain jobs.csv -m 3 -o why.html")]
pub(crate) struct ExplainArgs {
    #[command(flatten)]
    pub input: Input,
    /// Print the explanation as JSON
    #[arg(long)]
    pub json: bool,
    /// Save the explanation as a page with a plot (.html), or as .json; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    #[command(flatten)]
    pub effort: Effort,
}
