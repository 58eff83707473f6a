"""Shows that every check can fail, and that nothing here gives a verdict but a check."""

import ast
import io
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pyarrow
from pyarrow import parquet
from scipy import sparse

import checks
import previous
import run
from checks import Vectorized
from differences import Comparison

HERE = Path(__file__).resolve().parent
NAN, INF = float("nan"), float("inf")


def matrix(*values):
    return sparse.csr_matrix([values]) if values else sparse.csr_matrix((0, 2))


def vectors(fitted=(1.0, 2.0), unseen=(0.0, 1.0), columns="ab"):
    return Vectorized(list(columns), matrix(*fitted), matrix(*unseen))


def after_a_good_case(ours, theirs, fewest=1):
    return [("good", vectors(), vectors()), ("other", ours, theirs)], fewest, 1e-12


def keywords(*terms, score=1.0):
    return [{"term": term, "score": score} for term in terms]


def phrases(*terms, score=1.0):
    return [{"keywords": keywords(*terms, score=score)}]


def hits(*ids, score=1.0):
    return [{"query": "q", "hits": [{"id": it, "score": score} for it in ids]}]


def scored(accuracy, tested=10):
    return {"accuracy": accuracy, "tested": tested}


def compared(form, old, new=None):
    comparison = Comparison()
    comparison.contents("output", form, old, old if new is None else new)
    return (comparison,)


def npz(*values, dtype=float):
    np.savez(out := io.BytesIO(), data=np.array(values, dtype=dtype))
    return out.getvalue()


def table(**columns):
    parquet.write_table(pyarrow.table(columns), out := io.BytesIO())
    return out.getvalue()


