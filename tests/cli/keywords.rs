use crate::support::{Done, Scratch, pluck, words};

#[test]
fn ids_are_forgiving_and_terms_are_prefixed() {
    let rows = Scratch::with_sample().run("keywords 90003 SCP-90003 --top 2 --format jsonl").rows();
    assert_eq!((&rows[0], &rows[0]["id"]), (&rows[1], &"scp-90003".into()));
    assert_eq!(pluck(&rows[0]["keywords"], "term"), ["proc__vault", "desc__salt"]);
}

#[test]
fn an_unknown_id_says_why() {
    let scratch = Scratch::with_sample();
    scratch.run("keywords 90037").succeeds();
    scratch
        .run("keywords 90037 --data data/processed/data.json")
        .fails(1, "skipped because class \"THAUMIEL\"");
    scratch.run("keywords 2").fails(1, "scp-002 is not in data/processed: it was not crawled");
    scratch.run("keywords").fails(2, "--all");
}

#[test]
fn a_word_that_the_corpus_lacks_can_tag_a_new_text() {
    let scratch = Scratch::new();
    scratch
        .write("notes/one.txt", "The garden needs water.")
        .write("notes/two.html", "<body><p>Kiwi</p>");
    assert_eq!(
        pluck(
            &scratch.run("keywords --data notes two.html --format jsonl").rows()[0]["keywords"],
            "term"
        ),
        ["kiwi"]
    );
    let rows =
        scratch.pipe("keywords --data notes --file - --format jsonl", "Water the zucchini.").rows();
    assert_eq!(pluck(&rows[0]["keywords"], "term"), ["zucchini", "water"]);
    assert_eq!(
        scratch
            .run("keywords --data notes one --top 1 --format csv")
            .succeeds()
            .stdout
            .lines()
            .nth(1)
            .unwrap()[..12],
        *"one,1,garden"
    );
}

