//! The modules of the solver, and those of the readers of tables and timings, import each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The names that each module of a folder takes from that folder.
type Imports = BTreeMap<String, BTreeSet<String>>;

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

/// Adds what the code at `path` takes from `module`, which lies `depth` modules up. Tests and comments do not count.
fn gather(path: &Path, module: &str, depth: usize, names: &mut BTreeSet<String>) {
    if path.file_stem().is_some_and(|stem| stem == "tests" || stem == "testing") {
        return;
    }
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap().map(Result::unwrap) {
            gather(&entry.path(), module, depth + usize::from(entry.file_name() != "mod.rs"), names);
        }
        return;
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    let code = lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
    let (from_root, upwards) = (format!("crate::{module}::"), "super::".repeat(depth));
    names.extend(names_after(&code, &from_root).chain(names_after(&code, &upwards)).map(str::to_owned));
}

fn folder(module: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module.replace("::", "/"))
}

fn imports_within(module: &str) -> Imports {
    let mut imports = Imports::new();
    for entry in fs::read_dir(folder(module)).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut names = BTreeSet::new();
        gather(&path, module, 1, &mut names);
        names.remove(&name);
        imports.insert(name, names);
    }
    imports
}

#[track_caller]
fn assert_no_circle(mut imports: Imports) {
    // A module that imports none of the others, or that none imports, is in no circle.
    let is_in_no_circle = |imports: &Imports, name: &String| {
        !imports[name].iter().any(|other| imports.contains_key(other))
            || !imports.values().any(|names| names.contains(name))
    };
    while let Some(name) = imports.keys().find(|name| is_in_no_circle(&imports, name)).cloned() {
        imports.remove(&name);
    }
    assert!(imports.is_empty(), "these modules import each other in a circle: {imports:?}");
}

#[test]
fn the_solver_has_no_import_circle() {
    let imports = imports_within("solve");
    assert!(imports["split"].contains("roster") && imports["roster"].contains("portfolio"), "{imports:?}");
    assert_no_circle(imports);
}

#[test]
fn the_readers_of_tables_and_timings_have_no_import_circle() {
    let tables = imports_within("read::table");
    assert!(tables["decide"].contains("reading") && tables["apply"].contains("reading"), "{tables:?}");
    assert!(!tables["decide"].contains("apply") && !tables["apply"].contains("decide"), "{tables:?}");
    let mut open = vec!["read::table".to_owned(), "read::timings".to_owned()];
    while let Some(module) = open.pop() {
        let mut imports = imports_within(&module);
        imports.remove("mod");
        // An item of the folder's own `mod.rs` would close a circle through that file.
        let is_module = |name: &&String| imports.contains_key(*name) || ["", "self", "super"].contains(&name.as_str());
        let items: Vec<_> = imports
            .values()
            .flatten()
            .filter(|name| name.starts_with(char::is_uppercase) || !is_module(name))
            .collect();
        assert!(items.is_empty(), "the modules of {module} take {items:?} from it");
        open.extend(imports.keys().map(|name| format!("{module}::{name}")).filter(|inner| folder(inner).is_dir()));
        assert_no_circle(imports);
    }
}
