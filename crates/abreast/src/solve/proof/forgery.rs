//! Tests that genuine proofs, once tampered with, never show a bound that is false, and never upset the checker.

use std::sync::Arc;

use fastrand::Rng;

use super::testing::shown_by;
use super::tests::{options, packing, proved, sparse};
use crate::Machines;
use crate::check::proof::Shown;
use crate::lists::Lists;
use crate::model::{Data, Ticks};
use crate::solve::testing::{all_rules, for_seeds, mixed};

fn instance(rng: &mut Rng) -> Data {
    let count = rng.usize(5..=9);
    match rng.u8(..6) {
        0 => sparse(rng, 2 * count),
        1 => packing(rng, count),
        2 | 3 => mixed(rng, count + 1),
        _ => all_rules(rng, count + 1),
    }
}

/// The same lines for `data`, with the first lines and the checksum that a forger would mend.
fn sealed(data: &Data, lines: &[String]) -> String {
    let total: Ticks = data.durations.iter().sum();
    let text = format!("{}\ninstance {} {total}\n{}\n", lines[0], data.len(), lines[2..lines.len() - 1].join("\n"));
    format!("{text}end {}\n", crc32fast::hash(text.as_bytes()))
}

/// Changes a number of `line`, the first if `place` is 0.
fn change_number(line: &mut String, place: usize, change: impl FnOnce(i64) -> i64) {
    let starts =
        |&at: &usize| line.as_bytes()[at].is_ascii_digit() && (at == 0 || !line.as_bytes()[at - 1].is_ascii_digit());
    let starts: Vec<usize> = (0..line.len()).filter(starts).collect();
    if let Some(&from) = starts.get(place % starts.len().max(1)) {
        let to = from + line[from..].bytes().take_while(u8::is_ascii_digit).count();
        let number = line[from..to].parse().map_or(0, change);
        line.replace_range(from..to, &number.to_string());
    }
}

/// Drops, repeats or changes a line or a word.
fn tamper(rng: &mut Rng, lines: &mut Vec<String>) {
    let (at, other) = (rng.usize(3..lines.len().max(5) - 1), rng.usize(2..lines.len()));
    let mut words: Vec<&str> = lines[at].split(' ').collect();
    let (word, foreign) = (rng.usize(..words.len()), rng.choice(lines[other].split(' ').collect::<Vec<_>>()).unwrap());
    match rng.u8(..8) {
        0 if lines.len() > 5 => _ = lines.remove(at),
        1 => lines.insert(at, lines[other].clone()),
        2 => {
            words.remove(word);
            lines[at] = words.join(" ");
        }
        3 => {
            words.insert(word, foreign);
            lines[at] = words.join(" ");
        }
        4 => {
            let negated = words[word].strip_prefix('-').map_or_else(|| format!("-{}", words[word]), str::to_owned);
            words[word] = &negated;
            lines[at] = words.join(" ");
        }
        5 => {
            let extreme = [0, -1, 1 << 31, 1 << 32, i64::MAX / 2, i64::MAX, -i64::MAX][rng.usize(..7)];
            change_number(&mut lines[at], rng.usize(..), |_| extreme);
        }
        _ => change_number(&mut lines[at], rng.usize(..), |number| number.saturating_add([-1, 1][rng.usize(..2)])),
    }
}

/// The instance with a shorter job, or without one of its rules.
fn eased(rng: &mut Rng, data: &Data) -> Data {
    let (mut eased, job, other) = (data.clone(), rng.u32(..data.len() as u32), rng.u32(..data.len() as u32));
    let without_job = |lists: &Lists| Lists::from_pairs(data.len(), lists.pairs().filter(|pair| pair.0 != job));
    match rng.u8(..12) {
        0 => eased.machines = Machines::Count(data.machines.most().saturating_add(1)),
        1 => {
            let more =
                |graph: &Lists| Lists::from_edges(data.len(), &[graph.pairs().collect(), vec![(job, other)]].concat());
            eased.agreements = data.agreements.as_deref().map(more).map(Arc::new);
            let others = data.conflicts.pairs().filter(|&(a, b)| a != job && b != job);
            eased.conflicts = Arc::new(Lists::from_pairs(data.len(), others));
        }
        2 => (eased.locks, eased.alone) = (without_job(&data.locks), Vec::new()),
        3 => (eased.after, eased.links) = (without_job(&data.after), Vec::new()),
        4 => (eased.releases, eased.fixed, eased.deadlines) = Default::default(),
        5 => (eased.allowed, eased.slots) = (without_job(&data.allowed), Vec::new()),
        6 => eased.resources.iter_mut().for_each(|resource| resource.capacity += 1),
        _ if data.durations[job as usize] > 1 => {
            eased.durations[job as usize] -= rng.i64(1..data.durations[job as usize])
        }
        _ => {}
    }
    eased
}

