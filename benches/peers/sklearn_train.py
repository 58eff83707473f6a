"""What `scp train --test` does, in scikit-learn: sklearn_train.py TASK TRAIN TEST PASSES [SEEDS]

TASK is class, newsgroups or tags. The constants are those of our classify. On one thread it reads,
makes the features, fits, calibrates, saves the model and scores it. It prints a line of JSON for
each seed, the first with the seconds that all this took, without Python's start and imports.
"""

import json
import math
import pickle
import re
import sys
import time
import warnings
from collections import Counter
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import Stemmer
from scipy import optimize, sparse, special
from sklearn.exceptions import ConvergenceWarning
from sklearn.feature_extraction.text import TfidfVectorizer, strip_accents_unicode
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC
from threadpoolctl import threadpool_limits

# The field, how many bytes of its start, the share of the squared length, and the longest n-gram.
VIEWS: dict[str, list[tuple[str, int | None, float, int]]] = {
    "class": [
        ("procedures", None, 1.0, 2),
        ("description", None, 0.7, 1),
        ("procedures", 250, 0.35, 2),
        ("description", 2000, 0.5, 2),
        ("description", 400, 0.1, 2),
    ],
    "newsgroups": [("text", None, 1.0, 2)],
    "tags": [
        ("procedures", None, 0.2, 1),
        ("description", None, 1.0, 1),
        ("description", 1000, 0.3, 1),
    ],
}
COSTS = {"class": 0.4, "newsgroups": 1.0, "tags": 1.0}
LENGTH_SHARE, MOST_DEVIATIONS, CONSTANT = 0.02, 3, 0.2
INNER_FOLDS, CALIBRATION_ROWS, LANES, MOST_MIXED_CLASSES = 4, 2000, 16, 8
TAG_DOCUMENTS = 20
CLASSES = (
    "safe|euclid|keter|thaumiel|neutralized|apollyon|archon|cernunnos|ticonderoga|explained"
    "|decommissioned|pending"
)
CLASS_NAME = re.compile(rf"(?<![a-z])(?:{CLASSES})s?(?![a-z])", re.ASCII | re.IGNORECASE)
NUMBER = re.compile(r"[0-9](?:[0-9]{2,}|(?<=[Ss][Cc][Pp]-.)[0-9]?)")
# As in crates/wiki/src/tags.rs, for English.
NOT_LEARNT = re.compile(
    rf"_.*|scp|esoteric-class|{CLASSES}|co-authored|collaboration|rewrite|rewritable|in-rewrite"
    "|in-deletion|archived|illustrated|audio|video|interactive|reviewers-spotlight|translation"
    "|international|author|admin|adult|art-exchange|guest-author|unlisted"
    "|.*(featured|-feature|contest|-con|postcon|fest|-anthology|-unofficial)"
    r"|(.*\D)?20\d\d(\D.*)?|(series-*)?\d*(jp)*"
)
NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
WORD = re.compile(r"\w+")

task, train_file, test_file = sys.argv[1:4]
passes, seeds = int(sys.argv[4]), int(sys.argv[5]) if sys.argv[5:] else 1
is_article = task != "newsgroups"
stem: Callable[[str], str] = cache(Stemmer.Stemmer("english").stemWord)


def read(path: str) -> list[Any]:
    with open(path, encoding="utf-8") as lines:
        rows = [json.loads(line) for line in lines]
    for row in rows if is_article else []:
        row["is_whole"] = bool(row["procedures"] and row["description"])
        for field in ("procedures", "description"):
            row[field] = NUMBER.sub("0", CLASS_NAME.sub("classname", row[field]))
        row["procedures"] = row["procedures"] or row["description"]
        row["tags"] = {tag for tag in row["tags"] if not NOT_LEARNT.fullmatch(tag)}
    return [row for row in rows if task != "tags" or row["tags"]]


def opening(text: str, size: int | None) -> str:
    """The whole words of the first bytes."""
    if size is None or len(start := text[: size + 1].encode()) <= size:
        return text
    cut = start[:size].decode(errors="ignore")
    return cut[: next((at for at in reversed(range(len(cut))) if cut[at].isspace()), len(cut))]


def plain(text: str) -> str:
    """As strip_accents="unicode", which is far slower: one dash makes it loop over all the text."""
    text = text.lower()
    return text if text.isascii() else NOT_ASCII.sub(lambda it: strip_accents_unicode(it[0]), text)


def stems(text: str) -> list[str]:
    return list(map(stem, WORD.findall(text)))


