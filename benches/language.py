"""Lemmas and keyphrases."""

import re
from functools import cache, partial
from pathlib import Path

from nltk.stem import PorterStemmer

from harness import Run, corpus, median_run, peer, read_jsonl, report, scp

stem = cache(PorterStemmer().stem)


def stemmed(phrase: str) -> tuple[str, ...]:
    return tuple(map(stem, re.findall(r"\w+", phrase.lower())))


def phrases(name: str) -> Run:
    return scp("keywords", "--phrases", "--all", "--data", corpus(name), "--format", "jsonl")


def quality() -> None:
    pairs = [line.split("\t") for line in corpus("lemmas.tsv").read_text("utf-8").splitlines()]
    Path("words").write_text("\n".join(word for word, _ in pairs), "utf-8")
    flags = ("--preset", "sklearn", "--token-pattern", ".+", "--normalize", "lemma")
    ours = scp("tokens", "--file", "words", *flags).output.splitlines()
    right = sum(found == lemma for found, (_, lemma) in zip(ours, pairs, strict=True))
    report("lemmas, share right", right / len(pairs), least=0.95)

    for name, target in (("inspec", 32), ("semeval", 15)):
        documents, scores = read_jsonl(corpus(f"{name}.jsonl")), []
        for document, answer in zip(documents, phrases(f"{name}.jsonl").rows(), strict=True):
            gold = set(map(stemmed, document["keyphrases"]))
            found = {stemmed(keyword["term"]) for keyword in answer["keywords"]}
            scores.append(2 * len(gold & found) / (len(gold) + len(found)))
        report(f"keyphrases, F1@10, {name}", 100 * sum(scores) / len(scores), least=target)


def bench() -> None:
    vectorize = partial(scp, "tfidf", corpus("20newsgroups/train.jsonl"), "out", "--normalize")
    plain, lemmas = (median_run(partial(vectorize, how)).seconds for how in ("none", "lemma"))
    report("seconds that lemmas add to the newsgroups", lemmas - plain, most=1)
    for name in ("inspec.jsonl", "semeval.jsonl"):
        ours = median_run(partial(phrases, name)).seconds
        theirs = float(peer("yake_extract", corpus(name)).output)
        note = f"{ours:.3f} s, YAKE {theirs:.1f} s"
        report(f"keyphrases, {name}: times YAKE's speed", theirs / ours, least=30, note=note)
