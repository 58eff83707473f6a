"""Our vectorizers beside scikit-learn's, where its own tests do not go."""

import inspect
import io
import itertools
import random
import re

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.feature_extraction import text as theirs
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline
from support import TEXTS, assert_drop_in, assert_same_matrix, invented_texts

import scp_corpus as ours
from scp_corpus import _route
from scp_corpus._patterns import is_plain

NAMES = ["CountVectorizer", "TfidfVectorizer"]
both = pytest.mark.parametrize("name", NAMES)
UNSEEN = [*invented_texts(9, seed=1), "", TEXTS[3]]


def words_and_lengths(text):
    return [(word, len(word)) for word in text.split()]


@both
def test_it_has_every_parameter_and_public_method(name):
    found, expected = (getattr(module, name) for module in (ours, theirs))
    assert found().get_params().items() >= expected().get_params().items()
    public = {it for it in dir(expected) if not it.startswith("_")}
    assert public <= set(dir(found))
    assert not issubclass(found, theirs._VectorizerMixin)
    for method in ("fit", "fit_transform", "transform", "inverse_transform", "decode"):
        names = [
            list(inspect.signature(getattr(it, method)).parameters) for it in (found, expected)
        ]
        assert names[0] == names[1]


@both
@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"ngram_range": (1, 3), "stop_words": "english", "min_df": 2, "max_df": 0.5},
        {"ngram_range": (15, 18)},
        {"ngram_range": (0, 2)},
        {"ngram_range": (np.int64(1), np.int64(2)), "lowercase": np.False_},
        {"analyzer": "char", "ngram_range": (16, 17), "strip_accents": "ascii"},
        {"analyzer": "char_wb", "ngram_range": (5, 20), "strip_accents": "unicode"},
        {"analyzer": "char_wb", "ngram_range": (2, 3), "stop_words": ["a"], "token_pattern": "a"},
        {"analyzer": str.split, "ngram_range": (1, 2), "preprocessor": str.upper},
        {"analyzer": words_and_lengths, "min_df": 2},
        {"analyzer": lambda text: map(len, text.split())},
        {"tokenizer": str.split, "ngram_range": (2, 3), "stop_words": ["the", "A b"]},
        {"preprocessor": str.upper, "stop_words": ["THE", "and"], "strip_accents": "ascii"},
        {"strip_accents": lambda text: text.replace("é", "E")},
        {"stop_words": ["it's"]},
        {"vocabulary": ["the", "café", "absent", "And"], "binary": True},
        {"vocabulary": {"the": 1, "\ud800": 0, "and": 2}},
        {"vocabulary": np.array(["the", "and"])},
        *({"dtype": it} for it in (np.float32, np.int32, np.uint16, bool, float, "float32", None)),
    ],
    ids=str,
)
def test_parameters(name, parameters):
    found, expected = assert_drop_in(name, parameters, unseen=UNSEEN)
    assert np.array_equal(found.get_feature_names_out(), expected.get_feature_names_out())
    assert found.fixed_vocabulary_ == expected.fixed_vocabulary_


@both
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64, np.uint16, bool])
@pytest.mark.parametrize("limit", [7, 300, 2000])
@pytest.mark.parametrize("binary", [False, True])
def test_ties_at_max_features_break_as_in_scikit_learn(name, dtype, limit, binary):
    parameters = {"max_features": limit, "dtype": dtype, "binary": binary, "max_df": 0.4}
    assert_drop_in(name, {**parameters, "ngram_range": (1, 2)}, unseen=UNSEEN)


@pytest.mark.parametrize(
    ("pattern", "is_for_engine"),
    [
        (r"(?u)\b\w+\b", True),
        (r"\b[a-zA-Z]{3,}\b", True),
        (r"\w+(?:'\w+)?|[^\w\s]", True),
        (r"#?\S+", True),
        (r"\w*", False),
        (r"|\w+", False),
        (r"(?i)[a-k]+", False),
        (r"(\w)\1", False),
        (r"(?P<word>\w+)s\b", False),
        (r"\N{LATIN SMALL LETTER E WITH ACUTE}\w++", False),
        (r"(a)?(?(1)b|c)", False),
        (r"\141\w", False),
        (r"\w+?\B", False),
    ],
)
def test_token_patterns(pattern, is_for_engine):
    found, _ = assert_drop_in("CountVectorizer", {"token_pattern": pattern})
    assert (_route.Route(found).engine is not None) == is_for_engine


