use serde_json::json;

use crate::support::Scratch;

#[test]
fn links_are_listed_and_followed_by_the_shortest_way() {
    let scratch = Scratch::new();
    let pages = [("a", "b c gone"), ("b", "c"), ("c", "d a"), ("d", "")];
    let row = |(id, links): (&str, &str)| {
        format!("{}\n", json!({"id": id, "text": "x", "links": crate::support::words(links)}))
    };
    scratch.write("p.jsonl", pages.map(row).concat());
    let links = |ids: &str| scratch.run(&format!("links {ids} --data p.jsonl --format jsonl"));
    assert_eq!(
        links("a").rows(),
        [json!({"id": "a", "links": ["b", "c", "gone"], "linked_from": ["c"]})]
    );
    assert_eq!(links("a d").rows(), [json!({"path": ["a", "c", "d"]})]);
    assert_eq!(links("b b").rows(), [json!({"path": ["b"]})]);
    assert_eq!(links("d a").says("no links lead from d to a").rows(), [json!({"path": []})]);
    links("a gone").fails(1, "gone");
    assert!(scratch.run("links a --data p.jsonl").stdout.contains("gone  (not in the corpus)"));
}
