//! Where the pairs of a file go.

use super::super::known::Known;
use crate::read::draft::{Draft, PairRule};
use crate::read::findings::Place;

pub(super) struct Target<'a> {
    pub draft: &'a mut Draft,
    known: &'a Known,
    link: PairRule,
    /// The place of the file or the sheet as a whole.
    pub whole: Place,
}

impl<'a> Target<'a> {
    pub(super) fn new(draft: &'a mut Draft, known: &'a Known, link: PairRule, whole: Place) -> Self {
        draft.has_agreements |= link == PairRule::Agreement;
        Self { draft, known, link, whole }
    }

    pub(super) fn job(&self, text: &str) -> Option<u32> {
        self.known.find(self.draft, text)
    }

    pub(super) fn is_job(&self, text: &str) -> bool {
        self.job(text).is_some()
    }

    /// Whether a cell is a job, or a list with one.
    pub(super) fn has_job(&self, cell: &str) -> bool {
        self.known.jobs_in(self.draft, cell).is_some()
    }

    pub(super) fn is_comment(&self, cell: &str) -> bool {
        self.known.is_comment(self.draft, cell)
    }

    pub(super) fn add(&mut self, row: usize, names: [&str; 2]) {
        // The draft reports a name that is no job, and reads a second cell that is a list.
        let own = names.map(|name| {
            let job = self.draft.find(name).is_none().then(|| self.job(name)).flatten();
            job.map(|job| self.draft.names.get(job as usize).into_owned())
        });
        let names = [0, 1].map(|at| own[at].as_deref().unwrap_or(names[at]));
        self.draft.pair(self.link, self.whole.at(row), names, true);
    }

    pub(super) fn mistake(&mut self, row: usize, message: String) {
        self.draft.findings.mistake(self.whole.at(row), message);
    }

    #[track_caller]
    pub(super) fn note(&mut self, row: usize, message: impl AsRef<str>) {
        self.draft.findings.note(self.whole.at(row), message);
    }

    pub(super) fn note_none(&mut self) {
        let outcome = if self.link == PairRule::Agreement { ", so no two jobs may overlap" } else { "" };
        self.note(0, format!("there are no pairs here{outcome}."));
    }
}
