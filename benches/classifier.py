"""scp train beside scikit-learn."""

import json
from functools import partial
from typing import Any

from harness import Argument, Run, corpus, median_run, peer, report, scp


def train(*arguments: Argument) -> Run:
    return scp("train", "--format", "jsonl", *arguments)


def scores(*arguments: Argument) -> Any:
    return train(*arguments).rows()[0]


def quality() -> None:
    wiki = corpus("wiki-text.jsonl")
    seeds = [scores("--data", wiki, "--folds", 5, "--seed", seed) for seed in (42, 1, 2)]
    for measure, least, most in (
        ("accuracy", 0.63, 0.7),
        ("macro_f1", 0.62, None),
        ("calibration_error", None, 0.05),
    ):
        note = "seeds 1 and 2: " + ", ".join(f"{run[measure]:.4f}" for run in seeds[1:])
        report(f"object class, 5 folds, {measure}", seeds[0][measure], least, most, note)
    news = [corpus(f"20newsgroups/{part}.jsonl") for part in ("train", "test")]
    ours = scores("--data", news[0], "--test", news[1])
    note = f"calibration error {ours['calibration_error']:.3f}"
    report("newsgroups, accuracy", ours["accuracy"], least=0.86, note=note)
    theirs = json.loads(peer("sklearn_train", "tags", wiki).output)["score"]
    ours = scores("--data", wiki, "--target", "tags")
    note = f"LinearSVC {theirs:.4f}, commonest tags {ours['baseline_precision_at_3']:.4f}"
    report("tags, precision at 3", ours["precision_at_3"], least=max(0.53, theirs), note=note)


def bench() -> None:
    wiki = corpus("wiki-text.jsonl")
    news, news_test = (corpus(f"20newsgroups/{part}.jsonl") for part in ("train", "test"))
    races: list[tuple[str, list[Argument], list[Argument]]] = [
        ("class", [wiki], []),
        ("newsgroups", [news, news_test], ["--test", news_test]),
        ("tags", [wiki], ["--target", "tags"]),
    ]
    for task, files, flags in races:
        theirs = json.loads(peer("sklearn_train", task, *files).output)
        ours = median_run(partial(train, "--data", files[0], *flags), 3)
        score = next(iter(ours.rows()[0].values()))
        note = f"{ours.seconds:.2f} s for {score:.3f}, "
        note += f"scikit-learn {theirs['seconds']:.1f} s for {theirs['score']:.3f}"
        report(f"train {task}: times as fast", theirs["seconds"] / ours.seconds, least=5, note=note)
