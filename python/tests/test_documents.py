"""read_corpus, Index and keyphrases."""

import datetime
import json
import pickle

import pandas as pd
import pytest
from support import FORMATS, command

from scp_corpus import Document, Index, keyphrases, load_vectorizer, read_corpus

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


def test_dates_and_other_columns_are_kept_and_filtered_by(tmp_path):
    path = tmp_path / "notes.csv"
    path.write_text("text,date,size\nred door,03/04/2024,1\nred kettle,05/06/2023,20\n")
    corpus = read_corpus(path, date_order="dmy")
    assert [(it.date, it.meta) for it in corpus] == [
        ("2024-04-03", {"size": 1}),
        ("2023-06-05", {"size": 20}),
    ]
    assert ids(read_corpus(path, date_order="dmy", until=2023)) == ["2"]
    assert ids(Index(corpus).search("red", where="size<9")) == ["1"]
    with pytest.raises(ValueError, match="the fields are"):
        Index(corpus).search("red", where="sise<9")


def test_a_document_may_have_the_values_of_a_data_frame():
    frame = pd.DataFrame({"when": pd.to_datetime(["2024-03-05", None]), "size": [1.5, None]})
    index = Index(
        Document(str(row), "door", date=when, meta={"size": frame["size"][row], "seen": when})
        for row, when in enumerate(frame["when"])
    )
    [hit] = index.search("door", since=datetime.date(2024, 1, 1), where="size>1")
    assert (hit.date, hit.meta) == ("2024-03-05T00:00:00", {"size": 1.5, "seen": hit.date})
    assert ids(index.search("door", where="size=")) == ["1"]
    with pytest.raises(ValueError, match="cannot be read"):
        Index([Document("a", "door", date="03/04/2024")])


def test_a_hit_says_where_it_is(tmp_path):
    (tmp_path / "a.md").write_text("# Shed\n\n## Paint\n\n> old\n\nA red door.\n")
    (tmp_path / "b.log").write_text("door")
    [hit] = Index(read_corpus(tmp_path, exclude="*.log", drop="quotes")).search("door")
    assert (hit.page, hit.heading, hit.line, hit.meta) == (None, "Paint", 7, {"path": "a.md"})
    assert "old" not in hit.snippet


def test_pickles_of_documents_and_hits_from_before_they_had_dates_still_load():
    document, hit = pickle.loads((FORMATS / "python-v1/documents.pickle").read_bytes())
    assert (document, document.date, document.meta) == (Document("a", "A door."), None, {})
    assert (hit.id, hit.date, hit.meta, hit.line) == ("a", None, {}, None)


def test_a_loaded_vectorizer_drops_what_it_was_fitted_without(tmp_path):
    (tmp_path / "t.csv").write_text("text\nred door\nhot kettle\n")
    assert command("tfidf", "t.csv", "out", "--drop=quotes", folder=tmp_path).returncode == 0
    matrix = load_vectorizer(tmp_path / "out").transform(["> kettle\nred door", "red door"])
    assert matrix.nnz == 4
    assert (matrix[0] != matrix[1]).nnz == 0
