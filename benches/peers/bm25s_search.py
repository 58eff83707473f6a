"""Times bm25s: bm25s_search.py CORPUS QUERIES

Prints the seconds to index, the seconds to answer, and how many queries had a hit.
"""

import json
import sys
import time

import bm25s
import Stemmer


def texts(path: str) -> list[str]:
    fields = ("title", "text", "procedures", "description")
    with open(path, encoding="utf-8") as lines:
        return [" ".join(row.get(name, "") for name in fields) for row in map(json.loads, lines)]


if __name__ == "__main__":
    documents, queries = map(texts, sys.argv[1:])
    settings = {"stopwords": "en", "stemmer": Stemmer.Stemmer("english"), "show_progress": False}
    start = time.perf_counter()
    index = bm25s.BM25()
    index.index(bm25s.tokenize(documents, **settings), show_progress=False)
    indexed = time.perf_counter()
    _, scores = index.retrieve(bm25s.tokenize(queries, **settings), k=10, show_progress=False)
    print([indexed - start, time.perf_counter() - indexed, int((scores[:, 0] > 0).sum())])
