use std::sync::Arc;

use fastrand::Rng;

use super::{Lines, Shown, verify_text, whole};
use crate::lists::Lists;
use crate::model::{Data, Names, Ticks};
use crate::solve::testing::{agreeing, all_rules, for_seeds, plain, random_edges, without_deadlines};
use crate::{Instance, Machines, Options, Solution};

/// A proof file with these lines for its parts.
fn file(data: &Data, parts: &str) -> String {
    let total: Ticks = data.durations.iter().sum();
    let text = format!("abreast-proof 1\ninstance {} {total}\nclaim bound\n{parts}", data.len());
    format!("{text}end {}\n", crc32fast::hash(text.as_bytes()))
}

fn shown(data: &Data, parts: &str) -> Result<Shown, String> {
    verify_text(data, &mut file(data, parts).as_bytes()).unwrap()
}

fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn some_of(rng: &mut Rng, count: usize) -> Vec<usize> {
    let mut items: Vec<usize> = (0..count).collect();
    rng.shuffle(&mut items);
    items.truncate(rng.usize(1..=count));
    items
}

/// A literal that the schedule makes false, and that is often only just false.
fn false_literal(rng: &mut Rng, solution: &Solution, machines: usize) -> String {
    let (data, starts) = (&solution.instance.0, &solution.starts);
    let (a, b, machine) = (rng.usize(..data.len()), rng.usize(..data.len()), rng.usize(..machines) as u32);
    let (time, is_before) = (starts[a] + rng.i64(-1..=2), |a: usize, b: usize| solution.end(a) <= starts[b]);
    let is_pair = a != b && data.durations[a] > 0 && data.durations[b] > 0;
    let (word, holds) = match rng.u8(..8) {
        0 | 1 if is_pair => (format!("b{a},{b}"), is_before(a, b)),
        2 | 3 if is_pair => (format!("o{a},{b}"), !is_before(a, b) && !is_before(b, a)),
        4 | 5 if data.durations[a] > 0 => {
            (format!("m{a},{machine}"), solution.machines[a] == machine || solution.further.of(a).contains(&machine))
        }
        6 => (format!("a{a},{time}"), starts[a] == time),
        _ => (format!("s{a},{time}"), starts[a] >= time),
    };
    if holds { format!("-{word}") } else { word }
}

fn random_hint(rng: &mut Rng, solution: &Solution, scopes: usize) -> String {
    let (data, makespan) = (&solution.instance.0, solution.makespan);
    let (jobs, is_pairing) = (data.len(), data.machines.most() <= 2);
    let (scope, from, list) = (rng.usize(..scopes), rng.i64(0..=makespan), some_of(rng, jobs));
    let list = joined(list.into_iter().filter(|&job| data.durations[job] > 0), ",");
    let (to, a) = (rng.i64(from + 1..=makespan + 1), rng.usize(..jobs));
    match rng.u8(..12) {
        2..=7 if list.is_empty() => "t".to_owned(),
        0 => format!("w{scope},{from},{to}"),
        1 => format!("u{scope},{from},{to}"),
        2 => format!("c{scope},{list}"),
        3 => format!("j{a}"),
        4 => format!("l{list}"),
        5 => format!("g{list}"),
        6 => format!("r{list}"),
        7 if list.matches(',').count() >= 2 => format!("v{list}"),
        8 if is_pairing => "f".to_owned(),
        9 => "t".to_owned(),
        _ => format!("p{a},{}", (a + rng.usize(1..jobs)) % jobs),
    }
}

