"""scp duplicates, beside scikit-learn with sparse_dot_topn, and beside rensa."""

import random
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

import checks
from harness import corpus, median_run, peer, read_jsonl, scp, write_jsonl

TEXTS = 100_000
COPIES = 2000
PASSAGE_WORDS = 80


def quality() -> None:
    for name in ("respiratory", "stroke"):
        data = corpus(f"citations/{name}.jsonl")
        truth = defaultdict(list)
        for row in read_jsonl(data):
            truth[row["group"]].append(row["id"])
        groups = [row["ids"] for row in scp("duplicates", data, "--format", "jsonl").rows()]
        checks.pair_f1(f"duplicates of {name}: F1", groups, truth.values(), least=0.9)

    shops = (corpus("products/left.jsonl"), "--against", corpus("products/right.jsonl"))
    rows = scp("duplicates", *shops, "--top", 1, "--format", "jsonl").rows()
    best = {row["id"]: row["matches"][0]["id"] for row in rows if row["matches"]}
    pairs = corpus("products/pairs.tsv").read_text("utf-8").splitlines()
    checks.share_right("products: best match", best, dict(map(str.split, pairs)), least=0.9)

    articles = read_jsonl(corpus("wiki-text.jsonl"))
    groups = scp("duplicates", corpus("wiki-text.jsonl"), "--format", "jsonl").rows()
    kept = len(articles) - sum(len(group["ids"]) - 1 for group in groups)
    checks.same_count("wiki articles that are kept: gap", kept, len(articles), within=0.002)


def with_copies(texts: list[str], chance: random.Random) -> Path:
    """The last texts are copies of the first, each with a word in twenty left out, or one."""
    texts = texts[: TEXTS - COPIES]
    for text in texts[:COPIES]:
        words = text.split()
        for _ in range(1 + len(words) // 20):
            words.pop(chance.randrange(len(words)))
        texts.append(" ".join(words))
    checks.same_count("texts: gap", len(texts), TEXTS)
    return write_jsonl(Path("texts.jsonl"), ({"text": text} for text in texts))


def check_recall(name: str, groups: Iterable[Sequence[int]], least: float) -> None:
    group_of = {row: str(number) for number, rows in enumerate(groups) for row in rows}
    found = {row: group_of.get(row + TEXTS - COPIES, "") for row in range(COPIES)}
    wanted = {row: group_of.get(row, "none") for row in range(COPIES)}
    checks.share_right(f"{name}: copies found", found, wanted, least)


def bench() -> None:
    chance = random.Random(1)
    sources = [row["description"] for row in read_jsonl(corpus("wiki-text.jsonl"))]
    for name in ("20newsgroups/train.jsonl", "20newsgroups/test.jsonl", "bbc.jsonl"):
        sources += [row["text"] for row in read_jsonl(corpus(name))]
    sentences = {" ".join(part.split()) for text in sources for part in re.split(r"[.?!]\s", text)}
    short = sorted(text for text in sentences if 8 <= len(text.split()) <= 25)
    chance.shuffle(short)
    words = " ".join(sources).split()
    starts = range(0, len(words) - PASSAGE_WORDS, PASSAGE_WORDS)
    passages = [" ".join(words[start : start + PASSAGE_WORDS]) for start in starts]
    long = [" ".join(chance.sample(passages, 3)) for _ in range(TEXTS)]
    for kind, texts in (("short", short), ("long", long)):
        data = with_copies(texts, chance)
        ours = median_run(partial(scp, "duplicates", data, "--markup", "raw", "--format", "jsonl"))
        print(f"{kind} texts: {ours.seconds:.1f} s, {ours.megabytes:,.0f} MB")
        check_recall(kind, ([int(id) - 1 for id in row["ids"]] for row in ours.rows()), 0.95)
        for name, least in (("sparse_dot_topn", 5), ("rensa", None)):
            seconds, groups = peer("find_copies", name, data).rows()[0]
            check_recall(f"{kind}, {name}", groups, 0.5)
            checks.ratio(f"{kind}: times as fast as {name}", seconds, ours.seconds, least)

    same = write_jsonl(Path("same.jsonl"), [{"text": short[0]}] * 1_000_000)
    done = scp("duplicates", same, "--format", "jsonl")
    checks.same_count("a million copies: gap", len(done.rows()[0]["ids"]), 1_000_000)
    print(f"a million copies: {done.seconds:.1f} s, {done.megabytes:,.0f} MB")
