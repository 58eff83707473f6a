"""The format of a pickled vectorizer. It names no class of ours but the vectorizer's own.

A change to it needs a new version, a reader for each older one, and a file in tests/formats.
"""

from typing import Any

import numpy as np

from . import _native
from ._statistics import Statistics
from ._vocabulary import Vocabulary

VERSION = 1

_FITTED = ("_vocabulary", "_mapping", "_statistics", "_parts", "_is_pending", "_tfidf")
_ANALYSIS = ("_usual_language", "_saved_pattern", "_stop_words_id")


def state_of(vectorizer: Any) -> dict[str, Any]:
    is_pending = vectorizer._is_pending
    vocabulary = None if is_pending else vectorizer._current_vocabulary()
    columns = None if is_pending else vectorizer._statistics
    total = vectorizer._sum_of_parts() if vectorizer._parts else None
    attributes = vars(vectorizer).items()
    return {
        "version": VERSION,
        # The parameters, and whatever a subclass or a user has added.
        "attributes": {name: it for name, it in attributes if name not in _FITTED + _ANALYSIS},
        "usual_language": vectorizer._usual_language,
        "saved_pattern": vectorizer._saved_pattern,
        "terms": None if vocabulary is None else _pack_terms(vocabulary),
        "counts": None if columns is None else _pack_counts(columns),
        # Of all terms, where the columns are not all or are yet to be chosen.
        "all_terms": None if total in (None, columns) else _pack_terms(total.vocabulary),
        "all_counts": None if total in (None, columns) else _pack_counts(total),
        "is_complete": total is not None,
    }


def restore(vectorizer: Any, state: dict[str, Any]) -> None:
    if state.get("version") != VERSION:
        raise ValueError(
            f"this vectorizer was pickled in format {state.get('version')}, but scp-corpus "
            f"{_native.VERSION} reads only format {VERSION}; upgrade scp-corpus"
        )
    vars(vectorizer).update(state["attributes"])
    vectorizer._usual_language = state["usual_language"]
    vectorizer._saved_pattern = state["saved_pattern"]
    if state["terms"] is not None:
        vectorizer._vocabulary = _unpack_terms(state["terms"])
    if state["counts"] is not None:
        vectorizer._statistics = _unpack_counts(vectorizer._vocabulary, state["counts"])
    if state["all_terms"] is not None:
        vectorizer._parts = (
            _unpack_counts(_unpack_terms(state["all_terms"]), state["all_counts"]),
        )
        vectorizer._is_pending = state["terms"] is None
    elif state["is_complete"]:
        vectorizer._parts = (vectorizer._statistics,)


def _pack_terms(vocabulary: Vocabulary) -> Any:
    """A list of objects, or the strings end to end with the UTF-8 length of each."""
    if vocabulary.native is None:
        return vocabulary.terms()
    text, ends = vocabulary.native.parts()
    return text, _narrow(np.diff(ends, prepend=np.uint64(0)))


def _unpack_terms(packed: Any) -> Vocabulary:
    if isinstance(packed, list):
        return Vocabulary(packed)
    text, lengths = packed
    return Vocabulary(_native.Terms.from_parts(text, np.cumsum(np.array(lengths, np.uint64))))


def _pack_counts(counts: Statistics) -> tuple[Any, ...]:
    totals = None if counts.totals is None else _narrow(counts.totals)
    return counts.documents, _narrow(counts.frequencies), totals


def _unpack_counts(vocabulary: Vocabulary, packed: tuple[Any, ...]) -> Statistics:
    documents, frequencies, totals = packed
    totals = None if totals is None else np.array(totals, np.int64)
    return Statistics(vocabulary, documents, np.array(frequencies, np.uint32), totals)


def _narrow(numbers: Any) -> Any:
    return numbers.astype(np.min_scalar_type(numbers.max(initial=0)))
