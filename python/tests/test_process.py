"""Threads, forks, Ctrl-C, panics and the command."""

import multiprocessing
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import TEXTS, assert_same_matrix, command

import scp_corpus
from scp_corpus import Index, TfidfVectorizer, _native

# Only a test that has failed waits this long.
PATIENCE = 120


def python(code):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-c", code], text=True, **pipes)


def work(_=None):
    return TfidfVectorizer().fit_transform(TEXTS), Index(TEXTS).search("doors")


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_has_threads_of_its_own():
    matrix, hits = work()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for found in pool.map_async(work, range(4)).get(PATIENCE):
            assert_same_matrix(found[0], matrix)
            assert found[1] == hits


def test_many_python_threads_share_a_vectorizer_and_an_index():
    vectorizer, index = TfidfVectorizer().fit(TEXTS), Index(TEXTS)
    expected, hits = work()

    def use(count):
        assert_same_matrix(vectorizer.transform(TEXTS[:count]), expected[:count])
        assert_same_matrix(TfidfVectorizer().fit_transform(TEXTS), expected)
        return index.search("doors")

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(use, [1, 2, 100] * 6)) == [hits] * 18


def test_ctrl_c_ends_one_huge_call_and_the_gil_is_free_meanwhile():
    # The work would take hours. The thread can send the signal only if the GIL is released.
    child = python("""
import os, signal, threading
from scp_corpus import TfidfVectorizer, _native
# A shell's background job starts with the signal ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
texts, add = ["some words " * 1_000_000] * 100_000, _native.Counting.add_texts
def add_and_interrupt(*arguments):
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    return add(*arguments)
_native.Counting.add_texts = add_and_interrupt
try:
    TfidfVectorizer().fit(texts)
except KeyboardInterrupt:
    _native.Counting.add_texts = add
    print(TfidfVectorizer().fit(["still works"]).vocabulary_)
""")
    try:
        assert child.communicate(timeout=PATIENCE) == ("{'still': 0, 'works': 1}\n", "")
    finally:
        child.kill()


def test_a_panic_is_an_ordinary_exception():
    terms = _native.Terms.from_list(["one"])
    with pytest.raises(RuntimeError, match="internal error"):
        terms.take(np.array([5], np.uint32))
    assert terms.take(np.array([0], np.uint32)).to_list() == ["one"]


def test_the_arrays_are_the_engines_own_and_can_be_changed():
    matrix = TfidfVectorizer().fit_transform(TEXTS)
    assert not matrix.data.flags.owndata and not isinstance(matrix.data.base, np.ndarray)
    assert matrix.indices.dtype == matrix.indptr.dtype == np.int32
    matrix.data[::2] = 0
    stored = matrix.nnz
    matrix.eliminate_zeros()
    assert matrix.nnz == stored // 2


def test_the_command_has_its_name_and_exit_codes(tmp_path):
    assert command("--version").stdout == f"scpwiki {scp_corpus.__version__}\n"
    assert "  scpwiki crawl" in command("--help").stdout
    assert command("no-such-command").returncode == 2
    failed = command("stats", tmp_path / "absent")
    assert (failed.returncode, "absent" in failed.stderr) == (1, True)


def test_ctrl_c_ends_the_command():
    child = python("""
import sys
from scp_corpus.__main__ import main
sys.argv += ["stats", "-", "--no-header"]
sys.exit(main())
""")
    try:
        # This is more than a pipe holds, so the command has started to read once it is written.
        child.stdin.write("some words\n" * 100_000)
        child.stdin.flush()
        child.send_signal(signal.SIGINT)
        assert child.wait(PATIENCE) == 130
    finally:
        child.kill()
        child.communicate()


def test_only_the_vectorizers_import_numpy():
    child = python("""
import sys
from scp_corpus import Index, __main__, keyphrases, read_corpus
Index(["A door."]).search("door"), keyphrases("A red door.")
print(sorted({"numpy", "scipy", "sklearn"} & set(sys.modules)))
""")
    assert child.communicate(timeout=PATIENCE) == ("[]\n", "")
