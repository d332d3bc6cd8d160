//! Collections as programs print them, which is how pandas saves a column of lists, sets, tuples or arrays.

use crate::text::is_among;

/// Calls that wrap a collection, or make an empty one.
const MAKERS: &str = "set frozenset list tuple array deque dict_keys dict_values Index Counter OrderedDict";

/// What stands for no item.
const MISSING: &str = "None nan null <NA> NaT";

/// The items of `["a"]`, `{'a', 'b'}`, `('a',)`, `frozenset({1})`, `['a' 'b']` and the like, if the cell is no more than
/// that. An entry of a dictionary is given as `crew: 2`.
pub(super) fn items(cell: &str) -> Option<Vec<String>> {
    if !cell.ends_with([']', '}', ')']) {
        return None;
    }
    if let Some(names) = cell.starts_with('[').then(|| serde_json::from_str(cell).ok()).flatten() {
        return Some(names);
    }
    let mut rest = inside(cell)?.trim_start();
    let mut items = Vec::new();
    while !rest.is_empty() {
        let mut item = scalar(&mut rest)?;
        if let Some(value) = rest.strip_prefix(':') {
            rest = value.trim_start();
            let (key, value) = (item?, scalar(&mut rest)?);
            item = value.map(|value| format!("{key}: {value}"));
        }
        items.extend(item.filter(|item| !item.is_empty()));
        rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
    }
    Some(items)
}

/// Whether a cell is a long array of which only the ends were printed.
pub(super) fn is_cut_short(cell: &str) -> bool {
    let is_gap = |word: &str| word.trim_end_matches(',') == "...";
    cell.contains("...")
        && inside(cell).is_some_and(|list| list.split_whitespace().any(is_gap))
        && items(cell).is_none()
}

/// What is between the brackets of a collection.
fn inside(cell: &str) -> Option<&str> {
    let call = cell.strip_suffix(')').and_then(|call| call.split_once('('));
    let list = match call {
        // Without a comma, "(2)" is no tuple.
        Some(("", tuple)) => return (tuple.is_empty() || tuple.contains(',')).then_some(tuple),
        Some((maker, "")) if is_among(maker, MAKERS) => return Some(""),
        Some((maker, list)) if is_among(maker, MAKERS) => {
            list.rsplit_once("dtype=").map_or(list, |parts| parts.0.trim_end().trim_end_matches(','))
        }
        _ => cell,
    };
    [('[', ']'), ('{', '}')].iter().find_map(|marks| list.strip_prefix(marks.0)?.strip_suffix(marks.1))
}

/// Takes a string, a number or a missing value from the front of `rest`.
fn scalar(rest: &mut &str) -> Option<Option<String>> {
    // NumPy prints its own as `np.str_('a')` and `np.int64(1)`.
    let wrapped = rest.strip_prefix("np.").and_then(|call| call.split_once('(')).map(|call| call.1);
    let text = wrapped.unwrap_or(rest);
    let (item, tail) = if text.starts_with(['\'', '"']) {
        string(text).map(|(item, tail)| (Some(item), tail))?
    } else {
        let (word, tail) = text.split_at(text.find([',', ' ', '\n', '\r', ':', ')']).unwrap_or(text.len()));
        let is_number = word.parse::<f64>().is_ok() && word.contains(|c: char| c.is_ascii_digit());
        (is_number || is_among(word, MISSING)).then(|| (is_number.then(|| word.trim_end_matches('.').into()), tail))?
    };
    *rest = if wrapped.is_some() { tail.strip_prefix(')')? } else { tail }.trim_start();
    Some(item)
}

/// The string in quotes at the front of `text`, and what follows it.
fn string(text: &str) -> Option<(String, &str)> {
    let mut letters = text.chars();
    let (quote, mut string) = (letters.next()?, String::new());
    loop {
        string.push(match letters.next()? {
            letter if letter == quote => return Some((string, letters.as_str())),
            '\\' => match letters.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                kind @ ('x' | 'u' | 'U') => {
                    let digits = "xuU".find(kind).map(|at| 2 << at)?;
                    char::from_u32(u32::from_str_radix(&letters.by_ref().take(digits).collect::<String>(), 16).ok()?)?
                }
                letter @ ('\\' | '\'' | '"' | '/') => letter,
                _ => return None,
            },
            letter => letter,
        });
    }
}
