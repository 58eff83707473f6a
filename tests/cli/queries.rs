//! Queries as people type them.

use serde_json::{Value, json};

use crate::support::{Done, Scratch, pluck};

fn search(scratch: &Scratch, query: &str, flags: &str) -> Done {
    let fixed = ["search", "--data", "d.jsonl", "--format", "jsonl", query];
    scratch.run_args(&[&fixed[..], &crate::support::words(flags)].concat())
}

fn ids(done: Done) -> String {
    pluck(&done.rows()[0]["hits"], "id").join(" ")
}

fn with(rows: impl IntoIterator<Item = Value>) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("d.jsonl", rows.into_iter().map(|row| format!("{row}\n")).collect::<String>());
    scratch
}

fn with_texts(texts: &[(&str, &str)]) -> Scratch {
    with(texts.iter().map(|(id, text)| json!({"id": id, "text": text})))
}

/// Runs the queries as one batch, and compares the ids of each one's hits.
#[track_caller]
fn assert_hits(scratch: &Scratch, expected: &[(&str, &str)]) {
    let queries: String = expected.iter().map(|(query, _)| format!("{query}\n")).collect();
    let answers = scratch
        .pipe("search --data d.jsonl --format jsonl --operators --queries -", &queries)
        .rows();
    let found: Vec<_> = answers
        .iter()
        .map(|answer| (answer["query"].as_str().unwrap(), pluck(&answer["hits"], "id").join(" ")))
        .collect();
    assert_eq!(
        found,
        expected.iter().map(|&(query, ids)| (query, ids.to_owned())).collect::<Vec<_>>()
    );
}

#[test]
fn operators_choose_the_hits() {
    let scratch = Scratch::with_case("search-operators");
    assert_hits(
        &scratch,
        &[
            ("\"hot dog\"", "right"),
            ("“hot dogs” tired", "right"),
            ("dog -\"hot dog\"", "wrong"),
            ("jaguar -car", "cat"),
            ("jaguar NOT car", "cat"),
            ("jaguar AND NOT deal*", "cat"),
            ("jaguar NOT car OR absent", "cat"),
            ("jaguar –car", "cat"),
            ("\"forest jaguar\" AND dealer", "car"),
            ("\"hot dog\" OR \"forest jaguar\"", "right"),
            ("+forest jaguar", "cat"),
            ("jaguar AND dealer OR mustard", "car right"),
            ("(tired OR forest) AND dog", "wrong"),
            ("\"at the\" jaguar", "right"),
            ("+absent jaguar", ""),
            ("-car", ""),
            ("jaguar-car", "car cat"),
            (") \"forest OR", "cat"),
        ],
    );
    assert_eq!(ids(search(&scratch, "-car jaguar", "")), "cat");
    assert_eq!(ids(search(&scratch, "jaguar", "-car -q --method tfidf")), "cat");
    assert_eq!(ids(search(&scratch, "jaguar -car", "--plain")), "car cat");
    assert_eq!(
        ids(scratch.pipe("search --data d.jsonl --format jsonl --queries -", "jaguar -car")),
        "car cat"
    );
    assert_eq!(
        ids(search(&scratch, "\"forest jaguar\"", "").says("no document has the phrase")),
        "cat car"
    );
    assert_eq!(ids(search(&scratch, "\"hot dog\"", "--ngram-range 1,2")), "right");
    assert_eq!(ids(search(&scratch, "\"dog at the station\"", "--preset words")), "right");
}

