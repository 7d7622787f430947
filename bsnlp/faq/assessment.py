"""Measuring a ranker on labelled queries as the paper does: Tables 5 and 6, and Figure 1."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import GroupKFold, KFold

from bsnlp.evaluation.ranking import MEASURES, relevant_ranks
from bsnlp.faq.cutoffs import kept
from bsnlp.faq.paper import sample_pairs
from bsnlp.faq.ranker import FAQRanker

_FOLDS = 5
_DEPTH = 100  # how much of each ranking is kept for the cut-offs
_RELEVANT = 0.5  # the score from which a pair counts as classified relevant

Labelled = tuple[str, list[int]]  # a query and the positions of its entries
Splits = Iterable[tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True)
class Outcome:
    """What became of one query, without its whole row of scores."""

    query: str
    relevant: list[int]
    ranks: np.ndarray
    best: int
    top_scores: np.ndarray
    relevant_scores: np.ndarray
    random_scores: np.ndarray  # of two other entries for each relevant one


def outcomes(labelled: Sequence[Labelled], rows: Iterable[np.ndarray], seed: int = 0) -> Iterator[Outcome]:
    random = np.random.RandomState(seed)
    for (query, relevant), scores in zip(labelled, rows, strict=True):
        others: list[int] = []
        if 0 < len(relevant) < len(scores):
            pairs, _ = sample_pairs([(query, relevant)], len(scores), random)
            others = [position for _, position in pairs[len(relevant) :]]
        top_scores = np.sort(scores)[: -_DEPTH - 1 : -1].copy()
        ranks = relevant_ranks(relevant, scores)
        yield Outcome(
            query, relevant, ranks, int(scores.argmax()), top_scores, scores[relevant], scores[others]
        )


def assess(ranker: FAQRanker, labelled: Sequence[Labelled], seed: int = 0) -> list[Outcome]:
    """The outcomes of a fitted ranker."""
    return list(outcomes(labelled, ranker._stream_scores([query for query, _ in labelled]), seed))


def cross_validate(
    ranker: FAQRanker, labelled: Sequence[Labelled], splits: Splits, seed: int = 0
) -> list[Outcome]:
    """The outcome of each test query under a copy of the ranker fitted on the rest of its split."""
    entries, found = ranker._entries, []
    for train, test in splits:
        queries = [labelled[row][0] for row in train]
        ids = [[entries[position].id for position in labelled[row][1]] for row in train]
        found += assess(clone(ranker).fit(queries, ids), [labelled[row] for row in test], seed)
    return found


def protocols(labelled: Sequence[Labelled], seed: int) -> dict[str, list[Any]]:
    """Folds by query ("warm") and by entry ("unseen"), each if there are enough to make two."""
    groups = [relevant[0] if relevant else -1 - row % _FOLDS for row, (_, relevant) in enumerate(labelled)]
    splits = {}
    if sum(group >= 0 for group in groups) > 1:
        splits["warm"] = list(KFold(min(_FOLDS, len(groups)), shuffle=True, random_state=seed).split(groups))
    if len({group for group in groups if group >= 0}) > 1:
        splits["unseen"] = list(GroupKFold(min(_FOLDS, len(set(groups)))).split(groups, groups=groups))
    return splits


def summary(found: Sequence[Outcome], threshold: float = 0.5) -> dict[str, float]:
    """MRR, MAP, RP, the pairs' P, R and F1, the share answered and, of queries with no entry, declined."""
    answerable = [outcome for outcome in found if outcome.relevant]
    figures = {
        name: np.mean([measure(each.ranks) for each in answerable]) for name, measure in MEASURES.items()
    }
    accepted = np.concatenate([each.relevant_scores for each in answerable]) >= _RELEVANT
    mistaken = sum((each.random_scores >= _RELEVANT).sum() for each in answerable)
    figures["P"] = accepted.sum() / max(accepted.sum() + mistaken, 1)
    figures["R"] = accepted.mean()
    figures["F1"] = 2 * accepted.sum() / (accepted.sum() + mistaken + len(accepted))
    figures["answered"] = np.mean([_is_answered(each, threshold) for each in answerable])
    if len(answerable) < len(found):
        figures["declined"] = np.mean(
            [not _is_answered(each, threshold) for each in found if not each.relevant]
        )
    return {name: float(value) for name, value in figures.items()}


def _is_answered(outcome: Outcome, threshold: float) -> bool:
    return bool(outcome.top_scores[0] > 0 and outcome.top_scores[0] >= threshold)


def cutoff_point(found: Sequence[Outcome], name: str, value: float) -> tuple[float, float]:
    """The mean number of entries that a cut-off returns, and its recall."""
    answerable = [outcome for outcome in found if outcome.relevant]
    counts = [kept(each.top_scores, name, value) for each in answerable]
    recalls = [np.mean(each.ranks <= count) for each, count in zip(answerable, counts, strict=True)]
    return float(np.mean(counts)), float(np.mean(recalls))


def cutoff_for(found: Sequence[Outcome], name: str, count: int) -> float:
    """The value at which a cut-off returns about `count` entries on average."""
    if name == "FN":
        return count
    scores = np.array([outcome.top_scores for outcome in found if outcome.relevant])
    place = min(count * len(scores), scores.size) - 1
    if name == "CTC":
        sums = scores.cumsum(axis=1)
        sums[:, 0] = 0
        return float(np.sort(sums, axis=None)[place])
    if name == "RTC":
        scores = scores / scores[:, :1].clip(min=1e-300)
    return float(np.sort(scores, axis=None)[::-1][place])
