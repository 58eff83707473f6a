"""The keyword arguments that scikit-learn does not have."""

import math
import pickle

import pytest

from scp_corpus import CountVectorizer, TfidfVectorizer


@pytest.mark.parametrize(
    ("formula", "rare", "common"),
    [
        ("smooth", math.log(3 / 2) + 1, 1),
        ("plus-one", math.log(2) + 1, 1),
        ("textbook", math.log(2), 0),
        ("reciprocal", 1, 0.5),
    ],
)
def test_idf_formulas(formula, rare, common):
    vectorizer = TfidfVectorizer(idf=formula, norm=None)
    matrix = vectorizer.fit_transform(["aa bb bb", "bb"])
    assert list(vectorizer.idf_) == pytest.approx([rare, common])
    assert list(matrix.toarray()[0]) == pytest.approx([rare, 2 * common])


def test_a_relative_frequency_counts_the_terms_outside_the_vocabulary():
    vectorizer = TfidfVectorizer(relative_tf=True, use_idf=False, norm=None, min_df=2)
    assert vectorizer.fit_transform(["aa bb bb cc", "bb"]).toarray().tolist() == [[0.5], [1]]
    assert vectorizer.transform(["bb xx xx xx"])[0, 0] == 0.25
    assert vectorizer.set_params(binary=True).transform(["bb xx xx xx"])[0, 0] == 0.5


@pytest.mark.parametrize(
    ("parameters", "text", "terms"),
    [
        ({"normalize": "lemma"}, "Geese corpora\ud800", ["goose", "corpus"]),
        ({"normalize": "stem", "preprocessor": lambda it: it[4:]}, "cut regenerates", ["regener"]),
        (
            {"normalize": "stem", "language": "de", "stop_words": "language"},
            "Die Katzen",
            ["katz"],
        ),
    ],
)
def test_stems_lemmas_and_languages(parameters, text, terms):
    vectorizer = CountVectorizer(**parameters).fit([text])
    assert list(vectorizer.get_feature_names_out()) == sorted(terms)
    assert vectorizer.build_analyzer()(text) == terms
    assert vectorizer.transform([text]).sum() == len(terms)


def test_a_short_text_is_read_in_the_main_language_of_the_fit():
    text = "Die Gärtner gießen jeden Morgen die Rosen, und die Katzen schlafen in der Sonne."
    vectorizer = CountVectorizer(language="auto", normalize="stem").fit([text] * 3)
    assert pickle.loads(pickle.dumps(vectorizer)).build_analyzer()("Katzen") == ["katz"]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"language": "klingon"}, "klingon"),
        ({"normalize": "root"}, "normalize"),
        ({"normalize": "stem", "analyzer": str.split}, "built-in tokenizer"),
        ({"normalize": "stem", "ngram_range": (1, 20)}, "ngram_range"),
        ({"idf": "textbook", "use_idf": False}, "use_idf"),
        ({"relative_tf": True, "sublinear_tf": True}, "both"),
    ],
)
def test_bad_values(parameters, message):
    with pytest.raises(ValueError, match=message):
        TfidfVectorizer(**parameters).fit(["some text"])
