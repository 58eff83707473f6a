"""A vectorizer's parameters as the engine's analyzer."""

import json
import operator
from functools import lru_cache
from typing import Any, NamedTuple

from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

from . import _native
from ._patterns import is_plain

# From the value of a parameter to its name in the engine's settings.
UNITS = {"word": "Word", "char": "Char", "char_wb": "CharWb"}
ACCENTS = {None: "None", "unicode": "Unicode", "ascii": "Ascii", "language": "Language"}
NORMALIZERS = {None: "None", "stem": "Stem", "lemma": "Lemma"}


class AnalyzerSettings(NamedTuple):
    analyzer: str
    ngram_range: tuple[int, int]
    token_pattern: str
    stop_words: frozenset[str] | str | None
    strip_accents: str | None
    lowercase: bool
    normalize: str | None
    language: str | None
    usual_language: str | None

    def as_options(self) -> dict[str, Any]:
        """In the form that saved files have."""
        return {
            "unit": _choice(UNITS, "analyzer", self.analyzer),
            "ngram_range": [operator.index(size) for size in self.ngram_range],
            "token_pattern": self.token_pattern,
            "stop_words": self._stop_words(),
            "strip_accents": _choice(ACCENTS, "strip_accents", self.strip_accents),
            "lowercase": self.lowercase,
            "normalize": _choice(NORMALIZERS, "normalize", self.normalize),
            "language": self._language(),
            "usual_language": self.usual_language,
        }

    def _stop_words(self) -> Any:
        if self.stop_words is None:
            return "None"
        if self.stop_words == "language":
            return "Language"
        if self.stop_words == ENGLISH_STOP_WORDS:
            return "English"
        return {"List": sorted(word for word in self.stop_words if isinstance(word, str))}

    def _language(self) -> Any:
        if self.language is None:
            return "None"
        _native.check_language(self.language)
        return "Auto" if self.language == "auto" else {"Fixed": self.language}


def _choice(names: dict[Any, str], parameter: str, value: object) -> str:
    if value not in names:
        raise ValueError(f"{parameter} must be one of {list(names)}, not {value!r}")
    return names[value]


@lru_cache(maxsize=64)
def analyzer(settings: AnalyzerSettings) -> _native.Analyzer:
    return _native.Analyzer(json.dumps(settings.as_options()))


@lru_cache(maxsize=64)
def exact_analyzer(settings: AnalyzerSettings) -> _native.Analyzer | None:
    """None unless it is sure to give the terms that scikit-learn gives."""
    if not is_plain(settings.token_pattern):
        return None
    try:
        return analyzer(settings)
    except (ValueError, TypeError):
        # Python's steps then do the work, or raise the error that scikit-learn raises.
        return None
