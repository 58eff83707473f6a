//! `predict --output` gives a table back with its own cells as they were.

use serde_json::{Value, json};

use crate::support::Scratch;

const TABLE: &str = "zip,Body,when,big,price,count,day\n\
    00501,=hot <b>kettle</b>,03/04/2024,12345678901234567890,1.10,7,2024-03-05\n\
    12345,\"red\ndoor\",25/04/2024,1,2,,2024-03-06\n\
    90210,zebra,,2,3,9,\n";

fn with_model() -> Scratch {
    let scratch = Scratch::new();
    let row = |number: usize| {
        format!(
            "{} {number}\n",
            ["kitchen,warm|steel,hot kettle", "hall,wood|paint,red door"][number % 2]
        )
    };
    scratch
        .write("known.csv", format!("label,tags,text\n{}", (0..12).map(row).collect::<String>()));
    scratch.run("train --data known.csv --model m.bin").succeeds();
    scratch.write("t.csv", TABLE);
    scratch
}

fn lines(scratch: &Scratch, name: &str) -> Vec<Value> {
    scratch.read(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn every_format_has_the_cells_as_they_were_and_then_the_prediction() {
    let scratch = with_model();
    let write = |data: &str, output: &str| {
        scratch.run(&format!("predict --model m.bin --data {data} --output {output}")).succeeds()
    };
    write("t.csv", "out.csv").says("1 of 3 rows have no prediction");
    let csv = scratch.read("out.csv");
    let start = "zip,Body,when,big,price,count,day,predicted,probability\n\
        00501,'=hot <b>kettle</b>,03/04/2024,12345678901234567890,1.10,7,2024-03-05,kitchen,0.9";
    assert!(csv.starts_with(start) && csv.ends_with("\n90210,zebra,,2,3,9,,,\n"), "{csv}");

    write("t.csv", "out.jsonl");
    let rows = lines(&scratch, "out.jsonl");
    let cells =
        |row: &Value| ["zip", "big", "price", "count", "predicted"].map(|name| row[name].clone());
    assert_eq!(
        json!(cells(&rows[0])),
        json!(["00501", "12345678901234567890", "1.10", 7, "kitchen"])
    );
    assert_eq!(json!(cells(&rows[1])), json!(["12345", "1", "2", null, "hall"]));

    // Parquet is read back by a second run, which also has to make room for its own columns.
    write("t.csv", "out.parquet");
    write("out.parquet", "again.jsonl").says("written as \"predicted_1\"");
    for (mut again, row) in lines(&scratch, "again.jsonl").into_iter().zip(rows) {
        assert_eq!(
            again.as_object_mut().unwrap().remove("predicted_1").as_ref(),
            Some(&row["predicted"])
        );
        again.as_object_mut().unwrap().remove("probability_1");
        assert_eq!(again, row);
    }
}

#[test]
fn records_keep_their_lists_and_files_get_a_row() {
    let scratch = with_model();
    scratch.run("train --data known.csv --target tags --model tags.bin").succeeds();
    scratch.write("r.jsonl", "{\"text\": \"red door\", \"n\": [1, 2]}\n{\"text\": \"hot kettle\", \"n\": [], \"late\": true}\n");
    scratch.run("predict --model tags.bin --data r.jsonl --top 2 --output out.parquet").succeeds();
    let meta = json!([{"n": [1, 2], "late": null, "predicted_tags": ["paint", "wood"]}, {"n": [], "late": true, "predicted_tags": ["steel", "warm"]}]);
    assert_eq!(scratch.show("out.parquet").column("meta"), meta);

    scratch.write("n/a.md", "---\nmood: calm\n---\nred door").write("n/b.txt", "hot kettle");
    // The second run does not read what the first wrote into the folder.
    for _ in 0..2 {
        scratch
            .run("predict --model m.bin --data n --where mood=calm --output n/out.jsonl")
            .says("1 of 2")
            .succeeds();
    }
    let [row] = &lines(&scratch, "n/out.jsonl")[..] else { panic!() };
    assert_eq!(
        ["id", "path", "mood", "text", "predicted"].map(|name| &row[name]),
        ["a.md", "a.md", "calm", "red door", "hall"]
    );
}

#[test]
fn only_its_own_unchanged_output_is_replaced() {
    let scratch = with_model();
    let write = |output: &str| {
        scratch.run_args(&["predict", "--model", "m.bin", "--data", "t.csv", "--output", output])
    };
    for output in ["my out.csv", "other.csv", "my out.csv"] {
        write(output).succeeds();
    }
    let before = scratch.write("other.csv", "edited").files("");
    write("other.csv").fails(1, "it was changed since");
    write("known.csv").fails(1, "did not write it");
    write("t.csv").fails(2, "is an input");
    write("out.xlsx").fails(2, "end it in .csv");
    assert_eq!(scratch.files(""), before);
    scratch.write("t.csv", format!("{TABLE}1,2\n"));
    write("my out.csv").fails(1, "t.csv, line 6");
    assert_eq!(scratch.files("")["my out.csv"], before["my out.csv"]);
}
