//! The general local searches. They change orders, ask the placement layer for the schedules, and judge those by the
//! goal. They know no rule, and so keep every one.

mod anneal;
mod anneal_window;
mod balance;
mod genetic;
mod list;
#[cfg(test)]
mod tests;
mod windows;

pub(crate) use anneal::Annealer;
pub(crate) use anneal_window::WindowAnnealing;
pub(crate) use balance::Balancer;
pub(crate) use genetic::Breeder;
pub(crate) use list::Redispatch;
pub(crate) use windows::{Neighbourhoods, WindowSearch};
