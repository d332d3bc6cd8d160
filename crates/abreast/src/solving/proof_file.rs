//! Puts the proof file together, and in the place of the older one only once it is whole.

use std::io::{self, BufWriter, Write};
use std::iter::once;
use std::path::Path;

use crate::model::{Bound, Certificate, Data, Ticks, certificate_json};
use crate::options::{Interrupt, Options};
use crate::report::replace_file;
use crate::solve::Kind;
use crate::solve::proof::evidence::{Argument, EvidenceNode, EvidencePart};
use crate::solve::proof::{Evidence, Ledger, line};
use crate::{Error, Solution};

/// A longer certificate is left to the plan, since a proof that repeated it might take too much memory to check.
const CERTIFICATE_BYTES: usize = 16 << 20;

/// A ledger in a file beside `path`, since the system's folder for scratch files may be kept in memory. The file has no
/// name, and so never outlives the run.
pub(super) fn ledger_beside(path: &Path) -> Ledger {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    Ledger::new(tempfile::tempfile_in(folder))
}

/// Writes the proof of a solution's bound, if `options` ask for one. Where the certificate is enough, it is the proof,
/// so that a plan without one can be checked too.
pub(crate) fn save_bound(options: &Options, evidence: &Evidence, solution: &mut Solution) {
    let write = |out: &mut dyn Write| {
        let (rest, Bound { value, certificate }) = (solution.rest(), &solution.bound);
        let (data, certificate) = rest.as_ref().map_or((&*solution.instance.0, certificate), |rest| (&rest.0, &rest.1));
        let certificate = certificate.verifiable();
        if evidence.is_some() || certificate_json(data, certificate).len() > CERTIFICATE_BYTES {
            return write(out, data, None, evidence);
        }
        write(out, data, None, &Evidence::certificate(Bound { value: *value, certificate: certificate.clone() }))
    };
    solution.proof_error = save(options, write).err();
}

/// Writes the proof that `data` has no schedule, if `options` ask for one. `late` solves its lateness form.
pub(crate) fn save_impossible(
    options: &Options,
    data: &Data,
    evidence: &Evidence,
    late: &Solution,
) -> Result<(), Error> {
    let certificate = Evidence::certificate(late.bound.clone());
    let evidence = if evidence.is_some() { evidence } else { &certificate };
    save(options, |out| write(out, data, Some(&late.instance.0), evidence))
}

fn save(options: &Options, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let Some(path) = options.proof.as_deref() else { return Ok(()) };
    let interrupt = Some(&options.interrupt).filter(|_| path.exists());
    replace_file(path, |out| write(&mut Interruptible { out, interrupt }))
}

/// Writes the proof of a bound on `data`, or of the bound on its `late` form that shows that it has no schedule.
pub(crate) fn write(out: &mut dyn Write, data: &Data, late: Option<&Data>, evidence: &Evidence) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, Summed { out, checksum: crc32fast::Hasher::new() });
    let (version, total) = (evidence.version(), data.durations.iter().sum::<Ticks>());
    let mut head = format!("abreast-proof {version}\ninstance {} {total}\n", data.len()).into();
    match late.map(|late| late.release(late.len() - 1)) {
        Some(horizon) => {
            line(&mut head, "claim impossible", once(horizon).chain(data.pressed_jobs().into_iter().map(i64::from)));
        }
        None => line(&mut head, "claim bound", []),
    }
    out.write_all(&head)?;
    let mut certificates = Vec::new();
    write_parts(&mut out, evidence, Numbering { jobs: None, unit: 1, machines: &[] }, &mut certificates)?;
    if let Some(last) = certificates.pop() {
        let whole =
            if certificates.is_empty() { last } else { Certificate::sum(certificates.into_iter().chain([last])) };
        let json = certificate_json(late.unwrap_or(data), &whole);
        writeln!(out, "certificate {}", json.replace('\n', " "))?;
    }
    let Summed { out, checksum } = out.into_inner()?;
    out.write_all(format!("end {}\n", checksum.finalize()).as_bytes())
}

