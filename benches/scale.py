"""Every command on the wiki's size and on ten times that."""

import itertools
import os
import re
import shutil
from pathlib import Path

import checks
from harness import Run, corpus, read_jsonl, scp, write_jsonl

SIZES = (10_000, 100_000)
TAGGED = "--data tagged.jsonl --model tags.bin"
COMMANDS = [
    "crawl --from pages crawled",
    "process",
    "process --to sqlite",
    "show scp-682",
    "stats",
    "tfidf",
    "keywords scp-682",
    "keywords --all --format jsonl",
    "keywords --all --phrases --format jsonl",
    "search reptile",
    "search regenerating reptile",
    "train",
    f"train --target tags {TAGGED}",
    "predict scp-682",
    "predict --all --format jsonl",
    "concordance reptile",
    "compare --by label",
    "topics --topics 20",
    "duplicates --format jsonl",
    "report",
]


def make_input(size: int) -> None:
    """Repeats the real articles. Each round respells its longest words, so the vocabulary grows."""
    for folder in ("pages", "data/raw"):
        os.makedirs(folder)
    pages = itertools.cycle(sorted(corpus("wiki-pages").resolve().glob("*.html")))
    for number, page in zip(range(size), pages, strict=False):
        os.symlink(page, f"pages/scp-{number:03}.html")
    real = read_jsonl(corpus("wiki-text.jsonl"))
    pieces = [
        [re.split(r"(?<=[a-z]{13})\b", row[field]) for field in ("procedures", "description")]
        for row in real
    ]

    def article(number: int) -> dict[str, object]:
        lap, at = divmod(number, len(real))
        procedures, description = ((chr(ord("a") + lap)).join(it) for it in pieces[at])
        raw = f"Special Containment Procedures: {procedures}\nDescription: {description}\n"
        Path(f"data/raw/scp-{number:03}.txt").write_text(f"{real[at]['label']}\n{raw}", "utf-8")
        return {**real[at], "id": number, "procedures": procedures, "description": description}

    write_jsonl(Path("tagged.jsonl"), map(article, range(size)))


def bench() -> None:
    runs: dict[str, list[Run]] = {command: [] for command in COMMANDS}
    for size in SIZES:
        make_input(size)
        for command in COMMANDS:
            runs[command].append(scp(*command.split()))
        for command in COMMANDS:
            if "--all" in command:
                answered = runs[command][-1].output.count("\n")
                checks.same_count(f"{command}: gap in answers", answered, size, within=0.01)
        for folder in ("pages", "crawled", "data"):
            shutil.rmtree(folder)
    for command, (small, large) in runs.items():
        cells = (f"{run.seconds:.2f} s, {run.megabytes:,.0f} MB" for run in (small, large))
        print(f"| `{command}` | {' | '.join(cells)} |")