/// A schedule exists that breaks the clause, so a rule that lets it follow is unsound.
#[test]
fn no_hints_lead_to_a_clause_that_a_schedule_breaks() {
    let mut tried = 0;
    for_seeds(400, |rng, seed| {
        let count = rng.usize(2..=7);
        let mut data = if seed % 4 == 0 { plain(rng, count) } else { without_deadlines(rng, count) };
        let machines = data.machines.most().min(4 * count + 4);
        data.machines = Machines::Count(machines);
        let solution = crate::solve(&Instance(Arc::new(data.clone())), &Options::new().work_limit(0)).unwrap();
        data.deadlines.insert(0, solution.end(0));
        data.fixed.insert(1, solution.starts[1]);

        let mut head =
            format!("part {} 1 {machines} releases deadlines links restrictions slots\n", solution.makespan + 1);
        head += &format!("jobs all\nmachines {}\nby steps\n", joined(0..machines, " "));
        for resource in &data.resources {
            let users = resource.users.iter().map(|(job, demand)| format!(" {job} {demand}"));
            head += &format!("resource {}{}\n", resource.capacity, joined(users, ""));
        }
        (0..3).for_each(|_| head += &format!("pool {}\n", joined(some_of(rng, machines.min(4)), " ")));
        for _ in 0..10 {
            let clause = joined((0..rng.usize(1..60)).map(|_| false_literal(rng, &solution, machines.min(4))), " ");
            let hints = joined((0..80).map(|_| random_hint(rng, &solution, 4 + data.resources.len())), " ");
            let verdict = shown(&data, &format!("{head}1 {clause} : {hints}\n")).unwrap_err();
            assert!(
                verdict.ends_with("step 1: its clause does not follow from its hints"),
                "{verdict} {clause} {data:?}"
            );
            tried += 1;
        }
    });
    assert!(tried >= 4000);
}

#[test]
fn each_rule_shows_what_it_should() {
    let ring = agreeing(vec![1; 4], &[(0, 1), (1, 2), (2, 3), (0, 3)], 4);
    let spider = agreeing(vec![2; 7], &[(0, 3), (1, 4), (2, 5), (3, 6), (4, 6), (5, 6)], 2);
    let three = Data { machines: Machines::Count(2), ..Data::numbered(vec![2, 2, 2]) };
    let legs = "-o0,3 -o1,4 -o2,5 -o3,6 -o4,6 -o5,6";
    for (data, step) in [
        (&ring, "-o0,1 -o1,2 -o2,3 -o0,3 : r0,1,2,3".to_owned()),
        (&spider, format!("{legs} : v0,1,2,3,4,5,6")),
        (&spider, format!("{legs} : f")),
        (&three, "-o0,1 -o1,2 -o0,2 : c0,0,1,2".to_owned()),
        (&three, "-b0,1 -b1,2 -b2,0 : l0,1,2".to_owned()),
        (&three, "s0,2 s1,2 s2,2 : u0,1,2".to_owned()),
        (&three, "s0,1 s1,1 s2,2 : w0,0,2".to_owned()),
        (&three, "-s0,3 -b0,1 -b1,2 s2,7 : p0,1 p1,2".to_owned()),
        (&three, "m0,0 m0,1 : j0".to_owned()),
    ] {
        let part = format!("part 40 1 {}\njobs all\nmachines\nby steps\n", data.machines.most());
        let verdict = |step: &str| shown(data, &format!("{part}1 {step}\n")).unwrap_err();
        assert_eq!(verdict(&step), "line 9: a step or a declaration was expected");
        let weaker = step.split_once(' ').unwrap().1;
        assert_eq!(verdict(weaker), "line 8: step 1: its clause does not follow from its hints");
    }
}

