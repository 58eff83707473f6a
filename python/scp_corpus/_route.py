"""Divides the analysis of documents between Python and the engine, which gets all that it can."""

from collections.abc import Iterable, Iterator
from typing import Any

from . import _engine, _native
from ._analysis import Analysis
from ._arguments import without_surrogates
from ._patterns import WORD_PATTERNS
from ._steps import Chain, Step

# A stream is held in memory only a batch at a time.
_BATCH_CHARACTERS = 1 << 24
_MAX_BATCH_TEXTS = 1 << 16
# How many texts the main language is detected from.
LANGUAGE_SAMPLE = 64


class Route:
    """Documents become batches. `engine` counts a batch if it can; `python_terms` always can."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self.engine: _native.Analyzer | None = None
        self._needs_engine = analysis._needs_engine()
        if analysis._overrides("build_analyzer") or analysis._has_own_tokens():
            return
        settings = analysis._analyzer_settings()
        if self._needs_engine:
            self.engine = _engine.analyzer(settings)
        else:
            self.engine = _engine.exact_analyzer(settings)
            if settings.stop_words is not None and not analysis._has_checked_stop_words():
                # Building it gives the warning about stop words that cannot match.
                analysis._splitter()
        # Whether a string goes to the engine as it is.
        self._is_direct = analysis.input == "content" and not (
            analysis._has_own_preprocessor() or analysis._overrides("decode")
        )

    def batches(self, documents: Iterable[Any]) -> Iterable[Any]:
        """With an engine these are lists. Without one, there is one: the documents themselves."""
        if self.engine is None:
            return [documents]
        if not self._is_direct:
            return _batches(map(self._analysis._preparation(), documents))
        if type(documents) is list:
            return [documents]
        # pandas and numpy make a list much sooner than they are iterated over.
        if getattr(documents, "ndim", None) == 1 and hasattr(documents, "tolist"):
            return [documents.tolist()]
        return _batches(documents)

    def repaired(self, batch: list[Any]) -> list[Any]:
        """A batch that the engine refused, changed wherever that changes no term."""
        analysis = self._analysis
        if self._is_direct:
            batch = [analysis.decode(document) for document in batch]
        finds_words = analysis.analyzer == "word" and analysis.token_pattern in WORD_PATTERNS
        if finds_words or self._needs_engine:
            batch = [without_surrogates(it) if isinstance(it, str) else it for it in batch]
        return batch

    def python_terms(self) -> Step:
        """From an item of a batch to its terms."""
        analysis = self._analysis
        analyze = analysis.build_analyzer()
        if self.engine is None or self._is_direct:
            return analyze
        # The first steps have been done, and a file cannot be read twice.
        assert isinstance(analyze, Chain)
        done = 2 if analysis._has_own_preprocessor() and not self._needs_engine else 1
        return Chain(*analyze.steps[done:])

    def detect_language(self, batch: list[Any]) -> None:
        """Notes the main language of the first batch of a fit."""
        texts = [it for it in self.repaired(batch[:LANGUAGE_SAMPLE]) if isinstance(it, str)]
        if texts:
            self._analysis._usual_language = _native.main_language(texts)
            self.engine = _engine.analyzer(self._analysis._analyzer_settings())


def _batches(items: Iterable[Any]) -> Iterator[list[Any]]:
    batch, size = [], 0
    for item in items:
        batch.append(item)
        if isinstance(item, str | bytes):
            size += len(item)
        is_large = size >= _BATCH_CHARACTERS and len(batch) >= LANGUAGE_SAMPLE
        if is_large or len(batch) == _MAX_BATCH_TEXTS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
