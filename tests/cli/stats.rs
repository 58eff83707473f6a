use serde_json::json;

use crate::support::Scratch;

const TABLE: &str =
    "id,label,procedures,description\na,SAFE,1,1234\nb,EUCLID,12,1234\nc,KETER,123456,1234\n";

#[test]
fn the_numbers_can_be_checked_on_paper() {
    let stats = &Scratch::new().pipe("stats --data - --format jsonl", TABLE).rows()[0];
    let procedures = &stats["columns"][0];
    assert_eq!(
        procedures["all"],
        json!({"count": 3, "mean": 3.0, "std": 7_f64.sqrt(), "min": 1.0, "25%": 1.5, "50%": 2.0, "75%": 4.0, "max": 6.0})
    );
    assert_eq!((&procedures["min_id"], &procedures["max_id"]), (&json!("a"), &json!("c")));
    assert_eq!(
        stats["correlations"]["values"][3],
        json!([5.0 / 28_f64.sqrt(), null, 5.0 / 28_f64.sqrt(), 1.0])
    );
}

#[test]
fn the_table_and_the_csv_say_the_same() {
    let print = |format| {
        Scratch::new().pipe(&format!("stats --data - --format {format}"), TABLE).succeeds().stdout
    };
    assert!(print("table").contains("all         3  3.00  2.65    1  1.50  2.00  4.00    6"));
    assert!(
        print("table").contains(&format!("\nSAFE    █\nEUCLID  {:15}█\nKETER   {:39}█\n", "", ""))
    );
    assert!(print("csv").contains("Procedures_Length,,75%,4\n"));
}
