//! The steps by which one method refutes "some schedule of this problem ends by T".
//!
//! T is only named at the end, so it may fall while the log is written, but never rise. Before any step, the checker
//! knows each job's earliest and latest start from releases, deadlines, T and all paths of links.

use super::ledger::{Ledger, LedgerPage};
use super::words::{Hint, ProofLiteral, line, number, word};
use crate::model::Ticks;

/// The text is handed to the ledger in pages of about this many bytes.
const PAGE: usize = 1 << 18;

/// Something that the running jobs can only have so much of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ScopeId(u32);

impl ScopeId {
    /// The machine count, of which each job takes its slots.
    pub(crate) const MACHINES: Self = Self(0);
}

/// Why some jobs cannot overlap as they are said to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum OverlapFlaw {
    /// The groups that cannot overlap each other take too long, one after another.
    TooLong = b'g',
    /// Each job overlaps two that are apart.
    Ring = b'r',
    /// None of the first three jobs can lie between the other two.
    Triple = b'v',
    /// On two machines, the overlaps are no forest of caterpillars. It lists no jobs.
    NoCaterpillars = b'f',
}

#[derive(Debug)]
pub(crate) struct ProofLog {
    pub(super) ledger: Ledger,
    pub(super) pages: Vec<LedgerPage>,
    /// The lines since the last page.
    pub(super) text: Vec<u8>,
    /// The number of the last step, counted from 1.
    pub(super) steps: u32,
    scopes: u32,
    /// The sets of interchangeable jobs.
    pub(crate) twins: Vec<Vec<usize>>,
}

impl ProofLog {
    pub(crate) fn new(ledger: &Ledger) -> Self {
        Self { ledger: ledger.clone(), pages: Vec::new(), text: Vec::new(), steps: 0, scopes: 0, twins: Vec::new() }
    }

    /// Declares a resource, or some of its users, as `(job, demand)`.
    pub(crate) fn resource(&mut self, capacity: i64, users: impl IntoIterator<Item = (usize, i64)>) -> ScopeId {
        let pairs = users.into_iter().flat_map(|(job, demand)| [job as i64, demand]);
        self.scope("resource", std::iter::once(capacity).chain(pairs))
    }

    /// Declares jobs that conflict pairwise.
    pub(crate) fn clique(&mut self, jobs: impl IntoIterator<Item = usize>) -> ScopeId {
        self.scope("clique", indices(jobs))
    }

    /// Declares a set of machines. A job takes those that it is known to be on, or the slots that it cannot have
    /// elsewhere if that is more.
    pub(crate) fn machine_set(&mut self, machines: impl IntoIterator<Item = usize>) -> ScopeId {
        self.scope("pool", indices(machines))
    }

    /// Links two interchangeable jobs from start to start, or from end to start if they conflict. Of several, `first`
    /// is the last so far.
    pub(crate) fn twins(&mut self, first: usize, second: usize) {
        match self.twins.iter_mut().find(|set| set.last() == Some(&first)) {
            Some(set) => set.push(second),
            None => self.twins.push(vec![first, second]),
        }
    }

    /// Links two conflicting jobs from end to start, where time can run either way. Only once, and neither is a twin.
    pub(crate) fn mirror(&mut self, first: usize, second: usize) {
        line(&mut self.text, "mirror", indices([first, second]));
    }

    /// Where all jobs take 1 and no time is special, has `jobs` take the times into use in rising order.
    pub(crate) fn pin(&mut self, jobs: impl IntoIterator<Item = usize>) {
        line(&mut self.text, "pin", indices(jobs));
    }

    /// A clause whose negation the hints, in their order, propagate to a contradiction.
    #[inline]
    pub(crate) fn derive(&mut self, clause: &[ProofLiteral], hints: impl IntoIterator<Item = Hint>) -> u32 {
        self.begin(clause);
        hints.into_iter().for_each(|hint| hint.spell(&mut self.text));
        self.end()
    }

    /// A clause whose negation, tightened once along its orders and its jobs' links, leaves more work in `from..to`
    /// than there is room for.
    pub(crate) fn window(&mut self, clause: &[ProofLiteral], scope: ScopeId, from: Ticks, to: Ticks) -> u32 {
        self.begin(clause);
        self.text.extend_from_slice(b" t");
        word(&mut self.text, b'w', [scope.0.into(), from, to]);
        self.end()
    }

    /// A clause under whose negation some jobs run all through `from..to`, one more touches it, and they are too many.
    pub(crate) fn stretch(&mut self, clause: &[ProofLiteral], scope: ScopeId, from: Ticks, to: Ticks) -> u32 {
        self.listing(clause, b'u', [scope.0.into(), from, to].into_iter())
    }

    /// A clause under whose negation each two of `jobs` overlap, and they are too many.
    pub(crate) fn forbidden_set(
        &mut self,
        clause: &[ProofLiteral],
        scope: ScopeId,
        jobs: impl IntoIterator<Item = usize>,
    ) -> u32 {
        self.listing(clause, b'c', std::iter::once(scope.0.into()).chain(indices(jobs)))
    }

    /// A clause under whose negation the least gaps from the start of each of `jobs` to that of the next, and from the
    /// last to the first, add up to more than 0.
    pub(crate) fn cycle(&mut self, clause: &[ProofLiteral], jobs: impl IntoIterator<Item = usize>) -> u32 {
        self.listing(clause, b'l', indices(jobs))
    }

    /// A clause under whose negation, and after the hints, the overlaps have this flaw.
    pub(crate) fn flaw(
        &mut self,
        clause: &[ProofLiteral],
        hints: impl IntoIterator<Item = Hint>,
        flaw: OverlapFlaw,
        jobs: impl IntoIterator<Item = usize>,
    ) -> u32 {
        self.begin(clause);
        hints.into_iter().for_each(|hint| hint.spell(&mut self.text));
        word(&mut self.text, flaw as u8, indices(jobs));
        self.end()
    }

    fn scope(&mut self, keyword: &str, numbers: impl Iterator<Item = i64>) -> ScopeId {
        line(&mut self.text, keyword, numbers);
        self.scopes += 1;
        ScopeId(self.scopes)
    }

    fn listing(&mut self, clause: &[ProofLiteral], letter: u8, numbers: impl Iterator<Item = i64>) -> u32 {
        self.begin(clause);
        word(&mut self.text, letter, numbers);
        self.end()
    }

    #[inline]
    fn begin(&mut self, clause: &[ProofLiteral]) {
        self.steps += 1;
        number(&mut self.text, self.steps.into());
        clause.iter().for_each(|literal| literal.spell(&mut self.text));
        self.text.extend_from_slice(b" :");
    }

    #[inline]
    fn end(&mut self) -> u32 {
        self.text.push(b'\n');
        self.turn_page();
        self.steps
    }

    /// Adds whole lines that are no steps.
    pub(crate) fn append(&mut self, lines: &[u8]) {
        self.text.extend_from_slice(lines);
        self.turn_page();
    }

    #[inline]
    fn turn_page(&mut self) {
        if self.text.len() >= PAGE {
            self.pages.push(self.ledger.append(&self.text));
            self.text.clear();
        }
    }
}

fn indices(items: impl IntoIterator<Item = usize>) -> impl Iterator<Item = i64> {
    items.into_iter().map(|item| item as i64)
}
