//! Interval graphs of up to 64 nodes, each given as a word of neighbours. Each algorithm takes O(n³) at most.

use crate::model::Ticks;
use crate::sorting::Sorting;

pub(super) fn members(mut set: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let node = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(node)
    })
}

pub(super) fn around(graph: &[u64], set: u64) -> u64 {
    members(set).fold(0, |all, node| all | graph[node])
}

/// The connected components of the graph on `set`.
pub(super) fn components(graph: &[u64], mut set: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let (mut component, mut fresh) = (0, set & set.wrapping_neg());
        while fresh != 0 {
            component |= fresh;
            fresh = around(graph, fresh) & set & !component;
        }
        set &= !component;
        (component != 0).then_some(component)
    })
}

/// An order of `set` in which the later neighbours of each node are a clique, if the graph on it is chordal.
fn elimination(graph: &[u64], mut set: u64, mut visit: impl FnMut(usize, u64)) -> bool {
    while set != 0 {
        let before = set;
        for node in members(before) {
            let later = graph[node] & set;
            if is_clique(graph, later) {
                set &= !(1 << node);
                visit(node, later);
            }
        }
        if set == before {
            return false;
        }
    }
    true
}

/// The nodes of `set` whose neighbours in it are a clique.
pub(super) fn simplicial(graph: &[u64], set: u64) -> u64 {
    members(set).filter(|&node| is_clique(graph, graph[node] & set)).map(|node| 1 << node).sum()
}

fn is_clique(graph: &[u64], set: u64) -> bool {
    members(set).all(|node| set & !graph[node] == 1 << node)
}

/// Whether the graph on `set` is chordal and has no asteroidal triple (Lekkerkerker and Boland 1962).
pub(super) fn is_interval(graph: &[u64], set: u64) -> bool {
    let has_triple = |set: u64| {
        let far = |node: usize| set & !graph[node] & !(1 << node);
        // What each node reaches while it keeps away from another.
        let count = set.count_ones() as usize;
        let place = |node: usize| (set & ((1 << node) - 1)).count_ones() as usize;
        let mut reach = vec![0; count * count];
        for (row, avoided) in reach.chunks_mut(count).zip(members(set)) {
            components(graph, far(avoided)).for_each(|part| members(part).for_each(|node| row[place(node)] = part));
        }
        let reach = |avoided: usize, from: usize| reach[place(avoided) * count + place(from)];
        members(set).any(|a| {
            members(far(a) >> a << a).any(|b| members(reach(a, b) & reach(b, a)).any(|c| reach(c, a) >> b & 1 == 1))
        })
    };
    elimination(graph, set, |_, _| {}) && !components(graph, set).any(|part| part.count_ones() > 5 && has_triple(part))
}

/// A heaviest independent set of the graph on `set`, which must be chordal (Frank 1975).
pub(super) fn heaviest_independent(graph: &[u64], set: u64, weights: &[Ticks]) -> u64 {
    let (mut left, mut marked) = (weights.to_vec(), Vec::new());
    elimination(graph, set, |node, later| {
        let weight = left[node];
        if weight > 0 {
            marked.push(node);
            members(later).for_each(|other| left[other] -= weight);
        }
    });
    marked.into_iter().rev().fold(0, |chosen, node| if graph[node] & chosen == 0 { chosen | 1 << node } else { chosen })
}

/// The earliest starts at which only neighbours overlap, for an interval graph. Its complement is oriented
/// transitively, one implication class after another (Golumbic 1977).
pub(super) fn starts(graph: &[u64], durations: &[Ticks]) -> Vec<Ticks> {
    let all = u64::MAX >> (64 - graph.len());
    let mut open: Vec<u64> = graph.iter().enumerate().map(|(node, row)| all & !row & !(1 << node)).collect();
    let mut before = vec![0u64; graph.len()];
    while let Some(first) = open.iter().position(|&row| row != 0) {
        let (mut class, mut stack) = (Vec::new(), vec![(first, open[first].trailing_zeros() as usize)]);
        while let Some((a, b)) = stack.pop() {
            if before[b] >> a & 1 == 0 {
                before[b] |= 1 << a;
                class.push((a, b));
                stack.extend(
                    members(open[a] & !open[b]).map(|c| (a, c)).chain(members(open[b] & !open[a]).map(|c| (c, b))),
                );
            }
        }
        for (a, b) in class {
            open[a] &= !(1 << b);
            open[b] &= !(1 << a);
        }
    }
    let (mut order, mut starts) = (members(all).collect::<Vec<_>>(), vec![0; graph.len()]);
    order.order_by_number(|&node| before[node].count_ones().into());
    for node in order {
        starts[node] = members(before[node]).map(|first| starts[first] + durations[first]).max().unwrap_or(0);
    }
    starts
}