def test_random_plain_patterns_match_as_in_python():
    chance = random.Random(0)
    pieces = [r"\w", r"\W", r"\d", r"\S", r"\s", r"\b", r"\.", r"\-", *"aé.' |)", "(?:"]
    pieces += ["[a-c]", r"[^\W\d]", r"[\w'-]", r"[^a\s]"]
    pieces += ["+", "+", "*", "?", "{2}", "{1,3}"]
    patterns = ("".join(chance.choices(pieces, k=chance.randint(1, 6))) for _ in itertools.count())
    for pattern in itertools.islice(filter(is_plain, patterns), 60):
        vectorizer = ours.CountVectorizer(token_pattern=pattern, lowercase=False)
        engine = _route.Route(vectorizer).engine
        for text in TEXTS[110:]:
            assert engine.terms(text) == re.findall(pattern, text), pattern


@both
@pytest.mark.parametrize(
    "documents",
    [
        lambda: (text for text in TEXTS),
        lambda: tuple(TEXTS),
        lambda: dict.fromkeys(TEXTS),
        lambda: np.array(TEXTS),
        lambda: pd.Series(TEXTS, index=range(5, 5 + len(TEXTS))),
        lambda: [text.encode() if row % 2 else text for row, text in enumerate(TEXTS)],
    ],
)
def test_any_iterable(name, documents):
    assert_drop_in(name, {}, documents)


@pytest.mark.parametrize("analyzer", ["word", "char", str.split])
def test_files_and_their_names(tmp_path, analyzer):
    paths = [tmp_path / f"{row}.txt" for row in range(9)]
    for path, text in zip(paths, TEXTS, strict=False):
        path.write_bytes(text.encode("latin-1") + b"\r\n")

    def opened():
        for path in paths:
            with path.open("rb") as file:
                yield file

    for decoding in ({"encoding": "latin-1"}, {"decode_error": "replace"}):
        parameters = {"analyzer": analyzer, **decoding}
        assert_drop_in("TfidfVectorizer", {"input": "filename", **parameters}, lambda: paths)
        assert_drop_in("TfidfVectorizer", {"input": "file", **parameters}, opened)


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"analyzer": "char", "ngram_range": (1, 2)},
        {"token_pattern": r"\S+", "min_df": 2},
        {"token_pattern": r"\S+", "preprocessor": lambda text: text + " end"},
    ],
)
def test_a_lone_surrogate_in_a_later_batch(monkeypatch, parameters):
    monkeypatch.setattr(_route, "_MAX_BATCH_TEXTS", 7)
    texts = [*TEXTS[:20], "ab\ud800cd \udfff \ufffd", "ab\ud800cd \ue000", *TEXTS[20:30]]
    assert_drop_in("TfidfVectorizer", parameters, lambda: iter(texts))
    assert_drop_in("TfidfVectorizer", parameters, lambda: TEXTS[:20], unseen=texts)
    assert_drop_in(
        "TfidfVectorizer", {**parameters, "input": "file"}, lambda: map(io.StringIO, texts)
    )


@both
@pytest.mark.parametrize(
    ("parameters", "documents"),
    [
        ({}, []),
        ({}, ["a", ""]),
        ({}, ["fine", None]),
        ({}, ["fine", np.nan]),
        ({}, pd.Series(["fine", None])),
        ({}, np.array([["two"], ["dimensions"]])),
        ({}, [b"\xff"]),
        ({}, 5),
        ({"min_df": 2}, ["one", "two"]),
        ({"min_df": 2, "max_df": 1}, ["one", "two"]),
        ({"token_pattern": "("}, ["one"]),
        ({"token_pattern": "[z-a]"}, ["one"]),
        ({"token_pattern": r"\p{L}+"}, ["one"]),
        ({"token_pattern": None}, ["one"]),
        ({"ngram_range": (1.0, 2.0)}, ["one two"]),
        ({"ngram_range": [1, 2]}, ["one"]),
        ({"max_df": 1.5}, ["one"]),
        ({"vocabulary": {"a": 0, "b": 2}}, ["one"]),
    ],
)
def test_errors(name, parameters, documents):
    errors = []
    for module in (ours, theirs):
        with pytest.raises(Exception) as caught:  # noqa: B017
            getattr(module, name)(**parameters).fit(documents)
        errors.append((caught.type, str(caught.value)))
    assert errors[0] == errors[1]


