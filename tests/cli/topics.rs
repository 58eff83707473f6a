use serde_json::{Value, json};

use crate::support::Scratch;

const THEMES: [&str; 3] = [
    "oven flour dough bread butter yeast crust recipe",
    "orbit planet comet rocket telescope galaxy moon launch",
    "goal referee league striker match penalty coach stadium",
];

/// Each row has some words of one theme, and those of the second always have a phrase too.
pub fn themed(rows: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let row = |row: usize| {
        let theme = row % THEMES.len();
        let words: Vec<_> = THEMES[theme].split(' ').collect();
        let text: Vec<_> = (0..6).map(|_| words[random.usize(..words.len())]).collect();
        let phrase = if theme == 1 { "a black hole" } else { "the rest" };
        format!("{theme},{},\"{}, and {phrase}\"\n", 2020 + theme.min(1) + row % 2, text.join(", "))
    };
    format!("theme,year,text\n{}", (0..rows).map(row).collect::<String>())
}

#[test]
fn it_finds_the_number_the_members_and_the_names() {
    let scratch = Scratch::new();
    scratch.write("t.csv", themed(90));
    let topics =
        scratch.run("topics t.csv --format jsonl --output out.jsonl").says("chose 3 topic").rows();
    let written: Vec<Value> =
        scratch.read("out.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(written.len(), 90);
    assert!(written.iter().enumerate().all(|(row, cells)| cells["topic"]
        == written[row % 3]["topic"]
        && cells["theme"] == row % 3));
    let space = &topics[written[1]["topic"].as_u64().unwrap() as usize - 1];
    assert!(space["name"].as_str().unwrap().starts_with("black hole, "), "{space}");
    assert_eq!([&space["size"], &written[1]["topic_name"]], [&json!(30), &space["name"]]);
    assert!(space["coherence"].as_f64().unwrap() > 0.3);
    for id in space["examples"].as_array().unwrap() {
        assert_eq!(id.as_str().unwrap().parse::<usize>().unwrap() % 3, 2);
    }
}

#[test]
fn shares_are_of_each_group() {
    let scratch = Scratch::new();
    scratch.write("t.csv", themed(60));
    let topics =
        scratch.run("topics t.csv --topics 3 --by year --format jsonl --chart s.svg").rows();
    let baking = topics
        .iter()
        .find(|topic| topic["terms"].as_array().unwrap().contains(&json!("oven")))
        .unwrap();
    let expected = json!([
        {"group": "2020", "documents": 10, "share": 1.0},
        {"group": "2021", "documents": 10, "share": 1.0 / 3.0},
        {"group": "2022", "documents": 0, "share": 0.0},
    ]);
    assert_eq!(baking["shares"], expected);
    assert!(scratch.read("s.svg").contains("2021: 33.3%"));
    let csv = scratch.run("topics t.csv --topics 3 --by year --format csv").succeeds().stdout;
    assert!(
        csv.starts_with("topic,name,size,coherence,terms,examples,group,documents,share")
            && csv.lines().count() == 10
    );
}

#[test]
fn threads_change_nothing() {
    let scratch = Scratch::new();
    scratch.write("t.csv", themed(2500));
    let run = |threads| {
        let line =
            format!("topics t.csv --topics 7 --format jsonl --output o.csv --threads {threads}");
        (scratch.run(&line).succeeds().stdout, scratch.read("o.csv"))
    };
    assert!(run(1) == run(5));
}

#[test]
fn small_and_odd_corpora_get_an_answer_or_a_reason() {
    let scratch = Scratch::new();
    let topics = |flags: &str, rows: &str| {
        scratch.pipe(&format!("topics - --format jsonl {flags}"), &format!("text\n{rows}"))
    };
    assert_eq!(topics("", "red door\nred roof\n").fields("topic size"), ["1|2"]);
    assert_eq!(
        topics("--topics 3", &"red door\n".repeat(9)).says("differ too little").fields("size"),
        ["9"]
    );
    assert_eq!(
        topics("--topics 2", "red door\nred door\nred door\nold boat\nold boat\n").fields("size"),
        ["3", "2"]
    );
    topics("--topics 2", "red door\nred door\nold boat\nold boat\nzebra\n")
        .succeeds()
        .says("1 document(s) share no word");
    topics("--topics 3", "red door\nred roof\n").fails(2, "from 1 to 2");
    topics("", "red door\n").fails(1, "no two documents");
    let chinese = "猫喜欢吃鱼和老鼠\n小猫吃鱼也抓老鼠\n火箭飞向月球和火星\n火箭绕着月球飞行\n";
    let names = topics("--topics 2", chinese).fields("size terms");
    assert!(
        names
            .iter()
            .all(|name| name.starts_with("2|") && name.contains("老鼠") != name.contains("火箭")),
        "{names:?}"
    );
}

#[cfg(feature = "semantic")]
#[test]
fn the_encoder_can_take_part() {
    let scratch = Scratch::new();
    crate::tiny_model::write(&scratch)
        .write("t.csv", format!("text\n{}", "red door\nblue kettle\n".repeat(3)));
    let done = scratch.run(
        "topics t.csv --topics 2 --method meaning --encoder model --format jsonl --chart m.svg",
    );
    assert_eq!(done.fields("size"), ["3", "3"]);
    assert_eq!(scratch.read("m.svg").matches("<title>").count(), 6);
    scratch.run("topics t.csv --method meaning --encoder absent").fails(1, "absent");
}