class View:
    """One TF-IDF. It notes each text's number of terms in passing, so nothing is split twice."""

    def __init__(self, longest: int) -> None:
        self.analyze = TfidfVectorizer(
            preprocessor=plain,
            tokenizer=stems if task == "tags" else WORD.findall,
            ngram_range=(1, longest),
        ).build_analyzer()
        self.vectorizer = TfidfVectorizer(
            analyzer=self.terms, token_pattern=None, sublinear_tf=True, min_df=2
        )
        self.lengths: list[int] = []

    def terms(self, text: str) -> Any:
        terms = self.analyze(text)
        self.lengths.append(len(terms))
        return terms


def features(rows: list[Any], fits: bool) -> Any:
    total = sum(share for _, _, share, _ in VIEWS[task])
    blocks = []
    for view, (field, size, share, _) in zip(views, VIEWS[task], strict=True):
        view.lengths = []
        weigh = view.vectorizer.fit_transform if fits else view.vectorizer.transform
        blocks.append(weigh(opening(row[field], size) for row in rows) * math.sqrt(share / total))
    if is_article:
        lengths = np.log1p([view.lengths for view in views[:2]]).T
        scaled = scaler.fit_transform(lengths) if fits else scaler.transform(lengths)
        scaled = scaled.clip(-MOST_DEVIATIONS, MOST_DEVIATIONS) * math.sqrt(LENGTH_SHARE / total)
        blocks.append(sparse.csr_matrix(scaled * [[row["is_whole"]] for row in rows]))
    blocks.append(sparse.csr_matrix(np.full((len(rows), 1), CONSTANT)))
    return sparse.hstack(blocks, format="csr")


def solve(matrix: Any, answers: Any, seed: int) -> Any:
    """The same solver as scp's, stopped after as many passes over the rows."""
    solver = LinearSVC(C=COSTS[task], dual=True, fit_intercept=False, max_iter=passes)
    return solver.set_params(random_state=seed).fit(matrix, answers).coef_


def fit_labels(matrix: Any, labels: Any, seed: int) -> tuple[Any, Any]:
    """The classes, and their weights with the calibration folded in."""
    names, answers = np.unique(labels, return_inverse=True)
    fitted = max(math.ceil(CALIBRATION_ROWS * INNER_FOLDS / len(labels)), LANES // len(names) - 1)
    folds = StratifiedKFold(INNER_FOLDS, shuffle=True, random_state=seed).split(matrix, answers)
    held_out = [
        (matrix[rest] @ solve(matrix[most], answers[most], seed).T, answers[rest])
        for most, rest in list(folds)[:fitted]
    ]
    scores, truth = map(np.concatenate, zip(*held_out, strict=True))
    weights = solve(matrix, answers, seed)
    if len(names) <= MOST_MIXED_CLASSES:
        mixing = LogisticRegression().fit(scores - scores.mean(axis=1, keepdims=True), truth)
        weights = mixing.coef_ @ (weights - weights.mean(axis=0))
        weights[:, -1] += mixing.intercept_ / CONSTANT
        return names, weights

    def loss(temperature: float) -> Any:
        return -special.log_softmax(scores * temperature, axis=1)[range(len(truth)), truth].sum()

    return names, weights * optimize.minimize_scalar(loss, bounds=(0.01, 100)).x


def fit_tags(matrix: Any, tags: list[set[str]], seed: int) -> tuple[Any, Any]:
    counts = Counter(tag for own in tags for tag in own)
    names = sorted(tag for tag, count in counts.items() if count >= TAG_DOCUMENTS)
    weights = [solve(matrix, [name in own for own in tags], seed) for name in names]
    return np.array(names), np.vstack(weights)


warnings.simplefilter("ignore", ConvergenceWarning)
threadpool_limits(1)
start = time.perf_counter()
views, scaler = [View(longest) for *_, longest in VIEWS[task]], StandardScaler()
train, test = read(train_file), read(test_file)
train_matrix, test_matrix = features(train, fits=True), features(test, fits=False)
prepared = time.perf_counter()
for seed in range(seeds):
    if task == "tags":
        names, weights = fit_tags(train_matrix, [row["tags"] for row in train], seed)
    else:
        names, weights = fit_labels(train_matrix, [row["label"] for row in train], seed)
    vocabularies = [(view.vectorizer.vocabulary_, view.vectorizer.idf_) for view in views]
    Path("model.pickle").write_bytes(pickle.dumps((vocabularies, scaler, names, weights)))
    measure, top = ("precision_at_3", 3) if task == "tags" else ("accuracy", 1)
    best = names[np.argsort(-(test_matrix @ weights.T))[:, :top]]
    truths = [row["tags"] if task == "tags" else {row["label"]} for row in test]
    right = [name in own for found, own in zip(best, truths, strict=True) for name in found]
    result = {measure: np.mean(right), "tested": len(test), "documents": len(train)}
    result |= {"classes": len(names), "features": train_matrix.shape[1]}
    if seed == 0:
        result |= {"seconds": time.perf_counter() - start, "feature_seconds": prepared - start}
    print(json.dumps(result))
