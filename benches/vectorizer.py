"""scp tfidf beside scikit-learn's TfidfVectorizer."""

import json
import random
import shutil
import statistics
import unicodedata
import warnings
from pathlib import Path

from scipy import sparse

import checks
from checks import Vectorized
from harness import ROOT, Failed, Run, corpus, median_run, peer, read_jsonl, scp, write_jsonl
from option_sets import WORDS_PRESET, Parameters, draw, flags, reference

OPTION_SETS = 300
# Characters whose properties changed after Python 3.11's Unicode 14.
RECLASSIFIED = "\u0295\U0001171e\u019b\u0264\ua7d3\ua7d5"


def save(name: str, words: list[str]) -> str:
    Path(f"{name}.json").write_text(json.dumps(words))
    return f"{name}.json"


def awkward_texts() -> list[str]:
    """Our own awkward sentences, cut up and mixed with characters from all over Unicode."""
    own: list[str] = json.loads((ROOT / "tests/golden/texts.json").read_bytes())
    assigned = [chr(code) for code in range(0x1FB00)]
    assigned = [c for c in assigned if unicodedata.category(c) not in ("Cn", "Cs", "Co")]
    rare = [c for c in assigned if c not in RECLASSIFIED and not "\u3400" <= c <= "\ud7a3"]
    chance = random.Random(0)
    pieces = [*" ".join(own).split(" "), *" \n\t.,'-Σ" * 9]
    pieces += ["".join(chance.choices(rare, k=3)) for _ in range(1500)] + [" "] * 600
    return own + ["".join(chance.choices(pieces, k=150)) for _ in range(60)]


def by_scp(parameters: Parameters, texts: list[str], unseen: list[str]) -> Vectorized | None:
    """None for a refusal. That comes with a hint, unlike a crash."""
    for name, rows in (("fit", texts), ("unseen", unseen)):
        write_jsonl(Path(f"{name}.jsonl"), ({"text": text} for text in rows))
        shutil.rmtree(name, ignore_errors=True)
    try:
        scp("tfidf", "fit.jsonl", "fit", *flags(parameters, save))
    except Failed as failure:
        if "hint: " in str(failure):
            return None
        raise
    scp("tfidf", "unseen.jsonl", "unseen", "--vectorizer", "fit")
    columns = json.loads(Path("fit/features.json").read_bytes())
    return Vectorized(columns, *(sparse.load_npz(f"{at}/train.npz") for at in ("fit", "unseen")))


def by_sklearn(parameters: Parameters, texts: list[str], unseen: list[str]) -> Vectorized | None:
    try:
        vectorizer, matrix = reference(parameters, texts)
    except ValueError:
        return None
    columns = list(vectorizer.get_feature_names_out())
    return Vectorized(columns, matrix, vectorizer.transform(unseen))


def case(
    parameters: Parameters, texts: list[str], unseen: list[str]
) -> tuple[str, Vectorized | None, Vectorized | None]:
    ours, theirs = (side(parameters, texts, unseen) for side in (by_scp, by_sklearn))
    return str(parameters), ours, theirs


def parity() -> None:
    warnings.simplefilter("ignore")
    corpora = [
        [row["text"][:1500] for row in read_jsonl(corpus("20newsgroups/train.jsonl"))],
        [row["description"][:1500] for row in read_jsonl(corpus("wiki-text.jsonl"))],
        awkward_texts(),
    ]
    samples = (
        (draw(seed), random.Random(seed).sample(corpora[seed % len(corpora)], 60))
        for seed in range(OPTION_SETS)
    )
    cases = (case(parameters, texts[:50], texts[50:]) for parameters, texts in samples)
    checks.same_vectors("largest gap, seeded option sets", cases, fewest=250, most=1e-12)
    texts = corpora[0][:500]
    vocabulary = {"vocabulary": ["the", "absent term", "and"], "ngram_range": (1, 2)}
    fixed = [case(vocabulary, texts, texts[:9])]
    checks.same_vectors("largest gap, fixed vocabulary", fixed, fewest=1, most=1e-12)
    scp("tfidf", "fit.jsonl", "f32", "--preset", "sklearn", "--dtype", "f32")
    ours, theirs = sparse.load_npz("f32/train.npz"), reference({"dtype": "float32"}, texts)[1]
    checks.same("32-bit floats: other types", [str(ours.dtype)], ["float32"])
    checks.close("32-bit floats: largest gap", ours, theirs, most=1e-6)


def vectorize(data: Path, *options: str) -> Run:
    shutil.rmtree("out", ignore_errors=True)
    return scp("tfidf", data, "out", *options)


def race(name: str, data: Path, parameters: Parameters, target: float, *fields: str) -> None:
    options = ["--test-size", "0"] if parameters is WORDS_PRESET else flags(parameters, save)
    own, runs = [vectorize(data, *options) for _ in range(3)], []
    # The sides take turns, so that a slow minute of the machine slows them both.
    for _ in range(1 if parameters else 3):
        runs.append(peer("sklearn_fit", data, repr(parameters), *fields))
        own += [vectorize(data, *options) for _ in range(4)]
    ours = sorted(own, key=lambda run: run.seconds)[len(own) // 2]
    columns = json.loads(Path("out/features.json").read_bytes())
    # An article's three lengths are columns too.
    terms = len(columns) - 3 * ("procedures" in fields)
    checks.same_count(f"{name}: gap in terms", terms, runs[0].rows()[0][1])
    theirs = statistics.median(run.rows()[0][0] for run in runs)
    checks.ratio(f"{name}: times as fast", theirs, ours.seconds, least=target)
    checks.ratio(f"{name}: share of the memory", ours.megabytes, runs[0].megabytes, most=0.5)


def bench() -> None:
    news, wiki = corpus("20newsgroups/train.jsonl"), corpus("wiki-text.jsonl")
    race("newsgroups", news, {}, 22, "text")
    race("newsgroups, 1-2-grams", news, {"ngram_range": (1, 2)}, 10, "text")
    race(
        "newsgroups, char_wb 3-5", news, {"analyzer": "char_wb", "ngram_range": (3, 5)}, 10, "text"
    )
    race("wiki, words preset", wiki, WORDS_PRESET, 10, "procedures", "description")

    Path("more.jsonl").write_bytes(news.read_bytes() * 10)
    longer = ({**row, "text": (row["text"] + " ") * 10} for row in read_jsonl(news))
    inputs = (news, Path("more.jsonl"), write_jsonl(Path("longer.jsonl"), longer))

    def measure(data: Path) -> Run:
        return median_run(lambda: vectorize(data, *flags({}, save)))

    once, more, long = map(measure, inputs)
    checks.ratio("ten times the documents: times as long", more.seconds, once.seconds, most=11)
    checks.ratio("ten times the text: times the memory", long.megabytes, once.megabytes)

    articles = write_jsonl(Path("articles.jsonl"), read_jsonl(wiki)[:3000])
    asked = median_run(lambda: scp("keywords", "scp-682", "--data", articles))
    checks.cost("keywords scp-682 on 3,000 articles, seconds", asked.seconds, most=0.2)
