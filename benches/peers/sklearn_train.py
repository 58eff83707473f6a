"""The tuned scikit-learn pipelines: sklearn_train.py class|newsgroups|tags TRAIN [TEST]

Prints a score on TEST or on a held-out tenth, and the seconds from file to saved model. Those
cover one fit and no scoring, where scp's cover its evaluation and its final fit.
"""

import json
import pickle
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.compose import make_column_transformer
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.model_selection import train_test_split
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

task, *files = sys.argv[1:]
start = time.perf_counter()
table = pd.read_json(files[0], lines=True)
if task == "newsgroups":
    train, test = table, None
    model = make_pipeline(
        make_column_transformer((TfidfVectorizer(sublinear_tf=True, ngram_range=(1, 2)), "text")),
        LinearSVC(),
    )
    answers = train.label
elif task == "class":
    fields = ["procedures", "description"]
    table[["first", "second"]] = np.log1p(table[fields].map(len))
    train, test = train_test_split(table, test_size=0.1, random_state=42)
    texts = [
        (TfidfVectorizer(sublinear_tf=True, ngram_range=(1, 2), min_df=2), it) for it in fields
    ]
    model = make_pipeline(
        make_column_transformer(*texts, (StandardScaler(), ["first", "second"])),
        LinearSVC(C=0.3, class_weight="balanced"),
    )
    answers = train.label
else:
    table = table[table.tags.map(len) > 0].assign(text=table.procedures + "\n" + table.description)
    train, test = train_test_split(table, test_size=0.1, random_state=42)
    counts = Counter(tag for own in train.tags for tag in own)
    tags = np.array([tag for tag, count in counts.items() if count >= 20])
    model = make_pipeline(
        make_column_transformer((TfidfVectorizer(sublinear_tf=True, min_df=2), "text")),
        OneVsRestClassifier(LinearSVC()),
    )
    answers = np.array([np.isin(tags, own) for own in train.tags])
Path("model.pickle").write_bytes(pickle.dumps(model.fit(train, answers)))
seconds = time.perf_counter() - start

if test is None:
    test = pd.read_json(files[1], lines=True)
if task == "tags":
    top = tags[np.argsort(-model.decision_function(test))[:, :3]]
    score = np.mean([np.isin(found, own) for found, own in zip(top, test.tags, strict=True)])
else:
    score = model.score(test, test.label)
print(json.dumps({"seconds": seconds, "score": score}))
