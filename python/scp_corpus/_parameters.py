"""Checks of a vectorizer's parameters. The errors and warnings have scikit-learn's words."""

import warnings
from collections.abc import Mapping
from numbers import Integral
from typing import Any

# Its own validation needs these, and raises the error type that its users catch.
from sklearn.utils._param_validation import HasMethods, Interval, RealNotInt, StrOptions

from ._analysis import Analysis
from ._patterns import DEFAULT_PATTERN

_POSITIVE = Interval(Integral, 1, None, closed="left")
_COUNT_OR_SHARE = [Interval(RealNotInt, 0, 1, closed="both"), _POSITIVE]
_OF_TERMS = (
    "analyzer",
    "language",
    "lowercase",
    "ngram_range",
    "normalize",
    "preprocessor",
    "stop_words",
    "strip_accents",
    "token_pattern",
    "tokenizer",
    "vocabulary",
)

COUNT_CONSTRAINTS: dict[str, Any] = {
    **dict.fromkeys(["lowercase", "binary"], ["boolean"]),
    **dict.fromkeys(["preprocessor", "tokenizer"], [callable, None]),
    **dict.fromkeys(["token_pattern", "language"], [str, None]),
    **dict.fromkeys(["min_df", "max_df"], _COUNT_OR_SHARE),
    "analyzer": [StrOptions({"word", "char", "char_wb"}), callable],
    "decode_error": [StrOptions({"strict", "ignore", "replace"})],
    "dtype": "no_validation",
    "encoding": [str],
    "input": [StrOptions({"content", "file", "filename"})],
    "max_features": [_POSITIVE, None],
    "ngram_range": [tuple],
    "normalize": [StrOptions({"stem", "lemma"}), None],
    "stop_words": [StrOptions({"english", "language"}), list, None],
    "strip_accents": [StrOptions({"ascii", "unicode", "language"}), None, callable],
    "vocabulary": [Mapping, HasMethods("__iter__"), None],
}
TFIDF_CONSTRAINTS: dict[str, Any] = {
    **COUNT_CONSTRAINTS,
    **dict.fromkeys(["use_idf", "smooth_idf", "sublinear_tf", "relative_tf"], ["boolean"]),
    "idf": [StrOptions({"smooth", "plus-one", "textbook", "reciprocal"}), None],
    "norm": [StrOptions({"l1", "l2"}), None],
}


def check_documents(documents: object) -> None:
    if isinstance(documents, str):
        raise ValueError("Iterable over raw text documents expected, string object received.")


def check_analysis(given: Analysis) -> None:
    shortest, longest = given.ngram_range
    if shortest > longest:
        raise ValueError(
            f"Invalid value for ngram_range={given.ngram_range} "
            "lower boundary larger than the upper boundary."
        )
    unused = []
    if given.tokenizer is not None and given.token_pattern is not None:
        unused.append(("token_pattern", "'tokenizer' is not None'"))
    if callable(given.analyzer):
        for name, default in (("preprocessor", None), ("ngram_range", (1, 1))):
            if getattr(given, name) != default:
                unused.append((name, "'analyzer' is callable'"))
    if given.analyzer != "word":
        for name in ("stop_words", "token_pattern", "tokenizer"):
            value = getattr(given, name)
            if value is not None and (name, value) != ("token_pattern", DEFAULT_PATTERN):
                unused.append((name, "'analyzer' != 'word'"))
    for name, reason in unused:
        warnings.warn(f"The parameter '{name}' will not be used since {reason}", stacklevel=2)


def warn_of_capitals(terms: list[Any]) -> None:
    characters = set("".join(term for term in terms if isinstance(term, str)))
    if any(character.isupper() for character in characters):
        warnings.warn(
            "Upper case characters found in vocabulary while 'lowercase' is True. "
            "These entries will not be matched with any documents",
            stacklevel=2,
        )


def comparable(name: str, value: Any) -> Any:
    """The value of a parameter, in a form that is equal for parts of one fit."""
    if name == "vocabulary":
        return value is None
    if name == "stop_words" and isinstance(value, list):
        return frozenset(value)
    if callable(value) and name != "dtype":
        # A function that came from another process is not equal to its original.
        return getattr(value, "__qualname__", type(value).__qualname__)
    return value


def of_terms(given: Analysis) -> dict[str, Any]:
    """The parameters that decide which terms a text has."""
    return {name: comparable(name, getattr(given, name)) for name in _OF_TERMS}
