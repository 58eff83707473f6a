"""Fits and transforms a Dask bag or dataframe column, on whichever scheduler Dask is using.

The texts are read twice. In the first pass each partition is counted, and the counts are merged
in a tree. In the second each is transformed. No task has side effects, so Dask can repeat the
tasks of a worker that is lost.
"""

import copy
import sys
import uuid
from typing import Any

import numpy as np
from sklearn.base import clone

try:
    import dask
    import dask.array
    import dask.bag
except ImportError as missing:
    raise ImportError("this needs Dask: pip install 'scp-corpus[dask]'") from missing

from ._count_vectorizer import CountVectorizer
from ._matrix import Matrix, matrix_type
from ._route import LANGUAGE_SAMPLE
from ._tfidf_vectorizer import TfidfVectorizer

__all__ = ["fit_transform", "transform"]

# How many parts one task merges.
_FAN_IN = 8


def fit_transform(vectorizer: CountVectorizer, texts: Any) -> Any:
    """Fits `vectorizer` now, and returns its matrix as a lazy Dask array.

    The array has a sparse block for each partition. Its `compute()` equals what
    `vectorizer.fit_transform` gives for all the texts.
    """
    _check_vectorizer(vectorizer)
    _check_no_own_fit(type(vectorizer))
    partitions, blank = _partitions(texts), clone(vectorizer)
    # It has seen no documents, but its parameters are checked before any work is sent out.
    blank.partial_fit([])
    if blank.language == "auto":
        blank._usual_language = _main_language(blank, partitions)
    shared = _shared(blank)
    parts = [dask.delayed(_count)(shared, partition) for partition in partitions]
    heights = [dask.delayed(_height)(part) for part in parts]
    while len(parts) > 1:
        groups = [parts[first : first + _FAN_IN] for first in range(0, len(parts), _FAN_IN)]
        parts = [dask.delayed(_merge)(*group) for group in groups]
    whole, heights = dask.compute(parts[0], heights)
    vectorizer.fixed_vocabulary_ = whole.fixed_vocabulary_
    vectorizer._usual_language = whole._usual_language
    vectorizer._counted_with = whole._counted_with
    vectorizer._learn_all(whole._sum_of_parts())
    return _array(vectorizer, partitions, heights)


def transform(vectorizer: CountVectorizer, texts: Any) -> Any:
    """The matrix of a fitted vectorizer, as a lazy Dask array whose height is not yet known."""
    _check_vectorizer(vectorizer)
    partitions = _partitions(texts)
    return _array(vectorizer, partitions, [np.nan] * len(partitions))


def _check_vectorizer(vectorizer: object) -> None:
    if not isinstance(vectorizer, CountVectorizer):
        kind = type(vectorizer)
        raise TypeError(
            f"expected a vectorizer of scp_corpus, not {kind.__module__}.{kind.__name__}"
        )


def _check_no_own_fit(kind: type[CountVectorizer]) -> None:
    """The partitions go through `partial_fit`, which would pass over a subclass's own steps."""
    has_own_fit = (
        kind.fit not in (CountVectorizer.fit, TfidfVectorizer.fit)
        or kind.fit_transform is not CountVectorizer.fit_transform
    )
    if has_own_fit and kind.partial_fit is CountVectorizer.partial_fit:
        raise TypeError(f"{kind.__name__} has its own fit, so on Dask it needs its own partial_fit")


def _partitions(texts: Any) -> list[Any]:
    if not hasattr(texts, "npartitions") or getattr(texts, "ndim", 1) != 1:
        kind = type(texts).__name__
        raise TypeError(f"expected a Dask bag or one column of a Dask dataframe, not {kind}")
    # Optimizing a persisted bag drops its futures, and the cluster would then forget its texts.
    distributed = sys.modules.get("distributed")
    is_persisted = isinstance(texts, dask.bag.Bag) and distributed and distributed.futures_of(texts)
    return list(texts.to_delayed(optimize_graph=not is_persisted))


def _shared(vectorizer: CountVectorizer) -> Any:
    """A copy, as one node of the graph. Scattered data would be lost with its worker."""
    name = f"vectorizer-{uuid.uuid4().hex}"
    return dask.delayed(copy.deepcopy(vectorizer), name=name, traverse=False)


def _main_language(blank: CountVectorizer, partitions: list[Any]) -> str | None:
    """That of the first texts, as in one fit."""
    sample: list[Any] = []
    for partition in partitions:
        sample += dask.delayed(_head)(blank, partition).compute()
        if len(sample) >= LANGUAGE_SAMPLE:
            break
    probe: CountVectorizer = clone(blank).set_params(input="content")
    return probe.partial_fit(sample)._usual_language


def _head(blank: CountVectorizer, partition: Any) -> list[Any]:
    return [blank.decode(text) for text in list(partition)[:LANGUAGE_SAMPLE]]


def _count(blank: CountVectorizer, partition: Any) -> CountVectorizer:
    return copy.copy(blank).partial_fit(partition)


def _height(part: CountVectorizer) -> int:
    return sum(counted.documents for counted in part._parts)


def _merge(*parts: CountVectorizer) -> CountVectorizer:
    merged: CountVectorizer = clone(parts[0]).merge(*parts)
    merged._sum_of_parts()
    return merged


def _array(vectorizer: CountVectorizer, partitions: list[Any], heights: list[Any]) -> Any:
    width = vectorizer._usable_vocabulary().size
    dtype = vectorizer.dtype
    if isinstance(vectorizer, TfidfVectorizer):
        vectorizer._weighting()
        dtype = vectorizer._precision()
    no_rows = matrix_type()((0, width), dtype=dtype)
    # Workers need only the columns, not the counts of all terms.
    light = copy.copy(vectorizer)
    light._statistics, light._parts = None, ()
    shared, blocks = _shared(light), []
    for partition, height in zip(partitions, heights, strict=True):
        block = dask.delayed(_transform)(shared, partition, height, no_rows)
        blocks.append(dask.array.from_delayed(block, (height, width), meta=no_rows[:, :0]))
    return dask.array.concatenate(blocks)


def _transform(vectorizer: CountVectorizer, partition: Any, height: Any, no_rows: Matrix) -> Matrix:
    texts = partition if hasattr(partition, "__len__") else list(partition)
    if not np.isnan(height) and len(texts) != height:
        raise ValueError(
            f"a partition had {height} texts when it was fitted, and has {len(texts)} now; "
            "persist a collection whose contents can change"
        )
    return type(no_rows)(vectorizer.transform(texts)) if len(texts) else no_rows
