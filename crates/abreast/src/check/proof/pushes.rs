//! The hints that draw conclusions: from a clause, from two jobs, and from a job's choice of machines.

use super::state::{Atom, Literal, OVERLAP, State};
use super::text::{Budget, Checked, Halt, contradiction_if};

impl State<'_> {
    /// If all literals of a true clause are false but one, that one holds.
    #[inline]
    pub(super) fn propagate(&mut self, clause: &[Literal], budget: &mut Budget) -> Checked {
        budget.spend(10 * clause.len())?;
        let mut open = clause.iter().filter(|&&literal| !self.denies(literal));
        match (open.next().copied(), open.next().is_some()) {
            (None, _) => Err(Halt::Contradiction),
            (Some(literal), false) => self.assume(literal, budget),
            (Some(_), true) => Ok(()),
        }
    }

    /// Each job of a pair must start within the gaps that remain from some start of the other.
    pub(super) fn push(&mut self, pair: usize, budget: &mut Budget) -> Checked {
        let (ways, least, most) = self.room(pair);
        contradiction_if(ways == 0)?;
        let (a, b) = (self.pairs[pair].a, self.pairs[pair].b);
        self.narrow(b, self.starts[a].0 + least, self.starts[a].1 + most, budget)?;
        self.narrow(a, self.starts[b].0 - most, self.starts[b].1 - least, budget)?;
        for (job, other) in [(a, b), (b, a)] {
            let (start, latest) = self.starts[job];
            if ways & OVERLAP == 0 && start == latest && self.jobs[job].duration == 1 && self.jobs[other].duration == 1
            {
                self.assume((Atom::At(other as u32, start as i64), false), budget)?;
            }
        }
        Ok(())
    }

    /// Pushes along each pair that `clause` names, and each link of a job that it names.
    pub(super) fn tighten(&mut self, clause: &[Literal], budget: &mut Budget) -> Checked {
        for &(atom, _) in clause {
            budget.spend(50)?;
            match atom {
                Atom::From(job, _) | Atom::At(job, _) | Atom::On(job, _) => self.push_links(job as usize, budget)?,
                Atom::Lies(pair, _) => self.push(pair as usize, budget)?,
            }
        }
        Ok(())
    }

    fn push_links(&mut self, job: usize, budget: &mut Budget) -> Checked {
        let (earliest, latest) = self.starts[job];
        budget.spend(10 * (self.jobs[job].later.len() + self.jobs[job].earlier.len()))?;
        for at in 0..self.jobs[job].later.len() {
            let (other, gap) = self.jobs[job].later[at];
            if earliest + gap > self.starts[other].0 {
                self.narrow(other, earliest + gap, self.starts[other].1, budget)?;
            }
        }
        for at in 0..self.jobs[job].earlier.len() {
            let (other, gap) = self.jobs[job].earlier[at];
            if latest - gap < self.starts[other].1 {
                self.narrow(other, self.starts[other].0, latest - gap, budget)?;
            }
        }
        Ok(())
    }

    /// A job runs on exactly as many machines as it has slots.
    pub(super) fn count_machines(&mut self, job: usize, budget: &mut Budget) -> Checked {
        let (slots, choices) = (self.jobs[job].slots, self.choices(job));
        budget.spend(choices.saturating_mul(20))?;
        let on = self.placed[job].iter().filter(|mark| mark.1).count();
        let possible = choices - (self.placed[job].len() - on);
        contradiction_if(on > slots || possible < slots)?;
        for at in (0..choices).filter(|_| slots > 0 && (on == slots || possible == slots)) {
            let atom = Atom::On(job as u32, self.jobs[job].allowed.get(at).copied().unwrap_or(at));
            if !self.denies((atom, possible == slots)) {
                self.assume((atom, possible == slots), budget)?;
            }
        }
        Ok(())
    }

    /// The least gaps from the start of each job to that of the next, all the way round, cannot add up to more than 0.
    pub(super) fn go_round(&mut self, jobs: &[usize], budget: &mut Budget) -> Checked {
        let mut length = 0;
        for (&a, &b) in jobs.iter().zip(jobs.iter().cycle().skip(1)).filter(|(a, b)| a != b) {
            let pair = self.pair(a, b, budget)?;
            let (ways, least, most) = self.room(pair);
            contradiction_if(ways == 0)?;
            length += if a < b { least } else { -most };
        }
        contradiction_if(length > 0)
    }
}
