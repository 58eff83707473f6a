"""Text from PDF and other documents."""

import os
import re
import shutil
import statistics
import sys
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from unittest import mock

import checks
from harness import Failed, Run, corpus, median_run, peer, run, scp

# Without copies, the time would be that of starting the programs.
COPIES = 25


def word_pairs(text: str) -> Counter[tuple[str, str]]:
    return Counter(pairwise(re.findall(r"\w+", unicodedata.normalize("NFKC", text).lower())))


def agreement(ours: str, theirs: str) -> float:
    """F1 over pairs of neighboring words, so that order counts as well as spelling."""
    own, other = word_pairs(ours), word_pairs(theirs)
    return 2 * (own & other).total() / max(1, own.total() + other.total())


def folder_of(name: str, files: Iterable[Path], copies: int = 1) -> Path:
    folder = Path(tempfile.mkdtemp(prefix=name, dir="."))
    for file in files:
        for copy in range(copies):
            # Equal files would be extracted only once, so each copy ends in other white space.
            content = file.read_bytes() + b"\n" * copy
            (folder / f"{file.stem}-{copy}{file.suffix}").write_bytes(content)
    return folder


def show(folder: Path, *flags: str) -> Run:
    """With an empty cache, so that every file is extracted."""
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, SCP_CACHE_DIR=cache):
        return scp(*flags, "show", "--all", "--data", folder, "--format", "jsonl")


def texts(shown: Run) -> dict[str, str]:
    return {Path(row["id"]).stem: row["text"] for row in shown.rows()}


def quality() -> None:
    for expected in sorted(corpus("documents/expected").glob("*.txt")):
        files = corpus("documents/files").glob(f"{expected.stem}.*")
        ours = "\n".join(texts(show(folder_of("one", files))).values())
        score = agreement(ours, expected.read_text("utf-8"))
        result = {"tested": 1, "f1": score}
        checks.score(f"{expected.stem}: F1 of word pairs", result, "f1", least=0.95)


def bench() -> None:
    pdftotext = shutil.which("pdftotext")
    if pdftotext is None:
        sys.exit("Install pdftotext, which is in poppler-utils.")

    def has_text(file: Path) -> bool:
        try:
            return bool(run(pdftotext, file, "-").output.strip())
        except Failed:
            return False

    # No side gets the scans or the files with a password.
    files = filter(has_text, sorted(corpus("documents/files").glob("*.pdf")))
    folder = folder_of("pdf", files, COPIES)
    # The peers use one core. pdftotext takes one file a run; pypdf's time is without its start.
    ours = median_run(lambda: show(folder, "--threads", "1"))
    [(pypdf_seconds, pypdf_texts)] = median_run(lambda: peer("pypdf_extract", folder), 3).rows()
    poppler = {file.stem: run(pdftotext, file, "-") for file in sorted(folder.iterdir())}
    poppler_seconds = sum(it.seconds for it in poppler.values())

    own = texts(ours)
    checks.same("PDF: files that one side did not read", sorted(own), sorted(poppler))
    checks.ratio("PDF: times pypdf's speed", pypdf_seconds, ours.seconds, least=5)
    checks.ratio("PDF: times pdftotext's speed", poppler_seconds, ours.seconds, least=1)

    def beside_pdftotext(found: dict[str, str]) -> dict[str, float]:
        scores = [agreement(found.get(name, ""), it.output) for name, it in poppler.items()]
        return {"tested": len(scores), "f1": statistics.mean(scores)}

    own_score, pypdf_score = beside_pdftotext(own), beside_pdftotext(pypdf_texts)
    checks.score("PDF: F1 of word pairs with pdftotext", own_score, "f1", least=0.9)
    checks.no_worse("PDF: that F1, less pypdf's", own_score, pypdf_score, "f1", slack=0.02)
