//! The routes of the Explore page give what the commands give.

use serde_json::json;

use crate::serve_client::Served;
use crate::support::Scratch;
use crate::topics::themed;

#[test]
fn each_route_has_the_rows_and_the_table_of_its_command() {
    let scratch = Scratch::new();
    scratch.write("t.csv", themed(45));
    let served = Served::start(&scratch, "--data t.csv");
    for (address, line) in [
        (
            "concordance?q=black+hole&sort=left&where=year=2021",
            "concordance black hole --sort left --where year=2021",
        ),
        ("terms?ngram_range=1,2&top=5", "terms --ngram-range 1,2 --top 5"),
        ("terms?term=oven&term=moon&by=year", "terms oven moon --by year"),
        ("terms?near=comet", "terms --near comet"),
        ("compare?by=theme&a=2&b=0", "compare --by theme 2 0"),
        ("topics?by=year", "topics --by year"),
        ("topics?topics=2", "topics --topics 2"),
        ("duplicates?threshold=0.8", "duplicates --threshold 0.8"),
    ] {
        let run = |format: &str| {
            scratch.run(&format!("{line} --data t.csv --format {format}")).succeeds()
        };
        let rows = run("jsonl").rows();
        assert!(!rows.is_empty(), "{line}");
        assert_eq!(served.get(&format!("/api/{address}")).json()["rows"], json!(rows), "{line}");
        assert_eq!(
            served.get(&format!("/api/{address}&format=csv")).body,
            run("csv").stdout,
            "{line}"
        );
    }
    scratch.run("topics t.csv --chart map.svg").succeeds();
    assert_eq!(served.get("/api/map?format=svg").body, scratch.read("map.svg"));
    assert_eq!(
        served.get("/api/topics?topic=2&top=9").json()["previews"]["2"].as_array().unwrap().len(),
        9
    );
    assert_eq!(
        served.get("/api/map?color=x").json()["notes"][0],
        "there is no parameter \"color\""
    );
    let chart = served.get("/api/compare?by=theme&since=&where=year%3E2020&chart_width=300").body;
    assert!(
        chart.contains("/?view=concordance&q=hole&where=theme%3D1&where=year%3E2020"),
        "{chart}"
    );

    for (address, text) in [
        ("concordance", "empty"),
        ("concordance?q=a&format=svg", "no chart"),
        ("terms?where=year=1999", "no document passes"),
        ("terms?label=x", "no document passes"),
        ("compare?by=colour", "no field"),
        ("topics?topics=0", "from 1 to 45"),
        ("topics?topic=9", "from 1 to 3"),
        ("duplicates?threshold=NaN", "above 0"),
    ] {
        served.get(&format!("/api/{address}")).fails(400, text);
    }
}
