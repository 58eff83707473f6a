"""The pipeline on real pages, read back by the tools that its users have."""

import json
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd
from scipy import io, sparse
from sklearn.compose import ColumnTransformer
from sklearn.datasets import load_svmlight_file
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import StandardScaler

from harness import corpus, report, scp
from option_sets import WORDS_PRESET

LENGTHS = ["Procedures_Length", "Description_Length", "Procedures_Description_Ratio"]
EXPECTED_FOR_682 = {
    "proc": "speak acid scp attempts reacted incapacitation fear rage hydrochloric massive "
    "frequent provoking breach lining called incapacitated force destroying containment "
    "difficulty submerged best chamber plate development",
    "desc": "kia agent personnel pvt handled",
}


def build() -> Any:
    scp("crawl", "--from", corpus("wiki-pages"), "--upper", 3000)
    scp("process", "--to", "jsonl,csv,parquet")
    return pd.read_json("data/processed/data.json", precise_float=True)


def parity() -> None:
    table = build()
    check_exports(table)
    check_stats(table)
    check_features(table, "sklearn", {})
    check_features(table, "words", WORDS_PRESET)
    check_matrix_formats()


def check_exports(table: Any) -> None:
    stem = "data/processed/data"
    rows = json.loads(Path(f"{stem}.json").read_bytes())
    from_duckdb = duckdb.sql(f"select * from '{stem}.parquet'").to_arrow_table().to_pylist()
    report("Parquet rows that differ, by DuckDB", differing(from_duckdb, rows), most=0)
    texts = ["Id", "Label", "Procedures", "Description", *LENGTHS]
    for name, read in (
        ("Parquet", pd.read_parquet(f"{stem}.parquet")),
        ("JSON Lines", pd.read_json(f"{stem}.jsonl", lines=True, precise_float=True)),
        ("CSV", pd.read_csv(f"{stem}.csv", float_precision="round_trip")),
    ):
        unguarded = read[texts].replace(r"^'(?=[=+@-])", "", regex=True)
        wrong = differing(unguarded.to_dict("records"), table[texts].to_dict("records"))
        report(f"{name} rows that differ, by pandas", wrong, most=0)
    table.to_json("columns.json")
    sources = [f"{stem}.json", f"{stem}.csv", "columns.json"]
    answers = {scp("keywords", "--all", "--data", source).output.count("\n") for source in sources}
    stats = {scp("stats", "--data", source, "--format", "jsonl").output for source in sources}
    report("other results from CSV or pandas' JSON", len(answers) + len(stats) - 2, most=0)


def differing(ours: list[Any], theirs: list[Any]) -> int:
    return sum(a != b for a, b in zip(ours, theirs, strict=True))


def check_stats(table: Any) -> None:
    [ours] = scp("stats", "--format", "jsonl").rows()
    groups = [table, *(table[table.Label == group["label"]] for group in ours["labels"])]
    gaps = [
        abs(value - group[column["name"]].describe()[measure])
        for column in ours["columns"]
        for group, described in zip(groups, [column["all"], *column["by_label"]], strict=True)
        for measure, value in described.items()
    ]
    report("stats: largest gap to describe()", max(gaps), most=1e-9)
    complexity = table.Label.map({"SAFE": -1, "EUCLID": 0, "KETER": 1})
    expected = table[LENGTHS].assign(Complexity=complexity).corr().to_numpy()
    gap = np.abs(expected - ours["correlations"]["values"]).max()
    report("stats: largest gap to corr()", gap, most=1e-12)


def check_features(table: Any, preset: str, parameters: dict[str, Any]) -> None:
    scp("tfidf", "--preset", preset)
    train, test = train_test_split(table, test_size=0.1, random_state=42)
    texts = (("proc", "Procedures"), ("desc", "Description"))
    steps = [(prefix, TfidfVectorizer(**parameters), column) for prefix, column in texts]
    theirs = ColumnTransformer([*steps, ("rest", StandardScaler(), LENGTHS)]).fit(train)
    names = [name.removeprefix("rest__") for name in theirs.get_feature_names_out()]
    wrong = differing(json.loads(Path("data/features/features.json").read_bytes()), names)
    gap = 0.0
    for part, rows in (("train", train), ("test", test)):
        wrong += differing(list(pd.read_csv(f"data/features/{part}.csv").id), list(rows.Id))
        ours = sparse.load_npz(f"data/features/{part}.npz")
        gap = max(gap, abs(ours - theirs.transform(rows)).max())
    report(f"{preset} preset: columns and rows that differ", wrong, most=0)
    report(f"{preset} preset: largest gap to ColumnTransformer", gap, most=1e-12)


def check_matrix_formats() -> None:
    for name in ("npz", "mtx", "svmlight"):
        scp("tfidf", "--matrix", name, "data/processed", name)
    expected = sparse.load_npz("npz/train.npz")
    report("Matrix Market: largest gap", abs(io.mmread("mtx/train.mtx") - expected).max(), most=0)
    matrix, targets = load_svmlight_file("svmlight/train.svmlight")
    legend = json.loads(Path("svmlight/labels.json").read_bytes())
    labels = [legend[str(int(target))] for target in targets]
    wrong = differing(labels, list(pd.read_csv("npz/train.csv").label))
    report("SVMlight: largest gap, plus wrong labels", abs(matrix - expected).max() + wrong, most=0)


def quality() -> None:
    build()

    def top(count: int, *flags: str) -> list[str]:
        [answer] = scp("keywords", "682", "--top", count, "--format", "jsonl", *flags).rows()
        return [keyword["term"] for keyword in answer["keywords"]]

    expected = {f"{at}__{word}" for at, words in EXPECTED_FOR_682.items() for word in words.split()}
    report("SCP-682: desc__kia comes first", top(1) == ["desc__kia"], least=1)
    report("SCP-682: expected keywords in the top 30", len(expected & set(top(30))), least=20)
    numbers = {"proc__682", "desc__682"} & set(top(4, "--preset", "sklearn"))
    report("SCP-682: its number in the top 4, sklearn preset", len(numbers), least=2)
