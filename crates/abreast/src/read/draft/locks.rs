//! Locks and resources. They share one set of names: a name with a capacity or a demand is a resource.

use std::collections::{BTreeMap, HashMap};
use std::mem::take;

use super::Draft;
use super::spelling::{bare, unfit};
use super::stated::Capacity;
use crate::model::duration::Flaw;
use crate::model::{MAX_HORIZON, Resource};
use crate::read::findings::Place;
use crate::sorting::Sorting;
use crate::text::{canonical, did_you_mean, fold, is_misspelling, quote};
use crate::{Time, limits};

/// The pairs of names that are compared in search of a misspelt resource.
const COMPARISONS: usize = 2_000_000;

/// A resource's capacity, if it is declared, and its `(job, demand)` pairs.
type Gathered = (Option<Capacity>, Vec<(u32, Time)>);

impl Draft {
    fn lock_named(&mut self, name: &str) -> Option<u32> {
        let is_fit = !name.is_empty() && name.len() <= limits::NAME_BYTES;
        is_fit.then(|| self.lock_index.intern(&mut self.lock_names, name).0)
    }

    pub(crate) fn add_lock(&mut self, job: u32, name: &str, shared: bool) {
        match self.lock_named(name) {
            Some(lock) => if shared { &mut self.shared_locks } else { &mut self.locks }.push((job, lock)),
            None => self.fault(job, format!("has the lock {}, whose name {}", quote(name), unfit(name))),
        }
    }

    /// Adds to the demand of `job` what was read from `text`, or reports its flaw.
    pub(crate) fn add_use(&mut self, job: u32, resource: &str, text: &str, demand: Result<Time, Flaw>) {
        match (self.lock_named(resource), demand) {
            (Some(lock), Ok(demand)) => self.uses.push((job, lock, demand)),
            (None, _) => self.fault(job, format!("uses {}, whose name {}", quote(resource), unfit(resource))),
            (Some(lock), Err(flaw)) => {
                self.uses.push((job, lock, Time::default()));
                self.fault(job, format!("uses {} of {}, which {}", quote(text), quote(resource), flaw.in_number()));
            }
        }
    }

    /// Sets the capacity that was read from `text`, or reports its flaw.
    pub(crate) fn set_capacity(&mut self, place: Place, resource: &str, text: &str, size: Result<Time, Flaw>) {
        if let Err(flaw) = size {
            let message = format!("{} has the capacity {}, which {}", quote(resource), quote(text), flaw.in_number());
            self.findings.mistake(place, message);
        }
        self.declare(place, resource, size.ok(), false);
    }

    /// Sets a capacity, whatever the file says of it.
    pub(crate) fn override_capacity(&mut self, place: Place, resource: &str, size: Time) {
        self.declare(place, resource, Some(size), true);
    }

    fn declare(&mut self, place: Place, resource: &str, size: Option<Time>, overrides: bool) {
        let Some(lock) = self.lock_named(resource) else {
            return self.findings.mistake(place, format!("the name {} {}", quote(resource), unfit(resource)));
        };
        self.declared.insert(fold(resource));
        self.capacities.push(Capacity { lock, size, place, overrides, in_file: !overrides });
    }

    /// Whether a capacity was set for `name`, in any letter case.
    pub(crate) fn has_capacity(&self, name: &str) -> bool {
        !self.declared.is_empty() && self.declared.contains(&fold(name))
    }

    /// Takes the resources out of the locks, and leaves only the names of locks that are held.
    pub(super) fn settle_resources(&mut self) -> Vec<Resource> {
        let has_merged = self.unify_lock_spellings();
        let mut gathered = self.gather_resources();
        if has_merged || !gathered.is_empty() {
            self.refuse_misspelt_resources(&gathered);
            let settled = gathered.iter_mut().filter_map(|(&lock, gathered)| self.resource(lock, gathered)).collect();
            self.drop_unheld_locks();
            return settled;
        }
        Vec::new()
    }

