"""The Python package's TfidfVectorizer beside scikit-learn's."""

import os
import random
import statistics
import timeit
import warnings
from typing import Any, NamedTuple
from unittest import mock

from sklearn.feature_extraction import text

import checks
import scp_corpus
from checks import Vectorized
from harness import corpus, peer, read_jsonl
from option_sets import Parameters, draw
from vectorizer import OPTION_SETS, awkward_texts

NEWSGROUPS = "20newsgroups/train.jsonl"
SHORT_TEXT = "Is the shuttle launch on Tuesday, or has NASA delayed it again?"


def vectorized(module: Any, parameters: Parameters, texts: list[str]) -> Vectorized | None:
    """The last ten texts are not fitted on. None for a refusal."""
    vectorizer = module.TfidfVectorizer(**parameters)
    try:
        matrix = vectorizer.fit_transform(texts[:-10])
    except ValueError:
        return None
    columns = list(vectorizer.get_feature_names_out())
    return Vectorized(columns, matrix, vectorizer.transform(texts[-10:]))


def case(
    parameters: Parameters, texts: list[str]
) -> tuple[str, Vectorized | None, Vectorized | None]:
    ours, theirs = (vectorized(module, parameters, texts) for module in (scp_corpus, text))
    return str(parameters), ours, theirs


def parity() -> None:
    warnings.simplefilter("ignore")
    news = [row["text"] for row in read_jsonl(corpus(NEWSGROUPS))]
    wiki = [row["description"][:1500] for row in read_jsonl(corpus("wiki-text.jsonl"))]
    corpora = [[it[:1500] for it in news], wiki, awkward_texts()]
    cases = (
        case(draw(seed), random.Random(seed).sample(corpora[seed % len(corpora)], 60))
        for seed in range(OPTION_SETS)
    )
    checks.same_vectors("largest gap, seeded option sets", cases, fewest=250, most=1e-12)
    whole = [case({}, news), case({"max_features": 20_000, "min_df": 2}, news)]
    checks.same_vectors("largest gap, all the newsgroups", whole, fewest=2, most=1e-12)


class Timing(NamedTuple):
    seconds: float
    first_seconds: float
    megabytes: float
    size: list[int]


def timed(name: str, parameters: Parameters, runs: int) -> Timing:
    run = peer("timed_vectorizer", name, corpus(NEWSGROUPS), repr(parameters), runs)
    seconds = [row[0] for row in run.rows()]
    return Timing(statistics.median(seconds), seconds[0], run.megabytes, run.rows()[0][1:])


def race(name: str, parameters: Parameters, target: float) -> Timing:
    # The sides take turns, so that a slow minute of the machine slows them both.
    rounds = [(timed("scp", parameters, 7), timed("sklearn", parameters, 1)) for _ in range(3)]
    ours, theirs = (sorted(pair[side] for pair in rounds)[1] for side in (0, 1))
    with mock.patch.dict(os.environ, RAYON_NUM_THREADS="1"):
        alone = timed("scp", parameters, 9)
    checks.same(f"{name}: other numbers of terms or values", ours.size, theirs.size)
    checks.ratio(f"{name}: times as fast", theirs.seconds, ours.seconds, least=target)
    checks.ratio(f"{name}: the first call", theirs.first_seconds, ours.first_seconds)
    checks.ratio(f"{name}: on one thread", theirs.seconds, alone.seconds)
    limit = timed("limit", parameters, 9).seconds
    checks.ratio(f"{name}: tokenizing and hashing alone, times as fast", theirs.seconds, limit)
    checks.ratio(f"{name}: our share of that speed", limit, ours.seconds)
    checks.ratio(f"{name}: share of the memory", ours.megabytes, theirs.megabytes)
    return ours


def microseconds_for_one_text(module: Any, texts: list[str]) -> float:
    vectorizer = module.TfidfVectorizer().fit(texts)
    times = timeit.repeat(lambda: vectorizer.transform([SHORT_TEXT]), number=200, repeat=15)
    return statistics.median(times) / 200 * 1e6


def bench() -> None:
    ours = race("newsgroups", {}, 25)
    race("newsgroups, 1-2-grams", {"ngram_range": (1, 2)}, 20)
    for name, title in (("hashing", "HashingVectorizer with idf"), ("gensim", "gensim")):
        checks.ratio(f"times as fast as {title}", timed(name, {}, 3).seconds, ours.seconds)
    texts = [row["text"] for row in read_jsonl(corpus(NEWSGROUPS))]
    theirs, own = (microseconds_for_one_text(module, texts) for module in (text, scp_corpus))
    checks.ratio("one short text, microseconds: times as fast", theirs, own, least=10)
