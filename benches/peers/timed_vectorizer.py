"""timed_vectorizer.py NAME DATA PARAMETERS RUNS: seconds, columns and values of each fit.

The texts are read again for each run, since Python keeps the UTF-8 form of a string once made.
"""

import ast
import json
import re
import sys
import time
from collections.abc import Callable
from typing import Any

from sklearn.feature_extraction import text
from sklearn.pipeline import make_pipeline


def fit_transform_of(name: str, parameters: dict[str, Any]) -> Callable[[list[str]], Any]:
    if name == "scp":
        from scp_corpus import TfidfVectorizer

        return TfidfVectorizer(**parameters).fit_transform
    if name == "limit":
        from scp_corpus import CountVectorizer

        # Each term is found and hashed, and meets an empty slot of a table that stays in the cache.
        return CountVectorizer(vocabulary=["no such term here"], **parameters).transform
    if name == "gensim":
        import gensim

        def by_gensim(texts: list[str]) -> Any:
            terms, find = gensim.corpora.Dictionary(), re.compile(r"\b\w\w+\b").findall
            counts = [terms.doc2bow(find(it.lower()), allow_update=True) for it in texts]
            return gensim.matutils.corpus2csc(gensim.models.TfidfModel(dictionary=terms)[counts]).T

        return by_gensim
    vectorizer = text.TfidfVectorizer(**parameters)
    if name == "hashing":
        hashing = text.HashingVectorizer(alternate_sign=False, norm=None, **parameters)
        vectorizer = make_pipeline(hashing, text.TfidfTransformer())
    return lambda texts: vectorizer.fit_transform(texts)


def main(name: str, data: str, parameters: str, runs: str) -> None:
    for _ in range(int(runs)):
        with open(data, encoding="utf-8") as lines:
            texts = [json.loads(line)["text"] for line in lines]
        fit_transform = fit_transform_of(name, ast.literal_eval(parameters))
        start = time.perf_counter()
        matrix = fit_transform(texts)
        print(json.dumps([time.perf_counter() - start, int(matrix.shape[1]), int(matrix.nnz)]))
        del matrix


main(*sys.argv[1:])
