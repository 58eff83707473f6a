"""Writes tests/golden/sklearn.jsonl: what scikit-learn makes of tests/golden/texts.json."""

import json
import warnings
from collections.abc import Iterator
from typing import Any

from harness import ROOT, write_jsonl
from option_sets import PATTERNS, WORDS_PRESET, Parameters, draw, flags, reference

GOLDEN = ROOT / "tests/golden"
# Keeps the file small enough to read.
MOST_VALUES = 250


def case(parameters: Parameters, texts: list[str]) -> dict[str, Any]:
    files: dict[str, list[str]] = {}

    def save(name: str, words: list[str]) -> str:
        files[f"{name}.json"] = words
        return f"{name}.json"

    vectorizer, matrix = reference(parameters, texts)
    entries = matrix.sorted_indices().tocoo()
    return {
        "flags": flags(parameters, save),
        "files": files,
        "columns": list(vectorizer.get_feature_names_out()),
        "entries": list(zip(entries.row.tolist(), entries.col.tolist(), entries.data, strict=True)),
    }


def cases(texts: list[str]) -> Iterator[dict[str, Any]]:
    chosen: list[Parameters] = [{}, WORDS_PRESET, {"vocabulary": ["red", "absent", "door"]}]
    chosen += [{"token_pattern": pattern} for pattern in PATTERNS]
    for parameters in [*chosen, *map(draw, range(70))]:
        try:
            made = case(parameters, texts)
        except ValueError:
            continue
        if len(made["entries"]) <= MOST_VALUES:
            yield made


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    write_jsonl(GOLDEN / "sklearn.jsonl", cases(json.loads((GOLDEN / "texts.json").read_bytes())))
