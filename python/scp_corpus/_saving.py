"""A TfidfVectorizer as the command's vectorizer file."""

import json
import warnings
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _engine, _native

if TYPE_CHECKING:
    from ._tfidf_vectorizer import TfidfVectorizer

# From the value of a parameter to its name in the file.
IDFS = {
    "smooth": "Smooth",
    "plus-one": "PlusOne",
    "textbook": "Textbook",
    "reciprocal": "Reciprocal",
}
NORMS = {"l2": "L2", "l1": "L1", None: "None"}
PRECISIONS = {"float64": "F64", "float32": "F32"}
# A file starts from texts, so a loaded vectorizer has these values.
_DECODING = {"input": "content", "encoding": "utf-8", "decode_error": "strict"}


def as_saved(vectorizer: "TfidfVectorizer") -> _native.SavedVectorizer:
    weighting, vocabulary = vectorizer._weighting(), vectorizer._usable_vocabulary()
    statistics, precision = vectorizer._statistics, vectorizer._precision()
    if (
        vectorizer._has_own_tokens()
        or vectorizer._has_own_preprocessor()
        or vectorizer._overrides("build_analyzer", "decode")
    ):
        raise _refusal("it runs your own Python code")
    if vocabulary.native is None:
        raise _refusal("a term is not a valid string")
    if statistics is None:
        raise _refusal("its vocabulary was set by hand")
    if weighting.use_idf and not np.allclose(
        weighting.idf_, weighting.idf_of(statistics, precision), rtol=1e-12, atol=0
    ):
        raise _refusal("its idf_ was set by hand")
    analysis = vectorizer._analyzer_settings()
    try:
        _engine.analyzer(analysis)
    except ValueError as cause:
        raise _refusal(str(cause)) from cause
    if not vectorizer._needs_engine() and _engine.exact_analyzer(analysis) is None:
        warnings.warn(
            "the saved file matches token_pattern without Python's re, so rare matches may differ",
            stacklevel=3,
        )
    lost = [name for name, usual in _DECODING.items() if getattr(vectorizer, name) != usual]
    if lost:
        warnings.warn(
            f"the saved file does not keep {' and '.join(lost)}; use set_params after loading it",
            stacklevel=3,
        )
    limit = vectorizer.max_features
    options = {
        "analyzer": analysis.as_options(),
        "min_df": _document_frequency(vectorizer.min_df),
        "max_df": _document_frequency(vectorizer.max_df),
        "max_features": None if limit is None else int(limit),
        "vocabulary": vocabulary.terms() if vectorizer.fixed_vocabulary_ else None,
        "binary": vectorizer._counts_once(),
        "tf": weighting.tf,
        "idf": IDFS[weighting.formula] if weighting.use_idf else "None",
        "norm": NORMS[weighting.norm],
    }
    settings = json.dumps([options, PRECISIONS[precision]])
    return _native.SavedVectorizer(
        settings, statistics.documents, vocabulary.native, statistics.frequencies
    )


def _document_frequency(limit: float) -> dict[str, Any]:
    return {"Count": int(limit)} if isinstance(limit, Integral) else {"Share": float(limit)}


def _refusal(reason: str) -> ValueError:
    return ValueError(f"this vectorizer cannot be saved as a file: {reason}; use pickle")
