"""The main text of saved web pages."""

import os
import tempfile
from pathlib import Path
from unittest import mock

import checks
from harness import Run, corpus, median_run, peer, read_jsonl, scp


def extract() -> Run:
    """On one thread, as the peer runs, and with an empty cache, so that every page is read."""
    with mock.patch.dict(os.environ, SCP_CACHE_DIR=tempfile.mkdtemp(dir=Path.cwd())):
        pages = corpus("web/pages")
        return scp("--threads", 1, "show", "--all", "--data", pages, "--format", "jsonl")


def texts(run: Run) -> dict[str, str]:
    return {Path(row["id"]).stem: row["text"] for row in run.rows()}


def truth() -> dict[str, str]:
    return {row["id"]: row["text"] or "" for row in read_jsonl(corpus("web/truth.jsonl"))}


def quality() -> None:
    ours, wanted = texts(extract()), truth()
    checks.word_f1("main text, F1", ours, wanted, least=0.85)
    # The rules were chosen on the first, third, fifth page and so on.
    held_out = {page: wanted[page] for page in list(wanted)[1::2]}
    checks.word_f1("main text, F1 on the held-out half", ours, held_out, least=0.85)


def bench() -> None:
    ours = median_run(extract, 3)
    [(seconds, theirs)] = peer("trafilatura_extract", corpus("web/pages")).rows()
    # A time means little if the peer failed on the pages.
    checks.word_f1("main text, trafilatura's F1", theirs, truth(), least=0.8)
    checks.word_f1("main text, F1 of the timed run", texts(ours), truth(), least=0.85)
    checks.ratio("main text, times trafilatura's speed", seconds, ours.seconds, least=5)