#[test]
fn typos_are_corrected_from_the_corpus_and_real_words_are_not() {
    let scratch = with_texts(&[
        ("a", "The thermometer in the house"),
        ("b", "A swing set, running"),
        ("c", "Die Bibliothek ist heute leider geschlossen"),
    ]);
    assert_hits(
        &scratch,
        &[
            ("thermometr", "a"),
            ("htermometer", "a"),
            ("termomter", "a"),
            ("+huose swing", "a"),
            ("swingset", "b"),
            ("Bibliotek", "c"),
            ("horse", ""),
            ("\"thermometr\"", ""),
            ("thermo*", "a"),
            ("runni*", "b"),
        ],
    );
    let corrected = |query, flags| search(&scratch, query, flags).rows()[0]["corrected"].clone();
    assert_eq!(corrected("old Thermometr -huose", ""), "old thermometer -huose");
    assert_eq!(
        [corrected("thermometer", ""), corrected("thermometr", "--no-correction")],
        [Value::Null, Value::Null]
    );
    scratch.run("search --data d.jsonl thermometr").succeeds().says("corrected to \"thermometer\"");
}

#[test]
fn joined_words_symbols_and_capitals_count() {
    let scratch = with_texts(&[
        ("hyphen", "Send an e-mail about the Wi-Fi"),
        ("joined", "The lighthouse has wifi"),
        ("camel", "Call getUserName or read_file"),
        ("cpp", "We like C++ a lot"),
        ("sharp", "C# here, and vitamin C"),
        ("upper", "Ask the IT department today, please"),
        ("lower", "It is the department"),
        ("with", "Carrots are rich in vitamin A"),
        ("twice", "Vitamin K is a vitamin"),
        ("number", "About 1,000 of them"),
    ]);
    assert_hits(
        &scratch,
        &[
            ("email", "hyphen"),
            ("+wifi", "joined hyphen"),
            ("wi-fi", "hyphen joined"),
            ("light-house", "joined"),
            ("user name", "camel"),
            ("readFile", "camel"),
            ("C++", "cpp"),
            ("c#", "sharp"),
            ("IT department", "upper lower"),
            ("IT", "upper"),
            ("vitamin a", "with twice sharp"),
            ("1000", "number"),
        ],
    );
    let hit = &search(&scratch, "email", "").rows()[0]["hits"][0];
    assert_eq!(hit["highlights"], json!([[8, 14]]));
}

#[test]
fn phrases_need_no_spaces_and_may_lie_deep_in_a_long_text() {
    let long = "word ".repeat(70_000) + "blue kettle";
    let scratch = with_texts(&[
        ("long", &long),
        ("near", "kettle blue"),
        ("zh", "我们的图书馆很大"),
        ("apart", "图书和书馆"),
    ]);
    assert_hits(
        &scratch,
        &[("\"blue kettle\"", "long"), ("\"图书馆\"", "zh"), ("图书 -图书馆", "apart")],
    );
}

#[test]
fn ids_titles_tags_and_authors_are_searched_and_filter() {
    let scratch = with([
        json!({"id": "doc-049", "text": "A kettle", "authors": ["Ann Lee"], "rating": -3}),
        json!({"id": "two", "text": "Kettle, kettle: see doc-049 and doc-049", "tags": ["copper"]}),
        json!({"id": "three", "title": "Steam", "text": "An old and dented kettle", "authors": ["Bo"], "rating": 40}),
    ]);
    assert_hits(
        &scratch,
        &[
            ("DOC 49", "doc-049 two"),
            ("049", "doc-049 two"),
            ("+doc-49", "doc-049"),
            ("dented OR kettle -doc-49", "three two"),
            ("copper", "two"),
            ("\"ann lee\"", "doc-049"),
            ("steam", "three"),
            ("+copper +\"steam an\"", "two"),
        ],
    );
    for (flags, expected) in [
        ("--sort rating", "three doc-049 two"),
        ("--sort rating --top 1", "three"),
        ("--min-rating -3", "doc-049 three"),
        ("--author bo --author nobody", "three"),
    ] {
        assert_eq!(ids(search(&scratch, "kettle", flags)), expected, "{flags}");
    }
}

