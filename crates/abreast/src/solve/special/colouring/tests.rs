use super::*;
use crate::Machines;
use crate::lists::Lists;
use crate::model::{Data, Ticks};
use crate::solve::testing::*;

#[test]
fn the_colouring_searches_find_the_chromatic_number() {
    fn is_colourable(graph: &Lists, colours: &mut Vec<usize>, count: usize, most: usize) -> bool {
        let (job, fresh) = (colours.len(), colours.iter().max().map_or(0, |last| last + 1));
        job == count
            || (0..most.min(fresh + 1)).any(|colour| {
                colours.truncate(job);
                colours.push(colour);
                graph.of(job).iter().all(|&other| other as usize > job || colours[other as usize] != colour)
                    && is_colourable(graph, colours, count, most)
            })
    }
    for_seeds(500, |rng, seed| {
        let (count, density) = (rng.usize(2..=22), rng.f64());
        let graph = Lists::from_edges(count, &random_edges(rng, count, density));
        let optimum = (1..).find(|&most| is_colourable(&graph, &mut Vec::new(), count, most)).unwrap() as Ticks;
        let data = Data { conflicts: graph.into(), machines: Machines::Unlimited, ..Data::numbered(vec![1; count]) };
        let solution = run_alone(&data, 2000, |problem| just(SatColouring::new(problem)));
        assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}");
        let solution = run_alone(&data, 2000, |problem| just(Dsatur::new(problem).unwrap()));
        assert_eq!(ends(&solution), (optimum, optimum), "seed {seed}");
    });
}