@pytest.mark.parametrize(
    "methods",
    [
        {"decode": lambda self, doc: doc[::-1]},
        {"build_preprocessor": lambda self: str.title},
        {"build_tokenizer": lambda self: str.split},
        {"build_analyzer": lambda self: lambda doc: self._word_ngrams(doc.split(), {"the"})},
        {"get_stop_words": lambda self: ["the", "and"]},
        {"_word_ngrams": lambda self, tokens, stop_words=None: tokens[:3]},
    ],
    ids=lambda methods: next(iter(methods)),
)
def test_overrides(methods):
    found, expected = (
        type("Subclass", (module.TfidfVectorizer,), methods)(ngram_range=(1, 2))
        for module in (ours, theirs)
    )
    assert_same_matrix(found.fit_transform(TEXTS), expected.fit_transform(TEXTS))
    assert_same_matrix(found.transform(UNSEEN), expected.transform(UNSEEN))


def test_changes_after_the_fit_take_effect():
    def swap_columns(vectorizer):
        columns = vectorizer.vocabulary_
        columns["the"], columns["and"] = columns["and"], columns["the"]

    changes = [
        swap_columns,
        lambda it: it.vocabulary_.update(x=it.vocabulary_.pop("doors")),
        lambda it: it.set_params(token_pattern=r"\w+", binary=True, norm="l1"),
        lambda it: it.stop_words.append("café"),
        lambda it: it.idf_.__setitem__(slice(None, None, 2), 0.5),
        lambda it: setattr(it, "idf_", np.arange(len(it.idf_), 0, -1.0)),
        lambda it: setattr(it, "build_tokenizer", lambda: str.split),
    ]
    pair = [module.TfidfVectorizer(stop_words=["it"]).fit(TEXTS) for module in (ours, theirs)]
    for change in changes:
        for vectorizer in pair:
            change(vectorizer)
        assert_same_matrix(*(vectorizer.transform(TEXTS) for vectorizer in pair))


def test_a_vectorizer_is_put_together_from_its_attributes():
    expected, found = theirs.TfidfVectorizer().fit(TEXTS), ours.TfidfVectorizer()
    assert not hasattr(found, "vocabulary_") and not hasattr(found, "idf_")
    found.idf_, found.vocabulary_ = list(expected.idf_), expected.vocabulary_
    assert_same_matrix(found.transform(UNSEEN), expected.transform(UNSEEN))
    found.vocabulary_["one more"] = len(found.vocabulary_)
    with pytest.raises(ValueError, match="idf_ has the shape"):
        found.transform(UNSEEN)


def test_the_sparse_interface_is_followed():
    with sklearn.config_context(sparse_interface="sparray"):
        assert_drop_in("TfidfVectorizer", {})


def test_in_a_search_over_a_pipeline_on_two_processes():
    table = pd.DataFrame({"body": TEXTS[:60], "title": TEXTS[60:120]})
    labels = [text.count("the") > 9 for text in table["body"]]
    results = []
    for module in (ours, theirs):
        columns = [
            ("a", module.TfidfVectorizer(), "body"),
            ("b", module.CountVectorizer(), "title"),
        ]
        pipeline = clone(make_pipeline(ColumnTransformer(columns), MultinomialNB()))
        grid = {"columntransformer__a__ngram_range": [(1, 1), (1, 2)]}
        search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2, scoring="neg_log_loss")
        search.fit(table, labels)
        names = list(search.best_estimator_[0].get_feature_names_out())
        results.append((search.cv_results_["mean_test_score"], names))
    assert results[0][0] == pytest.approx(results[1][0], abs=1e-9)
    assert results[0][1] == results[1][1]
