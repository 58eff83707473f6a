"""Every verdict of the scripts here. They gather raw results, and these functions judge them.

A check returns one `Figure`, or raises `Unusable` if there is nothing sound to judge.
test_checks.py must show each one failing on a wrong, an empty and a NaN result.
"""

import math
import re
import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import wraps
from itertools import combinations
from typing import Any, Concatenate, NamedTuple, ParamSpec

import numpy as np
from scipy import sparse
from sklearn.metrics import normalized_mutual_info_score

from differences import Comparison

Results = ParamSpec("Results")


class Unusable(Exception):
    """A result is empty, of the wrong size or not a number."""


@dataclass
class Figure:
    value: float
    least: float | None = None
    most: float | None = None
    note: str = ""
    # Time and memory depend on the machine, so a miss there is shown but fails nothing.
    is_advisory: bool = False


class Verdict(NamedTuple):
    name: str
    is_met: bool
    is_fatal: bool


registered: list[str] = []
verdicts: list[Verdict] = []


def check(judge: Callable[Results, Figure]) -> Callable[Concatenate[str, Results], None]:
    """The check takes a name first. It prints its figure beside the target, and records both."""

    @wraps(judge)
    def judged(name: str, /, *results: Results.args, **targets: Results.kwargs) -> None:
        try:
            figure = judge(*results, **targets)
            value, least, most = figure.value, figure.least, figure.most
            require_numbers([it for it in (value, least, most) if it is not None])
            require(figure.is_advisory or (least, most) != (None, None), "there is no target")
        except Unusable as reason:
            print(f"{name:<56} {'':>9} {'':<9} MISS {reason}", flush=True)
            verdicts.append(Verdict(name, is_met=False, is_fatal=True))
            return
        is_met = (least is None or value >= least) and (most is None or value <= most)
        target = f">= {least:g}" if least is not None else "" if most is None else f"<= {most:g}"
        note = figure.note if is_met else f"MISS {figure.note}"
        print(f"{name:<56} {value:>9.4g} {target:<9} {note}", flush=True)
        verdicts.append(Verdict(name, is_met, is_fatal=not is_met and not figure.is_advisory))

    registered.append(judge.__name__)
    return judged


def conclude() -> None:
    """Exits with an error if a check failed, or if none ran."""
    if not verdicts:
        sys.exit("nothing was checked")
    if missed := [verdict.name for verdict in verdicts if verdict.is_fatal]:
        sys.exit(f"missed: {'; '.join(missed)}")


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Unusable(reason)


def require_numbers(values: Any) -> None:
    """None counts as NaN, since that is how JSON holds it."""
    array = np.asarray(values, dtype=float)
    require(array.size, "there are no numbers")
    require(np.isfinite(array).all(), "a number is missing, NaN or infinite")


def require_positive(*values: float) -> None:
    require_numbers(values)
    require(min(values) > 0, "nothing was measured")


def require_pairs(ours: Collection[Any], theirs: Collection[Any]) -> None:
    require(any(theirs), "there is nothing to compare with")
    require(len(ours) == len(theirs), f"{len(ours)} results, where {len(theirs)} are expected")


