"""How much of the wiki reaches the dataset, and how fast."""

import csv
import json
import tempfile
from pathlib import Path

from harness import Run, corpus, median_run, peer, report, scp
from mirror import mirror

FIRST, LAST, WORKERS, LATENCY = 2, 999, 64, 0.6


def quality() -> None:
    lines = (line.split("\t") for line in corpus("wiki-classes.tsv").read_text().splitlines())
    wanted = {slug: tag.upper() for slug, tag in lines if tag in ("safe", "euclid", "keter")}
    for source, target in (("tags", 0.985), ("article", 0.955)):
        scp("crawl", "--from", corpus("wiki-pages"), "--class-from", source, source)
        scp("process", source, "out")
        rows = json.loads(Path("out/data.json").read_bytes())
        got = {row["Id"]: row["Label"] for row in rows if row["Procedures"] and row["Description"]}
        with open("out/skipped.csv", encoding="utf-8") as skipped:
            got |= {row["id"]: row["reason"] for row in csv.DictReader(skipped)}
        missed = {slug: got.get(slug) for slug, label in wanted.items() if got.get(slug) != label}
        share = 1 - len(missed) / len(wanted)
        report(f"yield, class from {source}", share, least=target, note=f"of {len(wanted)} pages")
        for outcome in sorted(set(missed.values()), key=str):
            print(f"    {outcome}:", *(slug for slug in missed if missed[slug] == outcome))


def crawl(url: str, last: int = LAST, workers: int = WORKERS) -> Run:
    bounds = ("--lower", str(FIRST), "--upper", str(last))
    out = tempfile.mkdtemp(dir=".")
    return scp("crawl", *bounds, "--max-workers", workers, "--base-url", url, out)


def bench() -> None:
    with mirror(corpus("wiki-pages")) as url:
        ours = median_run(lambda: crawl(url))
        theirs = median_run(lambda: peer("scrapy_crawl", url, FIRST, LAST, WORKERS), 3)
        note = f"{ours.seconds:.2f} s, Scrapy {theirs.seconds:.2f} s"
        report("crawl, times Scrapy's speed", theirs.seconds / ours.seconds, least=5, note=note)
        report("peak MB, SCP-002..9999", crawl(url, last=9999).megabytes, most=150)
        report("peak MB, SCP-002..99999", crawl(url, last=99_999).megabytes, most=150)
    with mirror(corpus("wiki-pages"), LATENCY) as url:
        for workers in (WORKERS, 16):
            seconds = crawl(url, workers=workers).seconds
            ideal = (LAST - FIRST + 1) * LATENCY / workers
            name = f"time over the ideal, {LATENCY} s latency, {workers} workers"
            report(name, seconds / ideal, most=1.1, note=f"{seconds:.2f} s")
