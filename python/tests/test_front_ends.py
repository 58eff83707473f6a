"""Python gives the answers of the command and of the server."""

import dataclasses
import json
import subprocess
import sys
import threading
import warnings
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import pytest
from support import ROOT, command

from scp_corpus import Index, keyphrases, read_corpus

REQUESTS = [
    {"query": "passenger"},
    {"query": "reptlie"},
    {"query": "salt -kettle", "top": 3},
    {"like": "90003"},
    {"query": "salt", "method": "tfidf"},
    {"query": "containment", "label": "keter", "sort": "rating"},
    {"query": "containment", "where": "number>90004"},
]


@pytest.fixture
def processed(tmp_path):
    assert command("crawl", "--from", ROOT / "data/sample", folder=tmp_path).returncode == 0
    tale = "The night ferry carried salt and one passenger."
    (tmp_path / "data/raw/the-ferry.txt").write_text(tale)
    assert command("process", folder=tmp_path).returncode == 0
    return tmp_path / "data/processed"


@pytest.fixture
def server(processed):
    line = [sys.executable, "-m", "scp_corpus", "serve", "--port", "0", "--data", processed]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as process:
        yield process.stdout.readline().strip()
        process.kill()


def test_a_search_has_one_answer(processed, server):
    index = Index(processed)
    assert index.search("passenger")[0].id == "the-ferry"
    for request in REQUESTS:
        flags = [v if k == "query" else f"--{k}={v}" for k, v in request.items()]
        printed = json.loads(
            command("search", *flags, "--data", processed, "--format=jsonl").stdout
        )
        parameters = urlencode({"q" if k == "query" else k: v for k, v in request.items()})
        served = build_opener(ProxyHandler({})).open(f"{server}/api/search?{parameters}")
        assert json.load(served) == printed
        hits = index.search(**request)
        assert hits and hits.corrected == printed.get("corrected")
        assert json.loads(json.dumps([dataclasses.asdict(hit) for hit in hits])) == printed["hits"]


def test_keyphrases_have_one_answer(processed):
    lines = command("keywords", "--all", "--phrases", "--data", processed, "--format=jsonl").stdout
    printed = [json.loads(line)["keywords"] for line in lines.splitlines()]
    assert printed
    assert [[phrase._asdict() for phrase in found] for found in keyphrases(processed)] == printed


def test_the_profile_can_be_chosen(processed):
    assert Index(read_corpus(processed)).search(like="90003")
    with pytest.raises(ValueError, match="no document has the id"):
        Index(read_corpus(processed, profile="plain")).search(like="90003")


def test_an_error_names_no_command(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"my `top` notes; name another corpus$"):
        Index(tmp_path / "my `top` notes")


def test_a_warning_comes_from_the_call_that_caused_it(tmp_path):
    names = [f"table-{number}" for number in range(4)]
    seen = []

    def read_often(name):
        path = tmp_path / f"{name}.csv"
        path.write_text("id,text\n" + "same,a red door\n" * 2000)
        for _ in range(10):
            read_corpus(path)

    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = lambda message, *_: seen.append(
            f"{threading.current_thread().name}.csv" in str(message)
        )
        threads = [threading.Thread(target=read_often, args=[name], name=name) for name in names]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    assert seen == [True] * 40