#[test]
fn the_id_as_it_is_typed_comes_first_in_any_order() {
    let scratch = with([
        json!({"id": "7", "text": "Seven, or 007"}),
        json!({"id": "007", "text": "An agent"}),
        json!({"id": "doc-049", "text": "A kettle", "rating": 1}),
        json!({"id": "doc-050", "text": "See doc-049", "rating": 9}),
    ]);
    assert_hits(&scratch, &[("007", "007 7"), ("7", "7 007")]);
    assert_eq!(ids(search(&scratch, "doc-049", "--sort rating")), "doc-049 doc-050");
    search(&scratch, "doc-999", "").says("no document has the id \"doc-999\"");
}

#[test]
fn a_draft_finds_what_is_like_its_subject_and_not_its_boilerplate() {
    let article = |id, procedures, description| json!({"id": id, "label": "Keter", "procedures": procedures, "description": description});
    let guarded = "Armed guards with rifles patrol the reinforced titanium vault hourly.";
    let scratch = with([
        article("scp-901", guarded, "A singing kettle."),
        article("scp-902", guarded, "A wooden door."),
        article("scp-903", "Keep it dry.", "This kettle is singing at night."),
    ]);
    scratch.write(
        "draft.md",
        format!(
            "**Special Containment Procedures:** {guarded}\n\n**Description:** A wooden chair."
        ),
    );
    let first = |flags: &str| {
        ids(scratch.run(&format!("search --data d.jsonl --format jsonl --top 1 {flags}")))
    };
    assert_eq!([first("--like 901"), first("--file draft.md")], ["scp-903", "scp-902"]);
}

#[test]
fn the_index_is_the_same_for_any_number_of_threads() {
    let scratch = Scratch::with_sample();
    let index = |threads: u8| {
        scratch.run("cache clear").succeeds();
        scratch.run(&format!("search kettle --threads {threads}")).succeeds();
        scratch.files(".cache").pop_first().unwrap().1
    };
    assert!(index(1) == index(5));
}

#[test]
fn a_query_past_the_limit_is_refused() {
    let scratch = with_texts(&[("a", "kettle")]);
    scratch
        .pipe("search --data d.jsonl --queries -", &"kettle ".repeat(150_000))
        .fails(1, "limit of 1 MiB");
}

/// Only the last of the rows has `1984` in its text.
fn with_ids(ids: impl IntoIterator<Item = Value>) -> Scratch {
    let rows = ids.into_iter().map(|id| json!({"id": id, "text": "A kettle"}));
    let mut rows: Vec<_> = rows.collect();
    rows.last_mut().unwrap()["text"] = json!("Orwell wrote 1984");
    with(rows)
}

#[test]
fn ids_that_count_the_rows_are_no_answers() {
    let thinned = (0..2100).filter(|number| number % 7 != 0);
    for numbers in [
        (0..2100).collect::<Vec<_>>(),
        (1..2100).collect(),
        thinned.clone().collect(),
        thinned.map(|number| number * 13 % 2101).collect(),
        (1500..2100).rev().collect(),
        vec![1984, 0, 1700],
    ] {
        let scratch = with_ids(numbers.iter().map(|number| json!(number)));
        assert_hits(&scratch, &[("1984", &numbers.last().unwrap().to_string()), ("1983", "")]);
        let others = ids(search(&scratch, "kettle -1984", "--top 9999"));
        assert!(others.split(' ').any(|id| id == "1984"));
    }
    let scratch = with_ids((0..2100).map(|number| json!(format!("row-{number}"))));
    assert_hits(&scratch, &[("1984", "row-2099"), ("row-1984", "row-1984 row-2099")]);
}

