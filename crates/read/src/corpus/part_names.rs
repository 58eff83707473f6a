//! What the names of a table's parts say, as Hugging Face, Spark and pandas write them.

use std::path::Path;

use percent_encoding::percent_decode_str;
use scp_base::corpus::Row;
use scp_base::corpus::values::exact_number;
use serde_json::Value;

use crate::formats::{InputFormat, ending};

/// Files that come with a table, and only speak of it.
const COMPANIONS: [&str; 7] =
    ["readme", "license", "licence", "copying", "notice", "citation", "changelog"];
/// How the files and folders start that the writers of tables keep for themselves.
const BOOKKEEPING: [&str; 10] = [
    "_SUCCESS",
    "_metadata",
    "_common_metadata",
    "_committed_",
    "_started_",
    "_temporary",
    "_spark_metadata",
    "_delta_log",
    "dataset_info",
    "dataset_dict.json",
];
/// The words for a split, each with the name that Hugging Face gives it.
const SPLITS: [(&str, &str); 8] = [
    ("train", "train"),
    ("training", "train"),
    ("test", "test"),
    ("testing", "test"),
    ("validation", "validation"),
    ("valid", "validation"),
    ("val", "validation"),
    ("dev", "validation"),
];
/// Hive's name for the folder of the rows that have no value.
const NULL_PARTITION: &str = "__HIVE_DEFAULT_PARTITION__";

/// Such as `README.md`, `LICENSE-MIT` or `_SUCCESS`, but not `citations.txt` or `notice.csv`.
pub fn is_companion(name: &str) -> bool {
    let file = file_name(name).to_lowercase();
    let first_word = file.split(['.', '-', '_', ' ']).next().unwrap_or_default();
    COMPANIONS.contains(&first_word) && !is_table(name)
        || name.split('/').any(|step| BOOKKEEPING.iter().any(|start| step.starts_with(start)))
}

/// A workbook counts too.
pub fn is_table(name: &str) -> bool {
    InputFormat::from_file_name(Path::new(name))
        .is_some_and(|format| format.is_table() || format.is_workbook())
}

/// Whether the name is that of one part of a larger table, as in `year=2024/a.csv`,
/// `train-00000-of-00002.jsonl` or `part-0.csv`. Parquet is hardly written in any other way.
pub fn is_part(name: &str) -> bool {
    let file = file_name(name);
    let is_numbered = |word| {
        let rest =
            file.strip_prefix(word).map(|rest: &str| rest.trim_start_matches(['-', '_', '.']));
        rest.is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
    };
    InputFormat::from_file_name(Path::new(name)).is_some_and(|format| format.name == "parquet")
        || ["part", "shard", "chunk"].into_iter().any(is_numbered)
        || file.contains("-of-0")
        || !columns(name).is_empty()
}

/// Whether the names differ only in their digits, as `export-0.csv` and `export-1.csv` do. Numbered
/// JSON files are mostly a document each.
pub fn are_numbered(names: &[&String]) -> bool {
    let without_digits = |name: &str| name.replace(|sign: char| sign.is_ascii_digit(), "");
    let [first, others @ ..] = names else { return false };
    let pattern = without_digits(first);
    let is_alike =
        |name: &&String| without_digits(name) == pattern && folders(name).eq(folders(first));
    !others.is_empty() && ending(Path::new(first)) != "json" && others.iter().all(is_alike)
}

/// The columns that every row of the part has by its path: its partitions and its split.
pub fn columns(name: &str) -> Row {
    let partition = |(key, value): (&str, &str)| {
        let value = percent_decode_str(value).decode_utf8_lossy();
        let typed = if value == NULL_PARTITION { Some(Value::Null) } else { exact_number(&value) };
        (
            percent_decode_str(key).decode_utf8_lossy().into_owned(),
            typed.unwrap_or_else(|| value.into()),
        )
    };
    let mut columns: Row =
        folders(name).filter_map(|folder| folder.split_once('=')).map(partition).collect();
    let stem = file_name(name).rsplit_once('.').map_or(name, |(stem, _)| stem);
    let words = stem.split(|sign: char| !sign.is_alphabetic());
    if let Some(split) = words.chain(folders(name).rev()).find_map(split_name)
        && columns.iter().all(|(key, _)| key != "split")
    {
        columns.push(("split".into(), split.into()));
    }
    columns
}

/// The part's folders that give it no column. Parts that differ in these differ in what they hold.
pub fn plain_folders(name: &str) -> Vec<&str> {
    folders(name).filter(|folder| !folder.contains('=') && split_name(folder).is_none()).collect()
}

pub fn file_name(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

fn folders(name: &str) -> impl DoubleEndedIterator<Item = &str> {
    name.rsplit_once('/').into_iter().flat_map(|(folders, _)| folders.split('/'))
}

fn split_name(word: &str) -> Option<&'static str> {
    SPLITS.iter().find(|(own, _)| own.eq_ignore_ascii_case(word)).map(|&(_, name)| name)
}

#[cfg(test)]
mod tests {
    use scp_base::corpus::Meta;
    use serde_json::json;

    use super::*;

    #[test]
    fn a_path_gives_its_partitions_and_its_split() {
        for (name, expected) in [
            (
                "year=2024/city=San%20Jos%C3%A9/zip=007/a.csv",
                json!({"year": 2024, "city": "San José", "zip": "007"}),
            ),
            ("team=__HIVE_DEFAULT_PARTITION__/part-0.csv", json!({"team": null})),
            ("data/dev-00000-of-00002.parquet", json!({"split": "validation"})),
            ("test/0000.parquet", json!({"split": "test"})),
            ("split=a/train.csv", json!({"split": "a"})),
            ("latest/contest.csv", json!({})),
        ] {
            assert_eq!(json!(Meta(columns(name))), expected, "{name}");
        }
    }
}
