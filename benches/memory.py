"""Peak memory on eight copies of the wiki text, as a multiple of that corpus."""

from pathlib import Path

import checks
from harness import corpus, read_jsonl, scp, write_jsonl

COPIES = 8


def bench() -> None:
    articles = read_jsonl(corpus("wiki-text.jsonl"))
    rows = ({**row, "id": f"{row['id']}-{copy}"} for copy in range(COPIES) for row in articles)
    data = write_jsonl(Path("copies.jsonl"), rows)
    megabytes = data.stat().st_size / 1e6
    for name, command, most in (("indexing", ["search", "reptile"], 1), ("training", ["train"], 2)):
        done = scp(*command, "--data", data)
        print(f"{name}: {done.seconds:.1f} s, {done.megabytes:.0f} MB for {megabytes:.0f} MB")
        checks.ratio(f"{name}: memory, times the corpus", done.megabytes, megabytes, most=most)