/// Whatever a part declares, the instance's optimum is never refuted.
#[test]
fn declarations_never_rule_out_every_best_schedule() {
    let mut accepted = 0;
    for_seeds(600, |rng, seed| {
        let count = rng.usize(2..=4);
        let mut data = if seed % 2 == 0 { plain(rng, count) } else { all_rules(rng, count) };
        data.durations.iter_mut().for_each(|duration| *duration = (*duration).min(1 + seed as Ticks % 3 / 2));
        data.releases.iter_mut().for_each(|release| *release %= 3);
        let Some(optimum) = crate::solve::testing::every_start(&data) else { return };
        let machines = data.machines.most().min(4 * count + 4);
        let kept = ["releases", "deadlines", "links", "restrictions", "slots"].map(|rule| format!(" {rule}"));
        let kept = joined(kept.iter().filter(|_| seed % 2 == 1 && rng.u8(..4) > 0), "");
        let mut text = format!("part {} 1 {machines}{kept}\njobs all\n", optimum + 1);
        text += &format!("machines {}\nby steps\n", joined(0..machines, " "));
        for _ in 0..12 {
            let keyword = ["twins", "twins", "mirror", "pin", "clique"][rng.usize(..5)];
            let line = format!("{keyword} {}\n", joined(some_of(rng, count), " "));
            let longer = match keyword {
                "twins" => text.replacen("by steps", &format!("{line}by steps"), 1),
                _ => format!("{text}{line}"),
            };
            // Only at the end of a part does the checker compare the declarations with each other.
            let closed = longer.replacen(&format!("part {}", optimum + 1), "part 0", 1) + "1 :\n";
            if shown(&data, &longer).unwrap_err().ends_with("declaration was expected") && shown(&data, &closed).is_ok()
            {
                (text, accepted) = (longer, accepted + 1);
            }
        }
        // Try every start time of every job, with all that follows from pairs and cliques.
        let pairs = joined(random_edges(rng, count, 1.0).iter().map(|(a, b)| format!("p{a},{b}")), " ");
        let pinned = text.lines().filter_map(|line| line.strip_prefix("pin ")).flat_map(|jobs| jobs.split(' '));
        let pairs = pinned.fold(pairs, |hints, job| format!("{hints} y{job}"));
        let times = optimum as usize + 1;
        let survives = (0..times.pow(count as u32).min(700)).any(|code| {
            let clause = joined((0..count).map(|job| format!("-a{job},{}", code / times.pow(job as u32) % times)), " ");
            shown(&data, &format!("{text}1 {clause} : {pairs} w0,0,{times}\n")).unwrap_err().contains("does not follow")
        });
        assert!(survives || times.pow(count as u32) > 700, "{text} {data:?}");
    });
    assert!(accepted > 300, "{accepted}");
}

#[test]
fn parts_add_up_only_if_they_are_apart_and_keep_no_times() {
    let mut data = agreeing(vec![3, 4, 5], &[(0, 1)], 2);
    data.releases = vec![0, 0, 6];
    let part =
        |bound: i64, job: usize, kept: &str| format!("part {bound} 1 1{kept}\njobs {job}\nmachines\nby steps\n1 :\n");
    let fault = |parts: String| shown(&data, &parts).unwrap_err();
    assert_eq!(shown(&data, &(part(4, 1, "") + &part(5, 2, ""))), Ok(Shown::Bound(9)));
    assert_eq!(shown(&data, &part(11, 2, " releases")), Ok(Shown::Bound(11)));
    let last = "certificate {\"kind\": \"chain\", \"jobs\": [\"3\"]}\n";
    assert_eq!(shown(&data, last), Ok(Shown::Bound(11)));
    assert_eq!(shown(&data, &(part(4, 1, "") + last)), Ok(Shown::Bound(9)));
    assert!(fault(part(4, 1, "") + &part(11, 2, " releases")).ends_with("must keep no times"));
    assert!(fault(part(4, 1, "") + &part(4, 1, "")).ends_with("two parts share a job"));
    assert!(fault(part(3, 0, "") + &part(4, 1, "")).ends_with("\"1\" and \"2\" may overlap"));
    assert!(fault("part 7 1 1\njobs 0 1\nmachines\nby steps\n1 : w0,0,6\n".to_owned()).ends_with("too few machines"));
}

/// Job 1 conflicts with job 2 and job 0 does not, so as twins neither does.
#[test]
fn twins_keep_only_the_conflicts_that_they_share() {
    let data = agreeing(vec![1; 3], &[(0, 2)], 2);
    let verdict = |twins: &str, rest: &str| {
        shown(&data, &format!("part 2 1 2\njobs all\nmachines\n{twins}by steps\n{rest}\n")).map_err(|_| ())
    };
    for rest in ["1 : p1,2", "clique 1 2\n1 : w1,0,1", "1 : g1,2"] {
        assert_eq!(verdict("", rest), Ok(Shown::Bound(2)));
        assert_eq!(verdict("twins 0 2\n", rest), Ok(Shown::Bound(2)));
        assert_eq!(verdict("twins 1 0\n", rest), Err(()));
    }
    assert_eq!(verdict("twins 1 0\n", "1 : p0,1"), Ok(Shown::Bound(2)));
}

