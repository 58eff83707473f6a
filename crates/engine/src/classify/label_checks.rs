//! Labels that are probably not the classes that the user means.

use std::collections::BTreeMap;
use std::path::Path;

use scp_base::corpus::{Profile, split_list};
use scp_base::message;
use scp_base::message::Notice;

/// What pandas, R, spreadsheets and databases write for a missing value, in lower case.
const MISSING: [&str; 17] = [
    "na",
    "n/a",
    "#n/a",
    "#na",
    "<na>",
    "n.a.",
    "nan",
    "-nan",
    "null",
    "none",
    "nil",
    "\\n",
    "undefined",
    "unlabeled",
    "unlabelled",
    "?",
    "-",
];
const TRAIN_NAMES: [&str; 2] = ["train", "training"];
const TEST_NAMES: [&str; 8] =
    ["test", "testing", "dev", "val", "valid", "validation", "eval", "holdout"];
/// Fewer rows than this are too few to say anything about.
const MIN_ROWS: usize = 10;
const MAX_EXAMPLES: usize = 5;

/// `labels` come with their counts, and `corpus` is the corpus's name.
pub fn doubts(labels: &[(&str, usize)], corpus: &str, profile: &Profile) -> Vec<Notice> {
    let checks = [
        missing(labels).map(Notice::new),
        variants(labels).map(Notice::new),
        lists(labels),
        splits(labels, corpus),
        too_many(labels).or_else(|| tiny(labels, profile)),
    ];
    checks.into_iter().flatten().collect()
}

