"""A drop-in for scikit-learn's TfidfVectorizer."""

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.exceptions import NotFittedError

from . import _counting, _native, _parameters, _saving
from ._corpus import Path
from ._count_vectorizer import CountVectorizer
from ._matrix import Matrix, csr
from ._patterns import DEFAULT_PATTERN
from ._route import Route
from ._statistics import Statistics
from ._vocabulary import Vocabulary
from ._weighting import Weighting

_FLOAT_TYPES = (np.float64, np.float32, np.float16)


class TfidfVectorizer(CountVectorizer):
    """Turns documents into a sparse matrix of TF-IDF weights.

    It has the parameters, methods and attributes of scikit-learn's `TfidfVectorizer`, those that
    our `CountVectorizer` adds, and also:

    idf
        "smooth", "plus-one", "textbook" or "reciprocal". By default `smooth_idf` chooses between
        the first two.
    relative_tf
        Divides each count by the number of all the document's terms.
    """

    __module__ = "scp_corpus"
    _parameter_constraints = _parameters.TFIDF_CONSTRAINTS
    # scikit-learn has its fitted weighting under this name too, and users' code reads it.
    _tfidf: Weighting | None = None

    def __init__(
        self,
        *,
        input: str = "content",
        encoding: str = "utf-8",
        decode_error: str = "strict",
        strip_accents: str | Callable[[str], str] | None = None,
        lowercase: bool = True,
        preprocessor: Callable[[Any], Any] | None = None,
        tokenizer: Callable[[Any], Iterable[Any]] | None = None,
        analyzer: str | Callable[[Any], Iterable[Any]] = "word",
        stop_words: str | Collection[str] | None = None,
        token_pattern: str | None = DEFAULT_PATTERN,
        ngram_range: tuple[int, int] = (1, 1),
        max_df: float = 1.0,
        min_df: float = 1,
        max_features: int | None = None,
        vocabulary: Mapping[Any, int] | Iterable[Any] | None = None,
        binary: bool = False,
        dtype: Any = np.float64,
        norm: str | None = "l2",
        use_idf: bool = True,
        smooth_idf: bool = True,
        sublinear_tf: bool = False,
        idf: str | None = None,
        relative_tf: bool = False,
        normalize: str | None = None,
        language: str | None = None,
    ) -> None:
        super().__init__(
            analyzer=analyzer,
            binary=binary,
            decode_error=decode_error,
            dtype=dtype,
            encoding=encoding,
            input=input,
            language=language,
            lowercase=lowercase,
            max_df=max_df,
            max_features=max_features,
            min_df=min_df,
            ngram_range=ngram_range,
            normalize=normalize,
            preprocessor=preprocessor,
            stop_words=stop_words,
            strip_accents=strip_accents,
            token_pattern=token_pattern,
            tokenizer=tokenizer,
            vocabulary=vocabulary,
        )
        self.use_idf, self.smooth_idf, self.idf = use_idf, smooth_idf, idf
        self.sublinear_tf, self.relative_tf, self.norm = sublinear_tf, relative_tf, norm

    @property
    def idf_(self) -> NDArray[Any]:
        """The inverse document frequency of each column."""
        idf: NDArray[Any] | None = self._weighting().idf_
        if idf is None:
            raise AttributeError("there is no idf_ with use_idf=False")
        return idf

    @idf_.setter
    def idf_(self, value: ArrayLike) -> None:
        if not self.use_idf:
            # scikit-learn's words, with their typo.
            raise ValueError("`idf_` cannot be set when `user_idf=False`.")
        self.fixed_vocabulary_ = self.vocabulary is not None
        if self.fixed_vocabulary_ or self._current_vocabulary() is not None:
            length, size = len(np.atleast_1d(value)), self._usable_vocabulary().size
            if length != size:
                raise ValueError(f"idf length = {length} must be equal to vocabulary size = {size}")
        self._tfidf = self._tfidf or self._new_weighting()
        self._tfidf.idf_ = value

    def fit(self, raw_documents: Iterable[Any], y: object = None) -> Self:
        """Learns the vocabulary and its idf."""
        self._fit(raw_documents)
        return self

    def transform(self, raw_documents: Iterable[Any]) -> Matrix:
        """A row for each document. Terms outside the vocabulary are left out."""
        self._weighting()
        return super().transform(raw_documents)

    def save(self, path: Path) -> None:
        """Writes a file for `scpwiki tfidf --vectorizer` and for `load_vectorizer`.

        Unlike a pickle it holds no code. Only an earlier vectorizer is replaced.
        """
        _saving.as_saved(self).save(path)

    def __sklearn_is_fitted__(self) -> bool:
        return self._is_pending or self._tfidf is not None

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        # scikit-learn's common checks give an estimator numbers, not texts.
        tags._skip_test = True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        weighting = None if self._tfidf is None else dict(vars(self._tfidf))
        return {**super().__getstate__(), "weighting": weighting}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if state["weighting"] is not None:
            self._tfidf = Weighting(**state["weighting"])

    def _check_parameters(self) -> None:
        super()._check_parameters()
        if self.relative_tf and self.sublinear_tf:
            raise ValueError("relative_tf and sublinear_tf cannot both be True")
        if self.idf is not None and not self.use_idf:
            raise ValueError(f"idf={self.idf!r} needs use_idf=True")
        if self.dtype not in _FLOAT_TYPES:
            warnings.warn(
                f"Only {_FLOAT_TYPES} 'dtype' should be used. "
                f"{self.dtype} 'dtype' will be converted to np.float64.",
                stacklevel=2,
            )

    def _precision(self) -> str:
        return "float32" if np.dtype(self.dtype) == np.float32 else "float64"

    def _new_weighting(self) -> Weighting:
        return Weighting(
            self.norm, self.use_idf, self.smooth_idf, self.sublinear_tf, self.idf, self.relative_tf
        )

    def _weighting(self) -> Weighting:
        self._settle()
        if self._tfidf is None:
            raise NotFittedError("The TF-IDF vectorizer is not fitted")
        return self._tfidf

    def _learn_weights(self, statistics: Statistics) -> None:
        _check_height(statistics.documents, statistics.vocabulary.size)
        weighting = self._new_weighting()
        if self.use_idf:
            weighting.idf_ = weighting.idf_of(statistics, self._precision())
        self._tfidf = weighting

    def _count_known(
        self, route: Route, batches: Iterable[Any], vocabulary: Vocabulary
    ) -> _native.Rows:
        if self.relative_tf or (self._tfidf is not None and self._tfidf.relative_tf):
            return _counting.count_with_lengths(route, batches, vocabulary)
        return _counting.count_known(route, batches, vocabulary)

    def _weigh(self, rows: _native.Rows, width: int) -> Matrix:
        _check_height(len(rows), width)
        weighting = self._weighting()
        settings = (self._counts_once(), weighting.tf, weighting.norm, self._precision())
        return csr(rows.weigh(width, settings, weighting.idf_array(width)), width)


def _check_height(documents: int, width: int) -> None:
    if documents == 0:
        raise ValueError(
            f"Found array with 0 sample(s) (shape=(0, {width})) while a minimum of 1 is required."
        )
