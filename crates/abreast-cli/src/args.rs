//! The commands and their flags.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::time::Duration;

use abreast::internal::FORMATS;
use abreast::{Edges, Format, Machines, Time};
use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};

use crate::generate::GenerateArgs;

const EXIT_STATUS: &str = "Exit status: 0 done; 1 the plan is not valid; 2 bad input or usage; 3 no schedule exists; \
    4 a limit was reached before any schedule met the deadlines and fixed starts; 70 a fault in Abreast; \
    130 interrupted, after the best schedule so far is written. `abreast ctest` passes on ctest's status.";

/// Schedules jobs on identical machines, where some pairs may not run at the same time.
#[derive(Parser)]
#[command(name = "abreast", bin_name = "abreast", version, after_long_help = EXIT_STATUS)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find the shortest schedule, a lower bound and the reason for it
    Solve(SolveArgs),
    /// Test a plan against every rule, and verify its bound
    Check(CheckArgs),
    /// Say what sets the floor, and what would shorten the schedule
    Explain(ExplainArgs),
    /// Write a seeded instance
    Generate(GenerateArgs),
    /// Have ctest run a project's tests in a planned order
    Ctest(CtestArgs),
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub(crate) struct Input {
    /// The file of jobs, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub jobs: PathBuf,
    /// The machine count, or "unlimited" [default: the file's, or unlimited]
    #[arg(short, long, value_name = "N", allow_negative_numbers = true)]
    pub machines: Option<Machines>,
    /// The format of JOBS [default: by its name and content]
    #[arg(long, value_parser = FormatParser)]
    pub format: Option<Format>,
    /// What the edges of a DIMACS graph are [default: conflicts]
    #[arg(long, value_parser = PossibleValuesParser::new(["conflicts", "agreements"]).try_map(|name| name.parse::<Edges>()))]
    pub edges: Option<Edges>,
    /// Add pairs that may not overlap, from a two-column list or a 0/1 matrix
    #[arg(long, value_name = "FILE")]
    pub conflicts: Vec<PathBuf>,
    /// Add pairs that may overlap, and forbid all others
    #[arg(long, value_name = "FILE")]
    pub agreements: Vec<PathBuf>,
    /// Take durations from a test report, a Ninja log, a timing history or a folder of them; may be repeated
    #[arg(long, value_name = "FILE")]
    pub timings: Vec<PathBuf>,
    /// Set the capacity of a resource or a lock, as in crew=3; may be repeated
    #[arg(long, value_name = "NAME=N", value_parser = capacity)]
    pub capacity: Vec<(String, Time)>,
    /// The date, or date and time, of time 0; releases, deadlines and fixed starts may then be dates
    #[arg(long, value_name = "WHEN")]
    pub start: Option<String>,
    /// Working hours, as in 'Mon-Fri 08:00-12:00 13:00-17:00'; 1d and 1w are then a working day and week
    #[arg(long, value_name = "SPEC")]
    pub hours: Option<String>,
    /// Days off, as in 2026-04-03,2026-12-24..2026-12-26; may be repeated
    #[arg(long, value_name = "DATES")]
    pub closed: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Effort")]
pub(crate) struct Effort {
    /// Stop this long after the start, as in 500ms or 5m; 0s gives the first schedule
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = duration, allow_hyphen_values = true)]
    pub time_limit: Duration,
    /// Stop after this much work, so that the run repeats; a unit is about 1 ms of one core
    #[arg(long, value_name = "N")]
    pub work_limit: Option<u64>,
    /// Use at most this many threads [default: one per core]
    #[arg(long, value_name = "N", value_parser = from_one())]
    pub threads: Option<usize>,
    /// Seed the search
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

#[derive(Args)]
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
    /// Save the plan as .json, .csv, .xlsx, .svg, .html or .ninja; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub(crate) struct CheckArgs {
    #[command(flatten)]
    pub input: Input,
    /// A plan in JSON, or a table with the columns job, start and perhaps machine; - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub plan: PathBuf,
}

#[derive(Args)]
pub(crate) struct ExplainArgs {
    #[command(flatten)]
    pub input: Input,
    /// Print the explanation as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub effort: Effort,
}

#[derive(Args)]
pub(crate) struct CtestArgs {
    /// The CMake build folder
    #[arg(value_hint = ValueHint::DirPath)]
    pub build_dir: PathBuf,
    /// How many tests may run at once
    #[arg(short = 'j', long = "parallel", value_name = "N", value_parser = from_one())]
    pub workers: usize,
    /// The timing history to read and update, or other timings to read [default: BUILD_DIR/abreast-timings.json]
    #[arg(long, value_name = "FILE")]
    pub timings: Option<PathBuf>,
    /// Print the plan, and run nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Arguments for ctest
    #[arg(last = true)]
    pub ctest_args: Vec<OsString>,
}

pub(crate) fn from_one() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=u32::MAX.into())
}

fn duration(text: &str) -> Result<Duration, abreast::Error> {
    Ok(Duration::try_from_secs_f64(text.parse::<Time>()?.to_f64()).unwrap_or(Duration::MAX))
}

fn capacity(text: &str) -> Result<(String, Time), String> {
    let (name, size) = text.rsplit_once('=').ok_or("write a name and a number, as in crew=3")?;
    let is_number = size.trim().parse::<f64>().is_ok();
    let size = size.parse().ok().filter(|_| is_number).ok_or("a capacity is a number from 0, such as 3 or 15.5")?;
    Ok((name.trim().to_owned(), size))
}

/// Lists the formats' own names, and also takes their usual extensions.
#[derive(Clone)]
struct FormatParser;

impl TypedValueParser for FormatParser {
    type Value = Format;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Format, clap::Error> {
        (|name: &str| name.parse::<Format>()).parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(FORMATS.into_iter().map(|format| format.0.into())))
    }
}
