"""All that a fit needs to know of its documents. The statistics of parts add up."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._vocabulary import Vocabulary


@dataclass(frozen=True, eq=False)
class Statistics:
    vocabulary: Vocabulary
    documents: int
    # By term: how many documents have it, and how often it occurs. Only max_features needs that.
    frequencies: NDArray[np.uint32]
    totals: NDArray[np.int64] | None

    def take(self, columns: NDArray[np.intp]) -> "Statistics":
        if len(columns) == self.vocabulary.size:
            return self
        vocabulary = self.vocabulary.take(columns)
        return Statistics(vocabulary, self.documents, self.frequencies[columns], None)

    def select(
        self, min_df: float, max_df: float, max_features: int | None, binary: bool, dtype: Any
    ) -> NDArray[np.intp]:
        """The columns within the limits, in order."""
        if self.vocabulary.size == 0:
            raise ValueError("empty vocabulary; perhaps the documents only contain stop words")
        least, most = self._as_count(min_df), self._as_count(max_df)
        if most < least:
            raise ValueError("max_df corresponds to < documents than min_df")
        kept = np.flatnonzero((least <= self.frequencies) & (self.frequencies <= most))
        if len(kept) == 0:
            raise ValueError(
                "After pruning, no terms remain. Try a lower min_df or a higher max_df."
            )
        if max_features is None or len(kept) <= max_features:
            return kept
        totals = self.frequencies if binary else self.totals
        if totals is None:
            raise ValueError("max_features was set after a part was fitted; fit it again")
        # Ties are left to numpy's unstable sort, as scikit-learn leaves them. The order that it
        # gives depends on the type too, so that is the type of a sum of the matrix.
        sums = totals[kept].astype(np.zeros(0, dtype).sum().dtype)
        return np.sort(kept[np.argsort(-sums)[:max_features]])

    def _as_count(self, limit: float) -> float:
        return limit if isinstance(limit, Integral) else limit * self.documents


def add_up(parts: Sequence[Statistics], has_fixed_vocabulary: bool) -> Statistics:
    if len(parts) == 1:
        return parts[0]
    places: Sequence[Any]
    if has_fixed_vocabulary:
        vocabulary, places = parts[0].vocabulary, [slice(None)] * len(parts)
    else:
        vocabulary, places = Vocabulary.union([part.vocabulary for part in parts])
    documents = sum(part.documents for part in parts)
    if documents > np.iinfo(np.uint32).max:
        raise ValueError(f"{documents:,} documents are more than the limit of 4,294,967,295")
    frequencies: NDArray[np.uint32] = np.zeros(vocabulary.size, np.uint32)
    totals: NDArray[np.int64] = np.zeros(vocabulary.size, np.int64)
    for part, columns in zip(parts, places, strict=True):
        frequencies[columns] += part.frequencies
        if part.totals is not None:
            totals[columns] += part.totals
    has_totals = all(part.totals is not None for part in parts)
    return Statistics(vocabulary, documents, frequencies, totals if has_totals else None)
