use serde_json::json;

use crate::support::{Scratch, pluck};

const BODY: &str = "Item #: 002\nSpecial Containment Procedures: TestTest\nDescription: Test\n";

#[test]
fn bare_raw_files_make_a_dataset_and_a_list_of_skips() {
    let scratch = Scratch::new();
    scratch
        .write("raw/scp-1000.txt", format!("\u{feff}SAFESOMETHING\n{BODY}").replace('\n', "\r\n"));
    scratch
        .write("raw/scp-200.txt", format!("EUCLID\n{BODY}"))
        .write("raw/scp-003.txt", format!("THAUMIEL\n{BODY}"));
    scratch.write("raw/scp-004.txt", "KETER\nDescription: Alone").write("raw/.DS_Store", [0; 9]);
    scratch
        .run("process raw out")
        .succeeds()
        .says("\"THAUMIEL\"")
        .says("2 skipped (1 no procedures, 1 other class)");
    let dataset = scratch.json("out/data.json");
    assert_eq!(pluck(&dataset, "Label"), ["EUCLID", "SAFE"]);
    assert_eq!(
        dataset[0],
        json!({"Id": "scp-200", "Label": "EUCLID", "Name": "Item #: 002", "Procedures": "TestTest", "Description": "Test",
            "Procedures_Length": 8, "Description_Length": 4, "Procedures_Description_Ratio": 2.0,
            "Title": null, "Url": null, "Authors": null, "Rating": null, "Tags": null, "Article_Class": null})
    );
    assert!(scratch.read("out/skipped.csv").contains("scp-004,no procedures,"));
    scratch.run("process raw out --all-classes").succeeds();
    assert_eq!(pluck(&scratch.json("out/data.json"), "Label"), ["THAUMIEL", "EUCLID", "SAFE"]);
}

#[test]
fn nothing_usable_leaves_the_earlier_dataset_alone() {
    let scratch = Scratch::with_sample();
    let before = scratch.files("data/processed");
    scratch
        .write("bad/scp-002.txt", "SAFE\nNo sections")
        .run("process bad")
        .fails(1, "no usable article (1 no procedures)");
    scratch.run("process absent").fails(1, "scp crawl");
    assert_eq!(scratch.files("data/processed"), before);
}

#[test]
fn every_layout_of_the_sample_comes_out_clean() {
    let dataset = Scratch::with_sample().json("data/processed/data.json");
    assert_eq!(dataset.as_array().unwrap().len(), 38);
    for row in dataset.as_array().unwrap() {
        let id = row["Id"].as_str().unwrap();
        let text = format!("{}{}", row["Procedures"], row["Description"]);
        assert_eq!(row["Name"], format!("Item #: {}", id.to_uppercase()));
        assert!(
            row["Tags"]
                .as_array()
                .unwrap()
                .contains(&json!(row["Label"].as_str().unwrap().to_lowercase())),
            "{id}"
        );
        assert!(
            row["Title"].is_string()
                && row["Rating"].is_i64()
                && row["Authors"] == json!(["scp-corpus"]),
            "{id}"
        );
        for clutter in ["Class", "rating", "licence", "{", "«", "file", "ADULT", "drained"] {
            assert!(!text.contains(clutter), "{id}: {text}");
        }
    }
}

#[test]
fn exports_read_back_the_same_and_never_go_stale() {
    let scratch = Scratch::new();
    scratch.write(
        "raw/scp-002.txt",
        "SAFE\nSpecial Containment Procedures: =cmd()\nDescription: \"A\",\nB",
    );
    scratch
        .write("out/data.jsonl", "the user's own")
        .run("process raw out --to csv --to parquet")
        .succeeds();
    assert!(scratch.read("out/data.csv").contains(",'=cmd(),"));
    assert!(scratch.files("out")["data.parquet"].ends_with(b"PAR1"));
    scratch.write("raw/scp-003.txt", format!("KETER\n{BODY}")).run("process raw out").succeeds();
    assert_eq!(scratch.read("out/data.jsonl"), "the user's own");
    scratch.run("process raw out --to jsonl").fails(1, "data.jsonl exists");
    std::fs::remove_file(scratch.path("out/data.jsonl")).unwrap();
    scratch.run("process raw out --to jsonl").succeeds();
    let stats = |file| scratch.run(&format!("stats --format jsonl --data out/{file}")).rows();
    assert_eq!([stats("data.csv"), stats("data.jsonl")], [stats("data.json"), stats("data.json")]);
}
