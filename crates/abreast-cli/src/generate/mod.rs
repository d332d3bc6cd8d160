//! `abreast generate`: seeded instances, as JSON or DIMACS.

mod families;
mod formats;

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use abreast::Machines;
use abreast::internal::replace_file;
use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use families::{InstanceKind, Recipe};
use formats::{write_dimacs, write_json};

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

const MOST_FILES: u64 = 1_000_000;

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
    /// The least duration that is drawn [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(0..=LONGEST))]
    min_duration: Option<u64>,
    /// The greatest duration that is drawn [default: 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=LONGEST))]
    max_duration: Option<u64>,
    /// For random and bipartite: the mean number of agreements per job [default: 3]
    #[arg(long, value_name = "D")]
    degree: Option<f64>,
    /// For random and bipartite: the share of the possible pairs that agree, from 0 to 1
    #[arg(long, value_name = "P", conflicts_with = "degree", value_parser = share, allow_negative_numbers = true)]
    density: Option<f64>,
    /// For locks: the number of locks [default: 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    locks: Option<u32>,
    /// For locks: the most that one job holds [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(0..=100))]
    locks_per_job: Option<u32>,
    /// The same seed gives the same instance [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write this many instances, one for each seed from --seed on. They go in the folder that -o names, or in its
    /// file with the seed added to the name
    #[arg(long, value_name = "N", requires = "output", value_parser = clap::value_parser!(u64).range(1..=MOST_FILES))]
    count: Option<u64>,
    /// The format [default: dimacs for a .col or .clq file, else json]
    #[arg(long)]
    format: Option<OutputFormat>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("a density is a number from 0 to 1, as in 0.25")
}

/// The mean number of agreements per job if all pairs that can agree do.
fn most_degree(kind: InstanceKind, jobs: u32) -> f64 {
    let jobs = f64::from(jobs);
    if kind == InstanceKind::Random { jobs - 1.0 } else { 2.0 * (jobs / 2.0).floor() * (jobs / 2.0).ceil() / jobs }
}

impl GenerateArgs {
    fn kind_name(&self) -> String {
        self.kind.to_possible_value().unwrap_or_default().get_name().to_owned()
    }

    /// Where the instance of `seed` goes, among several. Seeds get as many digits as the last, so that the names sort.
    fn path_among(&self, output: &Path, format: OutputFormat, seed: u64, last: u64) -> PathBuf {
        let seed = format!("-{seed:00$}.", last.to_string().len());
        match output.extension().filter(|_| !output.is_dir()) {
            Some(extension) => {
                let mut name = output.with_extension("").into_os_string();
                name.extend([seed.as_ref(), extension]);
                name.into()
            }
            None => output.join(self.kind_name() + &seed + if format == OutputFormat::Json { "json" } else { "col" }),
        }
    }

    fn recipe(&self) -> Recipe<'_> {
        let jobs = self.jobs.unwrap_or(JOBS);
        Recipe {
            kind: self.kind,
            sizes: &self.sizes,
            jobs,
            min_duration: self.min_duration.unwrap_or(1),
            max_duration: self.max_duration.unwrap_or(MAX_DURATION),
            degree: self.degree.or(self.density.map(|share| share * most_degree(self.kind, jobs))).unwrap_or(DEGREE),
            locks: self.locks.unwrap_or(LOCKS),
            locks_per_job: self.locks_per_job.unwrap_or(LOCKS_PER_JOB),
            seed: self.seed.unwrap_or(0),
        }
    }

    /// Says which of the flags that were given have no bearing on this kind.
    fn note_ignored(&self) {
        let (is_drawn, has_locks) = (self.kind != InstanceKind::Partition, self.kind == InstanceKind::Locks);
        let is_random = matches!(self.kind, InstanceKind::Random | InstanceKind::Bipartite);
        let flags = [
            ("--jobs", self.jobs.is_some(), is_drawn),
            ("--min-duration", self.min_duration.is_some(), is_drawn),
            ("--max-duration", self.max_duration.is_some(), is_drawn),
            ("--seed", self.seed.is_some(), is_drawn),
            ("--degree", self.degree.is_some(), is_random),
            ("--density", self.density.is_some(), is_random),
            ("--locks", self.locks.is_some(), has_locks),
            ("--locks-per-job", self.locks_per_job.is_some(), has_locks),
        ];
        for (flag, ..) in flags.into_iter().filter(|&(_, is_given, is_used)| is_given && !is_used) {
            note(format!("{flag} is ignored, since it has no bearing on the kind {}.", self.kind_name()));
        }
    }
}

impl Recipe<'_> {
    /// Why these arguments describe no instance, if they do not.
    fn flaw(&self, format: OutputFormat) -> Option<String> {
        let (jobs, total) = (f64::from(self.jobs), self.sizes.iter().sum::<u64>());
        let most_degree = most_degree(self.kind, self.jobs);
        Some(match self.kind {
            InstanceKind::Partition if self.sizes.is_empty() => {
                "give the sizes, as in: abreast generate partition 3 1 1 2 2 1".to_owned()
            }
            InstanceKind::Partition if total % 2 == 1 => {
                format!("the sizes add up to {total}, which is odd, so they cannot split evenly.")
            }
            InstanceKind::Partition => return None,
            _ if !self.sizes.is_empty() => "only partition takes sizes. Give the number of jobs with -n.".to_owned(),
            _ if self.min_duration > self.max_duration => {
                format!("--min-duration {} is above --max-duration {}.", self.min_duration, self.max_duration)
            }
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
    let file = args.output.as_ref().filter(|path| args.count.is_none() || !path.is_dir());
    let extension = file.and_then(|path| path.extension()?.to_str()).map(str::to_lowercase);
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
    let (recipe, output) = (args.recipe(), args.output.as_deref());
    let Some((count, output)) = args.count.zip(output) else { return write(args, &recipe, format, output).map(|()| 0) };
    let last =
        recipe.seed.checked_add(count - 1).ok_or_else(|| Exit::input("--seed is too large for this --count."))?;
    if extension.is_none() {
        let refusal = |cause| Exit::input(format!("{}: cannot make the folder: {cause}", output.display()));
        std::fs::create_dir_all(output).map_err(refusal)?;
    }
    for seed in recipe.seed..=last {
        write(args, &Recipe { seed, ..recipe }, format, Some(&args.path_among(output, format, seed, last)))?;
    }
    Ok(0)
}

/// Writes one instance, to standard output if there is no `path`.
fn write(args: &GenerateArgs, recipe: &Recipe<'_>, format: OutputFormat, path: Option<&Path>) -> Result<(), Exit> {
    let sample = families::sample(recipe);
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
    match path {
        Some(path) => replace_file(path, |file| write(file))?,
        None => print(|out| write(out))?,
    }
    if let Some(threshold) = sample.threshold {
        note(format!(
            "the threshold is {threshold}: the sizes split evenly exactly when the makespan on 2 machines is at most that."
        ));
    }
    Ok(())
}