GRADES = {"q": {"a": 1, "b": 0}}
SEEDS = [0.50, 0.51, 0.52]
# For each check, arguments that it must accept, and three kinds that it must not.
PROOFS = {
    "same": {
        "right": [(["a", {"b": 1}], ["a", {"b": 1}])],
        "wrong": [(["a", "b"], ["a", "c"]), (["a"], ["a", "b"]), (["a", "b"], ["a"])],
        "empty": [([], []), ([], ["a"]), ([[]], [[]]), ([""], [""])],
        "nan": [([NAN], [1.0]), ([{"b": [NAN]}], [{"b": [NAN]}])],
    },
    "same_count": {
        "right": [(5, 5), (99, 100, 0.02)],
        "wrong": [(4, 5), (6, 5), (97, 100, 0.02)],
        "empty": [(0, 0), (0, 5, 1)],
        "nan": [(NAN, 5), (5, NAN), (5, 5, NAN)],
    },
    "nmi": {
        "right": [([2, 2, 1, 1], list("aabb"), 0.99)],
        "wrong": [([1, 2, 1, 2], list("aabb"), 0.1), ([1, 1, 1, 1], list("aabb"), 0.1)],
        "empty": [([], [], 0), ([1], list("aabb"), 0)],
        "nan": [([1, NAN], list("ab"), 0), ([1, None], list("ab"), 0)],
    },
    "pair_f1": {
        "right": [([["b", "a"]], [["a", "b"], ["c"]], 1)],
        "wrong": [([["a", "b", "c"]], [["a", "b"]], 0.6), ([["a", "c"]], [["a", "b"]], 0.1)],
        "empty": [([], [["a", "b"]], 0), ([["a", "b"]], [["a"]], 0)],
        "nan": [([["a", NAN]], [["a", "b"]], 0)],
    },
    "fits": {
        "right": [(9, 9)],
        "wrong": [(10, 9)],
        "empty": [(0, 9)],
        "nan": [(NAN, 9), (None, 9)],
    },
    "close": {
        "right": [([1, 2.05], [1, 2], 0.1), (matrix(0, 2.0), matrix(0, 2.0), 0)],
        "wrong": [([1, 1], [1, 2], 0.1), ([2], [2, 2], 0.1), (matrix(1, 2), matrix(0, 2), 0.1)],
        "empty": [([], [], 1), ([0], [0], 1), (matrix(), matrix(), 1), (matrix(0), matrix(0), 1)],
        "nan": [
            ([1, NAN], [1, 2], 1),
            ([1, 2], [1, NAN], 1),
            ([1, None], [1, 2], 1),
            ([1, NAN], [1, NAN], 1),
            (matrix(1, NAN), matrix(1, 2), 1),
            (matrix(NAN, 1), matrix(NAN, 1), 1),
        ],
    },
    "same_vectors": {
        "right": [after_a_good_case(vectors(), vectors()), after_a_good_case(None, None)],
        "wrong": [
            after_a_good_case(vectors(fitted=(1, 2.001)), vectors()),
            after_a_good_case(vectors(unseen=(1, 1)), vectors()),
            after_a_good_case(vectors(columns="ba"), vectors()),
            after_a_good_case(None, vectors()),
            after_a_good_case(vectors(), None),
        ],
        "empty": [
            ([], 0, 1),
            ([("both refuse", None, None)], 0, 1),
            after_a_good_case(None, None, fewest=2),
            after_a_good_case(vectors(fitted=(0, 0)), vectors(fitted=(0, 0))),
            after_a_good_case(vectors(unseen=()), vectors(unseen=())),
        ],
        "nan": [
            after_a_good_case(vectors(fitted=(1, NAN)), vectors()),
            after_a_good_case(vectors(unseen=(0, NAN)), vectors()),
            after_a_good_case(vectors(), vectors(unseen=(0, NAN))),
        ],
    },
    "share_right": {
        "right": [({1: "a", 2: "x"}, {1: "a", 2: "b"}, 0.5)],
        "wrong": [({1: "a", 2: "x"}, {1: "a", 2: "b"}, 0.6), ({1: "a"}, {1: "a", 2: "b"}, 0.6)],
        "empty": [({}, {}, 0), ({1: "a"}, {}, 0), ({}, {1: "a"}, 0)],
        "nan": [({1: "a", 2: NAN}, {1: "a", 2: "b"}, 0.5)],
    },
    "finds": {
        "right": [(keywords("a", "b"), ["a", "b"], 2)],
        "wrong": [(keywords("a", "a", "x"), ["a", "b"], 2)],
        "empty": [([], ["a"], 0), (keywords("a"), [], 1)],
        "nan": [(keywords("a", score=NAN), ["a"], 1), (keywords("a", score=None), ["a"], 1)],
    },
    "keyphrase_f1": {
        "right": [(phrases("A", "x"), [["a", "b"]], str.lower, 50)],
        "wrong": [(phrases("A", "x"), [["a", "b"]], str, 1), (phrases("a"), ["a", "b"], str, 1)],
        "empty": [([], [], str, 0), (phrases(), [["a"]], str, 0), (phrases("a"), [[]], str, 0)],
        "nan": [(phrases("a", score=None), [["a"]], str, 1)],
    },
    "word_f1": {
        "right": [({"a": "Wet, clay"}, {"a": "wet sand"}, 0.5)],
        "wrong": [({"a": "x x x"}, {"a": "x"}, 0.6), ({"a": "x"}, {"a": "x", "b": "y"}, 0.6)],
        "empty": [({}, {"a": "x"}, 0), ({"a": ""}, {"a": "x"}, 0), ({"a": "x"}, {}, 0)],
        "nan": [({"a": NAN}, {"a": "x"}, 0)],
    },
    "ndcg": {
        "right": [(hits("a", "b"), GRADES, 1), (hits("b", "a"), GRADES, 0.63)],
        "wrong": [
            (hits("b", "a"), GRADES, 0.64),
            (hits("a", "a"), GRADES, 1),
            (hits("a"), {**GRADES, "other": {"a": 1}}, 0.1),
        ],
        "empty": [([], GRADES, 0), (hits(), GRADES, 0), (hits("a"), {}, 0)],
        "nan": [(hits("a", score=None), GRADES, 1), (hits("a"), {"q": {"a": 0}}, 0)],
    },
    "mrr": {
        "right": [(hits("a", "b"), GRADES, 1), (hits("b", "a"), GRADES, 0.5)],
        "wrong": [(hits("b", "a"), GRADES, 0.51), (hits("a", "a"), GRADES, 1)],
        "empty": [([], GRADES, 0), (hits(), GRADES, 0), (hits("a"), {}, 0)],
        "nan": [(hits("a", score=None), GRADES, 1), (hits("a"), {"q": {"a": 0}}, 0)],
    },
    "score": {
        "right": [(scored(0.6), "accuracy", 0.5, 0.7)],
        "wrong": [
            (scored(0.4), "accuracy", 0.5),
            (scored(0.9), "accuracy", 0.5, 0.7),
            (scored(0.6), "accuracy"),
        ],
        "empty": [({}, "accuracy", 0), (scored(0, tested=0), "accuracy", None, 0.05)],
        "nan": [(scored(NAN), "accuracy", None, 1), (scored(None), "accuracy", 0)],
    },
    "no_worse": {
        "right": [(scored(0.595), scored(0.6), "accuracy", 0.01)],
        "wrong": [
            (scored(0.58), scored(0.6), "accuracy", 0.01),
            (scored(0.7, tested=9), scored(0.6), "accuracy", 0.01),
        ],
        "empty": [({}, {}, "accuracy", 1), (scored(0.6), scored(0), "accuracy", 1)],
        "nan": [
            (scored(NAN), scored(0.6), "accuracy", 1),
            (scored(0.6), scored(NAN), "accuracy", 1),
        ],
    },
    "slack_is_noise": {
        "right": [(SEEDS, SEEDS, 0.029)],
        "wrong": [(SEEDS, SEEDS, 0.05)],
        "empty": [([], [], 0), ([0.5], [0.5], 0)],
        "nan": [(SEEDS, [0.5, 0.5, NAN], 0)],
    },
    "ratio": {
        "right": [(10, 2, 5), (10, 2)],
        "wrong": [(9, 2, 5), (9, 2, None, 4)],
        "empty": [(0, 1, None, 1), (1, 0, 5)],
        "nan": [(NAN, 1), (1, NAN), (INF, 1, 5)],
    },
    "cost": {
        "right": [(1, 2), (5, 2, 4)],
        "wrong": [(3, 2)],
        "empty": [(0, 2)],
        "nan": [(NAN, 2), (1, 2, NAN)],
    },
    "unchanged": {
        "right": [
            compared("jsonl", b'{"a":[{"b":1}]}\n', b'{"z":0,"a":[{"b":1,"c":2}]}\n'),
            compared("csv", b'a,b\n1,"x\ny"\n', b'a,b,c\n1,"x\ny",3\n'),
            compared("trec", b"q Q0 a 1 0.5 scp\n"),
            compared("npz", npz(1, 2)),
            compared("parquet", table(a=[1]), table(a=[1], b=[2])),
        ],
        "wrong": [
            compared("jsonl", b'{"a":0.1}', b'{"a":0.10000000000000002}'),
            compared("jsonl", b'{"a":1}', b'{"a":1.0}'),
            compared("jsonl", b'{"a":1,"b":2}', b'{"a":1}'),
            compared("jsonl", b"1\n2\n", b"1\n"),
            compared("jsonl", b"1\n", b"1\nwarning\n"),
            compared("json", b'{"probabilities":{"a":1}}', b'{"probabilities":{"a":1,"b":0}}'),
            compared("csv", b"a,b\n1,2\n", b"c,a,b\n0,1,2\n"),
            compared("csv", b"a,b\n1,2\n", b"a,b,c\n1,2\n"),
            compared("csv", b"a,b\n1,2\n", b"a\n1\n"),
            compared("csv", b"a,b\n1,2\n", b"a,b\r\n1,2\r\n"),
            compared("trec", b"q Q0 a 1 0.5 scp\n", b"q Q0 a 1 0.5 scp new\n"),
            compared("npz", npz(1, 2), npz(1, 3)),
            compared("npz", npz(1, 2), npz(1, 2, dtype="float32")),
            compared("parquet", table(a=[1]), table(a=[2])),
        ],
        "empty": [
            (Comparison(),),
            compared("jsonl", b""),
            compared("json", b"[]\n"),
            compared("csv", b"a,b\n"),
            compared("csv", b"a\n1\n", b""),
            compared("npz", npz()),
        ],
        "nan": [
            compared("jsonl", b'{"a":NaN}'),
            compared("jsonl", b'{"score":null}'),
            compared("csv", b"a,b\n1,NaN\n"),
            compared("trec", b"q Q0 a 1 NaN scp\n"),
            compared("svmlight", b"1 2:NaN\n"),
            compared("npz", npz(1, NAN)),
            compared("parquet", table(a=[NAN])),
        ],
    },
}
ADVISORY = {"ratio", "cost"}


