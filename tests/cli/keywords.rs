use crate::support::{Scratch, pluck, words};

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
    let (scratch, table) = (Scratch::new(), "text\nold kettle\n\"\"\nred door\n");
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
