//! The heaviest clique with at most a given number of nodes, by branch and bound. It can pause and resume.
//!
//! The candidates are coloured greedily, heaviest first. A clique takes at most one node of each colour, so the first
//! nodes of the colours bound what can still be added (Tomita and Seki 2003; San Segundo's bit-parallel form). The
//! nodes must be numbered by falling weight. A branch takes O(n²/64), and their number is exponential at worst.

use crate::solve::bits::{self, Matrix};
use crate::solve::meter::Meter;

// The work that is charged for a branch. A candidate also costs 1 per word of a row.
const WORK_PER_BRANCH: usize = 50;
const WORK_PER_WORD: usize = 4;
const WORK_PER_CANDIDATE: usize = 12;

pub(super) struct CliqueSearch {
    /// Its nodes are numbered by falling weight.
    graph: Matrix,
    weights: Vec<u64>,
    most: usize,
    /// The candidates at each depth, one row after another.
    open: Vec<u64>,
    /// The nodes still to branch on, with a bound on each branch, and where each depth's begin.
    branches: Vec<(u32, u64)>,
    depths: Vec<usize>,
    chosen: Vec<u32>,
    weight: u64,
    scratch: Vec<u64>,
    pub best: Vec<u32>,
    pub best_weight: u64,
}

impl CliqueSearch {
    /// Looks for cliques that weigh more than `to_beat`. The weights must fall, and their sum must fit.
    pub(super) fn new(graph: Matrix, weights: Vec<u64>, most: usize, to_beat: u64) -> Self {
        let mut search = Self {
            open: bits::full(graph.len()),
            scratch: vec![0; 2 * graph.words()],
            graph,
            weights,
            most,
            branches: Vec::new(),
            depths: Vec::new(),
            chosen: Vec::new(),
            weight: 0,
            best: Vec::new(),
            best_weight: to_beat,
        };
        search.colour();
        search
    }

    /// Opens a depth for the last row of candidates, and returns their number.
    fn colour(&mut self) -> usize {
        let words = self.graph.words();
        let (left, group) = self.scratch.split_at_mut(words);
        left.copy_from_slice(&self.open[self.open.len() - words..]);
        self.depths.push(self.branches.len());
        let (mut room, mut reach, mut count) = (self.most - self.chosen.len(), self.weight, 0);
        while let Some(head) = bits::first(left) {
            if room > 0 {
                room -= 1;
                reach += self.weights[head];
            }
            group.copy_from_slice(left);
            for at in head / 64..words {
                while group[at] != 0 {
                    let node = 64 * at + group[at].trailing_zeros() as usize;
                    group[at] &= group[at] - 1;
                    bits::remove(left, node);
                    bits::subtract(&mut group[at..], &self.graph.row(node)[at..]);
                    count += 1;
                    if reach > self.best_weight {
                        self.branches.push((node as u32, reach));
                    }
                }
            }
        }
        // Where the size limit binds, the bound no longer rises, and the heavy nodes are the better ones to try first.
        if room == 0 {
            let from = self.depths[self.depths.len() - 1];
            self.branches[from..].iter_mut().for_each(|branch| branch.1 = reach);
            self.branches[from..].reverse();
        }
        count
    }

    /// Searches until it is done, which it says, or has to pause, or has a clique of at least `enough`.
    pub(super) fn advance(&mut self, enough: u64, meter: &mut Meter) -> bool {
        let words = self.graph.words();
        while let Some(&from) = self.depths.last() {
            if meter.should_pause() || self.best_weight >= enough {
                return false;
            }
            let Some(&(node, _)) = self.branches[from..].last().filter(|branch| branch.1 > self.best_weight) else {
                self.branches.truncate(from);
                self.depths.pop();
                self.open.truncate(self.open.len() - words);
                self.weight -= self.chosen.pop().map_or(0, |node| self.weights[node as usize]);
                continue;
            };
            self.branches.pop();
            let row = self.open.len() - words;
            bits::remove(&mut self.open[row..], node as usize);
            self.open.extend_from_within(row..);
            bits::intersect(&mut self.open[row + words..], self.graph.row(node as usize));
            self.chosen.push(node);
            self.weight += self.weights[node as usize];
            if self.weight > self.best_weight {
                self.best.clone_from(&self.chosen);
                self.best_weight = self.weight;
            }
            if self.chosen.len() == self.most {
                self.open[row + words..].fill(0);
            }
            let candidates = self.colour();
            meter.charge(WORK_PER_BRANCH + WORK_PER_WORD * words + candidates * (WORK_PER_CANDIDATE + words));
        }
        true
    }
}
