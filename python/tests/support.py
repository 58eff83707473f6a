"""What the tests share."""

import json
import random
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
from sklearn.feature_extraction import text as theirs

import scp_corpus as ours

ROOT = Path(__file__).resolve().parents[2]
FORMATS = ROOT / "tests/formats"
AWKWARD = json.loads((ROOT / "tests/golden/texts.json").read_bytes())


def invented_texts(count, seed=0):
    """A few words are common and most are rare, so that limits and ties matter."""
    chance = random.Random(seed)
    words = ["the", "and", "Café", "doors", "it's", "x"]
    words += ["".join(chance.choices("abcdeé", k=chance.randint(2, 14))) for _ in range(900)]
    weights = [1 / rank for rank in range(1, len(words) + 1)]
    return [
        " ".join(chance.choices(words, weights, k=chance.randint(0, 150))) for _ in range(count)
    ]


TEXTS = invented_texts(120) + AWKWARD


def assert_same_matrix(found, expected):
    assert (type(found), found.shape, found.dtype) == (
        type(expected),
        expected.shape,
        expected.dtype,
    )
    found.check_format(full_check=True)
    assert found.has_canonical_format
    tolerance = 1e-6 if found.dtype == np.float32 else 1e-12
    gap = abs(found.astype(complex) - expected.astype(complex))
    assert gap.data.max(initial=0) <= tolerance


def assert_drop_in(name, parameters, documents=lambda: TEXTS, unseen=None):
    """`documents` makes the input anew for each use."""
    results = []
    for module in (ours, theirs):
        vectorizer = getattr(module, name)(**parameters)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            fitted = vectorizer.fit_transform(documents())
        messages = [(it.category, str(it.message)) for it in caught]
        again = vectorizer.transform(documents() if unseen is None else unseen)
        results.append((vectorizer, messages, fitted, again))
    found, expected = results
    assert found[0].vocabulary_ == expected[0].vocabulary_
    assert sorted(found[1], key=str) == sorted(expected[1], key=str)
    assert_same_matrix(found[2], expected[2])
    assert_same_matrix(found[3], expected[3])
    return found[0], expected[0]


def command(*arguments, folder=None):
    line = [sys.executable, "-m", "scp_corpus", *map(str, arguments)]
    return subprocess.run(line, cwd=folder, capture_output=True, encoding="utf-8")
