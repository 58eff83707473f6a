"""read_corpus, Index and keyphrases."""

import json
import pickle

import pandas as pd
import pytest
from support import FORMATS, command

from scp_corpus import Document, Index, keyphrases, read_corpus

ARTICLES = FORMATS / "text/articles.csv"
DOCUMENTS = [
    Document("a", "Déjà vu: two red kettles.", label="kitchen", tags=["red"], rating=1),
    Document("b", "A red door and a kettle.", label="hall", authors=["Ann"], rating=5),
    Document("c", "The statue sleeps."),
]


def ids(hits):
    return [hit.id for hit in hits]


def test_a_table_is_read(tmp_path):
    path = tmp_path / "notes.csv"
    path.write_text("key,kind,body\nk1,x,First note\nk2,y,Second note\n")
    corpus = read_corpus(path, text_field="body", label_field="kind", id_field="key")
    assert (corpus.texts, corpus.labels) == (["First note", "Second note"], ["x", "y"])
    assert corpus[-1] == Document("k2", "Second note", label="y")
    assert pickle.loads(pickle.dumps(corpus)) == corpus[:]
    with pytest.raises(IndexError):
        corpus[2]
    with pytest.raises(ValueError, match="absent"):
        read_corpus(path, text_field="absent")
    with pytest.raises(FileNotFoundError):
        read_corpus(tmp_path / "absent.csv")


def test_a_skipped_file_is_a_warning_at_the_call(tmp_path):
    (tmp_path / "good.txt").write_text("A kettle.")
    (tmp_path / "broken.docx").write_bytes(b"PK\x03\x04 and no more")
    with pytest.warns(UserWarning, match="skipped") as caught:
        assert read_corpus(tmp_path).texts == ["A kettle."]
    assert "broken.docx" in str(caught[0].message)
    assert caught[0].filename == __file__


def test_search_with_filters_and_operators():
    index = Index(DOCUMENTS)
    [hit] = index.search("kettle", label="kitchen")
    assert [hit.snippet[start:end] for start, end in hit.highlights] == ["kettles"]
    assert (hit.id, hit.tags, hit.rating) == ("a", ["red"], 1)
    assert ids(index.search("kettle -door")) == ["a"]
    assert ids(index.search("kettle -door", plain=True)) == ["b", "a"]
    assert ids(index.search("red", sort="rating", top=1)) == ["b"]
    assert ids(index.search("red", author="Ann", min_rating=2)) == ["b"]
    assert ids(index.search(like="a")) == ["b"]
    assert ids(index.search(like_text="Statues")) == ["c"]
    assert index.search("statuee sleeeps").corrected is not None


def test_values_as_pandas_gives_them():
    table = pd.DataFrame({"label": [7, 7, 8], "title": ["x", None, "z"], "rating": [1, None, 2]})
    index = Index(Document(at, "door", *row[:2], rating=row[2]) for at, *row in table.itertuples())
    hits = index.search("door", top=10**30, sort="rating")
    assert [(hit.id, hit.title) for hit in hits] == [("2", "z"), ("0", "x"), ("1", None)]
    assert ids(index.search("door", label=8)) == ["2"]


def test_invalid_bytes_can_be_replaced(tmp_path):
    path = tmp_path / "notes.csv"
    path.write_bytes(b"id,text\na,caf\xe9 noir\n")
    with pytest.raises(ValueError, match="decode_error"):
        read_corpus(path, encoding="utf-8")
    assert read_corpus(path, encoding="utf-8", decode_error="replace").texts == ["caf\ufffd noir"]


def test_strings_get_their_positions_as_ids(tmp_path):
    Index(iter(["A door.", "A kettle\ud800"])).save(tmp_path / "index.bin")
    assert ids(Index.load(tmp_path / "index.bin").search("kettles")) == ["1"]


def test_a_position_is_no_answer_to_a_query():
    index = Index(["A door."] * 2000 + ["Orwell wrote 1984."])
    assert ids(index.search("1984")) == ["2000"]
    assert index.search("1983") == []


def test_a_query_that_is_not_read_as_typed_is_a_warning():
    index = Index(["Run git commit -m now.", "A door."])
    with pytest.warns(UserWarning, match="with its minus"):
        assert ids(index.search("git commit -m")) == ["0"]
    with pytest.warns(UserWarning, match="no searchable word"):
        assert index.search("???") == []


def test_search_and_keyphrases_agree_with_the_command():
    found = json.loads(
        command("search", "blue kettle", "--data", ARTICLES, "--format", "jsonl").stdout
    )
    expected = [(hit["id"], pytest.approx(hit["score"], abs=1e-4)) for hit in found["hits"]]
    for documents in (ARTICLES, str(ARTICLES), read_corpus(ARTICLES), read_corpus(ARTICLES)[:]):
        assert [(hit.id, hit.score) for hit in Index(documents).search("blue kettle")] == expected
    done = command("keywords", "b", "--phrases", "--data", ARTICLES, "--format", "jsonl")
    phrases = [keyword["term"] for keyword in json.loads(done.stdout)["keywords"]]
    assert [phrase.term for phrase in keyphrases(ARTICLES)[1]] == phrases != []


def test_a_background_makes_its_words_count_for_less():
    text = "The steel door is near the glass kettle."
    assert [phrase.term for phrase in keyphrases(text)] == ["steel door", "glass kettle"]
    [best] = keyphrases(text, top=1, background=["A steel door."] * 20)
    assert best.term == "glass kettle"
    assert keyphrases(text, top=1, background=ARTICLES)[0].term == "steel door"


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Index([]), ValueError, "no documents"),
        (lambda: Index(["a", None]), TypeError, "document 1"),
        (lambda: Index(pd.DataFrame({"text": ["a"]})), TypeError, "column"),
        (lambda: Index({"a": "door"}), TypeError, "dict"),
        (lambda: Index([Document("a", "new", fields={"x": "old"})]), ValueError, "its fields"),
        (lambda: read_corpus(ARTICLES, decode_error="skip"), ValueError, "decode_error"),
        (lambda: Index(["a"], language="klingon"), ValueError, "klingon"),
        (lambda: Index(["a"]).search(), TypeError, "exactly one"),
        (lambda: Index(["a"]).search(like="absent"), ValueError, "absent"),
        (lambda: Index(["a"]).search("a", sort="age"), ValueError, "sort"),
        (lambda: keyphrases("a", top=0), ValueError, "top"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
