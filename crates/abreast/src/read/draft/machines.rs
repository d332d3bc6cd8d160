//! The machines that a job may use, by number or by name, and how many it takes at once.

use std::collections::HashMap;

use super::Draft;
use super::spelling::{bare, unfit};
use crate::lists::Lists;
use crate::model::duration::whole_number;
use crate::model::{no_such_machine, too_many_slots};
use crate::read::findings::Place;
use crate::text::{did_you_mean, fold, quote};
use crate::{Machines, limits};

impl Draft {
    /// Lets `job` use the machine written as `text`, counted from 1.
    pub(crate) fn allow_machine(&mut self, job: u32, text: &str) {
        let (shown, most) = (|| quote(text), limits::MACHINE_NUMBER);
        match whole_number(text).filter(|number| (1..=most as u64).contains(number)) {
            Some(number) => self.allowed.push((job, number as u32 - 1)),
            None if self.machine_names.len() > 0 => self.allow_listed_machine(job, text),
            None => self
                .fault(job, format!("names machine {}, but machines are numbered from 1 to at most {most}.", shown())),
        }
    }

    /// Adds a machine to the list of all machines.
    pub(crate) fn name_machine(&mut self, place: Place, name: &str) {
        let (known, shown) = (self.machine_names.len(), quote(name));
        match self.machine_named(name) {
            Ok(machine) if machine as usize == known => {}
            Ok(_) => self.findings.mistake(place, format!("two machines are called {shown}.")),
            Err(flaw) => self.findings.mistake(place, format!("the machine {shown} {flaw}")),
        }
    }

    /// The machine called `name`, in any letter case.
    pub(crate) fn find_machine(&self, name: &str) -> Option<u32> {
        self.machine_index.get(&fold(name)).copied()
    }

    /// Lets `job` use a machine that was named before.
    pub(crate) fn allow_listed_machine(&mut self, job: u32, name: &str) {
        match self.find_machine(name) {
            Some(machine) => self.allowed.push((job, machine)),
            None if self.findings.is_full() => {}
            None => {
                let hint = did_you_mean(name, self.machine_names.iter());
                self.fault(
                    job,
                    format!("names the machine {}, which is not in the list of machines.{hint}", quote(name)),
                );
            }
        }
    }

    /// Lets `job` use the machine called `name`, which is thereby declared.
    pub(crate) fn allow_named_machine(&mut self, job: u32, name: &str) {
        match self.machine_named(name) {
            Ok(machine) => {
                self.allowed.push((job, machine));
                let first = self.machine_names.get(machine as usize);
                if first != name && self.machine_spellings.insert(name.to_owned()) {
                    let message = format!("{} and {} are read as one machine.", quote(&first), quote(name));
                    self.findings.note(Place::default(), message);
                }
            }
            Err(flaw) => self.fault(job, format!("names the machine {}, which {flaw}", quote(name))),
        }
    }

    /// Finds or adds a machine, or says why it cannot. The names set the machine count.
    fn machine_named(&mut self, name: &str) -> Result<u32, String> {
        let key = fold(name);
        if let Some(&machine) = self.machine_index.get(&key) {
            return Ok(machine);
        }
        if key.is_empty() || name.len() > limits::NAME_BYTES {
            return Err(format!("has a name that {}", unfit(name)));
        } else if self.machine_names.len() == limits::MACHINE_NUMBER {
            return Err(format!("is one more than the limit of {} named machines.", limits::MACHINE_NUMBER));
        }
        let machine = self.machine_names.push(name);
        self.machine_index.insert(key, machine);
        self.machines = Machines::Count(self.machine_names.len());
        Ok(machine)
    }

    /// A slip in a machine's name makes one more machine, and so a shorter plan.
    fn note_lookalike_machines(&mut self) {
        let mut first_alike = HashMap::new();
        for (machine, name) in self.machine_names.iter().enumerate() {
            let alike = *first_alike.entry(bare(&name)).or_insert(machine);
            if alike != machine {
                let (first, name) = (quote(&self.machine_names.get(alike)), quote(&name));
                self.findings.note(Place::default(), format!("{first} and {name} are two different machines."));
            }
        }
    }

    /// Has `job` take as many machines at once as `text` says.
    pub(crate) fn set_slots(&mut self, job: u32, text: &str) {
        let most = limits::MACHINE_NUMBER;
        match whole_number(text).filter(|number| (1..=most as u64).contains(number)) {
            Some(1) => {}
            Some(slots) => {
                self.slots.push((job, slots as u32));
                self.further_slots += slots as usize - 1;
            }
            None => self.fault(job, format!("takes {} slots. Write a whole number from 1 to {most}.", quote(text))),
        }
    }

    /// Fixes the machine count, refuses jobs that do not fit it, and gives each job's slots if any has several.
    pub(super) fn settle_machines(&mut self, allowed: &Lists) -> Vec<u32> {
        self.note_lookalike_machines();
        self.machines = self.machines_given.unwrap_or(self.machines);
        let count = self.machines.most();
        if count == 0 {
            self.findings.mistake(Place::default(), "the machine count must be at least 1.");
            return Vec::new();
        }
        for &(job, machine) in self.allowed.iter().filter(|pair| pair.1 as usize >= count).take(limits::MISTAKES + 1) {
            let message = no_such_machine(&self.quoted(job), machine, &self.machine_names, count);
            self.findings.mistake(self.places[job as usize], message);
        }
        let mut all = vec![1; if self.slots.is_empty() { 0 } else { self.len() }];
        for (job, slots) in self.slots.iter().map(|&(job, slots)| (job as usize, slots as usize)) {
            let usable = if allowed.of(job).is_empty() { count } else { allowed.of(job).len() };
            all[job] = slots.min(usable) as u32;
            if slots > usable && !self.cap_slots && !self.findings.is_full() {
                self.findings.mistake(self.places[job], too_many_slots(&self.quoted(job as u32), slots, usable));
            }
        }
        all
    }

    /// The slots that each job asks for, if one that asks for too many takes them all.
    pub(super) fn wanted_slots(&self) -> Vec<u32> {
        let mut all = vec![1; if self.cap_slots && !self.slots.is_empty() { self.len() } else { 0 }];
        self.slots.iter().filter(|_| self.cap_slots).for_each(|&(job, slots)| all[job as usize] = slots);
        all
    }
}
