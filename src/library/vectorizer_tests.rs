use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::{DocumentFrequency, Idf, Norm, Options, TermFrequency, Vectorizer};

fn weights(options: &Options, texts: &[&str]) -> Vec<Vec<f64>> {
    let (_, matrix) = Vectorizer::fit_transform(options, texts).unwrap();
    (0..texts.len()).map(|row| matrix.row(row).map(|(_, weight)| weight).collect()).collect()
}

fn changed(mut options: Options, change: impl FnOnce(&mut Options)) -> Options {
    change(&mut options);
    options
}

#[test]
fn each_idf_formula() {
    let rare_and_common = |idf| {
        Vectorizer::fit(
            &changed(Options::sklearn(), |options| options.idf = idf),
            &["aa bb", "bb", "bb"],
        )
        .unwrap()
        .idf()
        .to_vec()
    };
    assert_eq!(rare_and_common(Idf::Smooth), [2_f64.ln() + 1.0, 1.0]);
    assert_eq!(rare_and_common(Idf::PlusOne), [3_f64.ln() + 1.0, 1.0]);
    assert_eq!(rare_and_common(Idf::Textbook), [3_f64.ln(), 0.0]);
    assert_eq!(rare_and_common(Idf::Reciprocal), [1.0, 1.0 / 3.0]);
    assert_eq!(rare_and_common(Idf::None), [1.0, 1.0]);
}

#[test]
fn a_row_of_zero_weights_is_empty_and_not_nan() {
    assert_eq!(
        weights(
            &changed(Options::sklearn(), |options| { options.idf = Idf::Textbook }),
            &["aa bb", "bb"]
        ),
        [vec![1.0], vec![]]
    );
}

#[test]
fn relative_frequency_counts_terms_outside_the_vocabulary_too() {
    let options = changed(Options::sklearn(), |options| {
        options.tf = TermFrequency::Relative;
        options.idf = Idf::None;
        options.norm = Norm::None;
        options.max_features = Some(1);
    });
    assert_eq!(weights(&options, &["aa aa aa bb"]), [[0.75]]);
}

#[test]
fn ties_at_the_max_features_cut_go_by_term() {
    let fitted = Vectorizer::fit(
        &changed(Options::sklearn(), |options| options.max_features = Some(2)),
        &["dd dd cc bb aa"],
    )
    .unwrap();
    assert!(fitted.feature_names().eq(["aa", "dd"]));
}

#[test]
fn errors_name_the_setting_to_change() {
    let hint = |options: Options, text| {
        Vectorizer::fit(&options, &[text]).unwrap_err().hint().unwrap().to_owned()
    };
    assert!(hint(Options::words(), "the and of").contains("`stop_words=none`"));
    assert!(
        hint(
            changed(Options::words(), |options| { options.min_df = DocumentFrequency::Count(2) }),
            "door"
        )
        .contains("`min_df`")
    );
}

proptest! {
    #![proptest_config(crate::seeded(32))]

    #[test]
    fn counts_equal_a_plain_tally_on_any_number_of_threads(texts in prop::collection::vec("([abé]{2,3} |a{9}[abé]{0,4} ){1,30}", 1..80), threads in 1..5_usize) {
        let options = changed(Options::sklearn(), |options| { options.idf = Idf::None; options.norm = Norm::None; });
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let (vectorizer, matrix) = pool.install(|| Vectorizer::fit_transform(&options, &texts)).unwrap();
        let names: Vec<_> = vectorizer.feature_names().collect();
        prop_assert!(names.is_sorted_by(|a, b| a < b));
        prop_assert_eq!(&vectorizer.transform(&texts).unwrap(), &matrix);
        for (row, text) in texts.iter().enumerate() {
            let mut tally = BTreeMap::new();
            for word in text.split_whitespace() { *tally.entry(word).or_insert(0.0) += 1.0; }
            prop_assert_eq!(matrix.row(row).map(|(column, count)| (names[column], count)).collect::<Vec<_>>(), Vec::from_iter(tally));
        }
    }
}
