//! A Ninja file that runs the jobs' commands in the order of the plan.
//!
//! Real durations differ from planned ones, so the file holds no times, only who waits for whom.
//!
//! To Ninja, waiting for a step means needing it to succeed. So a job has two steps. The first runs its command if the
//! jobs that it needs have passed, leaves a marker if it passes too, and always succeeds: other jobs wait for that one.
//! The second is the verdict, which fails if there is no marker. Neither makes its output, so both always run.

mod waits;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};

use waits::{BuildStep, steps};

use crate::model::{Data, Moment, Precedence};
use crate::text::{count, printable};
use crate::{Error, Solution};

/// Holds Ninja's log and the markers, apart from those of any real build.
const FOLDER: &str = ".abreast";

/// The list of needs goes through a file, since it can be longer than a command may be.
const RULES: &str = r#"rule job
  command = rm -f $out.passed; read -r needs < $out.needs; $
      for job in $$needs; do test -e $here/$$job.passed || { printf '%s is held back.\n' $shown; exit 0; }; done; $
      if /bin/sh -c $run; then : > $out.passed; else printf '%s ended with status %s.\n' $shown $$?; fi
  rspfile = $out.needs
  rspfile_content = $needs
  description = $name

rule verdict
  command = test -e $here/$job.passed || { printf '%s failed.\n' $shown; exit 1; }
  description = $name: verdict
"#;

pub(super) fn caveats(data: &Data) -> Result<Vec<String>, Error> {
    if let Some((&job, _)) = data.commands.iter().find(|(_, command)| command.contains('\0')) {
        return Err(Error::input(format!(
            "the command of {} holds a NUL character, which no shell can run.",
            data.quoted(job)
        )));
    }
    let is_order = |link: &Precedence| (link.from, link.to) == (Moment::End, Moment::Start) && link.lag >= 0;
    let timed = [
        (!data.releases.is_empty(), "release dates"),
        (!data.deadlines.is_empty(), "deadlines"),
        (!data.fixed.is_empty(), "fixed starts"),
        (data.links.iter().any(|link| link.lag != 0), "lags"),
        (data.calendar.is_some(), "dates and working hours"),
    ];
    let clockless = |rule| format!("Ninja has no clock, so {rule} are not carried over; only the order is.");
    let mut notes: Vec<String> = timed.into_iter().filter(|rule| rule.0).map(|rule| clockless(rule.1)).collect();
    if let Some(link) = data.links.iter().find(|link| !is_order(link)) {
        let (job, first) = (data.quoted(link.job), data.quoted(link.first));
        notes.push(format!(
            "Ninja can only start a job after another's end, so a link such as that of {job} to {first} is not carried \
             over where the plan lets its jobs overlap or swap."
        ));
    }
    if !data.allowed.is_empty() || data.machine_names.len() > 0 {
        notes.push(
            "Ninja runs all jobs on this computer, so a job's machine only decides which jobs it follows.".to_owned(),
        );
    }
    if data.commands.len() < data.len() {
        let idle = count(data.len() - data.commands.len(), "job");
        notes.push(format!("the Ninja file runs nothing for {idle} with no command, which only pass their order on."));
    }
    Ok(notes)
}

pub(super) fn write(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let data = &*solution.instance.0;
    writeln!(
        out,
        "# A plan by Abreast. Run it with: ninja -f THIS_FILE -j 0, and with -k 0 to go on after a failure."
    )?;
    for note in caveats(data).unwrap_or_default().iter().map(String::as_str).chain(solution.all_notes()) {
        writeln!(out, "# Note: {}", printable(note))?;
    }
    // Two plans may run in one folder at once, and must not read each other's markers.
    let mut hasher = DefaultHasher::new();
    (&data.commands, &solution.starts).hash(&mut hasher);
    writeln!(out, "\nbuilddir = {FOLDER}\nhere = {FOLDER}/{:08x}\n\n{RULES}", hasher.finish() as u32)?;

    let mut has_marker = vec![false; data.len()];
    for BuildStep { job, mut needs, waits } in steps(solution) {
        let (name, command, number) = (data.names.get(job as usize), data.commands.get(&job), job + 1);
        needs.retain(|&first| has_marker[first as usize]);
        has_marker[job as usize] = command.is_some() || !needs.is_empty();
        let shown = printable(&name);
        let labels = format!("  name = {}\n  shown = {}", value(&shown), value(&word(&shown)));

        let rule = if has_marker[job as usize] { "job" } else { "phony" };
        writeln!(out, "build $here/{number}: {rule}{}", inputs(waits.iter().map(|first| (first + 1).to_string())))?;
        if has_marker[job as usize] {
            let needs: String = needs.iter().map(|first| format!(" {}", first + 1)).collect();
            writeln!(
                out,
                "{labels}\n  needs ={needs}\n  run = {}",
                value(&word(command.map_or(":", |command| command)))
            )?;
        }
        let verdicts = needs.iter().map(|first| format!("{}.verdict", first + 1));
        let inputs = inputs([number.to_string()].into_iter().chain(verdicts));
        match command {
            Some(_) => writeln!(out, "build $here/{number}.verdict: verdict{inputs}\n{labels}\n  job = {number}")?,
            None => writeln!(out, "build $here/{number}.verdict: phony{inputs}")?,
        }
        // Ninja reads a target as a path, so only a name that is plain as one can be asked for.
        if !name.starts_with('.') && !name.contains(['/', '\\', '|']) && shown == name {
            let target = name.replace('$', "$$").replace(' ', "$ ").replace(':', "$:");
            writeln!(out, "build job/{target}: phony $here/{number}.verdict")?;
        }
    }
    Ok(())
}

/// Steps that must come first.
fn inputs(steps: impl Iterator<Item = String>) -> String {
    let steps: String = steps.map(|step| format!(" $here/{step}")).collect();
    if steps.is_empty() { steps } else { format!(" ||{steps}") }
}

/// Text as the value of a Ninja variable.
fn value(text: &str) -> String {
    let escaped = text.replace('$', "$$");
    if escaped.starts_with(' ') { format!("${escaped}") } else { escaped }
}

/// Text as one word for the shell. Ninja's values cannot hold a line break, so the shell has to put those back.
fn word(text: &str) -> String {
    let quoted = |text: &str| format!("'{}'", text.replace('\'', r"'\''"));
    match text.contains(['\n', '\r']) {
        true => {
            format!("\"$(printf %b {})\"", quoted(&text.replace('\\', r"\\").replace('\n', r"\n").replace('\r', r"\r")))
        }
        false => quoted(text),
    }
}
