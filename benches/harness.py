"""What the checks and benchmarks share: running programs, finding corpora."""

import contextlib
import functools
import json
import os
import signal
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from huggingface_hub import hf_hub_download

ROOT = Path(__file__).resolve().parent.parent
SCP = Path(os.environ.get("SCP", ROOT / "target/release/scp")).resolve()
CORPORA = Path(os.environ["SCP_CORPORA"]).resolve() if os.environ.get("SCP_CORPORA") else None
Argument = str | int | float | Path
ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
ENCODER_REVISION = "1110a243fdf4706b3f48f1d95db1a4f5529b4d41"

# A child starts with its parent's peak memory, so a small process stands between the two.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(f"\\n{time.perf_counter() - start} {usage.ru_maxrss}", file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str
    log: str

    def rows(self) -> list[Any]:
        return [json.loads(line) for line in self.output.split("\n") if line]


class Failed(Exception):
    """A program did not exit with 0, or something that a script relies on is not there."""


def run(*command: Argument) -> Run:
    """Times a whole process, and takes its peak memory."""
    launch = [sys.executable, "-S", "-c", LAUNCHER, *map(str, command)]
    done = subprocess.run(launch, capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        raise Failed(f"{' '.join(launch[4:])}\n{done.stderr[-2000:]}")
    seconds, peak = done.stderr.split()[-2:]
    unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return Run(float(seconds), int(peak) / unit, done.stdout, done.stderr)


def scp(*arguments: Argument) -> Run:
    return run(SCP, "-q", *arguments)


@contextlib.contextmanager
def served(*arguments: Argument) -> Iterator[tuple[str, int]]:
    """The address and process id of `scp serve` on a free port. Ctrl-C must end it with 0."""
    command = [str(SCP), "-q", "serve", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            address = server.stdout.readline().strip() if server.stdout else ""
            if not address:
                raise Failed(f"{' '.join(command)} did not start")
            yield address, server.pid
            server.send_signal(signal.SIGINT)
            if server.wait(timeout=30) != 0:
                raise Failed(f"{' '.join(command)} ended with {server.returncode}")
        finally:
            server.kill()


def peer(name: str, *arguments: Argument) -> Run:
    return run(sys.executable, ROOT / "benches/peers" / f"{name}.py", *arguments)


def median_run(once: Callable[[], Run], times: int = 5) -> Run:
    runs = [once() for _ in range(times)]
    middle = statistics.median_low(run.seconds for run in runs)
    return next(run for run in runs if run.seconds == middle)


def corpus(name: str) -> Path:
    if CORPORA is None:
        sys.exit("Set SCP_CORPORA to the folder of the real corpora; see docs/benchmarks.md.")
    return CORPORA / name


@functools.cache
def encoder() -> Path:
    """The default encoder's folder in the Hugging Face cache, where it is downloaded once."""
    names = ("config.json", "tokenizer.json", "model.safetensors")
    files = [hf_hub_download(ENCODER, name, revision=ENCODER_REVISION) for name in names]
    return Path(files[0]).parent


def read_jsonl(path: Path) -> list[Any]:
    with path.open(encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def write_jsonl(path: Path, rows: Iterable[Any]) -> Path:
    with path.open("w", encoding="utf-8") as out:
        out.writelines(json.dumps(row) + "\n" for row in rows)
    return path
