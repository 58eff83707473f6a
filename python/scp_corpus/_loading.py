"""Opens the command's vectorizer files."""

import json
import os
import pathlib
import tempfile
from collections.abc import Iterable, Mapping
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _engine, _native, _saving
from ._corpus import Corpus, Document, Path, native_corpus, read_corpus
from ._matrix import Matrix, csr
from ._statistics import Statistics
from ._tfidf_vectorizer import TfidfVectorizer
from ._vocabulary import Vocabulary


def load_vectorizer(path: Path) -> "TfidfVectorizer | FieldVectorizer":
    """Opens what `TfidfVectorizer.save` wrote, or a folder that `scpwiki tfidf` wrote.

    One that was fitted on several text fields, as the wiki's is, or with `--drop`, comes as a
    `FieldVectorizer`.
    """
    saved = _native.SavedVectorizer.load(path)
    settings = json.loads(saved.settings())
    if not settings["is_of_single_texts"] or settings["cleans"]:
        return FieldVectorizer(saved)
    options = settings["options"]
    vectorizer = TfidfVectorizer(
        **_analysis_parameters(options["analyzer"]),
        **_weighting_parameters(options),
        dtype=np.dtype(_key(_saving.PRECISIONS, settings["precision"])).type,
    )
    vectorizer._usual_language = options["analyzer"]["usual_language"]
    vectorizer._saved_pattern = vectorizer.token_pattern
    terms, frequencies = saved.first_vocabulary()
    statistics = Statistics(Vocabulary(terms), settings["documents"], frequencies, None)
    vectorizer.fixed_vocabulary_ = options["vocabulary"] is not None
    vectorizer._vocabulary, vectorizer._statistics = statistics.vocabulary, statistics
    vectorizer._learn_weights(statistics)
    return vectorizer


class FieldVectorizer:
    """A fitted vectorizer with a vocabulary for each text field, from `load_vectorizer`."""

    __module__ = "scp_corpus"

    def __init__(self, saved: _native.SavedVectorizer) -> None:
        settings = json.loads(saved.settings())
        self._saved, self._reads_prose = saved, settings["reads_prose"]
        self.fields: list[str] = settings["fields"]

    def transform(self, documents: Path | Iterable[str | Document | Mapping[str, str]]) -> Matrix:
        """A row for each document of a path, a `Corpus` or a DataFrame, or for each dict."""
        if isinstance(documents, str | os.PathLike):
            return self.transform(
                read_corpus(documents, markup="auto" if self._reads_prose else "raw")
            )
        if isinstance(documents, Corpus):
            # As in the command, its fields are matched by their order.
            corpus = native_corpus(documents)
        else:
            is_table = hasattr(documents, "columns") and hasattr(documents, "to_dict")
            rows = cast("Any", documents).to_dict("records") if is_table else documents
            corpus = native_corpus([self._document(*it) for it in enumerate(rows)])
        return csr(*self._saved.transform(corpus))

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The name of each column, as in features.json."""
        return np.array(self._saved.column_names(), dtype=object)

    def save(self, path: Path) -> None:
        self._saved.save(path)

    def _document(self, row: int, item: object) -> Document:
        text = item.text if isinstance(item, Document) else item
        if len(self.fields) == 1 and isinstance(text, str):
            return Document(str(row), text)
        given = item.fields if isinstance(item, Document) else item
        items = given.items() if isinstance(given, Mapping) else ()
        texts = {str(name).lower(): text for name, text in items}
        if any(name.lower() not in texts for name in self.fields):
            raise ValueError(f"document {row} needs the fields {self.fields}")
        return Document(str(row), "", fields={name: texts[name.lower()] for name in self.fields})

    def __getstate__(self) -> bytes:
        """It is pickled as its file, which has a version."""
        with tempfile.TemporaryDirectory() as folder:
            file = pathlib.Path(folder, "vectorizer.bin")
            self.save(file)
            return file.read_bytes()

    def __setstate__(self, state: bytes) -> None:
        with tempfile.TemporaryDirectory() as folder:
            file = pathlib.Path(folder, "vectorizer.bin")
            file.write_bytes(state)
            FieldVectorizer.__init__(self, _native.SavedVectorizer.load(file))


def _analysis_parameters(options: dict[str, Any]) -> dict[str, Any]:
    return {
        "analyzer": _key(_engine.UNITS, options["unit"]),
        "ngram_range": tuple(options["ngram_range"]),
        "token_pattern": options["token_pattern"],
        "stop_words": _variant(options["stop_words"]),
        "strip_accents": _key(_engine.ACCENTS, options["strip_accents"]),
        "lowercase": options["lowercase"],
        "normalize": _key(_engine.NORMALIZERS, options["normalize"]),
        "language": _variant(options["language"]),
    }


def _weighting_parameters(options: dict[str, Any]) -> dict[str, Any]:
    idf = options["idf"]
    return {
        "min_df": _variant(options["min_df"]) or 1,
        "max_df": _variant(options["max_df"]),
        "max_features": options["max_features"],
        "vocabulary": options["vocabulary"],
        "binary": options["binary"],
        "sublinear_tf": options["tf"] == "Sublinear",
        "relative_tf": options["tf"] == "Relative",
        "use_idf": idf != "None",
        "smooth_idf": idf != "PlusOne",
        "idf": None if idf in ("None", "Smooth", "PlusOne") else _key(_saving.IDFS, idf),
        "norm": _key(_saving.NORMS, options["norm"]),
    }


def _key(names: Mapping[Any, str], name: str) -> Any:
    return next(key for key, value in names.items() if value == name)


def _variant(choice: str | dict[str, Any]) -> Any:
    """A Rust enum in JSON is its name, or an object with its value under its name."""
    if isinstance(choice, dict):
        [value] = choice.values()
        return value
    return None if choice == "None" else choice.lower()
