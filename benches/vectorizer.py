"""scp tfidf beside scikit-learn's TfidfVectorizer."""

import json
import random
import shutil
import statistics
import unicodedata
import warnings
from pathlib import Path

from scipy import sparse

from harness import (
    ROOT,
    Failed,
    Run,
    corpus,
    median_run,
    peer,
    read_jsonl,
    report,
    scp,
    write_jsonl,
)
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


def gap(parameters: Parameters, texts: list[str], unseen: list[str]) -> float | None:
    """The largest difference; infinite for other columns, and None where both refuse."""
    for name, rows in (("fit", texts), ("unseen", unseen)):
        write_jsonl(Path(f"{name}.jsonl"), ({"text": text} for text in rows))
    try:
        vectorizer, matrix = reference(parameters, texts)
    except ValueError:
        vectorizer = None
    try:
        scp("tfidf", "fit.jsonl", "fit", *flags(parameters, save))
    except Failed as failure:
        return None if vectorizer is None and "hint: " in str(failure) else float("inf")
    columns = json.loads(Path("fit/features.json").read_bytes())
    if vectorizer is None or columns != list(vectorizer.get_feature_names_out()):
        return float("inf")
    scp("tfidf", "unseen.jsonl", "unseen", "--vectorizer", "fit")
    pairs = (("fit", matrix), ("unseen", vectorizer.transform(unseen)))
    return float(max(abs(sparse.load_npz(f"{at}/train.npz") - it).max() for at, it in pairs))


def parity() -> None:
    warnings.simplefilter("ignore")
    corpora = [
        [row["text"][:1500] for row in read_jsonl(corpus("20newsgroups/train.jsonl"))],
        [row["description"][:1500] for row in read_jsonl(corpus("wiki-text.jsonl"))],
        awkward_texts(),
    ]
    gaps = []
    for seed in range(OPTION_SETS):
        texts = random.Random(seed).sample(corpora[seed % len(corpora)], 60)
        found = gap(draw(seed), texts[:50], texts[50:])
        if found is not None:
            gaps.append(found)
        if found is not None and found > 1e-12:
            print(f"    seed {seed}: {found} for {draw(seed)}")
    note = f"both refuse another {OPTION_SETS - len(gaps)}"
    report("option sets compared", len(gaps), least=200, note=note)
    report("largest gap", max(gaps), most=1e-12)
    texts = corpora[0][:500]
    vocabulary = {"vocabulary": ["the", "absent term", "and"], "ngram_range": (1, 2)}
    report("largest gap, fixed vocabulary", gap(vocabulary, texts, texts[:9]) or 0, most=1e-12)
    scp("tfidf", "fit.jsonl", "f32", "--preset", "sklearn", "--dtype", "f32")
    ours, theirs = sparse.load_npz("f32/train.npz"), reference({"dtype": "float32"}, texts)[1]
    report("largest gap, 32-bit floats", abs(ours - theirs).max(), most=1e-6, note=str(ours.dtype))


def vectorize(data: Path, *options: str) -> Run:
    shutil.rmtree("out", ignore_errors=True)
    return scp("tfidf", data, "out", *options)


def race(name: str, data: Path, parameters: Parameters, target: float, *fields: str) -> None:
    options = ["--test-size", "0"] if parameters is WORDS_PRESET else flags(parameters, save)
    ours = median_run(lambda: vectorize(data, *options), 7)
    runs = [
        peer("sklearn_fit", data, repr(parameters), *fields) for _ in range(1 if parameters else 3)
    ]
    theirs = statistics.median(float(run.output) for run in runs)
    note = f"{ours.seconds:.3f} s, scikit-learn {theirs:.2f} s"
    report(f"{name}: times as fast", theirs / ours.seconds, least=target, note=note)
    note = f"{ours.megabytes:.0f} MB, Python {runs[0].megabytes:.0f} MB"
    report(f"{name}: share of the memory", ours.megabytes / runs[0].megabytes, most=0.5, note=note)


def bench() -> None:
    news, wiki = corpus("20newsgroups/train.jsonl"), corpus("wiki-text.jsonl")
    race("newsgroups", news, {}, 12, "text")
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
    report("ten times the documents: times as long", more.seconds / once.seconds, most=11)
    note = f"{long.megabytes:.0f} MB for the same matrix"
    report("ten times the text: times the memory", long.megabytes / once.megabytes, note=note)

    articles = write_jsonl(Path("articles.jsonl"), read_jsonl(wiki)[:3000])
    asked = median_run(lambda: scp("keywords", "scp-682", "--data", articles))
    report("keywords scp-682 on 3,000 articles, seconds", asked.seconds, most=0.2)
