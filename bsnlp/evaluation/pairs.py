"""Precision, recall and F1 of sets of pairs."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from bsnlp.base import check_same_length


class PairScores(NamedTuple):
    precision: float
    recall: float
    f1: float


def pair_scores(
    y_true: Iterable[Iterable[Iterable[Hashable]]], y_pred: Iterable[Iterable[Iterable[Hashable]]]
) -> PairScores:
    """Score the pairs, or triplets, found in each sentence against its true ones, counting over all.

    Examples
    --------
    >>> pair_scores([[(0, 0), (1, 1)], []], [[(0, 0)], [(0, 1)]])
    PairScores(precision=0.5, recall=0.5, f1=0.5)
    """
    true, found = ([set(map(tuple, row)) for row in rows] for rows in (y_true, y_pred))
    check_same_length(true, found, ("y_true", "y_pred"))
    right = sum(len(one & other) for one, other in zip(true, found, strict=True))
    n_true, n_found = sum(map(len, true)), sum(map(len, found))
    return PairScores(right / max(n_found, 1), right / max(n_true, 1), 2 * right / max(n_true + n_found, 1))
