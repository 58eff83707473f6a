"""Search by words and by meaning."""

import json
import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, Self

from . import _native
from ._arguments import as_date, as_list, as_number, as_top, without_surrogates
from ._corpus import Day, Documents, Path, native_corpus


@dataclass(frozen=True, slots=True)
class Hit:
    """A document that was found. `highlights` has the start and end of each match in `snippet`.

    `page`, `heading` and `line` say where the snippet is, and are None where they do not apply.
    """

    id: str
    score: float
    snippet: str
    highlights: list[tuple[int, int]]
    title: str | None
    label: str | None
    url: str | None
    authors: list[str]
    rating: float | None
    tags: list[str]
    date: str | None = None
    meta: dict[str, Any] = field(default_factory=dict)
    page: int | None = None
    heading: str | None = None
    line: int | None = None

    def __setstate__(self, state: list[Any]) -> None:
        """A pickle of release 0.2 ends with the tags."""
        type(self).__init__(self, *state)


class Hits(list[Hit]):
    """Best first. If a typo was corrected, `corrected` is the query as it was searched."""

    corrected: str | None = None


class Index:
    """Finds documents by their words or meaning. Any number of threads may search it at once.

    `documents` are strings, `Document`s, a `Corpus`, or a path, which is read as the command
    `search` reads it: a processed folder gives every page. The id of a
    string is its position, from "0"; a query that is a number does not find it by that.
    `language` is "auto" or an ISO 639-1 code.
    `encoder` is the folder of a sentence encoder, in place of the default one.
    """

    def __init__(
        self, documents: Documents, *, language: str = "auto", encoder: Path | None = None
    ) -> None:
        _native.check_language(language)
        source = documents if isinstance(documents, str | os.PathLike) else native_corpus(documents)
        self._native = _native.Index(source, language, encoder)

    def search(
        self,
        query: str | None = None,
        top: int = 10,
        *,
        like: str | None = None,
        like_text: str | None = None,
        plain: bool = False,
        label: str | Iterable[str] | None = None,
        tag: str | Iterable[str] | None = None,
        author: str | Iterable[str] | None = None,
        min_rating: float | None = None,
        where: str | Iterable[str] | None = None,
        since: Day | None = None,
        until: Day | None = None,
        sort: Literal["relevance", "rating"] = "relevance",
        method: Literal["bm25", "tfidf", "semantic", "hybrid"] = "bm25",
    ) -> Hits:
        """The best documents for `query`, or those most like the id `like` or like `like_text`.

        A query may have "a phrase", -word, +word, pre*, AND, OR and NOT, and its typos are
        corrected; `plain` turns both off. A hit has any of the labels, any of the authors,
        and all of the tags. It passes each condition of `where`, such as "year>=2020", and its
        date is from `since` to `until`. The methods "semantic" and "hybrid" download the default
        encoder on first use.
        """
        subjects = {"plain" if plain else "operators": query, "id": like, "text": like_text}
        given = [(kind, text) for kind, text in subjects.items() if text is not None]
        if len(given) != 1:
            raise TypeError("give exactly one of query, like and like_text")
        [(kind, text)] = given
        if not isinstance(text, str):
            raise TypeError(f"expected a str to search for, not {type(text).__name__}")
        request = {
            "kind": kind,
            "text": without_surrogates(text),
            "top": as_top(top),
            "labels": as_list(label),
            "tags": as_list(tag),
            "authors": as_list(author),
            "min_rating": as_number(min_rating),
            "filter": as_list(where),
            "since": as_date(since),
            "until": as_date(until),
            "sort": sort,
            "method": method,
        }
        found, corrected, notes = self._native.search(request)
        for note in notes:
            warnings.warn(note, stacklevel=2)
        hits = Hits(Hit(**values | {"meta": json.loads(values["meta"])}) for values in found)
        hits.corrected = corrected
        return hits

    def save(self, path: Path) -> None:
        """Writes the index with a copy of the texts. Only an earlier index is replaced."""
        self._native.save(path)

    @classmethod
    def load(cls, path: Path, *, encoder: Path | None = None) -> Self:
        """Opens a saved index. Its texts stay on disk until a snippet needs them."""
        index = cls.__new__(cls)
        index._native = _native.Index.load(path, encoder)
        return index

    def __reduce__(self) -> str:
        raise TypeError("an Index cannot be pickled; use save and Index.load")
