"""The pipeline on real pages, read back by the tools that its users have."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
from scipy import io, sparse
from sklearn.compose import ColumnTransformer
from sklearn.datasets import load_svmlight_file
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import StandardScaler

import checks
from harness import corpus, read_jsonl, scp
from option_sets import WORDS_PRESET

LENGTHS = ["Procedures_Length", "Description_Length", "Procedures_Description_Ratio"]
LABELS = {"SAFE": -1, "EUCLID": 0, "KETER": 1}
EXPECTED_FOR_682 = {
    "proc": "speak acid scp attempts reacted incapacitation fear rage hydrochloric massive "
    "frequent provoking breach lining called incapacitated force destroying containment "
    "difficulty submerged best chamber plate development",
    "desc": "kia agent personnel pvt handled",
}


def build() -> Any:
    scp("crawl", "--from", corpus("wiki-pages"), "--upper", 3000)
    scp("process", "--to", "jsonl,csv,parquet,sqlite")
    return pd.read_json("data/processed/data.json", precise_float=True)


def parity() -> None:
    table = build()
    check_exports(table)
    check_database()
    check_stats(table)
    check_features(table, "sklearn", {})
    check_features(table, "words", WORDS_PRESET)
    check_matrix_formats()


def check_exports(table: Any) -> None:
    stem = "data/processed/data"
    rows = json.loads(Path(f"{stem}.json").read_bytes())
    from_duckdb = duckdb.sql(f"select * from '{stem}.parquet'").to_arrow_table().to_pylist()
    checks.same("Parquet rows that differ, by DuckDB", from_duckdb, rows)
    texts = ["Id", "Label", "Procedures", "Description", *LENGTHS]
    for name, read in (
        ("Parquet", pd.read_parquet(f"{stem}.parquet")),
        ("JSON Lines", pd.read_json(f"{stem}.jsonl", lines=True, precise_float=True)),
        ("CSV", pd.read_csv(f"{stem}.csv", float_precision="round_trip")),
    ):
        unguarded = read[texts].replace(r"^'(?=[=+@-])", "", regex=True)
        records = (it.to_dict("records") for it in (unguarded, table[texts]))
        checks.same(f"{name} rows that differ, by pandas", *records)
    table.to_json("columns.json")
    for question in (["keywords", "--all"], ["stats"]):
        expected, *others = (
            scp(*question, "--data", source, "--format", "jsonl").rows()
            for source in (f"{stem}.json", f"{stem}.csv", "columns.json")
        )
        checks.same(f"{question[0]}: other answers from CSV", others[0], expected)
        # The fields differ: pandas rounds the ratios, and no pages beside its file give dates.
        copied, original = ([{**row, "fields": 0} for row in it] for it in (others[1], expected))
        checks.same(f"{question[0]}: other answers from pandas' JSON", copied, original)


def check_database() -> None:
    pages = read_jsonl(Path("data/processed/pages.jsonl"))
    with closing(sqlite3.connect("data/processed/data.sqlite")) as database:

        def rows(query: str) -> list[Any]:
            return list(pd.read_sql(query, database).itertuples(index=False, name=None))

        texts = [(page["id"], page["text"]) for page in pages]
        checks.same("SQLite: pages that differ", rows("select id, text from pages"), texts)
        for table in ("tags", "authors", "links"):
            pairs = sorted({(page["id"], item) for page in pages for item in page[table]})
            checks.same(
                f"SQLite: {table} that differ", sorted(rows(f"select * from {table}")), pairs
            )
        found = rows("select id from pages_fts where pages_fts match 'hydrochloric'")
        having = [(name,) for name, text in texts if "hydrochloric" in text.lower()]
        checks.same("SQLite: full-text hits that differ", found, having)


def check_stats(table: Any) -> None:
    """pandas says which columns, groups and measures there must be."""
    [ours] = scp("stats", "--format", "jsonl").rows()
    counts = [(group["label"], group["count"]) for group in ours["labels"]]
    expected_counts = [(label, sum(table.Label == label)) for label in LABELS]
    checks.same("stats: labels that differ", counts, expected_counts)
    groups = [table, *(table[table.Label == label] for label in LABELS)]
    columns = {column["name"]: [column["all"], *column["by_label"]] for column in ours["columns"]}
    described = [group[name].describe() for name in LENGTHS for group in groups]
    measures = described[0].index
    found = [[group[it] for it in measures] for name in LENGTHS for group in columns[name]]
    checks.close("stats: largest gap to describe()", found, described, most=1e-9)
    expected = table[LENGTHS].assign(Complexity=table.Label.map(LABELS)).corr()
    checks.close("stats: largest gap to corr()", ours["correlations"]["values"], expected, 1e-12)


def check_features(table: Any, preset: str, parameters: dict[str, Any]) -> None:
    scp("tfidf", "--preset", preset)
    train, test = train_test_split(table, test_size=0.1, random_state=42)
    texts = (("proc", "Procedures"), ("desc", "Description"))
    steps = [(prefix, TfidfVectorizer(**parameters), column) for prefix, column in texts]
    theirs = ColumnTransformer([*steps, ("rest", StandardScaler(), LENGTHS)]).fit(train)
    names = [name.removeprefix("rest__") for name in theirs.get_feature_names_out()]
    columns = json.loads(Path("data/features/features.json").read_bytes())
    checks.same(f"{preset} preset: columns that differ", columns, names)
    for part, rows in (("train", train), ("test", test)):
        ids = list(pd.read_csv(f"data/features/{part}.csv").id)
        checks.same(f"{preset} preset, {part}: rows that differ", ids, list(rows.Id))
        ours = sparse.load_npz(f"data/features/{part}.npz")
        name = f"{preset} preset, {part}: largest gap to ColumnTransformer"
        checks.close(name, ours, theirs.transform(rows), most=1e-12)


def check_matrix_formats() -> None:
    for name in ("npz", "mtx", "svmlight"):
        scp("tfidf", "--matrix", name, "data/processed", name)
    expected = sparse.load_npz("npz/train.npz")
    checks.close("Matrix Market: largest gap", io.mmread("mtx/train.mtx"), expected, most=0)
    matrix, targets = load_svmlight_file("svmlight/train.svmlight")
    legend = json.loads(Path("svmlight/labels.json").read_bytes())
    labels = [legend[str(int(target))] for target in targets]
    checks.same("SVMlight: wrong labels", labels, list(pd.read_csv("npz/train.csv").label))
    checks.close("SVMlight: largest gap", matrix, expected, most=0)


def quality() -> None:
    build()

    def top(count: int, *flags: str) -> Any:
        [answer] = scp("keywords", "682", "--top", count, "--format", "jsonl", *flags).rows()
        return answer["keywords"][:count]

    expected = {f"{at}__{word}" for at, words in EXPECTED_FOR_682.items() for word in words.split()}
    checks.finds("SCP-682: desc__kia comes first", top(1), ["desc__kia"], least=1)
    checks.finds("SCP-682: expected keywords in the top 30", top(30), expected, least=20)
    name = "SCP-682: its number in the top 4, sklearn preset"
    checks.finds(name, top(4, "--preset", "sklearn"), ["proc__682", "desc__682"], least=2)
