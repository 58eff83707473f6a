use crate::support::Scratch;

#[test]
fn presets_and_flags_shape_the_tokens() {
    let scratch = Scratch::new();
    scratch.write("stop.txt", "\u{feff}# mine\r\nthe, of\r\n");
    for (flags, tokens) in [
        ("", "cafe\nscp\n"),
        ("--preset sklearn", "the\ncafé\nof\nscp\n173\n"),
        ("--no-lowercase --stop-words none", "The\nCafe\nof\nSCP\n"),
        ("--stop-words stop.txt --ngram-range 2,2", "cafe scp\n"),
        (r"--token-pattern \S+-\S+", "scp-173\n"),
    ] {
        assert_eq!(
            scratch
                .pipe(&format!("tokens --file - {flags}"), "The Café of SCP-173")
                .succeeds()
                .stdout,
            tokens
        );
    }
}

#[test]
fn a_token_stays_on_its_line() {
    assert_eq!(
        Scratch::new().run_args(&["tokens", "--analyzer", "char", "a\n\x1b"]).succeeds().stdout,
        "a\n\\n\n\\u{1b}\n"
    );
}

#[test]
fn stems_and_lemmas() {
    let tokens = |flags| {
        Scratch::new()
            .pipe(&format!("tokens --file - --stop-words none {flags}"), "Corpora was regenerating")
            .succeeds()
            .stdout
    };
    assert_eq!(tokens("--normalize stem"), "corpora\nwas\nregener\n");
    assert_eq!(
        tokens("--normalize lemma --no-lowercase --ngram-range 3"),
        "Corpus be regenerate\n"
    );
}
