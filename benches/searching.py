"""scp search: its ranking on judged collections, and its speed."""

import json
import os
import shutil
import statistics
from collections import defaultdict
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import checks
from harness import Run, corpus, encoder, median_run, peer, read_jsonl, scp, write_jsonl

# MRR@10 on recall/, which is model-labelled.
RECALL_TARGETS = {"bm25": 0.61, "hybrid": 0.73}
# A batch this long hides the start of the process, which the peers do not pay for.
BATCH = 3000
ROUNDS = 3
JOBS = ["index", "queries", "snippets", "answered"]
TARGETS = {
    "bm25": {"cranfield": 0.378, "scifact": 0.693},
    "tfidf": {"cranfield": 0.365, "scifact": 0.655},
    "semantic": {"cranfield": 0.381, "scifact": 0.645},
    "hybrid": {"cranfield": 0.418, "scifact": 0.733},
}


def grades_of(collection: str) -> dict[str, dict[str, int]]:
    grades: dict[str, dict[str, int]] = defaultdict(dict)
    for line in corpus(f"{collection}/qrels.tsv").read_text().splitlines():
        query, document, grade = line.split()
        grades[query][document] = max(int(grade), 0)
    return grades


def answers(data: Path, collection: str, method: str | None) -> list[Any]:
    """Without a method, the search gets no flags that affect its ranking."""
    files = ("--data", data, "--queries", corpus(f"{collection}/queries.jsonl"))
    flags = ("--method", method, "--encoder", encoder()) if method else ()
    return scp("search", *files, *flags, "--format", "jsonl").rows()


def check_ranking(collection: str, method: str | None, least: float) -> None:
    found = answers(corpus(f"{collection}/corpus.jsonl"), collection, method)
    name = f"nDCG@10, {method or 'no flags'}, {collection}"
    checks.ndcg(name, found, grades_of(collection), least)


def quality() -> None:
    # Embedding takes several minutes, which CI does not have.
    for method in ["bm25", "tfidf"] if os.environ.get("CI") else TARGETS:
        for collection, target in TARGETS[method].items():
            check_ranking(collection, method, target)
        if method in RECALL_TARGETS:
            found = answers(corpus("wiki-text.jsonl"), "recall", method)
            name = f"MRR@10, {method}, recall (model-labelled)"
            checks.mrr(name, found, grades_of("recall"), RECALL_TARGETS[method])


def cold(*arguments: str | Path) -> Run:
    shutil.rmtree(os.environ["SCP_CACHE_DIR"], ignore_errors=True)
    return scp("search", *arguments)


def race(name: str, data: Path, collection: str) -> None:
    typed = islice(cycle(read_jsonl(corpus(f"{collection}/queries.jsonl"))), BATCH)
    queries = write_jsonl(Path("queries.jsonl"), ({"text": row["text"]} for row in typed))
    taken: dict[str, list[float]] = defaultdict(list)

    def note(side: str, jobs: list[str], figures: list[float]) -> None:
        for job, figure in zip(jobs, figures, strict=True):
            taken[f"{side} {job}"].append(figure)

    def run_ours() -> None:
        note("scp", ["index"], [cold("--data", data, "water").seconds])
        for threads in (2, 1):
            flags = ("--data", data, "--queries", queries, "--threads", threads, "--format")
            plain, whole = scp("search", *flags, "trec"), scp("search", *flags, "jsonl")
            answered = sum(bool(row["hits"]) for row in whole.rows())
            note(f"scp{threads}", JOBS[1:], [plain.seconds, whole.seconds, answered])

    # The sides take turns, so that a slow minute of the machine slows them all.
    for _ in range(ROUNDS):
        for side, jobs in (("tantivy", JOBS), ("bm25s", ["index", "queries", "answered"])):
            note(side, jobs, json.loads(peer(f"{side}_search", data, queries).output))
            run_ours()
    median = {job: statistics.median_low(figures) for job, figures in taken.items()}

    for side, least in (("tantivy", 3), ("bm25s", 5)):
        theirs = median[f"{side} index"]
        checks.ratio(f"{name}: indexing, times {side}", theirs, median["scp index"], least)
        # The sides split words differently, so a query of rare words may hit on one side only.
        counts = (int(median["scp2 answered"]), int(median[f"{side} answered"]))
        checks.same_count(f"{name}: gap to {side} in queries with a hit", *counts, within=0.02)
    for own, cores in (("scp2", "two cores"), ("scp1", "one thread")):
        for side in ("tantivy", "bm25s"):
            label = f"{name}: queries on {cores}, times {side}"
            times = (median[f"{side} queries"], median[f"{own} queries"])
            checks.ratio(label, *times, least=2 if own == "scp2" else None)
        label = f"{name}: with snippets on {cores}, times tantivy"
        checks.ratio(label, median["tantivy snippets"], median[f"{own} snippets"], least=1)


def bench() -> None:
    wiki = corpus("wiki-text.jsonl")
    race("scifact", corpus("scifact/corpus.jsonl"), "scifact")
    race("wiki", wiki, "recall")
    warm = median_run(lambda: scp("search", "--data", wiki, "reptile that regenerates"), 11)
    checks.cost("one warm search of the wiki, seconds", warm.seconds, most=0.05)
    hybrid = ("--data", wiki, "--method", "hybrid", "--encoder", encoder(), "a door to nowhere")
    first = median_run(lambda: cold(*hybrid), 3)
    checks.cost("a first hybrid search of the wiki, seconds", first.seconds, most=5)