class Case(unittest.TestCase):
    def setUp(self):
        checks.verdicts.clear()


class Checks(Case):
    def test_every_check_has_all_four_proofs(self):
        self.assertCountEqual(PROOFS, checks.registered)
        for name, proofs in PROOFS.items():
            kinds = [kind for kind in proofs if proofs[kind]]
            self.assertCountEqual(kinds, ["right", "wrong", "empty", "nan"], name)

    def test_only_right_results_pass(self):
        for name, proofs in PROOFS.items():
            for kind, cases in proofs.items():
                for number, arguments in enumerate(cases):
                    with self.subTest(check=name, kind=kind, number=number):
                        checks.verdicts.clear()
                        getattr(checks, name)("a name", *arguments)
                        self.assertEqual([it.is_met for it in checks.verdicts], [kind == "right"])
                        if kind == "right" or (kind == "wrong" and name in ADVISORY):
                            checks.conclude()
                        else:
                            self.assertRaises(SystemExit, checks.conclude)

    def test_no_script_judges_for_itself(self):
        """An assert, a check of its own or a bare max() would escape the proofs above."""
        scripts = [it for it in HERE.glob("*.py") if not it.name.startswith("test_")]
        self.assertIn(HERE / "dataset.py", scripts)
        for script in scripts:
            if script.name not in ("checks.py", "differences.py"):
                self.assertEqual(own_judgements(script.read_text("utf-8")), [], script.name)

    def test_a_script_that_does_is_noticed(self):
        for source in (
            "assert gap < 1",
            "@checks.check\ndef new(): ...",
            "from checks import check",
            "checks.cost('gap', max(gaps), most=1)",
            "is_fine = all(results)",
        ):
            self.assertTrue(own_judgements(source), source)


