//! The solver's modules import each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The names that `text` takes from the module at the end of `prefix`, alone or in braces.
fn names_after<'a>(text: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let word = |text: &'a str| text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next();
    let is_whole = move |at: &usize| !text[..*at].ends_with("::");
    text.match_indices(prefix).map(|found| found.0).filter(is_whole).flat_map(move |at| {
        let rest = &text[at + prefix.len()..];
        let list = rest.strip_prefix('{').and_then(|list| list.split(';').next());
        list.map_or_else(|| vec![rest], |list| list.split(',').collect()).into_iter().filter_map(word)
    })
}

/// Adds what the code at `path` takes from `solve`, which lies `depth` modules up. Tests and comments do not count.
fn gather(path: &Path, depth: usize, names: &mut BTreeSet<String>) {
    if path.file_stem().is_some_and(|stem| stem == "tests" || stem == "testing") {
        return;
    }
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap().map(Result::unwrap) {
            gather(&entry.path(), depth + usize::from(entry.file_name() != "mod.rs"), names);
        }
        return;
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let code = lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
    let upwards = "super::".repeat(depth);
    names.extend(names_after(&code, "crate::solve::").chain(names_after(&code, &upwards)).map(str::to_owned));
}

#[test]
fn the_solver_has_no_import_circle() {
    let mut imports: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/solve")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut names = BTreeSet::new();
        gather(&path, 1, &mut names);
        names.remove(&name);
        imports.insert(name, names);
    }
    assert!(imports["split"].contains("roster") && imports["roster"].contains("portfolio"), "{imports:?}");

    // A module that imports none of the others, or that none imports, is in no circle.
    let is_in_no_circle = |imports: &BTreeMap<String, BTreeSet<String>>, name: &String| {
        !imports[name].iter().any(|other| imports.contains_key(other))
            || !imports.values().any(|names| names.contains(name))
    };
    while let Some(name) = imports.keys().find(|name| is_in_no_circle(&imports, name)).cloned() {
        imports.remove(&name);
    }
    assert!(imports.is_empty(), "these modules import each other in a circle: {imports:?}");
}
