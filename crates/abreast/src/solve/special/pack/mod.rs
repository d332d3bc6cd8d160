//! With no conflicts the problem is bin packing: share the jobs among the machines.

mod bins;
mod completion;
mod counting;
mod exchanges;
mod knapsack;
mod loads;
mod patterns;
mod signs;
#[cfg(test)]
mod tests;

pub(crate) use completion::Completion;
pub(crate) use counting::counting_bound;
pub(crate) use exchanges::ExchangeSearch;
pub(crate) use loads::PackingProof;
pub(crate) use patterns::GilmoreGomory;