def holds_nan(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(map(holds_nan, value.values()))
    if isinstance(value, list | tuple | set):
        return any(map(holds_nan, value))
    return isinstance(value, float) and math.isnan(value)


def largest_gap(ours: Any, theirs: Any) -> float:
    """Between two arrays, dense or sparse."""
    pair = [it if sparse.issparse(it) else np.asarray(it, dtype=float) for it in (ours, theirs)]
    require(pair[0].shape == pair[1].shape, f"the shape is {pair[0].shape}, not {pair[1].shape}")
    require(all(pair[1].shape), "there is nothing to compare with")
    gap = float(abs(pair[0] - pair[1]).max())
    require_numbers(gap)
    return gap


@check
def same(ours: Sequence[Any], theirs: Sequence[Any]) -> Figure:
    """How many items differ."""
    require_pairs(ours, theirs)
    require(not holds_nan([ours, theirs]), "there is a NaN")
    wrong = sum(a != b for a, b in zip(ours, theirs, strict=True))
    return Figure(wrong, most=0, note=f"of {len(theirs)}")


@check
def same_count(ours: float, theirs: float, within: float = 0) -> Figure:
    """The gap between two counts, as a share of the second."""
    require_positive(ours, theirs)
    return Figure(abs(ours - theirs) / theirs, most=within, note=f"{ours:,} and {theirs:,}")


@check
def fits(size: float, room: float) -> Figure:
    require_positive(size, room)
    return Figure(size, most=room)


@check
def close(ours: Any, theirs: Any, most: float) -> Figure:
    """The largest gap between two arrays."""
    gap = largest_gap(ours, theirs)
    values = theirs.count_nonzero() if sparse.issparse(theirs) else np.count_nonzero(theirs)
    require(values, "there are only zeros to compare with")
    return Figure(gap, most=most, note=f"over {values:,} values")


class Vectorized(NamedTuple):
    columns: list[str]
    fitted: Any
    unseen: Any


@check
def same_vectors(
    cases: Iterable[tuple[str, Vectorized | None, Vectorized | None]], fewest: int, most: float
) -> Figure:
    """The largest gap over named cases of ours and theirs. None is a refusal."""
    gaps, faults, refused = [], [], 0
    for name, ours, theirs in cases:
        if ours is None and theirs is None:
            refused += 1
        elif ours is None or theirs is None:
            faults.append(f"{name}: only {'scp' if ours is None else 'the peer'} refuses")
        else:
            try:
                require(ours.columns == theirs.columns, "the columns differ")
                require(theirs.fitted.count_nonzero(), "there are only zeros to compare with")
                pairs = ((ours.fitted, theirs.fitted), (ours.unseen, theirs.unseen))
                gaps.append(max(largest_gap(*pair) for pair in pairs))
                require(gaps[-1] <= most, f"the gap is {gaps[-1]:g}")
            except Unusable as reason:
                faults.append(f"{name}: {reason}")
    require(not faults, "\n    ".join(["", *faults]))
    note = f"{len(gaps)} compared, and both refuse {refused}"
    require(gaps and len(gaps) >= fewest, f"{note}; {fewest} must be compared")
    return Figure(max(gaps), most=most, note=note)


@check
def share_right(answers: Mapping[Any, str], truth: Mapping[Any, str], least: float) -> Figure:
    """A missing answer is a wrong one."""
    require(answers and any(truth.values()), "there is nothing to compare")
    require(not holds_nan([answers, truth]), "there is a NaN")
    right = sum(key in answers and answers[key] == value for key, value in truth.items())
    return Figure(right / len(truth), least, note=f"{right} of {len(truth)}")


@check
def nmi(clusters: Sequence[Any], labels: Sequence[Any], least: float) -> Figure:
    """The mutual information of clusters and labels, over the mean of their entropies."""
    require_pairs(clusters, labels)
    require_numbers(clusters)
    value = normalized_mutual_info_score(labels, clusters)
    return Figure(value, least, note=f"{len(set(clusters))} clusters of {len(labels):,} texts")


@check
def pair_f1(
    groups: Iterable[Sequence[Any]], truth: Iterable[Sequence[Any]], least: float
) -> Figure:
    """Over the pairs of documents that are in one group."""
    ours, theirs = (
        {frozenset(pair) for group in side for pair in combinations(group, 2)}
        for side in (groups, truth)
    )
    require(ours and theirs, "there are no pairs")
    require(not holds_nan([list(pair) for pair in ours | theirs]), "there is a NaN")
    note = f"{len(ours):,} pairs found, {len(theirs):,} expected"
    return Figure(2 * len(ours & theirs) / (len(ours) + len(theirs)), least, note=note)


@check
def finds(keywords: Sequence[Any], expected: Collection[str], least: int) -> Figure:
    """How many of the expected terms are among the keywords."""
    require_numbers([keyword["score"] for keyword in keywords])
    return Figure(len({keyword["term"] for keyword in keywords} & set(expected)), least)


@check
def keyphrase_f1(
    answers: Sequence[Any],
    gold: Sequence[Sequence[str]],
    normalized: Callable[[str], object],
    least: float,
) -> Figure:
    """The mean over documents, in percent."""
    require_pairs(answers, gold)
    require(all(gold), "a document has no gold phrases")
    require_numbers([keyword["score"] for answer in answers for keyword in answer["keywords"]])
    total = 0.0
    for answer, phrases in zip(answers, gold, strict=True):
        wanted = set(map(normalized, phrases))
        found = {normalized(keyword["term"]) for keyword in answer["keywords"]}
        total += 2 * len(wanted & found) / (len(wanted) + len(found))
    return Figure(100 * total / len(gold), least, note=f"over {len(gold)} documents")


@check
def word_f1(texts: Mapping[str, str], wanted: Mapping[str, str], least: float) -> Figure:
    """Between bags of lower-cased words: the mean over `wanted`. A missing text is empty."""
    require(any(texts.values()) and any(wanted.values()), "there is no text")
    require(all(isinstance(text, str) for text in texts.values()), "a text is not a string")
    total = 0.0
    for name, text in wanted.items():
        ours, gold = (Counter(re.findall(r"\w+", it.lower())) for it in (texts.get(name, ""), text))
        words = ours.total() + gold.total()
        total += 2 * (ours & gold).total() / words if words else 1
    return Figure(total / len(wanted), least, note=f"over {len(wanted)} pages")


@check
def ndcg(answers: Sequence[Any], grades: Mapping[str, Mapping[str, int]], least: float) -> Figure:
    """At 10, with linear gain: the mean over the judged queries."""

    def gain(ranked: list[int]) -> float:
        return sum(grade / math.log2(rank + 2) for rank, grade in enumerate(ranked[:10]))

    total = 0.0
    for judged, ranked in graded_hits(answers, grades):
        total += gain(ranked) / gain(sorted(judged, reverse=True))
    return Figure(total / len(grades), least, note=f"over {len(grades)} queries")


@check
def mrr(answers: Sequence[Any], grades: Mapping[str, Mapping[str, int]], least: float) -> Figure:
    """At 10: the mean of one over the rank of the first relevant hit."""
    total = 0.0
    for _, ranked in graded_hits(answers, grades):
        total += next((1 / rank for rank, grade in enumerate(ranked[:10], 1) if grade > 0), 0)
    return Figure(total / len(grades), least, note=f"over {len(grades)} queries")


def graded_hits(
    answers: Sequence[Any], grades: Mapping[str, Mapping[str, int]]
) -> list[tuple[list[int], list[int]]]:
    """For each judged query: all its grades, and those of its hits in order."""
    require(grades, "no query is judged")
    require_numbers([hit["score"] for answer in answers for hit in answer["hits"]])
    hits = {answer["query"]: [hit["id"] for hit in answer["hits"]] for answer in answers}
    graded = []
    for query, judged in grades.items():
        require(any(judged.values()), f"query {query} has no relevant document")
        require(query in hits, f"query {query} was not answered")
        require(len(set(hits[query])) == len(hits[query]), f"query {query} has a hit twice")
        graded.append((list(judged.values()), [judged.get(hit, 0) for hit in hits[query]]))
    return graded


def score_of(evaluation: Mapping[str, Any], measure: str) -> float:
    require(evaluation.get("tested", 0) > 0, "no document was tested")
    require_numbers(evaluation.get(measure))
    return float(evaluation[measure])


@check
def score(
    evaluation: Mapping[str, Any],
    measure: str,
    least: float | None = None,
    most: float | None = None,
) -> Figure:
    """One measure of what `scp train` prints."""
    return Figure(score_of(evaluation, measure), least, most, f"on {evaluation['tested']}")


@check
def no_worse(
    ours: Mapping[str, Any], theirs: Mapping[str, Any], measure: str, slack: float
) -> Figure:
    """Our score less the peer's."""
    own, other = score_of(ours, measure), score_of(theirs, measure)
    require(ours["tested"] == theirs["tested"], "the two sides tested different documents")
    require(other > 0, "the peer got nothing right")
    return Figure(own - other, -slack, note=f"{own:.4f}, the peer {other:.4f}, on {ours['tested']}")


@check
def slack_is_noise(ours: Sequence[float], theirs: Sequence[float], slack: float) -> Figure:
    """A slack may be two standard deviations of the gap between two runs, rounded up to 0.001."""
    require_pairs(ours, theirs)
    require(len(ours) > 2, "there are too few seeds")
    require_numbers([ours, theirs])
    spreads = [float(np.std(it, ddof=1)) for it in (ours, theirs)]
    note = f"{np.mean(ours):.4f} ± {spreads[0]:.4f}, "
    note += f"the peer {np.mean(theirs):.4f} ± {spreads[1]:.4f}, over {len(ours)} seeds"
    return Figure(slack, most=math.ceil(2000 * math.hypot(*spreads)) / 1000, note=note)


@check
def ratio(
    above: float, below: float, least: float | None = None, most: float | None = None
) -> Figure:
    """Of two times, or of two amounts of memory."""
    require_positive(above, below)
    return Figure(above / below, least, most, f"{above:.4g} / {below:.4g}", is_advisory=True)


@check
def cost(amount: float, most: float, beyond: float = 0) -> Figure:
    """A time or an amount of memory, less `beyond`."""
    require_positive(amount)
    return Figure(amount - beyond, most=most, is_advisory=True)


@check
def unchanged(comparison: Comparison) -> Figure:
    """How many things differ between two releases' results."""
    require(comparison.compared or comparison.differences, "there is nothing to compare")
    note = "\n    ".join([f"of {comparison.compared:,} values or files", *comparison.lines()])
    return Figure(sum(map(len, comparison.differences.values())), most=0, note=note)
