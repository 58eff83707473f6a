"""Concordances, contrasts and topics."""

import itertools
import math
import os
import random
import re
from collections import Counter
from functools import partial
from pathlib import Path
from statistics import median

from scipy.stats import chi2_contingency

import checks
from harness import Argument, corpus, encoder, median_run, peer, read_jsonl, scp, write_jsonl

NEWS = "20newsgroups/train.jsonl"
# No constant was chosen on the last two, whose floors only catch a change for the worse.
LEAST_NMI = {
    "bbc.jsonl": 0.88,
    "stackoverflow.jsonl": 0.74,
    NEWS: 0.68,
    "20newsgroups/test.jsonl": 0.62,
    "banking77/train.jsonl": 0.55,
}


def parity() -> None:
    """Counts the words with a regular expression, and takes G² from scipy."""
    stories = read_jsonl(corpus("bbc.jsonl"))
    counts = {story["label"]: Counter[str]() for story in stories}
    for story in stories:
        counts[story["label"]].update(re.findall(r"\w+", story["text"].lower()))
    everything = sum(counts.values(), Counter[str]())
    data = ("--data", corpus("bbc.jsonl"), "--markup", "raw", "--format", "jsonl")
    ours, theirs = [], []
    for row in scp("compare", "--top", 40, "--stop-words", "none", *data).rows():
        own = counts[row["group"]]
        count = own[row["term"]]
        other = everything[row["term"]] - count
        words, other_words = own.total(), everything.total() - own.total()
        table = [[count, words - count], [other, other_words - other]]
        g2 = chi2_contingency(table, correction=False, lambda_="log-likelihood").statistic
        theirs.append([count, other, math.log2(count / words / ((other or 0.5) / other_words)), g2])
        ours.append([row[name] for name in ("count", "other_count", "log_ratio", "g2")])
    checks.close("compare: counts, log ratio and G²", ours, theirs, most=1e-6)
    for query, pattern in (("tax*", r"\btax\w*"), ("prime minister", r"\bprime\s+minister\b")):
        found = sum(len(re.findall(pattern, story["text"], re.IGNORECASE)) for story in stories)
        checks.same_count(
            f"{query}: gap in lines", len(scp("concordance", query, *data).rows()), found
        )


def check_topics(name: str, data: Path, least: float, *flags: Argument) -> None:
    labels = [row["label"] for row in read_jsonl(data)]
    scp("topics", data, "--topics", len(set(labels)), "--output", "topics.jsonl", *flags)
    topics = [row["topic"] for row in read_jsonl(Path("topics.jsonl"))]
    checks.nmi(f"topics of {name}: NMI", topics, labels, least)


def quality() -> None:
    for name, least in LEAST_NMI.items():
        check_topics(name, corpus(name), least)
    if not os.environ.get("CI"):
        flags = ("--method", "meaning", "--encoder", encoder())
        check_topics("stackoverflow by meaning", corpus("stackoverflow.jsonl"), 0.78, *flags)


def bench() -> None:
    # The two take turns, so that a busy minute slows both.
    turns = [
        (scp("topics", corpus(NEWS), "--topics", 20), peer("sklearn_topics", corpus(NEWS), 20))
        for _ in range(7)
    ]
    ours = median(own.seconds for own, _ in turns)
    theirs = median(other.rows()[0] for _, other in turns)
    checks.ratio("topics of the newsgroups: times as fast", theirs, ours, least=5)

    titles = [row["text"].split() for row in read_jsonl(corpus("stackoverflow.jsonl"))]
    words = list(itertools.chain.from_iterable(titles))
    chance = random.Random(1)
    runs = []
    for size in (100_000, 1_000_000):
        rows = (
            {"text": " ".join([*chance.choice(titles), chance.choice(words)])} for _ in range(size)
        )
        runs.append(scp("topics", write_jsonl(Path("titles.jsonl"), rows), "--topics", 20))
        print(f"topics of {size:,} titles: {runs[-1].seconds:.1f} s, {runs[-1].megabytes:,.0f} MB")
    checks.ratio("ten times the titles: times as long", runs[1].seconds, runs[0].seconds, most=11)

    scp("crawl", "--from", corpus("wiki-pages"))
    scp("process")
    for data in (Path("data/processed"), corpus("wiki-text.jsonl")):
        for query in ("reptile", "containment breach"):
            seconds = median_run(partial(scp, "concordance", query, "--data", data)).seconds
            checks.cost(f"concordance {query} in {data.name}: ms", 1000 * seconds, most=100)
