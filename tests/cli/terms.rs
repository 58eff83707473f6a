//! `terms` and `compare`, on a corpus that can be counted on paper.

use crate::support::Scratch;

const NOTES: &str = "\
team,date,text
red,2021-03-01,The fire alarm rang. Fire! It didn't stop
red,2022-03-01,A fire alarm and the bank of fog
Red,2023-03-01,\"Fog, alarm and fire\"
blue,2023-04-01,The bank of fog hid the boat
blue,2023-05-01,A boat in the fog
,2023-06-01,Zebra zebra
";

fn run(line: &str) -> crate::support::Done {
    let scratch = Scratch::new();
    scratch.write("n.csv", NOTES);
    scratch.run(&format!("{line} --data n.csv --format jsonl"))
}

#[test]
fn the_commonest_terms_are_those_that_a_concordance_finds() {
    assert_eq!(
        run("terms --top 3").fields("term count documents words"),
        ["fire|4|3|35", "fog|4|4|35", "alarm|3|3|35"]
    );
    assert_eq!(run("terms --top 1 --stop-words none").fields("term count"), ["the|5"]);
    assert!(!run("terms --top 99").fields("term").contains(&"didn".into()));
    let phrases = run("terms --ngram-range 2,3 --top 99").fields("term count");
    assert_eq!(phrases[..2], ["bank of fog|2", "fire alarm|2"]);
    for phrase in &phrases {
        let (term, count) = phrase.split_once('|').unwrap();
        assert_eq!(run(&format!("concordance {term}")).rows().len().to_string(), count, "{term}");
    }
}

#[test]
fn given_terms_have_a_rate_in_every_group() {
    let rows = run("terms fire bo* --by year").fields("group term count words");
    assert_eq!(
        rows,
        [
            "2021|fire|2|9",
            "2021|bo*|0|9",
            "2022|fire|1|8",
            "2022|bo*|0|8",
            "2023|fire|1|18",
            "2023|bo*|2|18"
        ]
    );
    assert_eq!(run("terms fire --by year").rows()[1]["per_million"], 125_000.0);
    run("terms fire --by team").says("1 of 6 documents have no team");
    run("terms --by taem").fails(2, "the fields are");
    run("terms --by rating").fails(1, "no document has a value for rating");
}

#[test]
fn collocates_are_ranked_by_log_dice() {
    // Both uses of "boat" are near one of the four of "fog".
    let rows = run("terms boat --near fog").rows();
    assert_eq!((rows.len(), &rows[0]["count"]), (1, &2.into()));
    assert_eq!(rows[0]["score"], 14.0 + (2.0 * 2.0 / 6.0_f64).log2());
    assert_eq!(run("terms --near alarm --top 1").fields("term count"), ["fire|4"]);
    assert_eq!(run("terms the --near boat").fields("term count"), ["the|2"]);
    assert!(run("terms --near absent").says("no document has").rows().is_empty());
}

#[test]
fn a_group_is_compared_with_the_other_groups_or_with_one() {
    let rows = run("compare --by team RED").rows();
    let fields = ["group", "term", "count", "other_count", "documents", "words", "other_words"];
    assert_eq!(
        fields.map(|name| rows[0][name].to_string()).join(" "),
        r#""red" "fire" 4 0 3 21 12"#
    );
    let cell = |observed: f64, expected: f64| observed * (observed / expected).ln();
    let g2 = 2.0
        * (cell(4.0, 21.0 * 4.0 / 33.0)
            + cell(17.0, 21.0 * 29.0 / 33.0)
            + cell(12.0, 12.0 * 29.0 / 33.0));
    assert!((rows[0]["g2"].as_f64().unwrap() - g2).abs() < 1e-9);
    assert!(
        (rows[0]["log_ratio"].as_f64().unwrap() - (4.0 / 21.0 * 12.0 / 0.5_f64).log2()).abs()
            < 1e-9
    );
    assert_eq!(
        run("compare --by team blue red --top 1").fields("group term"),
        ["blue|boat", "red|fire"]
    );
    run("compare --by team green").fails(2, r#"the values are "blue", "red""#);
    run("compare --by team red Red").fails(2, "both sides");
    run("compare --by team --where team=red").fails(1, "nothing to compare");
}

#[test]
fn a_chart_holds_text_as_text_and_replaces_only_its_own_file() {
    let scratch = Scratch::new();
    scratch.write("n.csv", NOTES.replace("blue", "<b>&")).write("mine.svg", "<svg/>");
    for (line, shown) in [
        ("compare --by team", "&lt;b&gt;&amp;"),
        ("terms fog --by year", "<polyline"),
        ("terms", ">alarm<"),
    ] {
        scratch.run(&format!("{line} --data n.csv --chart c.svg")).succeeds();
        let svg = scratch.read("c.svg");
        assert!(svg.starts_with("<svg") && svg.contains(shown) && !svg.contains("<b>"), "{svg}");
    }
    scratch.run("terms n.csv").fails(2, "--data n.csv");
    scratch.run("terms --data n.csv --chart mine.svg").fails(1, "the chart: mine.svg");
    scratch.run("terms --data n.csv --chart c.png").fails(2, ".svg");
    assert_eq!(scratch.read("mine.svg"), "<svg/>");
}
