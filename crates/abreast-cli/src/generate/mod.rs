//! `abreast generate`: seeded instances, as JSON or DIMACS.

mod families;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use abreast::Machines;
use abreast::internal::replace_file;
use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use families::{InstanceKind, Recipe, Sample};

use crate::console::{Exit, note, print};

/// What the flags are if they are not given.
const JOBS: u32 = 20;
const MAX_DURATION: u64 = 100;
const DEGREE: f64 = 3.0;
const LOCKS: u32 = 10;
const LOCKS_PER_JOB: u32 = 2;

/// The readers take no more.
const MOST_JOBS: u64 = 20_000_000;
const MOST_ENTRIES: f64 = 50_000_000.0;
const LONGEST: u64 = 100_000_000_000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum OutputFormat {
    Json,
    Dimacs,
}

#[derive(Args)]
pub(crate) struct GenerateArgs {
    /// The family
    kind: InstanceKind,
    /// For partition: whole numbers with an even sum
    #[arg(value_parser = clap::value_parser!(u64).range(1..=LONGEST), value_delimiter = ',')]
    sizes: Vec<u64>,
    /// The number of jobs [default: 20]
    #[arg(short = 'n', long, value_name = "N", value_parser = RangedU64ValueParser::<u32>::new().range(1..=MOST_JOBS))]
    jobs: Option<u32>,
    /// The machine count to write, or "unlimited" [default: 2, or 8 for locks]
    #[arg(short, long, value_name = "N")]
    machines: Option<Machines>,
    /// Durations are drawn from 1 to this [default: 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=LONGEST))]
    max_duration: Option<u64>,
    /// For random and bipartite: the mean number of agreements per job [default: 3]
    #[arg(long, value_name = "D")]
    degree: Option<f64>,
    /// For locks: the number of locks [default: 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    locks: Option<u32>,
    /// For locks: the most that one job holds [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(0..=100))]
    locks_per_job: Option<u32>,
    /// The same seed gives the same instance [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The format [default: dimacs for a .col or .clq file, else json]
    #[arg(long)]
    format: Option<OutputFormat>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl GenerateArgs {
    fn recipe(&self) -> Recipe<'_> {
        Recipe {
            kind: self.kind,
            sizes: &self.sizes,
            jobs: self.jobs.unwrap_or(JOBS),
            max_duration: self.max_duration.unwrap_or(MAX_DURATION),
            degree: self.degree.unwrap_or(DEGREE),
            locks: self.locks.unwrap_or(LOCKS),
            locks_per_job: self.locks_per_job.unwrap_or(LOCKS_PER_JOB),
            seed: self.seed.unwrap_or(0),
        }
    }

    /// Says which of the flags that were given have no bearing on this kind.
    fn note_ignored(&self) {
        let (is_drawn, has_locks) = (self.kind != InstanceKind::Partition, self.kind == InstanceKind::Locks);
        let flags = [
            ("--jobs", self.jobs.is_some(), is_drawn),
            ("--max-duration", self.max_duration.is_some(), is_drawn),
            ("--seed", self.seed.is_some(), is_drawn),
            ("--degree", self.degree.is_some(), matches!(self.kind, InstanceKind::Random | InstanceKind::Bipartite)),
            ("--locks", self.locks.is_some(), has_locks),
            ("--locks-per-job", self.locks_per_job.is_some(), has_locks),
        ];
        let kind = self.kind.to_possible_value().unwrap_or_default();
        for (flag, ..) in flags.into_iter().filter(|&(_, is_given, is_used)| is_given && !is_used) {
            note(format!("{flag} is ignored, since it has no bearing on the kind {}.", kind.get_name()));
        }
    }
}

