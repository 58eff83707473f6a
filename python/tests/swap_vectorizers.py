"""A pytest plugin that runs scikit-learn's own tests of its vectorizers on ours.

pytest -p swap_vectorizers --pyargs sklearn.feature_extraction.tests.test_text
"""

import pytest
from sklearn.feature_extraction import text

import scp_corpus

NAMES = ("CountVectorizer", "TfidfVectorizer")
# docs/python.md lists these.
EXCEPTIONS = {
    "test_countvectorizer_sort_features_64bit_sparse_indices": "calls the private _sort_features",
}


def pytest_configure():
    for name in NAMES:
        setattr(text, name, getattr(scp_corpus, name))


def pytest_collection_modifyitems(items):
    for item in items:
        for name in NAMES:
            assert getattr(item.module, name) is getattr(scp_corpus, name)
        if reason := EXCEPTIONS.get(item.originalname):
            item.add_marker(pytest.mark.xfail(reason=reason, raises=AttributeError, strict=True))
