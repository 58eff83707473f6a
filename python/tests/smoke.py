"""Uses each part of an installed package once. It needs nothing from the checkout."""

import pickle
from importlib.metadata import files

from sklearn.feature_extraction import text

from scp_corpus import Index, TfidfVectorizer, keyphrases

texts = ["The stone statue moves.", "Two geese sleep behind the steel door."]
vectorizer = pickle.loads(pickle.dumps(TfidfVectorizer().fit(texts)))
assert abs(vectorizer.transform(texts) - text.TfidfVectorizer().fit_transform(texts)).max() < 1e-12
assert "goose" in TfidfVectorizer(normalize="lemma").fit(texts).vocabulary_
assert [hit.id for hit in Index(texts).search("doors")] == ["1"]
assert "steel door" in [phrase.term for phrase in keyphrases(texts[1])]
installed = {file.name for file in files("scp-corpus")}
assert installed >= {"py.typed", "_native.pyi", "LICENSE", "NOTICE.md"}
