//! Taillard's own layout of shops: the counts with some seeds and bounds, a matrix of times, and a matrix of the
//! machines of the same steps, from 1. Each of the three may have a line of titles.

use super::words::{job_count, lines};
use crate::Error;
use crate::read::draft::Draft;
use crate::read::findings::Place;
use crate::text::{fold, quote};

/// The characters of a line that tell whether it is the first line of titles.
const TITLE_LENGTH: usize = 200;

/// One step of a row: the place and the text of its duration, and its machine from 1.
pub(super) type ShopStep<'a> = (Place, &'a str, usize);

fn is_title(line: &str) -> bool {
    line.trim_start().starts_with(char::is_alphabetic)
}

fn is_header(line: &str) -> bool {
    let line = fold(&line.chars().take(TITLE_LENGTH).collect::<String>());
    is_title(&line) && ["of jobs", "of machines", "seed"].iter().all(|part| line.contains(part))
}

/// Job shops and open shops look the same, so the user must say which this is.
pub(in crate::read) fn ask_for_format(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    let message = "this is a shop in Taillard's layout. Say which kind with --format job-shop or --format open-shop.";
    match lines(whole, 1, text).next().filter(|line| is_header(line.1)) {
        Some((place, _)) => Err(draft.findings.fatal(place, message)),
        None => Ok(()),
    }
}

/// The steps of each row, if the text has this layout: it has the titles, or else twice as many rows as it promises.
pub(super) fn read<'a>(
    draft: &mut Draft,
    whole: Place,
    text: &'a str,
) -> Result<Option<Vec<Vec<ShopStep<'a>>>>, Error> {
    let all = lines(whole, 1, text);
    let has_titles = all.clone().next().is_some_and(|line| is_header(line.1));
    let mut numbers = all.clone().filter(|line| !has_titles || !is_title(line.1));
    let Some((head, header)) = numbers.next() else { return Ok(None) };
    let counts: Vec<usize> = header.split_whitespace().take(2).map_while(|word| word.parse().ok()).collect();
    let (&[rows @ (1..), machines @ (1..)], found) = (&counts[..], numbers.clone().count()) else { return Ok(None) };
    let is_full = |line: (Place, &str)| line.1.split_whitespace().count() == machines;
    if !has_titles && (found != rows.saturating_mul(2) || !numbers.clone().all(is_full)) {
        return Ok(None);
    }
    job_count(&rows.saturating_mul(machines).to_string(), &mut draft.findings, head)?;
    if let Some((place, _)) = all.skip(1).find(|line| is_header(line.1)) {
        return Err(draft.findings.fatal(place, "a second instance begins here. Save each in a file of its own."));
    } else if found != 2 * rows {
        let message = format!(
            "the header promises {rows} rows of times and {rows} of machines, and there are {found} in all. \
             A flow shop has no rows of machines, and is not read."
        );
        return Err(draft.findings.fatal(head, message));
    } else if let Some((place, _)) = numbers.clone().find(|&line| !is_full(line)) {
        return Err(draft.findings.fatal(place, format!("the header promises {machines} numbers in each row.")));
    }
    let mut shop = Vec::with_capacity(rows);
    for ((place, times), (order_place, order)) in numbers.clone().zip(numbers.skip(rows)) {
        let (mut steps, mut is_visited) = (Vec::with_capacity(machines), vec![false; machines]);
        for (time, word) in times.split_whitespace().zip(order.split_whitespace()) {
            let machine = word.parse::<usize>().ok().filter(|it| (1..=machines).contains(it) && !is_visited[it - 1]);
            let Some(machine) = machine else {
                let message =
                    format!("a row of machines has each of 1 to {machines} once, so {} is wrong here.", quote(word));
                return Err(draft.findings.fatal(order_place, message));
            };
            is_visited[machine - 1] = true;
            steps.push((place, time, machine));
        }
        shop.push(steps);
    }
    Ok(Some(shop))
}
