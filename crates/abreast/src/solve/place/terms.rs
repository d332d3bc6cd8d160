//! The times that bind each job, as seen from either end of the schedule.
//!
//! Jobs with a fixed start are in no order. A link from one is a release here, and a link to one is a deadline.

use crate::lists::Lists;
use crate::model::Ticks;
use crate::solve::bits;
use crate::solve::bits::Matrix;
use crate::solve::problem::Problem;
use crate::sorting::Sorting;

/// The first `entering` jobs must start at 0, and the last `leaving` jobs must end last.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pins {
    pub entering: usize,
    pub leaving: usize,
}

/// What differs between placing forwards and backwards in time.
#[derive(Default)]
pub(super) struct Direction {
    /// The jobs that each job waits for, and the lags if there are any.
    pub waits_for: Lists,
    pub lags: Vec<Ticks>,
    /// Each job's earliest start, and the time that must follow its end.
    pub margins: Vec<[Ticks; 2]>,
    /// The jobs that start at 0, the longest first.
    pub opening: Vec<u32>,
}

pub(super) struct Terms {
    /// Forwards, and backwards.
    pub directions: [Direction; 2],
    pub is_free: Vec<bool>,
    /// The fixed jobs, but for those that end before any other can start.
    pub booked: Vec<u32>,
    /// The last end of a fixed job.
    pub fixed_end: Ticks,
    /// Empty, or one per job.
    pub deadlines: Vec<Ticks>,
    /// Whether a job can start before one that it waits for, or end before it.
    pub can_overtake: bool,
}

impl Terms {
    pub(super) fn new(problem: &Problem, pins: Pins) -> Self {
        let (count, durations) = (problem.len(), &problem.durations);
        let (entering, leaving) = (0..pins.entering, count - pins.leaving..count);
        let is_pinned = |job: usize| entering.contains(&job) || leaving.contains(&job);
        let is_fixed = |job: usize| problem.is_fixed(job) && !is_pinned(job);
        let (mut releases, mut deadlines) = (problem.releases.clone(), problem.deadlines.clone());
        releases.resize(count, 0);
        let mut links = Vec::new();
        for (first, second, lag) in problem.links().map(|link| (link.0 as usize, link.1 as usize, link.2)) {
            match (is_fixed(first), is_fixed(second)) {
                (true, false) => releases[second] = releases[second].max(problem.deadline(first) + lag),
                (false, true) => deadlines[first] = deadlines[first].min(problem.release(second) - lag),
                (false, false) if !leaving.contains(&first) && !entering.contains(&second) => {
                    links.push((first as u32, second as u32, lag));
                }
                _ => {}
            }
        }
        let mut linked = Problem { durations: durations.clone(), ..Problem::default() };
        linked.set_links(links);
        if linked.lags.is_empty() && linked.after.total() > count {
            linked.set_links(direct_links(&linked));
        }
        let earliest = (0..count).filter(|&job| !is_fixed(job)).map(|job| problem.heads()[job]).min().unwrap_or(0);
        let fixed = (0..count).filter(|&job| is_fixed(job));
        let longest_first = |jobs: std::ops::Range<usize>| {
            let mut jobs: Vec<u32> = jobs.map(|job| job as u32).collect();
            jobs.order_by_number(|&job| -durations[job as usize]);
            jobs
        };
        let margins = |turn: fn(Ticks) -> [Ticks; 2]| releases.iter().map(|&release| turn(release)).collect();
        Self {
            is_free: (0..count).map(|job| !is_fixed(job) && !is_pinned(job)).collect(),
            booked: fixed.clone().filter(|&job| problem.deadline(job) > earliest).map(|job| job as u32).collect(),
            fixed_end: fixed.map(|job| problem.deadline(job)).max().unwrap_or(0),
            deadlines,
            can_overtake: linked.lags.iter().any(|&lag| lag < 0),
            directions: [
                Direction {
                    waits_for: linked.after,
                    lags: linked.lags,
                    margins: margins(|release| [release, 0]),
                    opening: longest_first(entering.clone()),
                },
                Direction {
                    waits_for: linked.followers,
                    lags: linked.follower_lags,
                    margins: margins(|release| [0, release]),
                    opening: longest_first(leaving.clone()),
                },
            ],
        }
    }
}

/// The links that no path of others implies. There must be no lags.
fn direct_links(problem: &Problem) -> Vec<(u32, u32, Ticks)> {
    let (mut ancestors, mut links) = (Matrix::new(problem.len()), Vec::new());
    let mut row = vec![0; ancestors.words()];
    for job in problem.topological_order() {
        let firsts = problem.after.of(job as usize);
        row.fill(0);
        firsts.iter().for_each(|&first| bits::unite(&mut row, ancestors.row(first as usize)));
        links.extend(firsts.iter().filter(|&&first| !bits::has(&row, first as usize)).map(|&first| (first, job, 0)));
        firsts.iter().for_each(|&first| bits::insert(&mut row, first as usize));
        ancestors.row_mut(job as usize).copy_from_slice(&row);
    }
    links
}