/// The instance's jobs, ticks and machines for those of a part.
#[derive(Clone, Copy)]
struct Numbering<'a> {
    jobs: Option<&'a [u32]>,
    unit: Ticks,
    machines: &'a [u32],
}

impl Numbering<'_> {
    fn job(self, job: u32) -> u32 {
        self.jobs.map_or(job, |jobs| jobs[job as usize])
    }

    fn certificate(self, certificate: Certificate) -> Certificate {
        match (certificate, self.jobs) {
            (Certificate::Load { jobs: None, width }, jobs) => Certificate::Load { jobs: jobs.map(Vec::from), width },
            (certificate, _) => certificate.map(&|job| self.job(job), &|time| time * self.unit),
        }
    }
}

/// Writes each part of `evidence`, and puts its certificates aside.
fn write_parts(
    out: &mut impl Write,
    evidence: &Evidence,
    numbering: Numbering,
    certificates: &mut Vec<Certificate>,
) -> io::Result<()> {
    match evidence.0.as_deref() {
        None => {}
        Some(EvidenceNode::Part(part)) => write_part(out, part, numbering)?,
        Some(EvidenceNode::Certificate(bound)) => certificates.push(numbering.certificate(bound.certificate.clone())),
        Some(EvidenceNode::Sum(parts)) => {
            parts.iter().try_for_each(|part| write_parts(out, part, numbering, certificates))?
        }
        Some(EvidenceNode::OnMachines { inner, machines }) => {
            write_parts(out, inner, Numbering { machines, ..numbering }, certificates)?
        }
        Some(EvidenceNode::Within { inner, jobs, unit }) => {
            let jobs: Option<Vec<u32>> = jobs.as_ref().map(|jobs| jobs.iter().map(|&job| numbering.job(job)).collect());
            let numbering =
                Numbering { jobs: jobs.as_deref().or(numbering.jobs), unit: numbering.unit * unit, ..numbering };
            write_parts(out, inner, numbering, certificates)?;
        }
    }
    Ok(())
}

fn write_part(out: &mut impl Write, part: &EvidencePart, numbering: Numbering) -> io::Result<()> {
    const KEPT: [(Kind, &str); 5] = [
        (Kind::Releases, " releases"),
        (Kind::Deadlines, " deadlines"),
        (Kind::Order, " links"),
        (Kind::Restrictions, " restrictions"),
        (Kind::Slots, " slots"),
    ];
    let kept: String = KEPT.iter().filter(|rule| part.kinds.has(rule.0)).map(|rule| rule.1).collect();
    let mut text = format!("part {} {} {}{kept}\n", part.bound, numbering.unit, part.machines).into_bytes();
    match numbering.jobs {
        Some(jobs) => line(&mut text, "jobs", jobs.iter().map(|&job| job.into())),
        None => line(&mut text, "jobs all", []),
    }
    let listed = if part.kinds.has(Kind::Restrictions) { part.machines } else { 0 };
    line(&mut text, "machines", numbering.machines.iter().take(listed).map(|&machine| machine.into()));
    if let Argument::Steps(log) = &part.argument {
        log.twins.iter().for_each(|set| line(&mut text, "twins", set.iter().map(|&job| job as i64)));
    }
    out.write_all(&text)?;
    match &part.argument {
        Argument::Steps(log) => out.write_all(b"by steps\n").and_then(|()| log.write_trimmed(out)),
        Argument::States(log) => out.write_all(b"by states\n").and_then(|()| log.write_whole(out)),
        Argument::Tree => out.write_all(b"by tree\n"),
        Argument::Cycle => out.write_all(b"by cycle\n"),
    }
}

/// Keeps the checksum of all that passes through.
struct Summed<'a> {
    out: &'a mut dyn Write,
    checksum: crc32fast::Hasher,
}

impl Write for Summed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|&written| self.checksum.update(&bytes[..written]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Fails once the run is interrupted, so that an older proof stays.
struct Interruptible<'a, W> {
    out: W,
    interrupt: Option<&'a Interrupt>,
}

impl<W: Write> Write for Interruptible<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.interrupt.is_some_and(Interrupt::is_triggered) {
            true => Err(io::Error::other("the run was interrupted, so the older proof is kept")),
            false => self.out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
