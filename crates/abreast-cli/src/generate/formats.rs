//! An instance as DIMACS or as JSON.

use std::io::{self, Write};

use abreast::Machines;

use super::families::Sample;

pub(super) fn write_dimacs(sample: &Sample, machines: Machines, out: &mut impl Write) -> io::Result<()> {
    let agreements = sample.agreements.as_deref().unwrap_or_default();
    writeln!(out, "c Read with: --edges agreements -m {machines}")?;
    sample.threshold.iter().try_for_each(|threshold| writeln!(out, "c Threshold: {threshold}"))?;
    writeln!(out, "p edge {} {}", sample.durations.len(), agreements.len())?;
    sample.durations.iter().zip(1..).try_for_each(|(duration, job)| writeln!(out, "n {job} {duration}"))?;
    agreements.iter().try_for_each(|(a, b)| writeln!(out, "e {} {}", a + 1, b + 1))
}

pub(super) fn write_json(sample: &Sample, machines: Machines, out: &mut impl Write) -> io::Result<()> {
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
