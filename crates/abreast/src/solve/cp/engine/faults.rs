//! Faults that a test can plant, to show that checking a proof would catch them. Other builds have none.

use crate::model::Ticks;

/// A place where a conclusion can be made a little too strong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Site {
    Push,
    Block,
    Minimise,
    Overload,
    Edge,
    Precedence,
    Timetable,
    Energy,
    EnergyPush,
    MachineLoad,
    Slots,
}

#[cfg(test)]
thread_local! {
    pub(crate) static PLANTED: std::cell::Cell<Option<Site>> = const { std::cell::Cell::new(None) };
}

/// 1 if a test has planted a fault here, and otherwise 0.
#[cfg(test)]
pub(crate) fn fault(site: Site) -> Ticks {
    (PLANTED.get() == Some(site)).into()
}

#[cfg(not(test))]
#[inline]
pub(crate) fn fault(_: Site) -> Ticks {
    0
}