def own_judgements(source):
    def judges(node):
        match node:
            case ast.Assert() | ast.Attribute(attr="check" | "Figure" | "Verdict"):
                return True
            case ast.alias(name="check" | "Figure" | "Verdict"):
                return True
            case ast.Call(func=ast.Name(id="max" | "all"), args=[_]):
                return True
        return False

    return [ast.unparse(node) for node in ast.walk(ast.parse(source)) if judges(node)]


class Runner(Case):
    def test_names_that_select_nothing_fail(self):
        for arguments in ([], ["other"], ["parity", "typo"], ["parity", ""], ["parity", "scale"]):
            self.assertRaisesRegex(SystemExit, "choose from|run.py", run.main, *arguments)

    def run_with(self, **modules):
        fakes = {name: SimpleNamespace(bench=bench) for name, bench in modules.items()}
        with mock.patch.dict(sys.modules, fakes), mock.patch.dict("os.environ"):
            run.main("bench", *modules)

    def test_a_script_that_checks_nothing_fails(self):
        with self.assertRaisesRegex(SystemExit, "language checked nothing"):
            self.run_with(crawling=lambda: checks.same("fine", [1], [1]), language=lambda: None)
        checks.verdicts.clear()
        self.assertRaisesRegex(SystemExit, "nothing was checked", checks.conclude)

    def test_a_benchmark_fails_on_unequal_work_but_not_on_a_slow_time(self):
        self.run_with(crawling=lambda: checks.ratio("slow", 1, 2, least=5))
        with self.assertRaisesRegex(SystemExit, "missed: work"):
            self.run_with(crawling=lambda: checks.same_count("work", 1, 2))

    def test_every_script_with_a_kind_is_listed(self):
        for kind, listed in run.MODULES.items():
            found = [
                it.stem for it in HERE.glob("*.py") if f"\ndef {kind}(" in it.read_text("utf-8")
            ]
            self.assertCountEqual(found, listed + run.ON_REQUEST.get(kind, []))


class Previous(Case):
    """With shell scripts in place of the two binaries."""

    GOOD = "mkdir out; echo 1 > out/a.txt; echo 1 > out/m.bin; echo '{\"a\":1}'"

    def setUp(self):
        super().setUp()
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        steps = [previous.Step("make --format jsonl", "out")]
        self.enterContext(mock.patch.multiple(previous, STEPS=steps, STEPS_ON_SAVED=[], INPUTS={}))
        self.enterContext(mock.patch.object(previous, "SCP", self.folder / "new"))

    def passes(self, old, new, *arguments):
        for name, script in (("old", old), ("new", new)):
            (self.folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (self.folder / name).chmod(0o755)
        checks.verdicts.clear()
        try:
            previous.main([str(self.folder / "old"), *(arguments or ["outputs"])])
        except SystemExit:
            return False
        return True

    def test_hidden_files_and_the_bytes_of_models_may_change(self):
        self.assertTrue(self.passes(self.GOOD, f"{self.GOOD}; touch .a out/.b; echo > out/m.bin"))

    def test_a_folder_may_gain_a_file(self):
        self.assertTrue(self.passes(self.GOOD, f"{self.GOOD}; touch out/b.txt"))

    def test_all_else_may_not(self):
        changes = ["exit 1", "echo 2", "echo 2 > out/a.txt", "rm out/a.txt", "rm out/m.bin"]
        for change in [*changes, "touch stray.txt"]:
            self.assertFalse(self.passes(self.GOOD, f"{self.GOOD}; {change}"), change)

    def test_failing_alike_or_doing_nothing_is_no_pass(self):
        for script in (f"{self.GOOD}; exit 1", "true"):
            self.assertFalse(self.passes(script, script), script)

    def test_an_unknown_part_is_refused(self):
        self.assertFalse(self.passes(self.GOOD, self.GOOD, "outputs", "typo"))

    def test_kept_results_serve_the_same_binary_only(self):
        keep = ("outputs", "--keep", str(self.folder / "kept"))
        with mock.patch("subprocess.run", wraps=subprocess.run) as started:
            for runs in (2, 3):
                self.assertTrue(self.passes(self.GOOD, self.GOOD, *keep))
                self.assertEqual(started.call_count, runs)
        self.assertFalse(self.passes(f"{self.GOOD}; echo 2", self.GOOD, *keep))
