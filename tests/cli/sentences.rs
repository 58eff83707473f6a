//! `summarize` and `generate`.

use serde_json::json;

use crate::support::Scratch;

const NOTE: &str = "\
# Bees

Honey bees keep their hive warm through the whole winter. Dr. Ames had tea. The bees cluster in
the hive, and eat honey to stay warm. It rained.

    bees bees hive honey warm winter.

A weak hive may run out of honey before the winter ends.
";

#[test]
fn a_summary_has_the_sentences_about_the_theme_in_their_order() {
    let scratch = Scratch::new();
    scratch.write("bees.md", NOTE);
    let rows = scratch.run("summarize --file bees.md --format jsonl").rows();
    let sentences: Vec<_> = rows[0]["sentences"]
        .as_array()
        .unwrap()
        .iter()
        .map(|text| &text.as_str().unwrap()[..10])
        .collect();
    assert_eq!(sentences, ["Honey bees", "The bees c", "A weak hiv"]);
    let rows = "text\nno full stop\n\"\"\n\"From: a\nSubject: Pumps. Valves\n\nIt leaks.\"\n";
    let summaries =
        scratch.pipe("summarize --all --data - --format jsonl", rows).column("sentences");
    assert_eq!(summaries, json!([["no full stop"], [], ["It leaks."]]));
}

#[test]
fn an_article_is_summarized_by_its_description() {
    let rows = Scratch::with_sample().run("summarize 90003 --sentences 1 --format jsonl").rows();
    assert!(
        rows[0]["sentences"][0].as_str().unwrap().starts_with("SCP-90003 is a hostile reptile"),
        "{}",
        rows[0]
    );
}

#[test]
fn generated_text_follows_its_seed_its_start_and_its_filter() {
    let scratch = Scratch::with_sample();
    let text = |flags: &str| {
        scratch.run(&format!("generate --format jsonl {flags}")).fields("text").remove(0)
    };
    assert_eq!(text("--threads 1"), text("--threads 3"));
    assert_ne!(text("--seed 1"), text("--seed 2"));
    let started = text("--start Personnel --words 30");
    assert!(started.starts_with("Personnel ") && started.split(' ').count() == 30, "{started}");
    let source = scratch.run("show 90003 --format jsonl").fields("text").remove(0);
    assert!(text("--where id=scp-90003").split(' ').all(|word| source.contains(word)));
    scratch.run("generate --start Zzyzx").succeeds().says("lacks the last word");
    scratch.pipe("generate -", "text\na a a a a a a a a a").succeeds().says("too small");
}
