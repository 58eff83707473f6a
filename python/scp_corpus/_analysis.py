"""How a vectorizer turns documents into terms: the methods that subclasses may override."""

import re
import warnings
from collections.abc import Callable, Collection, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

from . import _engine, _steps
from ._arguments import without_surrogates
from ._corpus import Document
from ._patterns import DEFAULT_PATTERN
from ._steps import Chain, Step

# If any of these is overridden, the engine's analyzer cannot stand in for Python's.
_TOKEN_HOOKS = ("build_tokenizer", "_word_ngrams", "_char_ngrams", "_char_wb_ngrams")


class Analysis:
    input: str
    encoding: str
    decode_error: str
    strip_accents: str | Callable[[str], str] | None
    lowercase: bool
    preprocessor: Callable[[Any], Any] | None
    tokenizer: Callable[[Any], Iterable[Any]] | None
    analyzer: str | Callable[[Any], Iterable[Any]]
    stop_words: str | Collection[str] | None
    token_pattern: str | None
    ngram_range: tuple[int, int]
    normalize: str | None = None
    language: str | None = None
    # With language="auto": that of the first fitted texts, for texts too short to show their own.
    _usual_language: str | None = None
    # The pattern of a loaded file. The engine matches it, as it did when the file was made.
    _saved_pattern: str | None = None

    def decode(self, doc: Any) -> Any:
        """The text of a document, which is read as `input` says and decoded if it is bytes."""
        if self.input == "file":
            doc = doc.read()
        elif self.input == "filename":
            doc = Path(doc.decode() if isinstance(doc, bytes) else doc).read_bytes()
        if isinstance(doc, bytes):
            return doc.decode(self.encoding, self.decode_error)
        if isinstance(doc, Document):
            return doc.text
        if doc is np.nan:
            raise ValueError("np.nan is an invalid document, expected byte or unicode string.")
        return doc

    def build_preprocessor(self) -> Step:
        """The function that is applied to a text before it is split."""
        if self.preprocessor is not None:
            return self.preprocessor
        steps: list[Step] = [_steps.lower] if self.lowercase else []
        if callable(self.strip_accents):
            steps.append(self.strip_accents)
        elif self.strip_accents == "unicode":
            steps.append(_steps.without_marks)
        elif self.strip_accents == "ascii":
            steps.append(_steps.only_ascii)
        elif self.strip_accents and self.strip_accents != "language":
            raise ValueError(f'Invalid value for "strip_accents": {self.strip_accents}')
        return Chain(*steps)

    def build_tokenizer(self) -> Step:
        """The function that splits a text into words."""
        if self.tokenizer is not None:
            return self.tokenizer
        pattern = re.compile(self.token_pattern)  # type: ignore[type-var]  # None raises.
        if pattern.groups > 1:
            raise ValueError(
                "More than 1 capturing group in token pattern. "
                "Only a single group should be captured."
            )
        return pattern.findall

    def get_stop_words(self) -> frozenset[str] | None:
        """The stop words. None also for "language", where they depend on each word's language."""
        if self.stop_words is None:
            return None
        if not isinstance(self.stop_words, str):
            return frozenset(self.stop_words)
        if self.stop_words not in ("english", "language"):
            raise ValueError(f"not a built-in stop list: {self.stop_words}")
        return ENGLISH_STOP_WORDS if self.stop_words == "english" else None

    def build_analyzer(self) -> Step:
        """The function from a document to its terms."""
        if self._needs_engine():
            terms = partial(_engine_terms, self._analyzer_settings())
            return Chain(self._preparation(), terms)
        if callable(self.analyzer):
            return Chain(self.decode, self.analyzer)
        return Chain(self.decode, self.build_preprocessor(), self._splitter())

    def _splitter(self) -> Step:
        """From a preprocessed text to its terms."""
        if self.analyzer == "char":
            return self._char_ngrams
        if self.analyzer == "char_wb":
            return self._char_wb_ngrams
        if self.analyzer != "word":
            raise ValueError(f"{self.analyzer} is not a valid tokenization scheme/analyzer")
        stop_words, tokenize = self.get_stop_words(), self.build_tokenizer()
        self._check_stop_words_consistency(stop_words, self.build_preprocessor(), tokenize)
        if stop_words is None:
            return Chain(tokenize, self._word_ngrams)
        return Chain(tokenize, partial(self._word_ngrams, stop_words=stop_words))

    # The next four have scikit-learn's private names, since subclasses often use those.

    def _word_ngrams(self, tokens: Iterable[Any], stop_words: Collection[str] | None = None) -> Any:
        if stop_words is not None:
            tokens = [token for token in tokens if token not in stop_words]
        return _steps.word_ngrams(tokens, *self.ngram_range)

    def _char_ngrams(self, text: str) -> list[str]:
        return _steps.character_ngrams(text, *self.ngram_range)

    def _char_wb_ngrams(self, text: str) -> list[str]:
        return _steps.ngrams_within_words(text, *self.ngram_range)

    def _check_stop_words_consistency(
        self, stop_words: Collection[str] | None, preprocess: Step, tokenize: Step
    ) -> bool | str | None:
        """Warns once for each list. None if it was checked before, "error" if it cannot be."""
        if self._has_checked_stop_words():
            return None
        self._stop_words_id = id(self.stop_words)
        listed, produced = set(stop_words or ()), set()
        try:
            for word in listed:
                produced.update(tokenize(preprocess(word)))
            strays = sorted(produced - listed)
        except Exception:
            # A user's preprocessor may expect something other than a string.
            return "error"
        if strays:
            warnings.warn(
                "Your stop_words may be inconsistent with your preprocessing. Tokenizing the "
                f"stop words generated tokens {strays!r} not in stop_words.",
                stacklevel=2,
            )
        return not strays

    def _has_checked_stop_words(self) -> bool:
        return vars(self).get("_stop_words_id") == id(self.stop_words)

    def _overrides(self, *methods: str) -> bool:
        for name in methods:
            if name in vars(self) or getattr(type(self), name) is not vars(Analysis)[name]:
                return True
        return False

    def _has_own_tokens(self) -> bool:
        if callable(self.analyzer) or (self.analyzer == "word" and self.tokenizer is not None):
            return True
        return self._overrides(*_TOKEN_HOOKS)

    def _has_own_preprocessor(self) -> bool:
        if self.preprocessor is not None or callable(self.strip_accents):
            return True
        return self._overrides("build_preprocessor")

    def _needs_engine(self) -> bool:
        """Whether an option is used that Python's steps do not have."""
        if (
            self.normalize is None
            and self.language is None
            and not (isinstance(self.stop_words, str) and self.stop_words == "language")
        ):
            is_saved = self._saved_pattern is not None and self._saved_pattern == self.token_pattern
            return is_saved and not self._has_own_tokens()
        if self._has_own_tokens():
            raise ValueError(
                "normalize, language and stop_words='language' need the built-in tokenizer; "
                "they cannot be combined with your own tokenizer or analyzer"
            )
        return True

    def _preparation(self) -> Step:
        """What Python does to a document before the engine's analyzer gets it."""
        if self._has_own_preprocessor():
            return Chain(self.decode, self.build_preprocessor())
        return self.decode

    def _analyzer_settings(self) -> _engine.AnalyzerSettings:
        """For texts that have been through `_preparation`."""
        pattern: Any = DEFAULT_PATTERN
        stop_words: Any = None
        if self.analyzer == "word":
            pattern, stop_words = self.token_pattern, self.get_stop_words()
            if stop_words is not None:
                stop_words = frozenset(stop_words)
            elif self.stop_words == "language":
                stop_words = "language"
        is_prepared = self._has_own_preprocessor()
        shortest, longest = self.ngram_range
        return _engine.AnalyzerSettings(
            str(self.analyzer),
            (shortest, longest),
            pattern,
            stop_words,
            None if is_prepared or not self.strip_accents else str(self.strip_accents),
            bool(self.lowercase) and not is_prepared,
            self.normalize,
            self.language,
            self._usual_language,
        )


def _engine_terms(settings: _engine.AnalyzerSettings, text: object) -> list[str]:
    if not isinstance(text, str):
        raise TypeError(f"expected a text, not {type(text).__name__}")
    return _engine.analyzer(settings).terms(without_surrogates(text))
