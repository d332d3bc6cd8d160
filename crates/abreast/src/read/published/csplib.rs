//! CSPLib problem 073, test scheduling: Prolog facts for tests, machines and resources.

use std::collections::HashSet;

use crate::model::duration::{amount, number};
use crate::read::draft::Draft;
use crate::read::findings::Place;
use crate::read::source::LineCounter;
use crate::text::quote;
use crate::{Error, Machines};

pub(in crate::read) fn read(draft: &mut Draft, whole: Place, text: &str) -> Result<(), Error> {
    let mut lines = LineCounter::new(text);
    let mut tokens = Tokens(text);
    let mut boards = HashSet::new();
    while let Some(name) = tokens.next().filter(|_| !draft.must_stop()) {
        let place = whole.at(lines.line_of(name));
        let Some(arguments) = tokens.arguments() else {
            let message = format!("cannot read the fact that begins with {}. Facts look like name(…).", quote(name));
            return Err(draft.findings.fatal(place, message));
        };
        let unsupported = match (name, &arguments.iter().map(Vec::as_slice).collect::<Vec<_>>()[..]) {
            ("test", [[name], [duration], machines, resources, ..]) => {
                let Some(job) = draft.add_job(place, name) else { continue };
                draft.set_duration(job, duration, amount(duration));
                machines.iter().for_each(|machine| draft.allow_machine(job, machine.trim_start_matches('m')));
                resources.iter().for_each(|resource| draft.add_lock(job, resource, false));
                continue;
            }
            ("embedded_board", [[board]]) => {
                boards.insert(*board);
                continue;
            }
            ("resource", [[_], ["1"]]) | ("testsetup", [[_], ["0"]]) => continue,
            ("resource", [[name], [size]]) => {
                draft.set_capacity(place, name, size, number(size));
                continue;
            }
            ("testsetup", [[name], [time]]) => {
                format!("family {} has set-up time {}; only 0 is supported.", quote(name), quote(time))
            }
            _ => format!("{} with these arguments is not a fact of CSPLib problem 073.", quote(name)),
        };
        draft.findings.mistake(place, unsupported);
    }
    if let Some(missing) = (1..=boards.len()).find(|number| !boards.contains(&*format!("m{number}"))) {
        draft
            .findings
            .mistake(whole, format!("the boards must be named m1 to m{}, and m{missing} is missing.", boards.len()));
    }
    if boards.is_empty() && !draft.must_stop() {
        draft.findings.mistake(whole, "there is no embedded_board fact, so there are no machines. Is the file whole?");
    }
    draft.machines = Machines::Count(boards.len().max(1));
    Ok(())
}

const PUNCTUATION: [char; 5] = ['(', ')', '[', ']', ','];

/// The rest of the file.
struct Tokens<'a>(&'a str);

impl<'a> Tokens<'a> {
    /// The next punctuation mark, quoted atom with its quotes, or bare word.
    fn next(&mut self) -> Option<&'a str> {
        let mut rest = self.0.trim_start();
        while rest.starts_with('%') {
            rest = rest.split_once('\n').map_or("", |parts| parts.1).trim_start();
        }
        let length = match rest.chars().next()? {
            '\'' => rest[1..].find('\'').map_or(rest.len(), |end| end + 2),
            first if first == '.' || PUNCTUATION.contains(&first) => 1,
            _ => rest.find(|c: char| c.is_whitespace() || PUNCTUATION.contains(&c)).unwrap_or(rest.len()),
        };
        self.0 = &rest[length..];
        Some(&rest[..length])
    }

    /// Reads `( … ).`, with each argument as a list of atoms.
    fn arguments(&mut self) -> Option<Vec<Vec<&'a str>>> {
        self.next().filter(|&token| token == "(")?;
        let (mut arguments, mut in_list) = (vec![Vec::new()], false);
        loop {
            match (self.next()?, in_list) {
                ("[", false) | ("]", true) => in_list = !in_list,
                (",", true) => {}
                (",", false) => arguments.push(Vec::new()),
                (")", false) => return self.next().filter(|&token| token == ".").map(|_| arguments),
                ("(" | ")" | "[" | "]" | ".", _) => return None,
                (atom, _) => arguments.last_mut()?.push(atom.trim_matches('\'')),
            }
        }
    }
}
