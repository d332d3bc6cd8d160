//! The `UID` and the `SEQUENCE` of events, by which a calendar tells a moved event from a new one.

use std::collections::HashSet;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use jiff::Timestamp;

use crate::Solution;
use crate::model::Series;

/// The first second of 2025. A sequence counts from here, and its 31 bits last until 2093.
const FIRST_SECOND: i64 = 1_735_689_600;

/// The events of the calendar file that a new one replaces.
#[derive(Default)]
pub(in crate::report) struct Replaced {
    series: Option<Series>,
    /// The hashes of the jobs' names.
    jobs: HashSet<u64>,
    sequence: i64,
}

impl Replaced {
    /// A file that is missing, or that Abreast did not write, has no events.
    pub(in crate::report) fn read(path: &Path) -> Self {
        let mut replaced = Self::default();
        let file = path.is_file().then(|| File::open(path).ok()).flatten();
        for line in file.into_iter().flat_map(|file| BufReader::new(file).lines().map_while(Result::ok)) {
            let uid = line.strip_prefix("UID:").and_then(|uid| uid.strip_suffix("@abreast")?.rsplit_once('-'));
            if let Some((id, job)) = uid {
                replaced.series = Series::from_id(id, 0);
                replaced.jobs.extend(u64::from_str_radix(job, 16));
            } else if let Some(sequence) = line.strip_prefix("SEQUENCE:").and_then(|text| text.parse::<i32>().ok()) {
                replaced.sequence = replaced.sequence.max(sequence.into());
            }
        }
        replaced
    }
}

pub(super) struct Identity {
    series: String,
    /// It rises with the clock, so that the later of two plans wins even if it knows nothing of the earlier.
    pub sequence: i64,
}

impl Identity {
    /// A plan goes on with the series of the file that it replaces, if the two have most of their jobs in common, and
    /// either begin together or the plan was made from an earlier one.
    pub(super) fn new(solution: &Solution, replaced: &Replaced, now: Timestamp) -> Option<Self> {
        let (own, names) = (solution.series()?, &solution.instance.0.names);
        let is_continued = |earlier: &Series| {
            let common = names.iter().filter(|name| replaced.jobs.contains(&Series::hash(name))).count();
            (own.revision > 0 || earlier.beginning == own.beginning)
                && 2 * common > names.len().max(replaced.jobs.len())
        };
        let by_clock = (now.as_second() - FIRST_SECOND).max(0) + i64::from(own.revision);
        let sequence = by_clock.max(replaced.sequence + 1).min(i32::MAX.into());
        Some(Self { series: replaced.series.filter(is_continued).unwrap_or(own).id(), sequence })
    }

    /// The `UID` of the job called `name`.
    pub(super) fn of(&self, name: &str) -> String {
        format!("{}-{:016x}@abreast", self.series, Series::hash(name))
    }
}
