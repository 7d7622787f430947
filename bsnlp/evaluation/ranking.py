"""Measures of ranked retrieval.

Each takes, for every query, the position of its relevant item (or several) and a row of scores over all
items. An item that ties ranks last among its equals, so a constant score earns nothing.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from bsnlp.errors import InputError

__all__ = ["mean_average_precision", "mean_reciprocal_rank", "r_precision"]


def relevant_ranks(relevant: Any, scores: Any) -> np.ndarray:
    """The ranks of one query's relevant items, from 1 and in ascending order."""
    scores = np.asarray(scores, dtype=float)
    positions = np.unique(list(relevant) if isinstance(relevant, Iterable) else [relevant])
    if not len(positions):
        return np.zeros(0, dtype=int)
    if positions.dtype.kind not in "iu" or positions[0] < 0 or positions[-1] >= scores.size:
        raise InputError(f"{relevant!r:.60} is not a position among {scores.size} scores. Count from 0.")
    if scores.ndim != 1 or np.isnan(scores).any():
        raise InputError("Give a row of scores for each query, with no NaN.")
    found, others = np.sort(scores[positions])[::-1], np.delete(scores, positions)
    return np.array([place + (others >= score).sum() for place, score in enumerate(found, 1)])


MEASURES: dict[str, Callable[[np.ndarray], float]] = {
    "MRR": lambda ranks: 1 / ranks[0],
    "MAP": lambda ranks: float(np.mean(np.arange(1, len(ranks) + 1) / ranks)),
    "RP": lambda ranks: float(np.mean(ranks <= len(ranks))),
}


def _mean(measure: Callable[[np.ndarray], float], relevant: Iterable[Any], scores: Iterable[Any]) -> float:
    rows = iter(scores)
    values = []
    for items in relevant:
        if (row := next(rows, None)) is None:
            raise InputError("There are more queries than rows of scores. Give one row for each.")
        if len(ranks := relevant_ranks(items, row)):
            values.append(measure(ranks))
    if next(rows, None) is not None:
        raise InputError("There are more rows of scores than queries. Give one row for each.")
    if not values:
        raise InputError("No query has a relevant item, so there is nothing to measure.")
    return float(np.mean(values))


def mean_reciprocal_rank(relevant: Iterable[Any], scores: Iterable[Any]) -> float:
    """The mean of 1 / the rank of the first relevant item. Queries with none are left out.

    >>> mean_reciprocal_rank([0, [1, 2]], [[0.9, 0.1, 0.0], [0.9, 0.5, 0.1]])
    0.75
    """
    return _mean(MEASURES["MRR"], relevant, scores)


def mean_average_precision(relevant: Iterable[Any], scores: Iterable[Any]) -> float:
    """The mean, over queries, of the mean precision at each relevant item.

    >>> mean_average_precision([[0, 3]], [[4, 3, 2, 1]])
    0.75
    """
    return _mean(MEASURES["MAP"], relevant, scores)


def r_precision(relevant: Iterable[Any], scores: Iterable[Any]) -> float:
    """The mean precision among the first R items, where a query has R relevant ones.

    >>> r_precision([[0, 3]], [[4, 3, 2, 1]])
    0.5
    """
    return _mean(MEASURES["RP"], relevant, scores)