#[test]
fn no_schedule_exists_only_if_a_job_is_late_within_a_horizon_that_holds_them_all() {
    let mut data = agreeing(vec![3, 4, 5], &[], 2);
    data.deadlines.extend([(0, 6), (1, 6)]);
    let verdict = |data: &Data, claim: &str, bound: i64| {
        let text = format!(
            "abreast-proof 1\ninstance 3 12\nclaim impossible {claim}\n\
             part {bound} 1 2 releases links\njobs all\nmachines\nby steps\n1 : p0,1\n"
        );
        verify_text(data, &mut format!("{text}end {}\n", crc32fast::hash(text.as_bytes())).as_bytes()).unwrap()
    };
    assert_eq!(verdict(&data, "7 0 1", 8), Ok(Shown::Impossible));
    assert_eq!(verdict(&data, "12 0 1 2", 13), Ok(Shown::Impossible));
    assert!(verdict(&data, "7 0 1", 7).unwrap_err().ends_with("some job must be late"));
    data.deadlines.insert(1, 7);
    assert!(verdict(&data, "7 0 1", 8).unwrap_err().ends_with("does not follow from its hints"));
    assert!(verdict(&data, "6 0 1", 7).unwrap_err().ends_with("the horizon is out of range"));
}

#[test]
fn a_small_file_cannot_take_long() {
    let data = Data::numbered(vec![1, 1]);
    let hoard = "part 9 1 1000000000000000\njobs all\nmachines\nby steps\n1 : j0\n";
    assert_eq!(shown(&data, hoard), Err("line 8: step 1: it takes too long to check".to_owned()));
}

/// The work that is charged for a proof that must be sound.
fn work(data: &Data, parts: &str) -> u64 {
    let (text, left) = (file(data, parts), |lines: &Lines| lines.budget.work.0);
    let (mut checked, mut read) = (text.as_bytes(), text.as_bytes());
    let (mut checked, mut read) = (Lines::new(&mut checked), Lines::new(&mut read));
    whole(data, &mut checked, None).unwrap();
    while read.next().is_ok() {}
    left(&read) - left(&checked)
}

/// In each case the checker goes through `count` things for a few bytes of the proof.
#[test]
fn work_that_grows_with_the_instance_is_charged() {
    let count = 1000;
    let part =
        |machines: usize, lines: &str| format!("part 0 1 {machines}\njobs all\nmachines\nby steps\n{lines}1 :\n");
    let extra = |data: &Data, line: &str| work(data, &part(2 * count, line)) - work(data, &part(2 * count, ""));
    let both = (0..2).flat_map(|job| (0..count as u32).map(move |item| (job, item)));
    let wide = Data { allowed: Lists::from_pairs(2, both), slots: vec![count as u32; 2], ..Data::numbered(vec![1; 2]) };
    assert!(extra(&wide, "clique 0 1\n") > count as u64);
    let many = Data::numbered(vec![1; count]);
    assert!(extra(&many, "pool\n") > count as u64);

    let locks =
        Lists::from_pairs(2, (0..2 * count as u32).map(|lock| (lock % 2, lock)).chain([(0, 2 * count as u32 - 1)]));
    let locked = Data { locks, lock_names: Names::Numbered(2 * count), ..Data::numbered(vec![1; 2]) };
    assert!(extra(&locked, "clique 0 1\n") > count as u64);
    let measures = vec![r#"{"capacity": 1, "jobs": ["1", "2"]}"#; 100].join(",");
    let windows =
        format!(r#"certificate {{"kind": "windows", "bound": 1, "step": 1, "measures": [{measures}], "cuts": []}}"#);
    assert!(work(&locked, &format!("{windows}\n")) > 100 * count as u64);
}

#[test]
fn a_table_passes_over_jobs_that_its_unit_rounds_to_nothing() {
    let mut data = Data { machines: Machines::Count(1), ..Data::numbered(vec![1; 200_000]) };
    data.durations.extend([10; 100]);
    let tree = "part 100 10 1\njobs all\nmachines\nby tree\n";
    assert_eq!(shown(&data, tree), Ok(Shown::Bound(1000)));
    assert!(work(&data, tree) < 1_000_000);
}