#[test]
fn ids_that_may_be_names_are_still_found() {
    let years = with_ids([1983, 1984, 1985].map(Value::from));
    assert_hits(&years, &[("1984", "1984 1985")]);
    let sample = with_ids([312, 1984, 4077].map(Value::from));
    assert_hits(&sample, &[("312", "312")]);
    assert_eq!(ids(search(&sample, "1984", "").says("look like row numbers")), "4077");
    let article = |number| {
        let text = if number == 9 { "SCP-009 is 173 cm by 173 cm" } else { "The SCP is a kettle" };
        json!({"id": format!("scp-{number:03}"), "text": text})
    };
    assert_hits(&with((1..200).map(article)), &[("173", "scp-173 scp-009")]);
}

#[test]
fn a_minus_that_the_text_has_belongs_to_its_word() {
    let scratch = with_texts(&[
        ("commit", "Save your work with git commit -m and a message"),
        ("log", "git log lists each commit"),
        ("hot", "The temperature was 40"),
        ("cold", "At night the temperature fell to −40 in the hills"),
        ("ls", "Type ls -la or ls -a to see all of the files"),
        ("city", "LA"),
        ("push", "Never push with --force to a shared branch"),
        ("physics", "Force is force"),
        ("cat", "A jaguar"),
        ("car", "The jaguar is a sports-car"),
    ]);
    assert_hits(
        &scratch,
        &[
            ("git commit -m", "commit log"),
            ("git commit NOT m", "log"),
            ("temperature -40", "cold hot"),
            ("temperature AND -40", "cold hot"),
            ("-40", "cold hot"),
            ("ls -la", "ls city"),
            ("--force", "push physics"),
            ("jaguar -car", "cat"),
        ],
    );
    search(&scratch, "ls -a", "").says("\"-a\" is searched for").says("NOT a");
    assert_eq!(ids(search(&scratch, "--force push", "")), "push physics");
}

#[test]
fn a_note_names_a_lesser_hit_that_a_minus_removes() {
    let scratch = with_texts(&[
        ("prose", "Find a name"),
        ("shell", "Run find with -name and a pattern in quotes"),
        ("other", "Find the kettle"),
    ]);
    let done = search(&scratch, "find -name", "").says("leaves out document \"shell\"");
    assert_eq!(ids(done), "other");
}

#[test]
fn a_query_with_no_searchable_word_says_so() {
    let scratch = with_texts(&[("one", "The kettle")]);
    for (query, flags) in
        [("???", ""), ("\"\"", ""), ("🙂 *", "--plain"), ("the", "--preset words")]
    {
        let rows = search(&scratch, query, flags).says("no searchable word").rows();
        assert_eq!((&rows[0]["hits"], &rows[0]["is_unsearchable"]), (&json!([]), &json!(true)));
    }
    let table = |query| scratch.run(&format!("search --data d.jsonl -q {query}")).succeeds().stdout;
    assert_eq!([table("???"), table("door")], ["no searchable word in the query\n", "no hits\n"]);
}

#[test]
fn the_snippet_of_a_phrase_shows_the_phrase() {
    let long_phrase: Vec<_> = (0..40).map(|number| format!("syllable{number}")).collect();
    let long_phrase = long_phrase.join(" ");
    // A long text has its passage chosen from the index, and a short one from its words.
    for filler in [40, 900] {
        let filler = "word ".repeat(filler);
        let text = format!(
            "A dog is hot, to be sure or not. {filler} Hot dogs. {filler} To be or not to be. {filler} {long_phrase}"
        );
        let scratch = with_texts(&[("a", &text)]);
        for (query, flags, shown) in [
            ("\"hot dog\"", "", "Hot dogs"),
            ("\"hot dog\" sure", "--method tfidf", "Hot dogs"),
            ("\"hot dogs\"", "--ngram-range 1,2", "Hot dogs"),
            ("\"to be or not to be\"", "", "To be or not to be"),
            (&format!("\"{long_phrase}\""), "", &long_phrase),
        ] {
            let rows = search(&scratch, query, flags).rows();
            let snippet = rows[0]["hits"][0]["snippet"].as_str().unwrap();
            assert!(snippet.contains(shown), "{query} {flags}: {snippet}");
        }
    }
}
