//! The public API, as a program outside the crate uses it.

use std::error::Error as _;

use scp_corpus::*;

const ARTICLES: &str = "tests/formats/text/articles.csv";

#[test]
fn the_types_can_be_shared_between_threads() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    fn survives_a_panic<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe + Clone>() {}
    is_shareable::<(Index, Model, Vectorizer, Analyzer, KeyphraseExtractor, Corpus, Error)>();
    survives_a_panic::<(Vectorizer, Error, Matrix, Options)>();
}

#[test]
fn what_is_saved_gives_the_same_answers_when_loaded() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let corpus = Corpus::read(ARTICLES)?;
    let [vectorizer_file, index_file, model_file] =
        ["a", "b", "c"].map(|name| folder.path().join(name));

    let (vectorizer, matrix) =
        Vectorizer::fit_transform(&Options::words(), &["red door", "blue door"])?;
    vectorizer.save(&vectorizer_file)?;
    assert_eq!(Vectorizer::load(&vectorizer_file)?.transform(&["red door", "blue door"])?, matrix);

    let index = Index::build_with(&corpus, &Options::sklearn())?;
    let query = Query::new("door ajar");
    index.save(&index_file)?;
    assert_eq!(index.search(&query)?[0].id, "f");
    assert_eq!(Index::load(&index_file)?.search(&query)?, index.search(&query)?);

    let model = Model::train(&corpus, &TrainOptions::default())?;
    model.save(&model_file)?;
    assert_eq!(model.predict("Flee the door.", 1)?[0].name, "KETER");
    assert_eq!(Model::load(&model_file)?.predict("A door.", 2)?, model.predict("A door.", 2)?);

    assert_eq!(model.save(&index_file).unwrap_err().kind(), ErrorKind::ForeignFile);
    Ok(())
}

#[test]
fn each_query_has_its_own_filter() -> Result<()> {
    let index = Index::build(&Corpus::read(ARTICLES)?)?;
    let ids = |query: Query| -> Result<String> {
        let mut ids: Vec<_> = index.search(&query)?.into_iter().map(|hit| hit.id).collect();
        ids.sort();
        Ok(ids.concat())
    };
    assert_eq!(ids(Query::new("kettle door").label("safe"))?, "abc");
    assert_eq!(ids(Query::new("kettle door").tag("wood"))?, "def");
    assert_eq!(ids(Query::like("d"))?, "ef");
    assert_eq!(ids(Query::like("z")).unwrap_err().kind(), ErrorKind::Usage);
    Ok(())
}

#[test]
fn the_files_of_release_0_1_open() -> Result<()> {
    let vectorizer = Vectorizer::load("tests/formats/v1")?;
    let matrix = vectorizer.transform_corpus(&Corpus::read(ARTICLES)?)?;
    assert_eq!(matrix.shape(), (6, vectorizer.idf().len()));
    assert_eq!(vectorizer.inverse_transform(&matrix)?[0][..2], ["proc__lock", "desc__kettle"]);
    assert_eq!(vectorizer.transform(&["A door."]).unwrap_err().kind(), ErrorKind::Usage);
    let hits = Index::load("tests/formats/v1/index.bin")?.search(&Query::new("red doors"))?;
    assert_eq!((hits.len(), &*hits[0].id, &*hits[0].snippet), (3, "d", "A red door. Flee."));
    Ok(())
}

#[test]
fn an_index_of_any_version_answers_as_a_new_one() -> Result<()> {
    let query = Query::parse("\"red door\" fleee");
    let expected = Index::build(&Corpus::read(ARTICLES)?)?.answer(&query)?;
    assert_eq!(
        (&*expected.hits[0].id, expected.corrected.as_deref()),
        ("d", Some("\"red door\" flee"))
    );
    for version in 1..=4 {
        let answer = Index::load(format!("tests/formats/v{version}/index.bin"))?.answer(&query)?;
        let shown = |hits: &[scp_corpus::Hit]| {
            // The older versions do not say where a text's first part ends, so a snippet may go on.
            hits.iter()
                .map(|item| {
                    (
                        item.id.clone(),
                        item.snippet[.."A red door.".len()].to_owned(),
                        item.tags.clone(),
                    )
                })
                .collect::<Vec<_>>()
        };
        assert_eq!(
            (shown(&answer.hits), &answer.corrected),
            (shown(&expected.hits), &expected.corrected)
        );
    }
    Ok(())
}

#[test]
fn a_saved_index_keeps_the_fields_and_the_places() -> Result<()> {
    let query = Query::new("door").filter("series=1").filter("number>=2");
    let hits = Index::load("tests/formats/v4/notes-index.bin")?.search(&query.since("2024"))?;
    let [hit] = &hits[..] else { panic!("{hits:?}") };
    assert_eq!((&*hit.id, hit.date.as_deref()), ("hall.md", Some("2024-03-05")));
    assert_eq!(
        (hit.heading.as_deref(), hit.line, &hit.meta["number"]),
        (Some("Paint"), Some(10), &2.into())
    );
    let unknown =
        Index::load("tests/formats/v3/index.bin")?.search(&Query::new("door").filter("a=1"));
    assert_eq!(unknown.unwrap_err().kind(), ErrorKind::Usage);
    Ok(())
}

#[test]
fn a_model_drops_what_its_corpus_was_read_without() -> Result<()> {
    let model = Model::load("tests/formats/v2/cleaning-model.bin")?;
    let best = |text| Ok::<_, Error>(model.predict(text, 1)?.remove(0));
    let cluttered =
        best("> The door is red.\nThe kettle is hot.\nSent by the House List\n--\nRed Door Ltd")?;
    assert_eq!((&*cluttered.name, cluttered.score), ("kitchen", best("The kettle is hot.")?.score));
    Ok(())
}

#[test]
fn errors_have_kinds_and_sources_and_name_no_flag() {
    let missing = Corpus::read("no such path").unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));
    let unreadable = Index::load("no such path").err().unwrap();
    assert!(unreadable.source().unwrap().is::<std::io::Error>());
    let mut options = Options::words();
    options.min_df = DocumentFrequency::Count(9);
    let error = Vectorizer::fit(&options, &["door"]).unwrap_err();
    let text = format!("{error} {}", error.hint().unwrap());
    assert!(
        error.kind() == ErrorKind::Usage && text.contains("`min_df`") && !text.contains("--"),
        "{text}"
    );
}

#[test]
fn a_prediction_says_whether_it_has_evidence_and_is_new() -> Result<()> {
    let model = Model::load("tests/formats/v2/model.bin")?;
    for text in ["", "xqzt blorp"] {
        assert!(!model.predict(text, 1)?[0].has_evidence);
    }
    let mut document = scp_corpus::Document::new("a", "A blue kettle.");
    document.label = Some("Safe".into());
    let predictions = model.predict_document(&document, 2)?;
    assert!(predictions[0].has_evidence && predictions[0].is_present && !predictions[1].is_present);
    Ok(())
}
