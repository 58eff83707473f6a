"""The sentence encoder beside onnxruntime, in f32 and in int8: its cosines and its speed."""

import json
import os
import shutil
import statistics
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

import checks
from harness import ROOT, Argument, Run, corpus, encoder, peer, read_jsonl, scp, write_jsonl

# Search also embeds the passages that end beyond byte 768, and the peer does not.
BYTES = 700


def abstracts(count: int) -> list[str]:
    """The openings of SciFact's first abstracts."""
    rows = read_jsonl(corpus("scifact/corpus.jsonl"))[:count]
    return [row["text"].encode()[:BYTES].decode(errors="ignore") for row in rows]


def search(precision: str, data: Path, *arguments: Argument) -> Run:
    """With an empty cache, so that every text is embedded."""
    shutil.rmtree(os.environ["SCP_CACHE_DIR"], ignore_errors=True)
    flags = ("--data", data, "--method", "semantic", "--encoder", encoder())
    with mock.patch.dict(os.environ, SCP_ENCODER_PRECISION=precision):
        return scp("search", *flags, *arguments)


def our_cosines(precision: str, data: Path, count: int) -> list[list[float]]:
    answers = search(precision, data, "--queries", data, "--format", "jsonl", "--top", count).rows()
    scores = [{int(hit["id"]): hit["score"] for hit in row["hits"]} for row in answers]
    return [[own.get(at, 0) for at in range(1, count + 1)] for own in scores]


def onnxruntime(precision: str, data: Path) -> tuple[float, Any]:
    """Seconds and cosines. One below 0 counts as 0, since such a document is no hit for us."""
    seconds, cosines = json.loads(peer("onnx_embed", encoder(), data, precision).output)
    return seconds, np.maximum(cosines, 0)


def parity() -> None:
    """Against the same weights under onnxruntime in f32. Our int8 must be as close as theirs."""
    golden = json.loads((ROOT / "tests/golden/texts.json").read_bytes())
    texts = [text for text in golden if text and len(text.encode()) <= BYTES] + abstracts(18)
    data = write_jsonl(Path("texts.jsonl"), ({"text": text} for text in texts))
    _, expected = onnxruntime("f32", data)
    their_gap = checks.largest_gap(onnxruntime("int8", data)[1], expected)
    for precision, most in (("f32", 1e-5), ("int8", min(their_gap, 0.02))):
        ours = our_cosines(precision, data, len(texts))
        checks.close(f"{precision}: largest gap in a cosine", ours, expected, most=most)


def bench() -> None:
    """Our time is the whole process, with loading the model. The peer's is its embedding alone."""
    texts = abstracts(200)
    data = write_jsonl(Path("texts.jsonl"), ({"text": text} for text in texts))
    ours, theirs = {}, {}
    for precision in ("f32", "int8"):
        runs = [(search(precision, data, "water"), onnxruntime(precision, data)) for _ in range(3)]
        ours[precision] = statistics.median(run.seconds for run, _ in runs)
        theirs[precision] = statistics.median(seconds for _, (seconds, _) in runs)
    for own, other, least in (("f32", "f32", None), ("int8", "f32", None), ("int8", "int8", 1)):
        name = f"{len(texts)} texts, {own} beside their {other}, times as fast"
        checks.ratio(name, theirs[other], ours[own], least)
