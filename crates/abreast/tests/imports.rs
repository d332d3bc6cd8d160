//! The modules of every folder import each other in one direction only, and keep to their layers.
//!
//! A name counts as taken from the file that defines it, however it was re-exported. A folder's own `mod.rs` or `lib.rs`
//! is one of its modules, called `self`.

mod sources;

use std::collections::BTreeMap;

/// A folder, some of its modules, and all that they may import from that folder. A folder that has a row needs one for
/// each of its modules that imports another.
const LAYERS: &[(&str, &str, &str)] = &[
    ("abreast", "error", "text"),
    ("abreast", "model", "error limits lists sorting text"),
    ("abreast", "options read check", "error limits lists sorting text model"),
    ("abreast", "solve", "error limits lists sorting model options check"),
    ("abreast", "report", "error limits lists sorting text model check solve"),
    ("abreast", "solving", "error limits lists sorting text model options check solve report"),
    ("abreast", "explain", "error limits lists sorting text model options check solve report solving"),
    ("abreast", "self", "error text model options read check solve report solving explain"),
    ("abreast::solve", "problem", "bits"),
    ("abreast::solve", "proof", "bits problem"),
    ("abreast::solve", "meter method", "problem proof meter"),
    ("abreast::solve", "place", "bits problem meter"),
    ("abreast::solve", "search", "problem meter method place"),
    ("abreast::solve", "cp", "bits problem proof meter method place search"),
    ("abreast::solve", "special", "bits problem proof meter method place cp"),
    ("abreast::solve", "drive self", "bits problem proof meter method place search cp special drive"),
];

/// A path in the source, and the name that it is known by if it follows `use`.
struct Mention<'a> {
    path: Vec<&'a str>,
    name: Option<&'a str>,
}

/// For a folder, one of its modules, and another that it imports: an example of that import.
type Imports = BTreeMap<[String; 3], String>;

fn mentions(words: &[String]) -> Vec<Mention<'_>> {
    let word = |at: usize| words.get(at).map_or("", String::as_str);
    let (mut found, mut path, mut prefixes, mut keyword) = (Vec::new(), Vec::new(), Vec::new(), "");
    // For each brace that is open, whether it begins a module, whose `super` is then this file.
    let mut open = Vec::new();
    for at in 0..words.len() {
        match (keyword, word(at), word(at + 1)) {
            // The path in `pub(in …)` imports nothing.
            (_, "(", "in") => keyword = "in",
            ("in", ")", _) | (_, ";", _) | (_, "use", "<") => keyword = "",
            (_, "use", _) => keyword = "use",
            ("use", "{", _) => prefixes.push(std::mem::take(&mut path)),
            ("use", "}", _) => _ = prefixes.pop(),
            ("use", ..) if word(at - 1) == "as" => {}
            ("in", ..) | ("use", "," | "as", _) | (_, "::", _) => {}
            (_, "{", _) => open.push(word(at.saturating_sub(2)) == "mod"),
            (_, "}", _) => _ = open.pop(),
            (_, "super", _) if path.is_empty() && open.contains(&true) => {}
            (_, first, "::") => path.push(first),
            (_, last, next) => {
                let mut path = [prefixes.concat(), std::mem::take(&mut path), vec![last]].concat();
                path.pop_if(|last| *last == "self");
                let name = if next == "as" { Some(word(at + 2)) } else { path.last().copied() };
                let name = name.filter(|_| keyword == "use");
                found.extend((path.len() > 1 || name.is_some()).then_some(Mention { path, name }));
            }
        }
    }
    found
}

/// The module that defines the item that `path` means in `module`, unless it means a module. What comes from other crates
/// counts as the module's own.
fn definer(all: &BTreeMap<&str, Vec<Mention<'_>>>, module: &str, path: &[&str]) -> Option<String> {
    let (first, rest) = path.split_first()?;
    let inner = format!("{module}::{first}");
    let import = all[module].iter().find(|mention| mention.name == Some(first) && mention.path[0] != *first);
    match (*first, import) {
        ("crate", _) => definer(all, module.split("::").next().unwrap(), rest),
        ("super", _) => definer(all, module.rsplit_once("::").map_or(module, |parts| parts.0), rest),
        ("self", _) => definer(all, module, rest),
        _ if all.contains_key(&*inner) => definer(all, &inner, rest),
        (_, Some(import)) => definer(all, module, &[&import.path, rest].concat()),
        _ => Some(module.to_owned()),
    }
}

