"""Vectorizer files in both directions, and pickles."""

import json
import pickle
import pickletools

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import FORMATS, TEXTS, assert_same_matrix, command

from scp_corpus import (
    CountVectorizer,
    FieldVectorizer,
    TfidfVectorizer,
    load_vectorizer,
    read_corpus,
)


def by_command(folder, data, *flags):
    """The matrix and the names of its columns."""
    done = command("tfidf", data, folder / "out", *flags)
    assert done.returncode == 0, done.stderr
    names = json.loads((folder / "out/features.json").read_bytes())
    return sparse.csr_matrix(sparse.load_npz(folder / "out/train.npz")), names


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "texts.jsonl"
    path.write_text("".join(json.dumps({"text": text}) + "\n" for text in TEXTS if text.strip()))
    return path


@pytest.mark.parametrize(
    "flags",
    [
        "--preset sklearn",
        "--normalize lemma --ngram-range 1,2 --min-df 2 --idf textbook --dtype f32",
        "--tf relative --max-features 50 --norm none --idf reciprocal",
        "--language auto --normalize stem --sublinear-tf --idf none",
        r"--token-pattern \p{L}+ --idf plus-one --max-df 0.5",
        "--analyzer char_wb --ngram-range 2,3 --binary",
    ],
)
def test_python_loads_what_the_command_saved(tmp_path, data, flags):
    expected, names = by_command(tmp_path, data, "--test-size", "0", *flags.split())
    texts = read_corpus(data, markup="raw")
    loaded = pickle.loads(pickle.dumps(load_vectorizer(tmp_path / "out")))
    assert list(loaded.get_feature_names_out()) == names
    assert_same_matrix(loaded.transform(texts), expected)
    loaded.save(tmp_path / "again.bin")
    assert_same_matrix(load_vectorizer(tmp_path / "again.bin").transform(texts), expected)


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"stop_words": ["the"], "max_features": 99, "sublinear_tf": True, "dtype": np.float32},
        {"vocabulary": ["the", "absent", "and"], "smooth_idf": False},
        {"language": "fr", "normalize": "stem", "strip_accents": "language"},
    ],
)
def test_the_command_applies_what_python_saved(tmp_path, data, parameters):
    vectorizer = TfidfVectorizer(**parameters)
    expected = vectorizer.fit_transform(read_corpus(data, markup="raw"))
    vectorizer.save(tmp_path / "saved.bin")
    found, names = by_command(tmp_path, data, "--vectorizer", tmp_path / "saved.bin")
    assert names == list(vectorizer.get_feature_names_out())
    assert_same_matrix(found, expected)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_files_of_each_version(tmp_path, version):
    notes, file = FORMATS / "text/notes.csv", FORMATS / version / "notes-vectorizer.bin"
    expected, _ = by_command(tmp_path, notes, "--vectorizer", file)
    assert_same_matrix(load_vectorizer(file).transform(read_corpus(notes).texts), expected)


@pytest.mark.parametrize("version", ["v1", "v2"])
def test_the_two_fields_of_the_wiki(tmp_path, version):
    articles, file = FORMATS / "text/articles.csv", FORMATS / version / "vectorizer.bin"
    expected, names = by_command(tmp_path, articles, "--vectorizer", file)
    loaded = pickle.loads(pickle.dumps(load_vectorizer(file)))
    assert isinstance(loaded, FieldVectorizer)
    assert list(loaded.get_feature_names_out()) == names
    for documents in (articles, read_corpus(articles)[:], pd.read_csv(articles, na_filter=False)):
        assert_same_matrix(loaded.transform(documents), expected)
    with pytest.raises(ValueError, match="needs the fields"):
        loaded.transform(["one text"])


def test_saving_says_that_decoding_is_not_kept(tmp_path):
    with pytest.warns(UserWarning, match="does not keep encoding"):
        TfidfVectorizer(encoding="latin-1").fit([b"caf\xe9"]).save(tmp_path / "saved.bin")


def test_what_a_file_cannot_hold_is_refused(tmp_path):
    path = tmp_path / "saved.bin"
    with pytest.raises(ValueError, match="your own Python code"):
        TfidfVectorizer(preprocessor=str.upper).fit(TEXTS).save(path)
    vectorizer = TfidfVectorizer().fit(TEXTS)
    vectorizer.idf_[0] = 99
    with pytest.raises(ValueError, match="idf_ was set by hand"):
        vectorizer.save(path)
    with pytest.raises(FileNotFoundError):
        load_vectorizer(path)
    path.write_text("my notes")
    with pytest.raises(FileExistsError):
        vectorizer.fit(TEXTS).save(path)
    with pytest.raises(ValueError, match="vectorizer"):
        load_vectorizer(path)
    assert path.read_text() == "my notes"


def test_pickles_of_version_1_keep_their_answers():
    folder = FORMATS / "python-v1"
    vectorizers = pickle.loads((folder / "vectorizers.pickle").read_bytes())
    answers = json.loads((folder / "answers.json").read_bytes())
    assert vectorizers.keys() == answers["vectorizers"].keys()
    vectorizers["part"].partial_fit(answers["texts"])
    for name, vectorizer in vectorizers.items():
        expected = answers["vectorizers"][name]
        assert list(vectorizer.get_feature_names_out()) == expected["columns"]
        matrix = vectorizer.transform(answers["texts"]).toarray()
        assert matrix == pytest.approx(np.array(expected["matrix"]), abs=1e-12)


def test_a_pickle_names_none_of_our_private_modules():
    vectorizer = TfidfVectorizer().fit(TEXTS)
    pickled = pickle.dumps([vectorizer, vectorizer.vocabulary_])
    strings = [it for _, it, _ in pickletools.genops(pickled) if isinstance(it, str)]
    assert [it for it in strings if it.startswith("scp_corpus")] == ["scp_corpus"]


def test_a_pickle_of_a_later_version_is_refused():
    state = {**CountVectorizer().__getstate__(), "version": 2}
    with pytest.raises(ValueError, match="upgrade scp-corpus"):
        CountVectorizer().__setstate__(state)
