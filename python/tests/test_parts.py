"""partial_fit and merge."""

import pickle

import pytest
from sklearn.exceptions import NotFittedError
from support import TEXTS, assert_same_matrix

from scp_corpus import CountVectorizer, TfidfVectorizer

PARTS = [TEXTS[:1], [], [""], TEXTS[1:70], TEXTS[70:75], TEXTS[75:]]
WHOLE = [text for part in PARTS for text in part]
cases = pytest.mark.parametrize(
    ("kind", "parameters"),
    [
        (TfidfVectorizer, {}),
        (TfidfVectorizer, {"min_df": 3, "max_df": 0.6, "max_features": 150, "ngram_range": (1, 2)}),
        (TfidfVectorizer, {"vocabulary": ["the", "absent", "and"]}),
        (CountVectorizer, {"analyzer": str.split, "max_features": 40, "binary": True}),
        (CountVectorizer, {"analyzer": lambda text: map(len, text.split()), "min_df": 2}),
    ],
)


def assert_as_one_fit(found, kind, parameters):
    expected = kind(**parameters)
    assert_same_matrix(found.transform(WHOLE), expected.fit_transform(WHOLE))
    assert found.vocabulary_ == expected.vocabulary_


@cases
def test_partial_fit_equals_one_fit(kind, parameters):
    vectorizer = kind(**parameters)
    for number, part in enumerate(PARTS):
        vectorizer.partial_fit(part)
        if number == 3:
            assert vectorizer.transform(part).nnz > 0
    assert_as_one_fit(vectorizer, kind, parameters)


@cases
def test_a_merge_in_any_order_equals_one_fit(kind, parameters):
    parts = [kind(**parameters).partial_fit(part) for part in PARTS]
    assert_as_one_fit(kind(**parameters).merge(*parts), kind, parameters)
    assert_as_one_fit(parts[4].merge(parts[5].merge(*parts[:4])), kind, parameters)


@pytest.mark.parametrize("is_used", [False, True])
def test_a_pickled_part_can_be_continued(is_used):
    parameters = {"min_df": 2, "max_features": 50}
    first = TfidfVectorizer(**parameters).partial_fit(WHOLE[:40])
    if is_used:
        assert len(first.idf_) == 50
    found = pickle.loads(pickle.dumps(first)).partial_fit(WHOLE[40:])
    assert_as_one_fit(found, TfidfVectorizer, parameters)


def test_a_fit_that_dropped_nothing_can_be_continued_and_a_new_fit_forgets():
    found = TfidfVectorizer().partial_fit(["forgotten"]).fit(WHOLE[:40])
    found = pickle.loads(pickle.dumps(found)).merge(TfidfVectorizer().fit(WHOLE[40:]))
    assert_as_one_fit(found, TfidfVectorizer, {})


def test_what_cannot_equal_one_fit_is_refused():
    part = TfidfVectorizer().partial_fit(TEXTS)
    with pytest.raises(ValueError, match="use partial_fit from the start"):
        TfidfVectorizer(min_df=2).fit(TEXTS).partial_fit(TEXTS)
    with pytest.raises(ValueError, match="differ in lowercase"):
        TfidfVectorizer(lowercase=False).merge(part)
    with pytest.raises(ValueError, match="differ in vocabulary"):
        CountVectorizer(vocabulary=["aa"]).merge(CountVectorizer(vocabulary=["bb"]).fit(TEXTS))
    with pytest.raises(TypeError, match="cannot merge TfidfVectorizer"):
        CountVectorizer().merge(part)
    with pytest.raises(NotFittedError):
        part.merge(TfidfVectorizer())


def test_parts_must_find_their_terms_alike():
    def part(**parameters):
        return CountVectorizer(**parameters).partial_fit(["The two doors"])

    with pytest.raises(ValueError, match="differ in preprocessor"):
        part(preprocessor=str.lower).merge(part(preprocessor=str.upper))
    changed = pickle.loads(pickle.dumps(part())).set_params(ngram_range=(2, 2))
    with pytest.raises(ValueError, match="ngram_range has changed"):
        changed.partial_fit(TEXTS)
    with pytest.raises(ValueError, match="ngram_range has changed"):
        part(ngram_range=(2, 2)).merge(changed)
    merged = part(stop_words=["the", "two"]).merge(part(stop_words=["two", "the"]))
    assert merged.vocabulary_ == {"doors": 0}


def test_a_part_that_fails_changes_nothing():
    vectorizer = TfidfVectorizer().partial_fit(WHOLE)
    with pytest.raises(AttributeError):
        vectorizer.partial_fit(["newword", None])
    assert_as_one_fit(vectorizer, TfidfVectorizer, {})
