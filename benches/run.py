"""Runs the checks and benchmarks: run.py parity|quality|bench|noise [NAME...]

Each name is a module here, and each kind a function in it that is run in an empty folder.
A failed check fails the run. A slow time is only shown, since it depends on the machine.
"""

import contextlib
import importlib
import os
import sys
import tempfile

import checks

MODULES = {
    "parity": ["dataset", "vectorizer", "embedding", "binding", "exploring"],
    "quality": [
        "crawling",
        "dataset",
        "language",
        "searching",
        "multilingual",
        "classifier",
        "web",
        "documents",
        "exploring",
        "copies",
    ],
    "bench": [
        "crawling",
        "vectorizer",
        "language",
        "embedding",
        "serving",
        "searching",
        "classifier",
        "web",
        "documents",
        "exploring",
        "copies",
        "memory",
        "binding",
    ],
    "noise": ["classifier"],
}
ON_REQUEST = {"bench": ["scale", "cluster"]}


def main(kind: str = "", *names: str) -> None:
    if kind not in MODULES:
        sys.exit(__doc__)
    known = MODULES[kind] + ON_REQUEST.get(kind, [])
    if unknown := [name for name in names if name not in known]:
        sys.exit(f"{kind} has no {', '.join(map(repr, unknown))}; choose from {', '.join(known)}")
    for name in names or MODULES[kind]:
        print(f"\n{kind}: {name}", flush=True)
        earlier = len(checks.verdicts)
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            os.environ["SCP_CACHE_DIR"] = os.path.join(scratch, "cache")
            getattr(importlib.import_module(name), kind)()
        if len(checks.verdicts) == earlier:
            sys.exit(f"{kind}: {name} checked nothing")
    checks.conclude()


if __name__ == "__main__":
    main(*sys.argv[1:])