    /// "DB" beside "db" is nearly always one lock. A table treats it so; exact formats only point it out.
    fn unify_lock_spellings(&mut self) -> bool {
        let mut first_spelling = HashMap::new();
        let mut first_alike = HashMap::new();
        let mut merged = Vec::with_capacity(self.lock_names.len());
        for (lock, name) in self.lock_names.iter().enumerate() {
            let key = match (self.exact_locks, self.fold_locks) {
                (true, _) => name.to_string(),
                (false, true) => fold(&name),
                (false, false) => canonical(&name).into_owned(),
            };
            let first = *first_spelling.entry(key).or_insert(lock);
            let alike = if first == lock { *first_alike.entry(bare(&name)).or_insert(lock) } else { first };
            // A flag need not be typed as the file has it.
            let is_flag = || {
                self.capacities
                    .iter()
                    .take_while(|capacity| capacity.overrides)
                    .any(|capacity| capacity.lock as usize == first)
            };
            if alike != lock && !(first != lock && is_flag()) {
                let outcome = if first != lock { "are read as one lock" } else { "are two different locks" };
                let (first, name) = (quote(&self.lock_names.get(alike)), quote(&name));
                self.findings.note(Place::default(), format!("{first} and {name} {outcome}."));
            }
            merged.push(first as u32);
        }
        if first_spelling.len() == merged.len() {
            return false;
        }
        let held = self.locks.iter_mut().chain(&mut self.shared_locks).map(|held| &mut held.1);
        let used = self.uses.iter_mut().map(|entry| &mut entry.1);
        let declared = self.capacities.iter_mut().map(|capacity| &mut capacity.lock);
        held.chain(used).chain(declared).for_each(|lock| *lock = merged[*lock as usize]);
        true
    }

    fn quoted_lock(&self, lock: u32) -> String {
        quote(&self.lock_names.get(lock as usize))
    }

    fn gather_resources(&mut self) -> BTreeMap<u32, Gathered> {
        let mut gathered: BTreeMap<u32, Gathered> = BTreeMap::new();
        for capacity in take(&mut self.capacities) {
            let slot = &mut gathered.entry(capacity.lock).or_default().0;
            match *slot {
                Some(earlier) if earlier.overrides && capacity.in_file => {
                    *slot = Some(Capacity { in_file: true, ..earlier })
                }
                Some(Capacity { size: Some(earlier), .. }) if !capacity.overrides => {
                    if let Some(size) = capacity.size.filter(|&size| size != earlier) {
                        let name = self.quoted_lock(capacity.lock);
                        self.findings
                            .mistake(capacity.place, format!("{name} has two capacities, {earlier} and {size}."));
                    }
                }
                _ => *slot = Some(capacity),
            }
        }
        take(&mut self.uses).into_iter().for_each(|(job, lock, demand)| {
            gathered.entry(lock).or_default().1.push((job, demand));
        });
        if gathered.is_empty() {
            return gathered;
        }
        for (_, demands) in gathered.values_mut() {
            demands.order();
            demands.dedup_by(|next, kept| {
                let sum = kept.1.checked_add(next.1).unwrap_or(u64::MAX.into());
                (next.0 == kept.0).then(|| kept.1 = sum).is_some()
            });
        }
        self.locks.retain(|&(job, lock)| gathered.get_mut(&lock).map(|entry| entry.1.push((job, 1.into()))).is_none());
        let shared = self.shared_locks.iter().filter(|held| gathered.contains_key(&held.1));
        for (job, lock) in shared.take(limits::MISTAKES + 1).copied().collect::<Vec<_>>() {
            let name = self.quoted_lock(lock);
            self.fault(
                job,
                format!("shares {name}, which is a resource with a capacity. Say how much it uses instead."),
            );
        }
        gathered
    }

