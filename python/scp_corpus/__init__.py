"""TF-IDF with scikit-learn's numbers, keyphrases and search."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._native import VERSION as __version__

if TYPE_CHECKING:
    from ._corpus import Corpus, Document, read_corpus
    from ._count_vectorizer import CountVectorizer
    from ._index import Hit, Hits, Index
    from ._keyphrases import Keyphrase, keyphrases
    from ._loading import FieldVectorizer, load_vectorizer
    from ._tfidf_vectorizer import TfidfVectorizer

__all__ = [
    "Corpus",
    "CountVectorizer",
    "Document",
    "FieldVectorizer",
    "Hit",
    "Hits",
    "Index",
    "Keyphrase",
    "TfidfVectorizer",
    "__version__",
    "keyphrases",
    "load_vectorizer",
    "read_corpus",
]

# Each is imported on first use: scikit-learn takes a second to load, and only vectorizers need it.
_MODULES = {
    "Corpus": "_corpus",
    "CountVectorizer": "_count_vectorizer",
    "Document": "_corpus",
    "FieldVectorizer": "_loading",
    "Hit": "_index",
    "Hits": "_index",
    "Index": "_index",
    "Keyphrase": "_keyphrases",
    "TfidfVectorizer": "_tfidf_vectorizer",
    "keyphrases": "_keyphrases",
    "load_vectorizer": "_loading",
    "read_corpus": "_corpus",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        globals()[name] = value
        return value


def __dir__() -> list[str]:
    return __all__
