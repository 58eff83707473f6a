use serde_json::json;

use crate::support::Scratch;

const PAPERS: &str = "\
id,year,text
a,2001,\"Lee, K. and Roy, P. Tidal mixing in shallow fjords of western Norway. Ocean Letters 12\"
b,2002,Birds of the northern marshes and their winter diet
c,2003,Lee K; Roy P: TIDAL MIXING IN SHALLOW FJORDS OF WESTERN NORWAY. Ocean Lett. 12
d,2004,Birds of the northern marshes and their winter diet
e,2005,
f,2006,
g,2007,👍
h,2008,👍
i,2009,Birds of the southern deserts and their summer songs
";

#[test]
fn copies_are_grouped_and_the_first_is_kept() {
    let scratch = Scratch::new();
    scratch.write("p.csv", PAPERS);
    let groups = scratch.run("duplicates p.csv --format jsonl --output out.csv").rows();
    let ids: Vec<_> = groups.iter().map(|group| json!([group["ids"], group["is_exact"]])).collect();
    assert_eq!(json!(ids), json!([[["a", "c"], false], [["b", "d"], true], [["g", "h"], true]]));
    assert!(
        (0.8..0.99).contains(&groups[0]["similarity"].as_f64().unwrap())
            && groups[1]["similarity"] == 1.0
    );
    let out = scratch.read("out.csv");
    let originals: Vec<_> = out.lines().map(|line| line.rsplit(',').next().unwrap()).collect();
    assert_eq!(originals, ["duplicate_of", "", "", "a", "b", "", "", "", "g", ""]);
    assert_eq!(scratch.run("duplicates p.csv --threshold 1 --format jsonl").rows().len(), 2);
    assert!(
        scratch
            .run("duplicates p.csv")
            .succeeds()
            .stdout
            .contains("copies: 3 of 9 documents, in 3 groups")
    );
    scratch.run("duplicates p.csv --threshold 80").fails(2, "at most 1");
    scratch.run("duplicates p.csv --output p.csv").fails(2, "p.csv");
    assert_eq!(scratch.run("stats p.csv --format jsonl").rows()[0]["exact_copies"], 2);
    assert!(scratch.run("stats p.csv").stdout.contains("2 of 9 documents are exact copies"));
}

#[test]
fn a_mass_of_near_copies_is_one_group() {
    let words: Vec<_> = (0..40).map(|number| format!("word{number}")).collect();
    let rows: String = (0..2000).map(|id| format!("{} id{id}\n", words.join(" "))).collect();
    let groups =
        Scratch::new().pipe("duplicates - --format jsonl", &format!("text\n{rows}")).rows();
    assert_eq!((groups.len(), groups[0]["ids"].as_array().unwrap().len()), (1, 2000));
}

#[test]
fn names_are_matched_against_another_table() {
    let scratch = Scratch::new();
    scratch.write(
        "ours.csv",
        "shop,text\nx,Acme Kettle KT-200 white\nx,Garden hose\ny,Acme Kettle KT-900\n",
    );
    scratch.write(
        "theirs.csv",
        "id,text\nk9,ACME kettle KT900\nk2,Acme KT200 kettle (white)\nl,Desk lamp\n",
    );
    let best = |flags: &str| {
        let rows = scratch
            .run(&format!("duplicates ours.csv --against theirs.csv --format jsonl {flags}"))
            .rows();
        rows.iter()
            .map(|row| crate::support::pluck(&row["matches"], "id").join(" "))
            .collect::<Vec<_>>()
    };
    assert_eq!(best(""), ["k2", "", "k9"]);
    assert_eq!(best("--top 2 --where shop=y --output out.csv"), ["k9 k2"]);
    assert!(scratch.read("out.csv").ends_with("KT-900,k9,1.0\n"));
    scratch.write("theirs.csv", "id,name\nk9,Acme Kettle KT900\n");
    assert_eq!(best("--against-field name"), ["", "", "k9"]);
    scratch.run("duplicates ours.csv --against theirs.csv").fails(1, "--against-field");
    scratch
        .run("duplicates ours.csv --against theirs.csv --output theirs.csv")
        .fails(2, "theirs.csv");
    scratch.run("duplicates - --against -").fails(2, "standard input");
}

#[test]
fn near_copies_are_never_tested_on_each_other() {
    // The labels are random, so only a copy in the training rows could tell one.
    let mut random = fastrand::Rng::with_seed(2);
    let mut rows = String::from("label,text\n");
    for _ in 0..60 {
        let label = random.bool();
        let text: Vec<String> =
            (0..12).map(|_| (0..7).map(|_| random.lowercase()).collect()).collect();
        rows += &format!("{label},{0} first\n{label},{0} second\n", text.join(" "));
    }
    let scratch = Scratch::new();
    let done = scratch
        .pipe("train --data - --folds 5 --format jsonl", &rows)
        .says("60 documents are near copies");
    assert!(done.rows()[0]["accuracy"].as_f64().unwrap() < 0.75);
}