#[test]
fn a_closed_pipe_is_a_quiet_success() {
    let scratch = Scratch::with_sample();
    for format in ["table", "jsonl", "csv"] {
        let mut child = scratch
            .command(&words(&format!("keywords --all --top 99 --format {format}")))
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
}

#[test]
fn phrases_are_as_written_within_a_sentence_and_do_not_repeat() {
    let scratch = Scratch::new();
    scratch.write("notes/one.txt", "The Mobile Task Force sealed the steel door. Acid fumes rose. A task force has steel doors.");
    let expected = ["steel door", "Mobile Task Force", "Acid fumes"];
    assert_eq!(
        pluck(
            &scratch.run("keywords --phrases --data notes one --top 3 --format jsonl").rows()[0]["keywords"],
            "term"
        ),
        expected
    );
    let rows = scratch
        .pipe(
            "keywords --phrases --data notes --file - --format jsonl",
            "A zucchini harvest, by the door.",
        )
        .rows();
    assert_eq!(pluck(&rows[0]["keywords"], "term"), ["zucchini harvest", "door"]);
}

#[test]
fn phrases_come_in_the_order_asked_for_and_from_a_pipe() {
    let scratch = Scratch::new();
    let table = "text\nold kettle\n\"\"\nred door\n";
    let ids = |line: &str| {
        scratch.pipe(&format!("keywords --phrases --data - --format jsonl {line}"), table).rows()
    };
    assert_eq!(pluck(&ids("--all").into(), "id"), ["1", "2", "3"]);
    assert_eq!(
        ids("3 1").iter().map(|row| pluck(&row["keywords"], "term")).collect::<Vec<_>>(),
        [["red door"], ["old kettle"]]
    );
}

fn phrases_of_a(scratch: &Scratch) -> Vec<String> {
    let rows = scratch.run("keywords --phrases --data d.jsonl a --format jsonl").rows();
    let keywords = rows[0]["keywords"].as_array().unwrap();
    let mut phrases: Vec<_> =
        keywords.iter().map(|keyword| keyword["term"].as_str().unwrap().to_owned()).collect();
    phrases.sort();
    phrases
}

fn phrases_of(text: &str) -> Vec<String> {
    let scratch = Scratch::new();
    scratch.write("d.jsonl", serde_json::json!({"id": "a", "text": text}).to_string());
    phrases_of_a(&scratch)
}

#[test]
fn phrases_go_on_across_wrapped_lines() {
    assert_eq!(
        phrases_of_a(&Scratch::with_case("phrase-wrapped")),
        ["Engineers", "maintenance crew", "month", "steel cables", "storm", "suspension bridge"]
    );
}

#[test]
fn acronyms_are_not_function_words() {
    assert_eq!(
        phrases_of_a(&Scratch::with_case("phrase-caps")),
        ["IT department", "PRESSURE VALVE", "US tariffs", "WATER PUMP", "WHO office"]
    );
}

#[test]
fn no_phrase_is_part_of_an_address() {
    assert_eq!(phrases_of_a(&Scratch::with_case("phrase-urls")), ["pump manual"]);
}

#[test]
fn names_that_differ_in_their_symbols_are_different_phrases() {
    assert_eq!(
        phrases_of("The C++ compiler and the **C#** compiler are at AT&T, with the .NET runtime."),
        [".NET runtime", "AT&T", "C# compiler", "C++ compiler"]
    );
}

#[test]
fn other_languages_are_cleaned_too() {
    let text = "Die Fahrrad-\nwerkstatt ist mit Node.js und nicht mit der von AT&T auf \
        https://rad.example/Laden zu finden, und sie ist auch für uns da.";
    assert_eq!(phrases_of(text), ["AT&T", "Fahrradwerkstatt", "Node.js"]);
}

#[test]
fn a_phrase_counts_as_often_as_its_acronym() {
    let text = "An old brass kettle is by a wireless sensor network (WSN). A WSN is a WSN.";
    let rows = Scratch::new()
        .pipe(
            "keywords --phrases --data - --all --top 1 --format jsonl",
            &format!("text\n{text}\n"),
        )
        .rows();
    assert_eq!(pluck(&rows[0]["keywords"], "term"), ["wireless sensor network"]);
}

fn terms(done: Done) -> Vec<String> {
    let rows = done.rows();
    let mut terms: Vec<_> =
        pluck(&rows[0]["keywords"], "term").into_iter().map(String::from).collect();
    terms.sort();
    terms
}

#[test]
fn no_piece_of_a_contraction_is_a_keyword() {
    let scratch = Scratch::with_case("phrase-contractions");
    let keywords_of_a = |flags| {
        terms(scratch.run(&format!("keywords --data docs a --top 99 --format jsonl {flags}")))
    };
    let words = ["fuse", "hum", "know", "neighbours", "pump", "pumps", "spare", "start", "valve"];
    assert_eq!(keywords_of_a(""), words);
    assert_eq!(keywords_of_a("--language en"), words);
    assert!(keywords_of_a("--ngram-range 1,2").iter().all(|term| !term.contains("didn")));
    for flags in ["--preset sklearn", r"--token-pattern (?u)\b\w+\b"] {
        assert!(keywords_of_a(flags).contains(&"didn".into()), "{flags}");
    }
}

#[test]
fn a_word_that_looks_like_a_piece_counts_only_in_its_own_right() {
    let text =
        "We won’t go, we won't, we’ve said. They'll say Don won a haven, a haven. I HAVEN'T.";
    let scratch = Scratch::new();
    scratch.write("notes/a.txt", text);
    let rows = scratch.run("keywords --data notes a --format jsonl").rows();
    assert_eq!(pluck(&rows[0]["keywords"], "term"), ["haven", "don", "said", "say", "won"]);
}

#[test]
fn on_the_wiki_pieces_are_hidden_and_the_scores_stay() {
    let scratch = Scratch::new();
    let description =
        "It won't sing, won't, and we don’t, don’t care. Don has a kettle. They've left.";
    let article =
        serde_json::json!({"id": "scp-901", "procedures": "Lock it.", "description": description});
    scratch.write("d.jsonl", article.to_string());
    let keywords = |flags: &str| {
        let rows =
            scratch.run(&format!("keywords --data d.jsonl 901 --format jsonl {flags}")).rows();
        rows[0]["keywords"].as_array().unwrap().clone()
    };
    let mut expected = keywords(r"--top 99 --token-pattern [a-z]{2,}");
    let count = expected.len();
    expected.retain(|keyword| keyword["term"] != "desc__won" && keyword["term"] != "desc__ve");
    assert_eq!(expected.len(), count - 2);
    assert_eq!(keywords("--top 99"), expected);
    assert_eq!(keywords("--top 3"), expected[..3]);
}

#[test]
fn no_piece_of_a_contraction_is_in_a_phrase() {
    assert_eq!(
        phrases_of(
            "The pumps DON'T run, and the valve won`t shut. We sang Don’t at the safe haven."
        ),
        ["pumps", "safe haven", "valve"]
    );
}

#[test]
fn the_headers_of_a_mail_are_no_phrases() {
    let mail = "From: Ann Lee\nSubject: Water pumps\nArticle-I.D.: north.735160298.ann\nLines: 2\n\
        Content-Type: TEXT/PLAIN; charset=US-ASCII\n\nSee 1993Apr20.151405.8822 for the steel valve, in text/html.";
    assert_eq!(phrases_of(mail), ["Subject", "Water pumps", "steel valve"]);
}
