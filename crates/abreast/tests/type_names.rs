//! A type's name says which type it is, anywhere in the three crates.

mod sources;

use std::collections::BTreeMap;

/// The types that `words` define, other than associated ones.
fn types(words: &[String]) -> Vec<&str> {
    // For each brace that is open, and for the next one: whether it begins an `impl` or a `trait`.
    let (mut names, mut open, mut next) = (Vec::new(), Vec::new(), false);
    for (at, pair) in words.windows(2).enumerate() {
        let begins_item = at == 0 || ["{", "}", ";", "]"].contains(&words[at - 1].as_str());
        next |= pair[0] == "trait" || pair[0] == "impl" && begins_item;
        match pair[0].as_str() {
            "{" => open.push(std::mem::take(&mut next)),
            "}" => _ = open.pop(),
            "type" if open.last() == Some(&true) => {}
            "struct" | "enum" | "trait" | "type" if pair[1].starts_with(char::is_uppercase) => names.push(&*pair[1]),
            _ => {}
        }
    }
    names
}

#[test]
fn no_two_types_share_a_name() {
    let modules = sources::modules();
    let mut homes: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (module, words) in &modules {
        types(words).into_iter().for_each(|name| homes.entry(name).or_default().push(module));
    }
    assert_eq!(homes["Ticks"], ["abreast::model::time"]);
    homes.retain(|_, modules| modules.len() > 1);
    assert!(homes.is_empty(), "these names have several types: {homes:#?}");
}

#[test]
fn every_kind_of_type_counts_but_an_associated_one() {
    let code = "struct A; impl T for A { type X = u8; fn f() { enum B {} } } trait C { type Y; } type D = A;";
    assert_eq!(types(&sources::words(code)), ["A", "B", "C", "D"]);
}