/// Some of `names` in quotes, and how many more there are.
pub fn quoted<T: AsRef<str>>(names: &[T]) -> String {
    let shown: Vec<_> =
        names.iter().take(MAX_EXAMPLES).map(|name| format!("{:?}", name.as_ref())).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

fn missing(labels: &[(&str, usize)]) -> Option<String> {
    let found = labels.iter().filter(|(label, _)| MISSING.contains(&&*label.to_lowercase()));
    let (names, counts): (Vec<&str>, Vec<usize>) = found.copied().unzip();
    (!names.is_empty()).then(|| {
        format!(
            "{} looks like a missing label, but is trained as a class of {} documents; an empty label leaves a document out",
            quoted(&names),
            counts.iter().sum::<usize>()
        )
    })
}

fn variants(labels: &[(&str, usize)]) -> Option<String> {
    let mut spellings = BTreeMap::<_, Vec<_>>::new();
    for &(label, _) in labels {
        let key = match label.parse::<f64>() {
            Ok(number) if number.abs() < 1e15 => number.to_string(),
            _ => {
                let label = label.to_lowercase();
                let words = label.trim_matches(['"', '\'', '.']).split([' ', '_', '-', '\u{a0}']);
                // The sign in `B-` or `-ve` is part of the name.
                let first = label.starts_with('-');
                let last = label.ends_with('-');
                format!("{first}{}{last}", words.collect::<String>())
            }
        };
        spellings.entry(key).or_default().push(label);
    }
    let mut sets = spellings.into_values().filter(|set| set.len() > 1);
    let first = sets.next()?;
    let is_case = first.iter().all(|label| label.to_lowercase() == first[0].to_lowercase());
    let others = match sets.count() {
        0 => String::new(),
        more => format!(", as are {more} more such sets"),
    };
    Some(format!(
        "the labels {} differ only in {}, and are trained as separate classes{others}",
        quoted(&first),
        if is_case { "case" } else { "spelling" }
    ))
}

/// A name with a comma is no list, unless its parts are in other labels too.
fn lists(labels: &[(&str, usize)]) -> Option<Notice> {
    let parts: Vec<_> = labels.iter().map(|(label, _)| split_list(label)).collect();
    let mut uses = BTreeMap::new();
    for part in parts.iter().flatten() {
        *uses.entry(part).or_insert(0) += 1;
    }
    let is_list = |label: &str, parts: &[String]| {
        label.starts_with('[') && label.ends_with(']')
            || parts.len() > 1 && parts.iter().any(|part| uses[part] > 1)
    };
    let ((example, _), _) =
        labels.iter().zip(&parts).find(|((label, _), parts)| is_list(label, parts))?;
    let doubt = format!(
        "labels such as {example:?} look like lists, and each whole list is trained as one class"
    );
    Some(Notice::new(doubt).or_hint("`target=tags` learns their items"))
}

fn splits(labels: &[(&str, usize)], corpus: &str) -> Option<Notice> {
    // As in `train`, `train_set` and `20news-bydate-train`.
    let find = |names: &[&str]| {
        let has = |label: &str, name| {
            label.to_lowercase().split(['-', '_', ' ']).any(|word| word == name)
        };
        names
            .iter()
            .find_map(|&name| labels.iter().map(|(label, _)| *label).find(|label| has(label, name)))
    };
    let train = find(&TRAIN_NAMES)?;
    let test = find(&TEST_NAMES)?;
    let doubt = format!("the labels {train:?} and {test:?} look like splits, not classes");
    let [train, test] = [train, test].map(|name| Path::new(corpus).join(name));
    let hint = if train.is_dir() && test.is_dir() {
        message!(
            "to use them as splits, run `scp train data={} test={}`",
            train.display(),
            test.display()
        )
    } else {
        "name the field with the classes with `label_field`".into()
    };
    Some(Notice::new(doubt).or_hint(hint))
}

fn too_many(labels: &[(&str, usize)]) -> Option<Notice> {
    let rows: usize = labels.iter().map(|(_, count)| count).sum();
    (rows >= MIN_ROWS && 5 * labels.len() > 2 * rows).then(|| {
        Notice::new(format!(
            "there are {} different labels for {rows} documents, nearly one for each; they look like ids or measurements, not classes",
            labels.len()
        )).or_hint("check `label_field`")
    })
}

fn tiny(labels: &[(&str, usize)], profile: &Profile) -> Option<Notice> {
    const MIN_CLASSES: usize = 4;
    let tiny: Vec<_> =
        labels.iter().filter(|(_, count)| *count < MIN_ROWS / 2).map(|(label, _)| *label).collect();
    (tiny.len() >= MIN_CLASSES).then(|| {
        Notice::new(format!(
            "{} of {} classes have fewer than {} documents, too few to learn or test: {}",
            tiny.len(),
            labels.len(),
            MIN_ROWS / 2,
            quoted(&tiny),
        ))
        .or_hint(profile.advice_on_rare_labels)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn doubts_of(labels: &str, count: usize) -> Vec<String> {
        doubts(
            &labels.split('/').map(|label| (label, count)).collect::<Vec<_>>(),
            "corpus",
            &scp_base::corpus::PLAIN,
        )
        .iter()
        .map(ToString::to_string)
        .collect()
    }

    #[test]
    fn each_kind_of_doubtful_label_is_named() {
        for (labels, count, words) in [
            ("cat/NULL", 9, "\"NULL\" looks like a missing label"),
            ("Cat/cat/dog", 9, "differ only in case"),
            ("sci fi/Sci-Fi", 9, "differ only in spelling"),
            ("1/1.00/2", 9, "differ only in spelling"),
            ("cat/cat|dog", 9, "`target=tags`"),
            ("['cat']/['dog']", 9, "`target=tags`"),
            ("news-train/news-test", 9, "look like splits"),
            ("a/b/c/d", 4, "merge them"),
            ("a/b/c/d/e/f", 2, "nearly one for each"),
        ] {
            let doubts = doubts_of(labels, count);
            assert!(doubts.len() == 1 && doubts[0].contains(words), "{labels}: {doubts:?}");
        }
    }

    #[test]
    fn ordinary_labels_pass() {
        for labels in ["B/B-/B+", "-1/1/0", "Smith, Ann/Jones, Bo", "train/bus/plane", "C/C++/C#"] {
            assert_eq!(doubts_of(labels, 9), [""; 0], "{labels}");
        }
    }
}
