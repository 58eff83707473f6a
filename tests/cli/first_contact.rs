//! What a stranger meets: help, the name, advice, and a terminal that stays intact.

use unicode_width::UnicodeWidthStr;

use crate::support::{Done, ROOT, Scratch, words};

const COMMANDS: &str = "crawl process search concordance show links serve stats terms compare topics duplicates report keywords summarize tokens tfidf train predict generate cache completions man licenses";

/// `--help` as docs/commands.md shows it. A group of flags that is shared stands there once.
fn help_as_markdown() -> String {
    let scratch = Scratch::new();
    let mut page = String::new();
    let mut shown = Vec::new();
    let section = regex::Regex::new(r"(?m)^[A-Z][A-Za-z ]*:$").unwrap();
    for command in words(COMMANDS) {
        let help =
            scratch.run(&format!("{command} --help")).succeeds().stdout.replace("scp.exe", "scp");
        assert!(help.contains(&format!("\n  scp {command}")), "{command} has no example");
        assert!(help.lines().all(|line| line.width() <= 80), "{help}");
        let mut starts: Vec<_> = section.find_iter(&help).map(|heading| heading.start()).collect();
        starts.insert(0, 0);
        starts.push(help.len());
        page += &format!("\n## {command}\n\n```text\n");
        for text in starts.windows(2).map(|ends| &help[ends[0]..ends[1]]) {
            let compact: String = text
                .lines()
                .filter(|line| !line.trim().is_empty())
                .flat_map(|line| [line.trim_end(), "\n"])
                .collect();
            let gist: Vec<_> = text.split_whitespace().map(String::from).collect();
            match shown.iter().find(|(earlier, _)| *earlier == gist) {
                Some((_, first)) => {
                    page += &format!("{} as for {first}\n\n", text.lines().next().unwrap())
                }
                None => page += &(compact + "\n"),
            }
            shown.push((gist, command));
        }
        page = page.trim_end().to_owned() + "\n```\n";
    }
    page
}

#[test]
fn the_docs_show_the_help() {
    const MARK: &str = "<!-- The rest is written by `make docs`. -->\n";
    let path = format!("{ROOT}/docs/commands.md");
    let page = std::fs::read_to_string(&path).unwrap().replace('\r', "");
    let expected = format!("{}{MARK}{}", page.split_once(MARK).unwrap().0, help_as_markdown());
    if std::env::var_os("WRITE_DOCS").is_some() {
        std::fs::write(path, expected).unwrap();
    } else {
        assert!(page == expected, "docs/commands.md has drifted from --help; run `make docs`");
    }
    let listed = Scratch::new().run("--help").succeeds().stdout;
    let listed = listed
        .lines()
        .skip_while(|line| *line != "Get a corpus:")
        .take_while(|line| *line != "Options:");
    assert!(
        listed
            .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
            .filter(|name| !name.is_empty())
            .eq(words(COMMANDS))
    );
}

#[test]
fn a_command_that_is_run_too_early_names_the_one_before() {
    let scratch = Scratch::new();
    scratch.run("process").fails(1, "`scp crawl`");
    for command in
        ["tfidf", "keywords 682", "search door", "train", "stats", "report", "topics", "terms"]
    {
        scratch.run(command).fails(1, "`scp process`");
    }
    scratch.run("predict 682").fails(1, "`scp train`");
    scratch.run("tfidf --vectorizer features").fails(1, "`scp tfidf`");
    assert!(scratch.files("").is_empty());
}

#[test]
fn arguments_for_openssh_are_recognised() {
    let scratch = Scratch::new();
    for line in [
        "file host:path",
        "-r folder me@host:",
        "-P 22 a b",
        "host:/etc/file .",
        "-t /tmp",
        "-v -i key a b",
    ] {
        scratch.run(line).fails(2, "OpenSSH");
    }
    for line in ["serach door", "crawl -r", "search --top x re:mark", "https://localhost"] {
        assert!(!scratch.run(line).fails(2, "error").stderr.contains("OpenSSH"), "{line}");
    }
}

#[cfg(unix)]
#[test]
fn under_another_name_help_hints_completions_and_manual_use_it() {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_scp"), scratch.path("scpwiki")).unwrap();
    for line in ["--help", "predict --help", "completions bash", "completions fish", "man", "stats"]
    {
        let done = Done::capture(&mut scratch.program(&scratch.path("scpwiki"), &words(line)), "");
        let text = done.stdout + &done.stderr;
        assert!(text.contains("scpwiki") && !text.contains("scp "), "{text}");
    }
}

#[test]
fn tables_fit_80_columns_and_no_control_character_gets_out() {
    let scratch = Scratch::new();
    let row = |n: usize| {
        let odd = format!("\x1b[2J\u{9b}\x07{}{}", n % 2, "收容措施".repeat(30));
        serde_json::json!({"id": format!("{odd}{n}"), "label": odd, "title": odd, "text": format!("door {odd} {}", "x".repeat(n * 40))}).to_string() + "\n"
    };
    scratch.write("odd.jsonl", (0..12).map(row).collect::<String>());
    for command in [
        "stats",
        "keywords --all",
        r"keywords --all --token-pattern \S+",
        "keywords --all --phrases",
        "search door",
        "train --folds 2",
        "predict --all",
        "concordance door",
        "concordance --regex .2J.*",
        "terms --by label",
        "terms door --by id",
        "compare",
        "topics --topics 2 --by label",
        "duplicates --threshold 0.3",
        "duplicates --against odd.jsonl --top 2",
        "summarize --all",
        "generate",
    ] {
        for format in ["table", "jsonl"] {
            let done =
                scratch.run(&format!("{command} --data odd.jsonl --format {format}")).succeeds();
            assert!(
                format != "table" || done.stdout.lines().all(|line| line.width() <= 80),
                "{}",
                done.stdout
            );
            assert!(
                !(done.stdout + &done.stderr).contains(|c: char| c.is_control() && c != '\n'),
                "{command}"
            );
        }
    }
}
