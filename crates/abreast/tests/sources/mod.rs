//! The source of the three crates as words, without comments, literals and test code.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The words of each module that has a file, by its path, such as `abreast::read::table`.
pub fn modules() -> BTreeMap<String, Vec<String>> {
    let mut modules = BTreeMap::new();
    for name in ["abreast", "abreast-cli", "abreast-py"] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name).join("src");
        gather(name, &folder.join("lib.rs"), &folder, &mut modules);
    }
    modules
}

fn gather(module: &str, file: &Path, folder: &Path, modules: &mut BTreeMap<String, Vec<String>>) {
    let words = words(&fs::read_to_string(file).unwrap());
    for name in words.windows(3).filter(|line| line[0] == "mod" && line[2] == ";").map(|line| &line[1]) {
        let inner = folder.join(name);
        let file = Some(inner.with_extension("rs")).filter(|file| file.exists()).unwrap_or(inner.join("mod.rs"));
        gather(&format!("{module}::{name}"), &file, &inner, modules);
    }
    modules.insert(module.to_owned(), words);
}

/// The names and marks in `code`, with `::` as one.
pub fn words(mut code: &str) -> Vec<String> {
    let mut words = Vec::new();
    // Within an item that is only for tests, the number of brackets that are open.
    let mut skipping = None;
    while !code.is_empty() {
        if code.starts_with("#[cfg(test)]") {
            skipping = skipping.or(Some(0));
        }
        let (length, is_word) = next(code);
        let word;
        (word, code) = code.split_at(length);
        skipping = match (skipping, word) {
            (None, _) => {
                words.extend(is_word.then(|| word.to_owned()));
                None
            }
            (Some(0), ";" | "}") | (Some(1), "}") => None,
            (Some(open), "{" | "(" | "[") => Some(open + 1),
            (Some(open), "}" | ")" | "]") => Some(open - 1),
            _ => skipping,
        };
    }
    words
}

/// The length of what `code` begins with, and whether that is a word.
fn next(code: &str) -> (usize, bool) {
    let past = |from: usize, end: &str| code[from..].find(end).map_or(code.len(), |at| from + at + end.len());
    let name = code.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(code.len());
    let hashes = code[name..].bytes().take_while(|&byte| byte == b'#').count();
    let mut chars = code.chars();
    match (chars.next().unwrap(), chars.next(), chars.next()) {
        ('/', Some('/'), _) => (past(0, "\n"), false),
        ('\'', Some('\\'), _) => (past(3, "'"), false),
        ('\'', Some(c), Some('\'')) => (2 + c.len_utf8(), false),
        ('"', ..) => {
            let mut at = 1;
            while code.as_bytes()[at] != b'"' {
                at += if code.as_bytes()[at] == b'\\' { 2 } else { 1 };
            }
            (at + 1, false)
        }
        _ if matches!(&code[..name], "r" | "br") && code[name + hashes..].starts_with('"') => {
            (past(name + hashes + 1, &format!("\"{}", "#".repeat(hashes))), false)
        }
        (':', Some(':'), _) => (2, true),
        (first, ..) => (name.max(first.len_utf8()), !first.is_whitespace()),
    }
}
