"""scp train, and the same training in scikit-learn."""

import random
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sklearn.model_selection import train_test_split

import checks
from harness import SCP, Argument, Failed, Run, corpus, peer, read_jsonl, run, scp, write_jsonl

SEEDS = 8


@dataclass
class Task:
    name: str
    measure: str
    # How far we may fall below the peer by chance. `noise` measures it.
    slack: float
    # The share by which the numbers of features may differ.
    other_features: float = 0


TASKS = [
    # The peer reads the few foreign words as English.
    Task("class", "accuracy", slack=0.008, other_features=0.002),
    Task("newsgroups", "accuracy", slack=0.001),
    # The two sides have different releases of Snowball's stemmer.
    Task("tags", "precision_at_3", slack=0.007, other_features=0.002),
]


def files(task: Task) -> tuple[Path, Path]:
    """Both sides get the same training and test files, so neither makes a split of its own."""
    if task.name == "newsgroups":
        return corpus("20newsgroups/train.jsonl"), corpus("20newsgroups/test.jsonl")
    rows = read_jsonl(corpus("wiki-text.jsonl"))
    rows = [row for row in rows if row["tags"] or task.name != "tags"]
    train, test = train_test_split(rows, test_size=0.1, random_state=42)
    return write_jsonl(Path("train.jsonl"), train), write_jsonl(Path("test.jsonl"), test)


def train(task: Task, data: Path, test: Path, *flags: Argument) -> Run:
    target = ("--target", "tags" if task.name == "tags" else "label")
    # The peer does not read markup as prose either.
    files = ("--data", data, "--test", test, "--markup", "raw")
    return run(SCP, "-vv", "train", "--format", "jsonl", *files, *target, *flags)


def logged(ours: Run, pattern: str) -> list[int]:
    if not (found := re.findall(pattern, ours.log)):
        raise Failed(f"scp train no longer logs {pattern!r}")
    return [int(number.replace(",", "")) for number in found]


def passes(ours: Run) -> int:
    """The fewest passes that one of our solver's runs took. The peer is held to as many."""
    return min(logged(ours, r"the solver took (\d+) passes"))


def same_training(task: Task, ours: Run, theirs: Any) -> None:
    [own] = ours.rows()
    [features], [classes] = (logged(ours, rf"([\d,]+) {it}") for it in ("features,", "classes and"))
    checks.same_count(f"{task.name}: gap in rows", own["documents"], theirs["documents"])
    checks.same_count(f"{task.name}: gap in classes", classes, theirs["classes"])
    # scp does not count the intercept's column.
    widths = (features, theirs["features"] - 1)
    checks.same_count(f"{task.name}: gap in features", *widths, within=task.other_features)
    name = f"{task.name}: {task.measure} over scikit-learn's"
    checks.no_worse(name, own, theirs, task.measure, task.slack)


def quality() -> None:
    wiki = corpus("wiki-text.jsonl")
    [folds] = scp("train", "--format", "jsonl", "--data", wiki, "--folds", 5).rows()
    # Far above 0.63 would mean that the class leaks into the features.
    checks.score("object class, 5 folds, accuracy", folds, "accuracy", least=0.63, most=0.7)
    checks.score("object class, 5 folds, macro-F1", folds, "macro_f1", least=0.62)
    checks.score("object class, 5 folds, calibration error", folds, "calibration_error", most=0.05)
    for task in TASKS:
        data, test = files(task)
        ours = train(task, data, test)
        if least := {"newsgroups": 0.86, "tags": 0.53}.get(task.name):
            checks.score(f"{task.name}: {task.measure}", ours.rows()[0], task.measure, least)
        same_training(
            task, ours, *peer("sklearn_train", task.name, data, test, passes(ours)).rows()
        )


def bench() -> None:
    for task in TASKS:
        data, test = files(task)
        alone = train(task, data, test, "--threads", 1)
        [theirs] = peer("sklearn_train", task.name, data, test, passes(alone)).rows()
        together = train(task, data, test)
        same_training(task, alone, theirs)
        for name, ours in (("one thread each", alone), ("scp on all cores", together)):
            checks.ratio(f"{task.name}: times as fast, {name}", theirs["seconds"], ours.seconds, 5)
        preparing = theirs["feature_seconds"]
        print(f"    {passes(alone)} passes; the peer reads and makes features in {preparing:.1f} s")


def noise() -> None:
    """The scores' spread when only the order of the rows and the inner folds change."""
    for task in TASKS:
        data, test = files(task)
        rows, runs = read_jsonl(data), []
        for seed in range(SEEDS):
            shuffled = random.Random(seed).sample(rows, len(rows))
            runs.append(train(task, write_jsonl(Path("shuffled.jsonl"), shuffled), test))
        ours = [it.rows()[0][task.measure] for it in runs]
        found = peer("sklearn_train", task.name, data, test, passes(runs[0]), SEEDS).rows()
        theirs = [row[task.measure] for row in found]
        checks.slack_is_noise(f"{task.name}: slack", ours, theirs, task.slack)
