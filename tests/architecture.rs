//! Holds the source to the layout in docs/architecture.md.

use std::collections::BTreeMap;

use regex::Regex;

/// Each module's group in `lib.rs`, where blank lines part the groups.
fn layers() -> BTreeMap<String, usize> {
    let (source, declaration) = (
        include_str!("../src/lib.rs").replace('\r', ""),
        Regex::new(r"(?m)^(?:pub )?mod (\w+);").unwrap(),
    );
    let mut layers = BTreeMap::new();
    for (layer, group) in source.split("\n\n").enumerate() {
        layers.extend(declaration.captures_iter(group).map(|found| (found[1].to_owned(), layer)));
    }
    layers
}

/// Each line of each module, after the module's name and the line's place.
fn lines() -> Vec<(String, String, String)> {
    let mut lines = Vec::new();
    for file in walkdir::WalkDir::new("src").into_iter().map(Result::unwrap) {
        let path = file.path();
        if path.extension().is_some_and(|ending| ending == "rs")
            && !path.ends_with("lib.rs")
            && !path.ends_with("main.rs")
        {
            let module = path.iter().nth(1).unwrap().to_str().unwrap().trim_end_matches(".rs");
            for (number, line) in (1..).zip(std::fs::read_to_string(path).unwrap().lines()) {
                lines.push((
                    module.to_owned(),
                    format!("{}:{number}", path.display()),
                    line.to_owned(),
                ));
            }
        }
    }
    assert!(lines.len() > 10_000);
    lines
}

#[track_caller]
fn assert_absent(pattern: &str, applies: impl Fn(&str) -> bool) {
    let pattern = Regex::new(pattern).unwrap();
    let found =
        lines().into_iter().filter(|(module, _, line)| applies(module) && pattern.is_match(line));
    let found: Vec<_> = found.map(|(_, place, line)| format!("{place}: {}", line.trim())).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_module_imports_only_from_those_above_it() {
    let (layers, import) = (layers(), Regex::new(r"\bcrate::([a-z_]+)\b").unwrap());
    assert!(layers["files"] < layers["tfidf"] && layers["tfidf"] < layers["wiki"]);
    for (module, place, line) in lines() {
        for found in import.captures_iter(&line) {
            let is_above = layers.get(&found[1]).is_none_or(|&layer| layer < layers[&module]);
            assert!(is_above || found[1] == module, "{place}: {line}");
        }
    }
    // These would get past the pattern above.
    assert_absent(r"use crate::\{|super::super::", |module| layers[module] < layers["library"]);
}

#[test]
fn the_engine_knows_nothing_of_the_wiki() {
    let layers = layers();
    let words =
        r"\bSCP\b|scp-[0-9{]|(?i:keter|\beuclid\b|procedures|wikidot|\bwiki\b|page-content)";
    assert_absent(words, |module| layers[module] < layers["wiki"]);
}

#[test]
fn only_the_command_line_prints_exits_or_names_a_flag() {
    assert_absent(r#"[ "`(]--[a-z]{2}|\be?print(ln)?!|process::exit|\bclap\b"#, |module| {
        module != "cli"
    });
}
