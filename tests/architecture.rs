//! Holds the source to those rules of docs/architecture.md that the compiler cannot hold it to.

use regex::Regex;

/// Each line below `folders` that is no test, after its place.
fn lines(folders: &[&str]) -> Vec<(String, String)> {
    let mut lines = Vec::new();
    for file in folders.iter().flat_map(walkdir::WalkDir::new).map(Result::unwrap) {
        let path = file.path().to_string_lossy().replace('\\', "/");
        if !path.ends_with(".rs") || path.ends_with("tests.rs") || path.contains("/tests/") {
            continue;
        }
        let source = std::fs::read_to_string(&path).unwrap();
        let code = source.lines().take_while(|&line| line != "mod tests {");
        lines.extend(
            (1..).zip(code).map(|(number, line)| (format!("{path}:{number}"), line.into())),
        );
    }
    assert!(lines.len() > 500, "{folders:?}");
    lines
}

#[track_caller]
fn assert_absent(pattern: &str, folders: &[&str]) {
    let pattern = Regex::new(pattern).unwrap();
    let found = lines(folders).into_iter().filter(|(_, line)| pattern.is_match(line));
    let found: Vec<_> = found.map(|(place, line)| format!("{place}: {}", line.trim())).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_crate_depends_only_on_the_layers_below_it() {
    for (name, allowed) in [
        ("base", &[][..]),
        ("read", &["base"]),
        ("net", &["base", "read"]),
        ("engine", &["base"]),
        ("wiki", &["base", "engine", "net", "read"]),
    ] {
        let manifest = std::fs::read_to_string(format!("crates/{name}/Cargo.toml")).unwrap();
        let ours = manifest.lines().filter_map(|line| line.strip_prefix("scp-"));
        for dependency in ours.filter_map(|line| line.split(['.', ' ']).next()) {
            assert!(allowed.contains(&dependency), "{name} depends on {dependency}");
        }
    }
}

#[test]
fn the_lower_layers_know_nothing_of_the_wiki() {
    let words = r"\bSCP\b|scp-[0-9{]|(?i:keter|\beuclid\b|procedures|wikidot|page-content)";
    assert_absent(words, &["crates/base", "crates/read", "crates/net", "crates/engine"]);
}

#[test]
fn only_the_command_line_prints_exits_or_names_a_flag() {
    let pattern = r#"[ "`(]--[a-z]{2}|\be?print(ln)?!|process::exit|\bclap\b"#;
    assert_absent(pattern, &["crates", "src/library", "src/serve", "src/binding"]);
}

#[test]
fn what_a_user_should_know_goes_to_the_context_and_not_to_a_log() {
    assert_absent(
        r#"tracing::(warn|info)!\((\s*$|[^t])"#,
        &["crates/base", "crates/read", "crates/engine", "crates/service"],
    );
}