/// Raises the bound in a proof of the `optimum`, and tampers with it in many ways.
pub(crate) fn assert_no_forgery_shows_more(rng: &mut Rng, data: &Data, genuine: &str, optimum: Ticks) {
    let mut raised: Vec<String> = genuine.lines().map(str::to_owned).collect();
    change_number(&mut raised[3], 0, |bound| bound + 1);
    for attempt in 0..120 {
        let mut lines = raised.clone();
        (0..attempt % 4).for_each(|_| tamper(rng, &mut lines));
        let text = sealed(data, &lines);
        match shown_by(data, &text) {
            Ok(shown) => assert!(matches!(shown, Shown::Bound(bound) if bound <= optimum), "{data:?}\n{text}"),
            Err(why) => assert!(why.starts_with("line "), "{why}"),
        }
    }
}

#[test]
fn no_forged_proof_shows_a_false_bound() {
    let mut forged = 0;
    for_seeds(500, |rng, _| {
        let data = instance(rng);
        let Some((Shown::Bound(bound), text)) = proved(&data) else { return };
        let genuine: Vec<String> = text.lines().map(str::to_owned).collect();
        for round in 0..8 {
            let data = if round == 0 { data.clone() } else { eased(rng, &data) };
            // A schedule that has passed the checker shows that any bound above its makespan is false.
            let Ok(solution) = crate::solve(&crate::Instance(Arc::new(data.clone())), &options(2)) else { continue };
            let mut raised = genuine.clone();
            let claimed = bound + Ticks::from(round == 0);
            if claimed <= solution.makespan {
                continue;
            } else if round == 0 {
                change_number(&mut raised[3], 0, |bound| bound + 1);
            }
            for attempt in 0..if round == 0 { 80 } else { 40 } {
                let mut lines = raised.clone();
                (0..attempt % 4).for_each(|_| tamper(rng, &mut lines));
                let text = sealed(&data, &lines);
                match shown_by(&data, &text) {
                    Ok(Shown::Bound(bound)) => assert!(bound <= solution.makespan, "{data:?}\n{text}"),
                    Ok(Shown::Impossible) => panic!("{data:?}\n{text}"),
                    Err(why) => assert!(why.starts_with("line "), "{why}"),
                }
                forged += 1;
            }
        }
    });
    assert!(forged >= 10_000, "{forged}");
}

#[test]
fn no_forged_proof_shows_that_a_possible_instance_is_impossible() {
    let mut forged = 0;
    for_seeds(200, |rng, _| {
        let count = rng.usize(3..=8);
        let mut data = all_rules(rng, count);
        let Some((Shown::Impossible, text)) = proved(&data) else { return };
        while crate::solve(&crate::Instance(Arc::new(data.clone())), &options(2)).is_err() {
            data = eased(rng, &data);
            data.deadlines.values_mut().for_each(|deadline| *deadline += 1);
        }
        for attempt in 0..40 {
            let mut lines = text.lines().map(str::to_owned).collect();
            (0..attempt % 4).for_each(|_| tamper(rng, &mut lines));
            if attempt % 8 > 3 {
                change_number(&mut lines[2], 0, |horizon| horizon - rng.i64(0..=horizon));
            }
            let text = sealed(&data, &lines);
            assert!(shown_by(&data, &text).is_err(), "{data:?}\n{text}");
            forged += 1;
        }
    });
    assert!(forged >= 500, "{forged}");
}

#[test]
fn any_damage_is_noticed() {
    let mut damaged = 0;
    for_seeds(120, |rng, _| {
        let data = instance(rng);
        let Some((_, text)) = proved(&data) else { return };
        for _ in 0..100 {
            let (mut bytes, at) = (text.clone().into_bytes(), rng.usize(..text.len()));
            match rng.u8(..5) {
                0 => bytes.truncate(at),
                1 => _ = bytes.remove(at),
                2 => bytes[at] ^= rng.u8(1..),
                3 => bytes.insert(at, b" \n,:-x\xff"[rng.usize(..7)]),
                _ => bytes.extend_from_within(at..),
            }
            // Only a space after the checksum changes nothing.
            let verdict = shown_by(&data, &bytes);
            assert!(verdict.is_err() || bytes.ends_with(b" \n"), "{}", String::from_utf8_lossy(&bytes));
            damaged += 1;
        }
    });
    assert!(damaged > 1000, "{damaged}");
}
