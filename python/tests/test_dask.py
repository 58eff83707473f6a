"""On a real cluster of two worker processes."""

import os
import signal

import dask.bag
import dask.dataframe
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from support import TEXTS, assert_same_matrix, theirs

from scp_corpus import CountVectorizer, TfidfVectorizer
from scp_corpus.dask import fit_transform, transform

LIMITS = {"min_df": 2, "max_df": 0.7, "max_features": 300, "ngram_range": (1, 2)}


@pytest.fixture(scope="module", autouse=True)
def client():
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        # Without this the scheduler still opens its usual HTTP port, on every interface.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        yield client


@pytest.mark.parametrize(
    ("kind", "parameters"),
    [
        (TfidfVectorizer, LIMITS),
        (TfidfVectorizer, {"language": "auto", "normalize": "stem"}),
        (CountVectorizer, {"vocabulary": ["the", "absent", "and"]}),
    ],
)
def test_a_bag_with_an_empty_partition(kind, parameters):
    nothing = dask.bag.from_sequence(["x"]).filter(lambda text: False)
    bag = dask.bag.concat([nothing, dask.bag.from_sequence(TEXTS, npartitions=11)])
    found, expected = kind(**parameters), kind(**parameters)
    matrix, reference = fit_transform(found, bag), expected.fit_transform(TEXTS)
    assert matrix.shape == reference.shape
    assert_same_matrix(matrix.compute(), reference)
    assert found.vocabulary_ == expected.vocabulary_


def test_a_column():
    table = dask.dataframe.from_pandas(pd.DataFrame({"text": TEXTS}), npartitions=3)
    vectorizer, expected = TfidfVectorizer(), TfidfVectorizer().fit_transform(TEXTS)
    assert_same_matrix(fit_transform(vectorizer, table["text"]).compute(), expected)
    assert_same_matrix(transform(vectorizer, table["text"]).compute(), expected)
    with pytest.raises(TypeError, match="one column"):
        fit_transform(vectorizer, table)


def test_the_matrix_keeps_a_persisted_bag_alive():
    lazy = fit_transform(TfidfVectorizer(), dask.bag.from_sequence(TEXTS, npartitions=3).persist())
    assert_same_matrix(lazy.compute(), TfidfVectorizer().fit_transform(TEXTS))


def test_a_vectorizer_that_would_be_fitted_wrongly_is_refused():
    class Cutting(TfidfVectorizer):
        def fit_transform(self, texts, y=None):
            return super().fit_transform(text[:9] for text in texts)

    bag = dask.bag.from_sequence(TEXTS)
    with pytest.raises(TypeError, match="its own partial_fit"):
        fit_transform(Cutting(), bag)
    with pytest.raises(TypeError, match="not sklearn"):
        fit_transform(theirs.TfidfVectorizer(), bag)


def test_a_worker_is_killed_in_each_pass(client, tmp_path):
    trigger, fatal_text = tmp_path / "trigger", TEXTS[60]

    def read(text):
        if text == fatal_text and trigger.exists():
            trigger.unlink()
            os.kill(os.getpid(), signal.SIGKILL)
        return text

    def with_a_death(work):
        client.wait_for_workers(2)
        before = set(client.run(os.getpid).values())
        trigger.touch()
        result = work()
        assert not trigger.exists()
        assert before - set(client.run(os.getpid).values())
        return result

    bag = dask.bag.from_sequence(TEXTS, npartitions=12).map(read)
    lazy = with_a_death(lambda: fit_transform(TfidfVectorizer(**LIMITS), bag))
    assert_same_matrix(with_a_death(lazy.compute), TfidfVectorizer(**LIMITS).fit_transform(TEXTS))
