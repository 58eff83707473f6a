"""Prints the seconds that TF-IDF, SVD and k-means take: sklearn_topics.py CORPUS TOPICS

The SVD has as many dimensions as ours, and k-means as many tries.
"""

import json
import sys
import time

from sklearn.cluster import KMeans
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import Normalizer

with open(sys.argv[1], encoding="utf-8") as lines:
    texts = [json.loads(line)["text"] for line in lines]
topics = int(sys.argv[2])
start = time.perf_counter()
make_pipeline(
    TfidfVectorizer(stop_words="english", min_df=2, sublinear_tf=True),
    TruncatedSVD(2 * topics, random_state=0),
    Normalizer(),
    KMeans(topics, n_init=4, random_state=0),
).fit(texts)
print(time.perf_counter() - start)
