"""Documents to rows of counts."""

from array import array
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from . import _native
from ._route import Route
from ._vocabulary import Vocabulary

# How many terms Python gathers before the engine counts them.
_BATCH_TERMS = 1 << 20


def count_all(route: Route, batches: Iterable[Any]) -> tuple[Vocabulary, _native.Rows]:
    """Every term that occurs, sorted, and its counts."""
    counting = _native.Counting()
    rest = _offer(route, batches, counting.add_texts)
    terms, rows = counting.finish()
    if rest is None:
        return Vocabulary(terms), rows
    # A user's terms can be any objects, so from here on Python numbers and sorts them.
    numbers = _Numbers(zip(terms.to_list(), range(len(terms)), strict=True))
    _add_columns(rows, map(route.python_terms(), rest), partial(map, numbers.__getitem__))
    vocabulary = Vocabulary(sorted(numbers))
    rows.move_columns(vocabulary.places_of(numbers))
    return vocabulary, rows


def count_known(route: Route, batches: Iterable[Any], vocabulary: Vocabulary) -> _native.Rows:
    """The counts of the terms of `vocabulary`."""
    rows, terms = _native.Rows(), vocabulary.native

    def add(engine: _native.Analyzer, batch: list[Any]) -> bool:
        return terms is not None and rows.add_texts(engine, terms, batch)

    rest = _offer(route, batches, add)
    if rest is not None:
        find = vocabulary.columns().get

        def known(terms: Iterable[Any]) -> list[int]:
            return [column for column in map(find, terms) if column is not None]

        _add_columns(rows, map(route.python_terms(), rest), known)
    return rows


def count_with_lengths(
    route: Route, batches: Iterable[Any], vocabulary: Vocabulary
) -> _native.Rows:
    """The same, but each row also knows how many terms it had outside the vocabulary."""
    found, rows = count_all(route, batches)
    if found.native is not None and vocabulary.native is not None:
        rows.translate(found.native, vocabulary.native)
    else:
        rows.move_columns(vocabulary.places_of(found.terms()))
    return rows


class _Numbers(dict[Any, int]):
    def __missing__(self, term: Any) -> int:
        number = self[term] = len(self)
        return number


def _offer(
    route: Route, batches: Iterable[Any], add: Callable[[_native.Analyzer, list[Any]], bool]
) -> Iterator[Any] | None:
    """Gives the engine batches until it refuses one. Returns the items from there on, if any."""
    batches = iter(batches)
    if route.engine is None:
        return chain.from_iterable(batches)
    for batch in batches:
        if not (add(route.engine, batch) or add(route.engine, route.repaired(batch))):
            return chain(batch, chain.from_iterable(batches))
    return None


def _add_columns(
    rows: _native.Rows,
    documents: Iterable[Iterable[Any]],
    columns_of: Callable[[Iterable[Any]], Iterable[int]],
) -> None:
    columns, ends = array("I"), []
    for terms in documents:
        columns.extend(columns_of(terms))
        ends.append(len(columns))
        if len(columns) >= _BATCH_TERMS:
            rows.add_columns(np.array(columns, dtype=np.uint32), ends)
            columns, ends = array("I"), []
    rows.add_columns(np.array(columns, dtype=np.uint32), ends)
