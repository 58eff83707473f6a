"""A drop-in for scikit-learn's CountVectorizer."""

from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import chain, islice
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn import get_config
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.utils import check_array
from sklearn.utils.metadata_routing import UNUSED

from . import _counting, _native, _parameters, _pickling
from ._analysis import Analysis
from ._fitted import Fitted
from ._matrix import Matrix, csr, matrix_type
from ._patterns import DEFAULT_PATTERN
from ._route import Route
from ._statistics import Statistics
from ._vocabulary import Vocabulary

_ENGINE_TYPES = {np.dtype(name): name for name in ("int64", "float64", "float32")}


class CountVectorizer(Analysis, Fitted, BaseEstimator):
    """Turns documents into a sparse matrix of term counts.

    It has the parameters, methods and attributes of scikit-learn's `CountVectorizer`, and also:

    normalize
        "stem" or "lemma" reduces each word that is no stop word.
    language
        An ISO 639-1 code, or "auto" for each text's own language. Its rules then find, fold and
        stem the words. `stop_words` and `strip_accents` may be "language" to follow it.
    """

    # Pickles name the class by its public place.
    __module__ = "scp_corpus"
    _parameter_constraints = _parameters.COUNT_CONSTRAINTS
    # The documents are the data, although the argument is not called X.
    __metadata_request__fit = {"raw_documents": UNUSED}
    __metadata_request__partial_fit = {"raw_documents": UNUSED}
    __metadata_request__transform = {"raw_documents": UNUSED}
    # The parameters that found the terms of the parts so far.
    _counted_with: Mapping[str, Any] = {}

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
        stop_words: str | Collection[str] | None = None,
        token_pattern: str | None = DEFAULT_PATTERN,
        ngram_range: tuple[int, int] = (1, 1),
        analyzer: str | Callable[[Any], Iterable[Any]] = "word",
        max_df: float = 1.0,
        min_df: float = 1,
        max_features: int | None = None,
        vocabulary: Mapping[Any, int] | Iterable[Any] | None = None,
        binary: bool = False,
        dtype: Any = np.int64,
        normalize: str | None = None,
        language: str | None = None,
    ) -> None:
        self.input, self.encoding, self.decode_error = input, encoding, decode_error
        self.strip_accents, self.lowercase = strip_accents, lowercase
        self.preprocessor, self.tokenizer, self.analyzer = preprocessor, tokenizer, analyzer
        self.stop_words, self.token_pattern = stop_words, token_pattern
        self.ngram_range, self.normalize, self.language = ngram_range, normalize, language
        self.max_df, self.min_df, self.max_features = max_df, min_df, max_features
        self.vocabulary, self.binary, self.dtype = vocabulary, binary, dtype

    def fit(self, raw_documents: Iterable[Any], y: object = None) -> Self:
        """Learns the vocabulary."""
        if type(self).fit_transform is CountVectorizer.fit_transform:
            self._fit(raw_documents)
        else:
            # A subclass may expect this call, which scikit-learn makes.
            self.fit_transform(raw_documents)
        return self

    def fit_transform(self, raw_documents: Iterable[Any], y: object = None) -> Matrix:
        """`fit` and `transform` in one pass over the documents."""
        return self._fit_transform(raw_documents)

    def transform(self, raw_documents: Iterable[Any]) -> Matrix:
        """A row for each document. Terms outside the vocabulary are left out."""
        _parameters.check_documents(raw_documents)
        vocabulary, route = self._usable_vocabulary(), Route(self)
        rows = self._count_known(route, route.batches(raw_documents), vocabulary)
        return self._weigh(rows, vocabulary.size)

    def partial_fit(self, raw_documents: Iterable[Any], y: object = None) -> Self:
        """Adds documents to the fit. The result is that of one `fit` on all so far.

        `min_df`, `max_df`, `max_features` and the weighting are applied when the vectorizer is
        next used.
        """
        earlier = self._all_parts()
        counted, _ = self._count(raw_documents, earlier[0] if earlier else None, has_totals=True)
        self._set_parts(*earlier, counted)
        return self

    def merge(self, *others: "CountVectorizer") -> Self:
        """Adds the documents that `others` were fitted on, as `partial_fit` would."""
        fitted: list[CountVectorizer] = [self, *others] if self._all_parts() else list(others)
        for other in fitted:
            self._check_mergeable(other)
        if not fitted:
            raise NotFittedError("there is no fitted vectorizer to merge")
        parts = [part for other in fitted for part in other._all_parts()]
        if self.vocabulary is not None:
            terms = Vocabulary.of_parameter(self.vocabulary).terms()
            if any(part.vocabulary.terms() != terms for part in parts):
                raise ValueError("cannot merge vectorizers that differ in vocabulary")
        languages = {other._usual_language for other in fitted} - {None}
        if len(languages) > 1:
            raise ValueError(
                "cannot merge parts whose main languages differ; name one with language"
            )
        self._usual_language = languages.pop() if languages else None
        self.fixed_vocabulary_ = self.vocabulary is not None
        self._counted_with = _parameters.of_terms(self)
        self._set_parts(*parts)
        return self

    def inverse_transform(self, X: Any) -> list[NDArray[Any]]:
        """For each row, the terms whose values are not zero."""
        terms = np.array(self._usable_vocabulary().terms())
        matrix = sparse.csr_array(check_array(X, accept_sparse="csr"))
        found = []
        for start, end in zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True):
            found.append(terms[matrix.indices[start:end][matrix.data[start:end] != 0]].ravel())
        return found

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The term of each column."""
        return np.array(self._usable_vocabulary().terms(), dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.string = False, True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        return _pickling.state_of(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        _pickling.restore(self, state)

    def _fit(self, documents: Iterable[Any]) -> tuple[_native.Rows, int, NDArray[np.intp]]:
        """The rows, how many terms they have, and which of those are the columns."""
        counted, rows = self._count(documents, None, has_totals=self.max_features is not None)
        return rows, counted.vocabulary.size, self._learn_all(counted)

    def _fit_transform(self, documents: Iterable[Any]) -> Matrix:
        rows, terms, kept = self._fit(documents)
        if len(kept) < terms:
            places: NDArray[np.int32] = np.full(terms, -1, np.int32)
            places[kept] = np.arange(len(kept))
            rows.move_columns(places)
        return self._weigh(rows, len(kept))

    def _check_parameters(self) -> None:
        if not get_config()["skip_parameter_validation"]:
            self._validate_params()
        _parameters.check_analysis(self)

    def _count(
        self, documents: Iterable[Any], earlier: Statistics | None, has_totals: bool
    ) -> tuple[Statistics, _native.Rows]:
        """`earlier` is a part of the same fit, if there is one."""
        _parameters.check_documents(documents)
        if earlier is None:
            self._check_parameters()
            self._usual_language, self.fixed_vocabulary_ = None, self.vocabulary is not None
            self._counted_with = _parameters.of_terms(self)
        else:
            self._check_unchanged()
        fixed = None
        if earlier is not None and self.fixed_vocabulary_:
            fixed = earlier.vocabulary
        elif self.vocabulary is not None:
            fixed = Vocabulary.of_parameter(self.vocabulary)
            if self.lowercase:
                _parameters.warn_of_capitals(fixed.terms())
        route = Route(self)
        batches = iter(route.batches(documents))
        if self.language == "auto" and self._usual_language is None and route.engine is not None:
            first = list(islice(batches, 1))
            route.detect_language(first[0] if first else [])
            batches = chain(first, batches)
        if fixed is None:
            vocabulary, rows = _counting.count_all(route, batches)
        else:
            vocabulary, rows = fixed, self._count_known(route, batches, fixed)
        frequencies = rows.document_frequencies(vocabulary.size)
        totals = rows.totals(vocabulary.size) if has_totals else None
        return Statistics(vocabulary, len(rows), frequencies, totals), rows

    def _count_known(
        self, route: Route, batches: Iterable[Any], vocabulary: Vocabulary
    ) -> _native.Rows:
        return _counting.count_known(route, batches, vocabulary)

    def _weigh(self, rows: _native.Rows, width: int) -> Matrix:
        dtype = np.dtype(np.intc if self.dtype is None else self.dtype)
        settings = (bool(self.binary), "Count", None, _ENGINE_TYPES.get(dtype, "int64"))
        arrays = rows.weigh(width, settings, None)
        if dtype in _ENGINE_TYPES:
            return csr(arrays, width)
        return matrix_type()(arrays, shape=(len(arrays[2]) - 1, width), dtype=dtype)

    def _check_mergeable(self, other: object) -> None:
        if not isinstance(other, CountVectorizer) or type(other) is not type(self):
            raise TypeError(f"cannot merge {type(other).__name__} into {type(self).__name__}")
        if not other._all_parts():
            raise NotFittedError("cannot merge a vectorizer that is not fitted")
        other._check_unchanged()
        theirs = other.get_params(deep=False)
        for name, ours in self.get_params(deep=False).items():
            if _parameters.comparable(name, ours) != _parameters.comparable(name, theirs[name]):
                raise ValueError(f"cannot merge vectorizers that differ in {name}")

    def _check_unchanged(self) -> None:
        now = _parameters.of_terms(self)
        for name, earlier in self._counted_with.items():
            if now[name] != earlier:
                raise ValueError(f"{name} has changed since the earlier parts; fit them again")
