"""The phrases that say what a text is about."""

import os
from collections.abc import Iterable
from typing import NamedTuple, overload

from . import _native
from ._arguments import as_top
from ._corpus import Document, Documents, native_corpus


class Keyphrase(NamedTuple):
    """Only the scores within one list can be compared."""

    term: str
    score: float


@overload
def keyphrases(  # type: ignore[overload-overlap]  # A str is an iterable of strings too.
    documents: str | Document,
    top: int = 10,
    *,
    background: Documents | None = None,
    language: str = "auto",
) -> list[Keyphrase]: ...
@overload
def keyphrases(
    documents: os.PathLike[str] | Iterable[str | Document],
    top: int = 10,
    *,
    background: Documents | None = None,
    language: str = "auto",
) -> list[list[Keyphrase]]: ...
def keyphrases(
    documents: Document | Documents,
    top: int = 10,
    *,
    background: Documents | None = None,
    language: str = "auto",
) -> list[Keyphrase] | list[list[Keyphrase]]:
    """The best phrases of one text, or a list of them for each of many.

    A `str` is a text; a path must be a `pathlib.Path`. Words count for more the rarer they are
    in `documents` and `background` together. The background is counted again in each call.
    """
    top = as_top(top)
    _native.check_language(language)
    is_single = isinstance(documents, str | Document)
    corpus = native_corpus([documents] if isinstance(documents, str | Document) else documents)
    others = None if background is None else native_corpus(background)
    lists = []
    for phrases in corpus.keyphrases(others, language, top):
        lists.append([Keyphrase(*phrase) for phrase in phrases])
    return lists[0] if is_single else lists
