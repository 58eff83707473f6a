"""Documents, and reading them from files."""

import datetime
import json
import operator
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, overload

from . import _native
from ._arguments import as_date, as_json, as_list, as_name, as_number, without_surrogates

Path: TypeAlias = str | os.PathLike[str]
Day: TypeAlias = str | int | datetime.date


@dataclass(slots=True)
class Document:
    """A text, with what is known about it.

    If it has several text fields, `fields` has each by its name, and `text` has them joined.
    `date` is in ISO 8601, and `meta` has all else, such as a table's other columns.
    These two do not count when documents are compared, so a copy of a file equals the file.
    """

    id: str
    text: str
    label: str | None = None
    title: str | None = None
    url: str | None = None
    authors: list[str] = field(default_factory=list)
    rating: float | None = None
    tags: list[str] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict, repr=False)
    date: str | None = field(default=None, compare=False)
    meta: dict[str, Any] = field(default_factory=dict, compare=False)

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """A pickle of release 0.2 lacks the date and `meta`."""
        for name, value in {"date": None, "meta": {}, **state[1]}.items():
            setattr(self, name, value)


class Corpus(Sequence[Document]):
    """The documents that `read_corpus` read. A slice of it is a list."""

    def __init__(self, native: _native.Corpus) -> None:
        self._native = native
        self.fields: list[str] = native.fields()

    @property
    def texts(self) -> list[str]:
        return [document.text for document in self]

    @property
    def labels(self) -> list[str | None]:
        return [document.label for document in self]

    def __len__(self) -> int:
        return len(self._native)

    @overload
    def __getitem__(self, index: int) -> Document: ...
    @overload
    def __getitem__(self, index: slice) -> list[Document]: ...
    def __getitem__(self, index: int | slice) -> Document | list[Document]:
        rows = range(len(self))
        if isinstance(index, slice):
            return [self._document(row) for row in rows[index]]
        if not -len(rows) <= operator.index(index) < len(rows):
            raise IndexError(f"the corpus has {len(rows)} documents, so none at index {index}")
        return self._document(rows[index])

    def __iter__(self) -> Iterator[Document]:
        return map(self._document, range(len(self)))

    def __repr__(self) -> str:
        return f"<Corpus of {len(self)} documents with the fields {self.fields}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """It is pickled as a list of its documents."""
        return list, (), None, iter(self)

    def _document(self, row: int) -> Document:
        values = self._native.document(row)
        texts = values.pop("texts")
        fields = dict(zip(self.fields, texts, strict=True)) if len(texts) > 1 else {}
        meta = json.loads(values.pop("meta"))
        return Document(text="\n".join(texts), fields=fields, meta=meta, **values)


Documents: TypeAlias = Path | Iterable[str | Document]


def read_corpus(
    path: Path,
    *,
    text_field: str | Sequence[str] | None = None,
    label_field: str | None = None,
    id_field: str | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    decode_error: Literal["strict", "ignore", "replace"] | None = None,
    table: str | None = None,
    no_header: bool = False,
    markup: Literal["auto", "raw"] = "auto",
    ocr: bool = False,
    profile: Literal["auto", "plain", "wiki"] = "auto",
    date_field: str | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    where: str | Iterable[str] | None = None,
    since: Day | None = None,
    until: Day | None = None,
    exclude: str | Iterable[str] | None = None,
    gitignore: bool = False,
    drop: str | Iterable[str] | None = None,
) -> Corpus:
    """Reads a folder or an archive of documents, a table, or a dataset of the wiki.

    The keyword arguments are the command's flags of the same names. A file of a folder that
    cannot be read is skipped with a warning.
    """
    reading = {
        "text_field": as_list(text_field),
        "label_field": as_name(label_field),
        "id_field": as_name(id_field),
        "input_format": input_format,
        "encoding": encoding,
        "decode_error": decode_error,
        "table": table,
        "no_header": no_header,
        "markup": markup,
        "ocr": ocr,
        "profile": profile,
        "date_field": as_name(date_field),
        "date_order": date_order,
        "filter": as_list(where),
        "since": as_date(since),
        "until": as_date(until),
        "exclude": as_list(exclude),
        "gitignore": gitignore,
        "drop": [kind.strip() for kinds in as_list(drop) for kind in kinds.split(",")],
    }
    return Corpus(_native.Corpus.read(path, reading))


def native_corpus(documents: Documents) -> _native.Corpus:
    """A string among `documents` gets its position as its id."""
    if isinstance(documents, str | os.PathLike):
        documents = read_corpus(documents)
    if isinstance(documents, Corpus):
        return documents._native
    if hasattr(documents, "columns"):
        raise TypeError("expected texts, not a table; pass the column that has them")
    if isinstance(documents, Mapping):
        raise TypeError("expected texts, not a dict; pass Document(id, text) for each of its items")
    listed = [_as_document(row, item) for row, item in enumerate(documents)]
    if not listed:
        raise ValueError("there are no documents")
    fields = list(listed[0].fields)
    if any(list(document.fields) != fields for document in listed):
        raise ValueError("the documents do not all have the same text fields")
    return _native.Corpus(fields or ["text"], map(_as_dict, listed))


def _as_document(row: int, item: object) -> Document:
    if isinstance(item, str):
        return Document(str(row), item)
    if isinstance(item, Document):
        return item
    raise TypeError(f"document {row} is of type {type(item).__name__}, not str or Document")


def _as_dict(document: Document) -> dict[str, Any]:
    texts = list(document.fields.values()) or [document.text]
    if not all(isinstance(text, str) for text in texts):
        raise TypeError(f"the text of document {document.id!r} is not a str")
    if document.text and document.text != "\n".join(texts):
        raise ValueError(
            f"the text of document {document.id!r} is not that of its fields; "
            "change both, or clear its fields"
        )
    return {
        "id": str(document.id),
        "texts": [without_surrogates(text) for text in texts],
        "label": as_name(document.label),
        "title": as_name(document.title),
        "url": as_name(document.url),
        "authors": as_list(document.authors),
        "rating": as_number(document.rating),
        "tags": as_list(document.tags),
        "date": as_date(document.date),
        "meta": as_json(document.meta),
    }