impl Recipe<'_> {
    /// Why these arguments describe no instance, if they do not.
    fn flaw(&self, format: OutputFormat) -> Option<String> {
        let (jobs, total) = (f64::from(self.jobs), self.sizes.iter().sum::<u64>());
        let most_degree = if self.kind == InstanceKind::Random {
            jobs - 1.0
        } else {
            2.0 * (jobs / 2.0).floor() * (jobs / 2.0).ceil() / jobs
        };
        Some(match self.kind {
            InstanceKind::Partition if self.sizes.is_empty() => {
                "give the sizes, as in: abreast generate partition 3 1 1 2 2 1".to_owned()
            }
            InstanceKind::Partition if total % 2 == 1 => {
                format!("the sizes add up to {total}, which is odd, so they cannot split evenly.")
            }
            InstanceKind::Partition => return None,
            _ if !self.sizes.is_empty() => "only partition takes sizes. Give the number of jobs with -n.".to_owned(),
            InstanceKind::Cycle if self.jobs < 3 => "a cycle needs at least 3 jobs.".to_owned(),
            InstanceKind::Random | InstanceKind::Bipartite if !(0.0..=most_degree).contains(&self.degree) => {
                format!("--degree {} is out of range: with {jobs} jobs it is from 0 to {most_degree}.", self.degree)
            }
            InstanceKind::Random | InstanceKind::Bipartite if self.degree * jobs / 2.0 > MOST_ENTRIES => {
                format!("that is more than {MOST_ENTRIES} agreements.")
            }
            InstanceKind::Locks if f64::from(self.locks_per_job) * jobs / 2.0 > MOST_ENTRIES => {
                format!("that is more than {MOST_ENTRIES} held locks.")
            }
            InstanceKind::Locks if format == OutputFormat::Dimacs => "DIMACS has no locks. Use JSON.".to_owned(),
            _ => return None,
        })
    }
}

pub(crate) fn run(args: &GenerateArgs) -> Result<u8, Exit> {
    let extension = args.output.as_ref().and_then(|path| path.extension()?.to_str()).map(str::to_lowercase);
    let format = match (args.format, extension.as_deref()) {
        (Some(format), _) => format,
        (None, Some("col" | "clq")) => OutputFormat::Dimacs,
        (None, Some("json") | None) => OutputFormat::Json,
        (None, Some(_)) => {
            return Err(Exit::input("the output's extension names no format. Use .json or .col, or give --format."));
        }
    };
    if let Some(flaw) = args.recipe().flaw(format) {
        return Err(Exit::input(flaw));
    }
    args.note_ignored();
    let sample = families::sample(&args.recipe());
    let machines = args.machines.unwrap_or(Machines::Count(if args.kind == InstanceKind::Locks { 8 } else { 2 }));
    let write = |out: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        if format == OutputFormat::Json {
            write_json(&sample, machines, &mut out)
        } else {
            write_dimacs(&sample, machines, &mut out)
        }?;
        out.flush()
    };
    match &args.output {
        Some(path) => replace_file(path, |file| write(file))?,
        None => print(|out| write(out))?,
    }
    if let Some(threshold) = sample.threshold {
        note(format!(
            "the threshold is {threshold}: the sizes split evenly exactly when the makespan on 2 machines is at most that."
        ));
    }
    Ok(0)
}

fn write_dimacs(sample: &Sample, machines: Machines, out: &mut impl Write) -> io::Result<()> {
    let agreements = sample.agreements.as_deref().unwrap_or_default();
    writeln!(out, "c Read with: --edges agreements -m {machines}")?;
    sample.threshold.iter().try_for_each(|threshold| writeln!(out, "c Threshold: {threshold}"))?;
    writeln!(out, "p edge {} {}", sample.durations.len(), agreements.len())?;
    sample.durations.iter().zip(1..).try_for_each(|(duration, job)| writeln!(out, "n {job} {duration}"))?;
    agreements.iter().try_for_each(|(a, b)| writeln!(out, "e {} {}", a + 1, b + 1))
}

fn write_json(sample: &Sample, machines: Machines, out: &mut impl Write) -> io::Result<()> {
    let comma = |at: usize| if at == 0 { "" } else { "," };
    let name = |job: usize| sample.names.get(job).cloned().unwrap_or_else(|| (job + 1).to_string());
    let quote = if machines == Machines::Unlimited { "\"" } else { "" };
    write!(out, "{{\n  \"machines\": {quote}{machines}{quote},\n  \"jobs\": [")?;
    for (job, duration) in sample.durations.iter().enumerate() {
        write!(out, "{}\n    {{\"name\": \"{}\", \"duration\": {duration}", comma(job), name(job))?;
        if let Some(locks) = sample.locks.get(job).filter(|locks| !locks.is_empty()) {
            write!(
                out,
                ", \"locks\": [{}]",
                locks.iter().map(|lock| format!("\"r{}\"", lock + 1)).collect::<Vec<_>>().join(", ")
            )?;
        }
        write!(out, "}}")?;
    }
    if let Some(agreements) = &sample.agreements {
        write!(out, "\n  ],\n  \"agreements\": [")?;
        for (at, &(a, b)) in agreements.iter().enumerate() {
            write!(out, "{}\n    [\"{}\", \"{}\"]", comma(at), name(a as usize), name(b as usize))?;
        }
    }
    writeln!(out, "\n  ]\n}}")
}
