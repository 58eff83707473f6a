"""The term of each column."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native


class Vocabulary:
    """It never changes. The engine holds the terms, unless one is no valid string."""

    def __init__(self, terms: _native.Terms | list[Any]) -> None:
        self.native = _native.Terms.from_list(terms) if isinstance(terms, list) else terms
        self._objects = terms if isinstance(terms, list) and self.native is None else []
        self._columns: dict[Any, int] | None = None
        self.size = len(terms)

    @classmethod
    def of_mapping(cls, columns: Mapping[Any, int]) -> "Vocabulary":
        by_column = {column: term for term, column in columns.items()}
        if len(by_column) < len(columns):
            raise ValueError("Vocabulary contains repeated indices.")
        try:
            return cls([by_column[column] for column in range(len(columns))])
        except KeyError as missing:
            message = f"Vocabulary of size {len(columns)} doesn't contain index {missing}."
            raise ValueError(message) from None

    @classmethod
    def of_parameter(cls, given: Mapping[Any, int] | Iterable[Any]) -> "Vocabulary":
        if isinstance(given, Mapping):
            vocabulary = cls.of_mapping(given)
        else:
            # A set's own order differs from one process to the next.
            terms, seen = sorted(given) if isinstance(given, set) else list(given), set()
            for term in terms:
                if term in seen:
                    raise ValueError(f"Duplicate term in vocabulary: {term!r}")
                seen.add(term)
            vocabulary = cls(terms)
        if vocabulary.size == 0:
            raise ValueError("empty vocabulary passed to fit")
        return vocabulary

    @classmethod
    def union(cls, parts: Sequence["Vocabulary"]) -> tuple["Vocabulary", list[NDArray[Any]]]:
        """The sorted union, and for each part the column in it of each of its terms."""
        natives = [part.native for part in parts if part.native is not None]
        if len(natives) == len(parts):
            terms, places = _native.Terms.union(natives)
            return cls(terms), places
        union = cls(sorted(set().union(*(part.terms() for part in parts))))
        return union, [union.places_of(part.terms()) for part in parts]

    def terms(self) -> list[Any]:
        return list(self._objects) if self.native is None else self.native.to_list()

    def columns(self) -> Mapping[Any, int]:
        if self._columns is None:
            self._columns = dict(zip(self.terms(), range(self.size), strict=True))
        return self._columns

    def places_of(self, terms: Iterable[Any]) -> NDArray[np.int32]:
        """The column of each term, or -1."""
        columns = self.columns()
        return np.array([columns.get(term, -1) for term in terms], dtype=np.int32)

    def take(self, columns: NDArray[np.intp]) -> "Vocabulary":
        if self.native is None:
            return Vocabulary([self._objects[column] for column in columns])
        return Vocabulary(self.native.take(columns.astype(np.uint32)))


def _noting_edit(method: Callable[..., Any]) -> Any:
    def edit(self: "WatchedDict", /, *arguments: Any, **keywords: Any) -> Any:
        self.is_edited = True
        return method(self, *arguments, **keywords)

    return edit


class WatchedDict(dict[Any, int]):
    """`vocabulary_`. It notes edits, so that the engine's copy is made again only after one."""

    is_edited = False

    __setitem__ = _noting_edit(dict.__setitem__)
    __delitem__ = _noting_edit(dict.__delitem__)
    __ior__ = _noting_edit(dict.__ior__)
    clear = _noting_edit(dict.clear)
    pop = _noting_edit(dict.pop)
    popitem = _noting_edit(dict.popitem)
    setdefault = _noting_edit(dict.setdefault)
    update = _noting_edit(dict.update)

    def __reduce__(self) -> tuple[Any, ...]:
        """It is pickled as a plain dict."""
        return dict, (), None, None, iter(self.items())
