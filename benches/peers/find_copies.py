"""Groups near copies: find_copies.py sparse_dot_topn|rensa CORPUS

Prints the seconds, and the rows of each group.
"""

import json
import os
import re
import sys
import time
from collections import defaultdict
from typing import Any

from rensa import RMinHash, RMinHashLSH
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn.feature_extraction.text import TfidfVectorizer
from sparse_dot_topn import sp_matmul_topn

COSINE = 0.75
# Two sets of one size with that cosine have this Jaccard index.
JACCARD = COSINE / (2 - COSINE)


def by_cosine(texts: list[str]) -> Any:
    """Without stop words, which would make it several times slower."""
    rows = TfidfVectorizer(binary=True, stop_words="english", dtype="float32").fit_transform(texts)
    return sp_matmul_topn(rows, rows.T.tocsr(), 10, threshold=COSINE, n_threads=os.cpu_count())


def by_minhash(texts: list[str]) -> Any:
    words = [list(set(re.findall(r"\w+", text.lower()))) for text in texts]
    hashes = RMinHash.from_token_sets(words, 128, 42)
    index = RMinHashLSH(JACCARD, 128, 16)
    index.insert_many(hashes)
    pairs = [
        (row, other)
        for row, others in enumerate(index.query_all(hashes))
        for other in others
        if other < row and hashes[row].jaccard(hashes[other]) >= JACCARD
    ]
    ends = tuple(zip(*pairs, strict=True))
    return sparse.coo_matrix(([1] * len(pairs), ends), shape=(len(texts), len(texts)))


with open(sys.argv[2], encoding="utf-8") as lines:
    texts = [json.loads(line)["text"] for line in lines]
start = time.perf_counter()
links = {"sparse_dot_topn": by_cosine, "rensa": by_minhash}[sys.argv[1]](texts)
_, components = connected_components(links, directed=False)
seconds = time.perf_counter() - start
groups = defaultdict(list)
for row, component in enumerate(components):
    groups[component].append(row)
print(json.dumps([seconds, [rows for rows in groups.values() if len(rows) > 1]]))