    /// An undeclared name has capacity 1, so a slip of the pen would silently change the rules.
    fn refuse_misspelt_resources(&mut self, gathered: &BTreeMap<u32, Gathered>) {
        let mut holders: BTreeMap<u32, u32> = BTreeMap::new();
        let undeclared = gathered.iter().filter(|entry| entry.1.0.is_none());
        let users = undeclared.filter_map(|(&lock, entry)| Some((entry.1.first()?.0, lock)));
        let sharers = self.shared_locks.iter().filter(|held| !gathered.contains_key(&held.1));
        for (job, lock) in self.locks.iter().chain(sharers).copied().chain(users) {
            holders.entry(lock).or_insert(job);
        }
        let mut comparisons = COMPARISONS;
        for (capacity, users) in gathered.values().filter_map(|entry| Some((entry.0?, &entry.1))) {
            let name = self.lock_names.get(capacity.lock as usize).into_owned();
            let suspects = holders.iter().take(comparisons);
            comparisons -= suspects.len();
            let mut suspects = suspects.map(|(&lock, &job)| (job, self.lock_names.get(lock as usize)));
            if let Some((job, wrong)) = suspects.find(|suspect| is_misspelling(&suspect.1, &name)) {
                let (wrong, name) = (quote(&wrong), quote(&name));
                let way_out = "If not, give it a capacity of its own.";
                self.fault(job, format!("uses {wrong}, which has no capacity. Did you mean {name}? {way_out}"));
            } else if users.is_empty() && !self.findings.is_full() {
                let others = (0..self.lock_names.len()).filter(|&lock| lock != capacity.lock as usize);
                let hint = match capacity.overrides {
                    true => did_you_mean(&name, others.map(|lock| self.lock_names.get(lock))),
                    false => String::new(),
                };
                let message = format!("no job uses the resource {}.{hint}", quote(&name));
                match capacity.in_file {
                    true => self.findings.note(capacity.place, message),
                    false => self.findings.mistake(capacity.place, message),
                }
            }
        }
    }

    /// The resource in whole steps, unless there is a mistake in it.
    fn resource(&mut self, lock: u32, (declared, demands): &mut Gathered) -> Option<Resource> {
        let size = declared.map_or(Some(1.into()), |capacity| capacity.size)?;
        let name = self.quoted_lock(lock);
        demands.order();
        demands.dedup();
        if let Some(&[(job, first), (_, second)]) = demands.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            self.fault(job, format!("uses both {first} and {second} of {name}. Keep one."));
        }
        for &(job, demand) in demands.iter().filter(|user| user.1 > size).take(limits::MISTAKES + 1) {
            let hint = match declared {
                Some(_) => String::new(),
                None => format!(" Declare it among the resources, or with --capacity {name}={demand}."),
            };
            self.fault(job, format!("uses {demand} of {name}, whose capacity is {size}.{hint}"));
        }
        demands.retain(|&(job, demand)| demand.min(self.lengths[job as usize].time()) > Time::default());
        let decimals = demands.iter().map(|user| user.1.decimals()).fold(size.decimals(), u8::max);
        let total = demands.iter().fold(0u128, |sum, user| sum.saturating_add(user.1.steps(decimals)));
        let Some(capacity) = size.ticks(decimals).filter(|_| total <= MAX_HORIZON as u128) else {
            let most = Time::from_ticks(MAX_HORIZON, decimals);
            let way_out = match decimals {
                0 => "Use a larger unit.".to_owned(),
                _ => format!("The limit is that low because an amount has {decimals} decimal places: round it."),
            };
            let what = if size > most { "the capacity" } else { "the sum of the demands" };
            let message = format!("{what} of {name} is more than the limit of {most}. {way_out}");
            self.findings.mistake(declared.map_or_else(Place::default, |capacity| capacity.place), message);
            return None;
        };
        let users = demands.iter().map(|&(job, demand)| (job, demand.steps(decimals) as i64)).collect();
        Some(Resource { name: self.lock_names.get(lock as usize).into_owned(), decimals, capacity, users })
    }

    fn drop_unheld_locks(&mut self) {
        let all = take(&mut self.lock_names);
        let mut kept = vec![None; all.len()];
        self.locks.iter().chain(&self.shared_locks).for_each(|held| kept[held.1 as usize] = Some(0));
        for (slot, name) in kept.iter_mut().zip(all.iter()).filter(|entry| entry.0.is_some()) {
            *slot = Some(self.lock_names.push(&name));
        }
        self.locks
            .iter_mut()
            .chain(&mut self.shared_locks)
            .for_each(|held| held.1 = kept[held.1 as usize].unwrap_or(0));
    }
}
