//! `abreast study`: solves many instances, and writes a row for each as it ends.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use abreast::Interrupt;
use abreast::internal::{ensure_writable, printable, protect_formula, replace_file};
use clap::{Args, ValueHint};

use crate::console::{Exit, note, print};
use crate::effort::Effort;
use crate::input::{ReadingFlags, is_file_behind};
use crate::signals::catch_interrupts;
use crate::status::{INFEASIBLE, INTERRUPTED, UNSOLVED};

const HEADER: &str = "instance,jobs,status,makespan,lower_bound,seconds,error\n";

#[derive(Args)]
#[command(after_help = "Example:\n  abreast study instances -m 3 --time-limit 5s -o results.csv")]
pub(crate) struct StudyArgs {
    /// Files of jobs, or folders of such files
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath, required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
    /// Also write the table to this .csv file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

/// The file itself, or those in a folder by name, but for hidden ones.
fn files_in(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else { return vec![path.to_owned()] };
    let shown = entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<PathBuf> = shown.map(|entry| entry.path()).filter(|file| !file.is_dir()).collect();
    files.sort();
    files
}

fn is_earlier_table(path: &Path) -> bool {
    let mut start = [0; HEADER.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == HEADER.as_bytes()
}

/// A line of the table. Its texts can neither act on a terminal nor run in a spreadsheet.
fn line(cells: [String; 7]) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells.map(|cell| protect_formula(&printable(&cell)).into_owned()))?;
    writer.into_inner().map_err(csv::IntoInnerError::into_error)
}

/// Solves one instance. Its time limit counts from now.
fn row(args: &StudyArgs, file: &Path, interrupt: &Interrupt) -> [String; 7] {
    let (began, mut jobs) = (Instant::now(), String::new());
    let result = args.reading.read(file).and_then(|instance| {
        jobs = instance.len().to_string();
        args.effort.spend((began, interrupt), &instance, |options| abreast::solve(&instance, &options), |own| own)
    });
    let [status, makespan, lower_bound, error] = match result {
        Ok(solution) => {
            let [makespan, lower_bound] = [solution.makespan(), solution.lower_bound()].map(|time| time.to_string());
            [solution.status().to_string(), makespan, lower_bound, String::new()]
        }
        Err(Exit { status, message }) => {
            let status = match status {
                INFEASIBLE => "infeasible",
                UNSOLVED | INTERRUPTED => "unknown",
                _ => "error",
            };
            [status.to_owned(), String::new(), String::new(), Vec::from_iter(message.lines().map(str::trim)).join(" ")]
        }
    };
    let seconds = format!("{:.3}", began.elapsed().as_secs_f64());
    [file.display().to_string(), jobs, status, makespan, lower_bound, seconds, error]
}

pub(crate) fn run(args: &StudyArgs) -> Result<u8, Exit> {
    let mut files: Vec<PathBuf> = args.files.iter().flat_map(|path| files_in(path)).collect();
    files.retain(|file| !is_earlier_table(file));
    if files.is_empty() {
        return Err(Exit::input(format!("{}: there is no file of jobs here.", args.files[0].display())));
    }
    let mut table = None;
    if let Some(path) = &args.output {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
            return Err(Exit::input(format!("{}: a study is saved as .csv.", path.display())));
        }
        args.reading.protect(files.iter().find(|file| is_file_behind(file, path)), path)?;
        ensure_writable(path)?;
    }
    let (interrupt, mut failures) = (catch_interrupts(), 0);
    print(|out| out.write_all(HEADER.as_bytes()))?;
    for file in files.iter().take_while(|_| !interrupt.is_triggered()) {
        let cells = row(args, file, &interrupt);
        failures += usize::from(cells[2] == "error");
        let line = line(cells).map_err(|cause| Exit::input(cause.to_string()))?;
        if let Some(path) = &args.output {
            append(&mut table, path, &line)?;
        }
        print(|out| out.write_all(&line))?;
    }
    if failures > 0 {
        note(format!("{failures} of the {} files gave an error, which the last column has.", files.len()));
    }
    Ok(if interrupt.is_triggered() { INTERRUPTED } else { 0 })
}

/// Adds a whole line to the table at `path`, or none of it. The first takes the place of what was there.
fn append(table: &mut Option<File>, path: &Path, line: &[u8]) -> Result<(), Exit> {
    let failed = |cause: io::Error| Exit::input(format!("{}: cannot write the file: {cause}", path.display()));
    let Some(file) = table else {
        replace_file(path, |file| file.write_all(&[HEADER.as_bytes(), line].concat()))?;
        *table = Some(File::options().append(true).open(path).map_err(failed)?);
        return Ok(());
    };
    let length = file.metadata().map_err(failed)?.len();
    file.write_all(line).inspect_err(|_| _ = file.set_len(length)).map_err(failed)
}