fn imports(modules: &BTreeMap<String, Vec<String>>) -> Imports {
    let all: BTreeMap<_, _> = modules.iter().map(|(module, words)| (module.as_str(), mentions(words))).collect();
    let mut imports = Imports::new();
    for (&module, mentions) in &all {
        for Mention { path, .. } in mentions {
            let Some(other) = definer(&all, module, path) else { continue };
            let [from, to] = [module, &other].map(|path| path.split("::").chain(["self"]).collect::<Vec<_>>());
            if let Some(depth) = from.iter().zip(&to).position(|(a, b)| a != b) {
                let key = [from[..depth].join("::"), from[depth].to_owned(), to[depth].to_owned()];
                imports.entry(key).or_insert_with(|| format!("{module} uses {}", path.join("::")));
            }
        }
    }
    imports
}

/// Examples of the imports that lie on circles, or between them.
fn circles(mut imports: Imports) -> Vec<String> {
    loop {
        let keys: Vec<_> = imports.keys().cloned().collect();
        let has =
            |folder: &String, side: usize, name: &String| keys.iter().any(|k| k[0] == *folder && k[side] == *name);
        imports.retain(|[folder, from, to], _| has(folder, 2, from) && has(folder, 1, to));
        if imports.len() == keys.len() {
            return imports.into_iter().map(|(key, example)| format!("{key:?}: {example}")).collect();
        }
    }
}

/// Examples of the imports that [`LAYERS`] does not allow.
fn breaches(mut imports: Imports) -> Vec<String> {
    imports.retain(|[folder, from, to], _| {
        let mut rows = LAYERS.iter().filter(|row| row.0 == folder).peekable();
        let lists = |list: &str, name: &str| list.split_whitespace().any(|listed| listed == name);
        rows.peek().is_some() && !rows.any(|row| lists(row.1, from) && lists(row.2, to))
    });
    imports.into_values().collect()
}

#[test]
fn no_folder_has_an_import_circle() {
    let circles = circles(imports(&sources::modules()));
    assert!(circles.is_empty(), "these imports close circles:\n{}", circles.join("\n"));
}

#[test]
fn modules_import_only_what_their_layer_allows() {
    let breaches = breaches(imports(&sources::modules()));
    assert!(breaches.is_empty(), "these imports break through a wall:\n{}", breaches.join("\n"));
}

#[test]
fn the_solver_opens_no_file_and_words_no_message() {
    for (module, words) in sources::modules().iter().filter(|module| module.0.starts_with("abreast::solve::")) {
        let has = |banned: &[&str]| words.iter().find(|word| banned.contains(&word.as_str()));
        assert_eq!(has(&["fs", "File", "tempfile", "ErrorKind", "starts_with", "notes"]), None, "{module}");
        assert!(!words.windows(2).any(|pair| pair == ["format", "!"]), "{module} formats text");
        assert!(
            module.contains("::drive::") || has(&["check"]).is_none(),
            "only the driver calls the checker: {module}"
        );
    }
}

#[test]
fn the_general_searches_name_no_rule() {
    let rules = "Kind releases release deadlines deadline conflicts agreements locks shared_locks capacities demands uses \
                 slots allowed lags machines";
    for (module, words) in sources::modules().iter().filter(|module| module.0.starts_with("abreast::solve::search")) {
        assert_eq!(rules.split_whitespace().find(|rule| words.iter().any(|word| word == rule)), None, "{module}");
    }
}

#[test]
fn a_table_is_decided_and_applied_by_modules_that_share_only_the_reading() {
    let imports = imports(&sources::modules());
    let has = |from, to| imports.contains_key(&["abreast::read::table", from, to].map(String::from));
    assert!(has("decide", "reading") && has("apply", "reading") && !has("decide", "apply") && !has("apply", "decide"));
}

#[test]
fn an_import_is_found_however_it_is_written() {
    let faults = |code: &str| {
        let files = [
            ("abreast", "pub use read::{self as input, Reader}; use model::Time;"),
            ("abreast::read", "pub struct Reader(crate::Time);"),
            ("abreast::model", "pub use time::Time; fn own() {}"),
            ("abreast::model::time", code),
        ];
        let imports = imports(&files.map(|(module, code)| (module.to_owned(), sources::words(code))).into());
        (circles(imports.clone()).len(), breaches(imports).len())
    };
    for code in [
        "use crate::{model, Reader as R};",
        "fn f() { super::super::input::g() }",
        "use crate::{read::{self}}; read::f();",
    ] {
        assert_eq!(faults(code), (2, 1), "{code}");
    }
    assert_eq!(faults("const C: char = '\"'; use super::own;"), (2, 0));
    let harmless =
        "// crate::Reader\n#[cfg(test)] mod t { use crate::Reader; } pub(in crate::model) f(\"crate::read\")";
    assert_eq!(faults(harmless), (0, 0));
}
