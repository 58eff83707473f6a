"""What a vectorizer has learnt, and how parts of that are added up."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import NotFittedError

from ._statistics import Statistics, add_up
from ._vocabulary import Vocabulary, WatchedDict


class Fitted:
    min_df: float
    max_df: float
    max_features: int | None
    vocabulary: Mapping[Any, int] | Iterable[Any] | None
    binary: bool
    dtype: Any
    fixed_vocabulary_: bool

    _vocabulary: Vocabulary | None = None
    # `vocabulary_`, once it has been asked for.
    _mapping: WatchedDict | None = None
    # Of the columns; None if those were not counted.
    _statistics: Statistics | None = None
    # Of all terms, for further parts to be added to; empty if a fit has dropped some.
    _parts: tuple[Statistics, ...] = ()
    # Whether the limits are yet to be applied to the parts.
    _is_pending = False

    @property
    def vocabulary_(self) -> dict[Any, int]:
        """The column of each term."""
        if self._mapping is None:
            vocabulary = self._current_vocabulary()
            if vocabulary is None:
                raise AttributeError(f"{type(self).__name__!r} has no attribute 'vocabulary_'")
            self._mapping = WatchedDict(
                zip(vocabulary.terms(), range(vocabulary.size), strict=True)
            )
        return self._mapping

    @vocabulary_.setter
    def vocabulary_(self, columns: Mapping[Any, int]) -> None:
        self._settle()
        self._mapping = WatchedDict(columns)
        self._mapping.is_edited = True

    @vocabulary_.deleter
    def vocabulary_(self) -> None:
        self._forget()

    def __sklearn_is_fitted__(self) -> bool:
        return self._is_pending or self._vocabulary is not None or self._mapping is not None

    def _forget(self) -> None:
        self._vocabulary = self._mapping = self._statistics = None
        self._parts, self._is_pending = (), False

    def _current_vocabulary(self) -> Vocabulary | None:
        self._settle()
        if self._mapping is not None and self._mapping.is_edited:
            self._vocabulary = Vocabulary.of_mapping(self._mapping)
            self._statistics, self._parts = None, ()
            self._mapping.is_edited = False
        return self._vocabulary

    def _usable_vocabulary(self) -> Vocabulary:
        """A vocabulary that was given as a parameter needs no fit."""
        vocabulary = self._current_vocabulary()
        if vocabulary is None:
            self.fixed_vocabulary_ = self.vocabulary is not None
            if self.vocabulary is None:
                raise NotFittedError("Vocabulary not fitted or provided")
            vocabulary = self._vocabulary = Vocabulary.of_parameter(self.vocabulary)
        if vocabulary.size == 0:
            raise ValueError("Vocabulary is empty")
        return vocabulary

    def _learn(self, counted: Statistics) -> NDArray[np.intp]:
        """Applies the limits, and returns the terms of `counted` that have become columns."""
        if self.fixed_vocabulary_:
            kept = np.arange(counted.vocabulary.size)
        else:
            limits = (self.min_df, self.max_df, self.max_features)
            kept = counted.select(*limits, self._counts_once(), self.dtype)
        statistics = counted.take(kept)
        self._learn_weights(statistics)
        self._vocabulary, self._statistics, self._mapping = statistics.vocabulary, statistics, None
        return kept

    def _learn_all(self, counted: Statistics) -> NDArray[np.intp]:
        """The same for a whole fit. Dropped terms can be most of all, so they are not kept."""
        kept = self._learn(counted)
        self._parts = (counted,) if self._statistics is counted else ()
        self._is_pending = False
        return kept

    def _learn_weights(self, statistics: Statistics) -> None:
        """Counts need none."""

    def _counts_once(self) -> bool:
        return bool(self.binary) or self.dtype in (bool, np.bool_, "bool")

    def _all_parts(self) -> tuple[Statistics, ...]:
        if not self._is_pending:
            self._current_vocabulary()
        # A vocabulary that is only the parameter has seen no documents yet.
        is_set = self._vocabulary is not None and self.vocabulary is None
        if not self._parts and (self._statistics is not None or is_set):
            raise ValueError(
                "this vectorizer does not have the counts of all its terms: its fit dropped some, "
                "or its vocabulary was loaded or set; use partial_fit from the start"
            )
        return self._parts

    def _set_parts(self, *parts: Statistics) -> None:
        # Adding up only once the later parts outgrow the first keeps the total cost near linear.
        sizes = [part.vocabulary.size for part in parts]
        if sum(sizes[1:]) >= sizes[0]:
            parts = (add_up(parts, self.fixed_vocabulary_),)
        self._forget()
        self._parts, self._is_pending = parts, True

    def _sum_of_parts(self) -> Statistics:
        total = add_up(self._parts, self.fixed_vocabulary_)
        self._parts = (total,)
        return total

    def _settle(self) -> None:
        """The limits wait until the result is used: early parts alone may leave no term."""
        if self._is_pending:
            self._learn(self._sum_of_parts())
            self._is_pending = False
