//! What ties a plan to those that it was made from, so that a calendar moves their events instead of adding others.

use std::fmt;

use jiff::civil::DateTime;

use super::Names;

/// A first plan with dates, and all that were made from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Series {
    /// A hash of the moment at which work begins in the first plan.
    pub beginning: u32,
    /// A hash of the first plan's jobs, in any order.
    pub jobs: u64,
    /// How many plans came before this one.
    pub revision: u32,
}

impl Series {
    pub(super) fn new(beginning: DateTime, jobs: &Names, revision: u32) -> Self {
        let jobs = jobs.iter().map(|name| Self::hash(&name)).fold(0, u64::wrapping_add);
        Self { beginning: Self::hash(&beginning.to_string()) as u32, jobs, revision }
    }

    /// FNV-1a, with the last step of SplitMix64 so that sums of hashes differ too. It must never change.
    pub(crate) fn hash(text: &str) -> u64 {
        let hash = text
            .bytes()
            .fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        let hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        hash ^ hash >> 31
    }

    /// What all plans of the series have in common.
    pub(crate) fn id(self) -> String {
        format!("{:08x}-{:016x}", self.beginning, self.jobs)
    }

    /// Reads what [`Display`](fmt::Display) writes.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (id, revision) = text.rsplit_once('-')?;
        Self::from_id(id, revision.parse().ok()?)
    }

    /// Reads what [`id`](Self::id) writes.
    pub(crate) fn from_id(id: &str, revision: u32) -> Option<Self> {
        let (beginning, jobs) = id.split_once('-')?;
        Some(Self {
            beginning: u32::from_str_radix(beginning, 16).ok()?,
            jobs: u64::from_str_radix(jobs, 16).ok()?,
            revision,
        })
    }
}

impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.id(), self.revision)
    }
}
