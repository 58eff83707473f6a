"""Runs the checks and benchmarks: run.py parity|quality|bench [NAME...]

Each name is a module here, and each kind a function in it that is run in an empty folder.
A missed target fails parity and quality. Speed is only reported, since it depends on the machine.
"""

import contextlib
import importlib
import os
import sys
import tempfile

import harness

MODULES = {
    "parity": ["dataset", "vectorizer", "searching"],
    "quality": ["crawling", "dataset", "language", "searching", "classifier"],
    "bench": ["crawling", "vectorizer", "language", "searching", "classifier"],
}


def main(kind: str, *names: str) -> None:
    for name in names or MODULES[kind]:
        print(f"\n{kind}: {name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            os.environ["SCP_CACHE_DIR"] = os.path.join(scratch, "cache")
            getattr(importlib.import_module(name), kind)()
    if harness.misses and kind != "bench":
        sys.exit(f"missed: {', '.join(harness.misses)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
