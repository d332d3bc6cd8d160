use super::*;
use crate::solve::meter::Clock;
use crate::solve::testing::for_seeds;

/// A clause that is a little too strong seldom changes an optimum, but soon rules out a tightly packed schedule.
#[test]
fn no_learnt_clause_rules_out_a_planted_schedule() {
    let mut checked = 0;
    for_seeds(2000, |rng, seed| {
        let (deadline, mut spans) = (rng.i32(12..200), Vec::new());
        for _ in 0..rng.usize(4..=6) {
            let mut cuts: Vec<i32> = (0..6).map(|_| rng.i32(1..deadline)).chain([0, deadline]).collect();
            cuts.sort_unstable();
            cuts.dedup();
            spans.extend(cuts.windows(2).map(|pair| (pair[0], pair[1] - pair[0])));
        }
        rng.shuffle(&mut spans);
        let (mut trail, mut arcs, mut choices) = (Trail::default(), Vec::new(), Vec::new());
        spans.iter().for_each(|span| _ = trail.variable(0, deadline - span.1));
        let mut planted: Vec<i32> = spans.iter().map(|span| span.0).collect();
        for (b, &(b_start, b_length)) in (0..).zip(&spans) {
            for (a, &(a_start, a_length)) in (0..b).zip(&spans) {
                if (a_start + a_length <= b_start || b_start + b_length <= a_start) && rng.f64() < 0.97 {
                    let claim = Claim { side: trail.variable(0, 1), floor: 1 };
                    arcs.push(Arc { when: claim, source: 2 * a, gap: a_length, target: 2 * b });
                    arcs.push(Arc { when: !claim, source: 2 * b, gap: b_length, target: 2 * a });
                    choices.push(Choice { claim, jobs: [a, b] });
                    planted.push((a_start < b_start).into());
                }
            }
        }
        let holds = |claim: &Claim| planted[claim.side as usize / 2] * [1, -1][claim.side as usize % 2] >= claim.floor;
        let mut search = Search::new(trail, &arcs, Choices::new(choices, spans.len(), planted.len()));
        loop {
            match search.run(&mut Meter::new(&Clock::default(), 1)) {
                Answer::Found(()) => break,
                Answer::Impossible => panic!("seed {seed}: the planted schedule was ruled out"),
                Answer::Paused => {}
            }
            let clause = search.latest_clause();
            assert!(clause.is_empty() || clause.iter().any(holds), "seed {seed}: {clause:?}");
            checked += clause.len();
        }
    });
    assert!(checked > 10_000, "{checked}");
}
