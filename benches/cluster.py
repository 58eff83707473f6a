"""A million documents on a Dask cluster of two worker processes, beside one process."""

import os
import random
import resource
import sys
import time
from pathlib import Path
from typing import Any

import dask.bag
import numpy as np
from distributed import Client, LocalCluster

import checks
from harness import corpus, read_jsonl
from scp_corpus import TfidfVectorizer
from scp_corpus.dask import fit_transform

DOCUMENTS = int(os.environ.get("SCP_DOCUMENTS", 1_000_000))
PARTITIONS = 40


def write_partitions() -> list[Path]:
    """Passages of the newsgroups, one on a line. A new word in each makes the vocabulary grow."""
    rows = read_jsonl(corpus("20newsgroups/train.jsonl"))
    text, chance = " ".join(" ".join(row["text"] for row in rows).split()), random.Random(0)
    paths = [Path(f"part-{number:02}.txt").resolve() for number in range(PARTITIONS)]
    for path in paths:
        with path.open("w", encoding="utf-8") as out:
            for _ in range(DOCUMENTS // PARTITIONS):
                start = chance.randrange(len(text) - 1000)
                out.write(f"{text[start : start + 1000]} {chance.getrandbits(32):x}\n")
    return paths


def peak_megabytes() -> float:
    unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def row_sums(matrix: Any) -> Any:
    """Each column has its own factor, so a value in a wrong column changes the sum."""
    return matrix @ np.linspace(1, 2, matrix.shape[1])


def bench() -> None:
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        paths = write_partitions()
        idle = client.run(peak_megabytes)
        spread, start = TfidfVectorizer(), time.perf_counter()
        matrix = fit_transform(spread, dask.bag.read_text(list(map(str, paths)), encoding="utf-8"))
        fitting = time.perf_counter() - start
        sums = dask.compute(*map(dask.delayed(row_sums), matrix.to_delayed().ravel()))
        seconds = time.perf_counter() - start
        workers, coordinator = client.run(peak_megabytes), peak_megabytes()

    alone, start = TfidfVectorizer(), time.perf_counter()
    whole = alone.fit_transform(line for path in paths for line in path.open(encoding="utf-8"))
    expected, alone_seconds = row_sums(whole), time.perf_counter() - start
    alone_peak, size = peak_megabytes(), sum(path.stat().st_size for path in paths) / 1e6

    print(f"{whole.shape[0]:,} documents, {size:.0f} MB, {whole.shape[1]:,} terms")
    checks.same("other columns", *(list(it.get_feature_names_out()) for it in (spread, alone)))
    checks.close("largest gap in a row's weighted sum", np.concatenate(sums), expected, most=1e-12)
    checks.ratio("seconds: the cluster / one process", seconds, alone_seconds)
    checks.ratio("seconds: the cluster's fit / both passes", fitting, seconds)
    for address, peak in workers.items():
        checks.ratio("MB: a worker / one process", peak, alone_peak)
        checks.ratio("MB: that worker / before any work", peak, idle[address])
    checks.ratio("MB: client and scheduler / one process", coordinator, alone_peak)
