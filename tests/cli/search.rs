use serde_json::{Value, json};

use crate::support::{Scratch, pluck};

const NOTES: &str = "id,title,label,tags,text\n\
    a,Furnace,hot,\"iron, fire\",The fire system regenerates.\n\
    b,,cold,iron,The who and the what of SCP-173.\n\
    c,Nothing,cold,,\n\
    d,,hot,fire,\"Fire, fire and more fires.\"\n";

fn notes() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("notes.csv", NOTES);
    scratch
}

fn hits(scratch: &Scratch, line: &str) -> Value {
    scratch.run(&format!("search --data notes.csv --format jsonl {line}")).rows()[0]["hits"].clone()
}

#[test]
fn every_kind_of_word_can_be_found() {
    let scratch = notes();
    for method in ["bm25", "tfidf"] {
        for (query, ids) in [
            ("fire", &["d", "a"][..]),
            ("the regenerating system", &["a"]),
            ("SCP-173", &["b"]),
            ("173", &["b"]),
            ("who", &["b"]),
            ("nothing", &["c"]),
            ("absent", &[]),
            ("?!", &[]),
        ] {
            assert_eq!(
                pluck(&hits(&scratch, &format!("{query} --method {method}")), "id"),
                ids,
                "{query}"
            );
        }
    }
}

#[test]
fn scores_can_be_checked_on_paper() {
    let scratch = Scratch::new();
    scratch.write("notes.csv", "text\nred door\n");
    // The count, then the opening at the second word, then the best passage.
    let opening = (50.0_f64 / 51.0).powi(2);
    let expected = (4.0_f64 / 3.0).ln() * (1.0 + 0.9 * opening * 1.6 / (opening + 0.6) + 0.25);
    assert!((hits(&scratch, "door")[0]["score"].as_f64().unwrap() - expected).abs() < 1e-15);
    assert!(
        (hits(&scratch, "door --method tfidf")[0]["score"].as_f64().unwrap() - 0.5_f64.sqrt())
            .abs()
            < 1e-15
    );
    assert_eq!(hits(&scratch, "door --method tfidf --idf textbook"), json!([]));
    scratch.write("notes.csv", "text\n\"\"\n");
    assert_eq!(hits(&scratch, "door"), json!([]));
}

#[test]
fn a_hit_shows_its_matches() {
    let scratch = notes();
    let hit = &hits(&scratch, "regenerated")[0];
    assert_eq!(
        json!([hit["title"], hit["label"], hit["snippet"], hit["highlights"]]),
        json!(["Furnace", "hot", "The fire system regenerates.", [[16, 27]]])
    );
    assert!(
        scratch
            .run("search --data notes.csv regenerated")
            .succeeds()
            .stdout
            .ends_with("\n    The fire system *regenerates*.\n")
    );
}

#[test]
fn filters_and_likeness() {
    let scratch = notes();
    assert_eq!(pluck(&hits(&scratch, "fire 173 --label COLD"), "id"), ["b"]);
    assert_eq!(pluck(&hits(&scratch, "fire 173 --tag iron --tag fire"), "id"), ["a"]);
    let similar = Scratch::with_sample().run("search --like 90003 --format jsonl --top 99").rows();
    assert!(!pluck(&similar[0]["hits"], "id").contains(&"scp-90003"));
    assert_eq!(similar[0]["query"], "scp-90003");
    // The other thing that regenerates and kills, and the other reptile.
    assert_eq!(pluck(&similar[0]["hits"], "id")[..2], ["scp-90030", "scp-90023"]);
}

#[test]
fn a_batch_keeps_its_ids_and_its_order() {
    let run = |format, queries| {
        notes().pipe(
            &format!("search --data notes.csv --top 1 --queries - --format {format}"),
            queries,
        )
    };
    let rows =
        run("jsonl", "{\"id\": 7, \"text\": \"173\"}\n{\"id\": \"q2\", \"text\": \"absent\"}\n")
            .rows();
    assert_eq!(pluck(&json!(rows), "query"), ["7", "q2"]);
    let headerless = notes()
        .write("q.tsv", "q1\t173\n")
        .run("search --data notes.csv --queries q.tsv --format jsonl")
        .rows();
    assert_eq!(headerless[0]["query"], "q1");
    let trec = run("trec", "173\n\nfire system\n").succeeds().stdout;
    assert_eq!(trec.lines().map(|line| &line[..9]).collect::<Vec<_>>(), ["1 Q0 b 1 ", "2 Q0 a 1 "]);
}

#[test]
fn the_cache_is_used_but_never_when_stale_or_damaged() {
    let scratch = notes();
    let expected = hits(&scratch, "fire");
    let (name, whole) = scratch.files(".cache").pop_first().unwrap();
    let name = format!(".cache/{name}");
    assert_eq!(
        scratch.run("search --data notes.csv fire -v").succeeds().stderr,
        "",
        "a reason to rebuild would be logged"
    );
    let flipped = |at: usize| [&whole[..at], &[whole[at] ^ 1], &whole[at + 1..]].concat();
    for damaged in
        [flipped(9), flipped(60), flipped(whole.len() - 3), whole[..whole.len() / 2].to_vec()]
    {
        assert_eq!(hits(scratch.write(&name, damaged), "fire"), expected);
        assert_eq!(std::fs::read(scratch.path(&name)).unwrap(), whole);
    }
    let modified = std::fs::metadata(scratch.path("notes.csv")).unwrap().modified().unwrap();
    scratch.write("notes.csv", NOTES.replace("system", "lizard"));
    std::fs::File::options()
        .write(true)
        .open(scratch.path("notes.csv"))
        .unwrap()
        .set_modified(modified)
        .unwrap();
    assert_eq!(pluck(&hits(&scratch, "lizards"), "id"), ["a"]);
    assert_eq!(hits(&scratch, "lizards --normalize none"), json!([]));
}
