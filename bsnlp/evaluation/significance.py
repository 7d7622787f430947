"""How far a score, or a difference between two, can be trusted."""

from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.utils import check_random_state

from bsnlp.base import check_number, check_rows, check_same_length
from bsnlp.errors import InputError

Metric = Callable[[list[Any], list[Any]], float]
Seed = int | np.random.RandomState | None


def _rows(y_true: Any, **predictions: Any) -> list[list[Any]]:
    true = check_rows(y_true, "y_true")
    if not true:
        raise InputError("y_true is empty. Give at least one row.")
    found = [check_rows(rows, name) for name, rows in predictions.items()]
    for name, rows in zip(predictions, found, strict=True):
        check_same_length(true, rows, ("y_true", name))
    return [true, *found]


def shuffling_test(
    y_true: Any,
    y_first: Any,
    y_second: Any,
    metric: Metric,
    *,
    n_rounds: int = 10_000,
    random_state: Seed = 0,
) -> float:
    """The two-sided p-value of the difference between two systems, by stratified shuffling (Yeh 2000).

    Each row is a stratum: in every round the two systems' answers for it are swapped with probability 1/2.
    `metric(y_true, y_pred)` is any function of two lists of rows.

    Examples
    --------
    >>> from sklearn.metrics import accuracy_score
    >>> shuffling_test([1] * 12, [1] * 12, [0] * 12, accuracy_score, n_rounds=200) < 0.01
    True
    """
    check_number("n_rounds", n_rounds, 1, integer=True)
    true, first, second = _rows(y_true, y_first=y_first, y_second=y_second)
    random = check_random_state(random_state)
    observed = abs(metric(true, first) - metric(true, second))
    answers = list(zip(first, second, strict=True))
    as_large = 0
    for _ in range(n_rounds):
        swaps = random.randint(2, size=len(true)).tolist()
        one, other = (
            [both[swap ^ side] for both, swap in zip(answers, swaps, strict=True)] for side in (0, 1)
        )
        as_large += bool(abs(metric(true, one) - metric(true, other)) >= observed - 1e-12)
    return (as_large + 1) / (n_rounds + 1)


def bootstrap_interval(
    y_true: Any,
    y_pred: Any,
    metric: Metric,
    *,
    confidence: float = 0.95,
    n_rounds: int = 1_000,
    random_state: Seed = 0,
) -> tuple[float, float]:
    """The percentile interval of `metric(y_true, y_pred)` when rows are drawn with replacement.

    Examples
    --------
    >>> from sklearn.metrics import accuracy_score
    >>> low, high = bootstrap_interval([1] * 40, [1] * 30 + [0] * 10, accuracy_score, n_rounds=200)
    >>> 0.55 < low < 0.75 < high < 0.95
    True
    """
    check_number("confidence", confidence, 0, 1)
    check_number("n_rounds", n_rounds, 1, integer=True)
    true, found = _rows(y_true, y_pred=y_pred)
    random = check_random_state(random_state)
    samples = (random.randint(len(true), size=len(true)).tolist() for _ in range(n_rounds))
    scores = [metric([true[row] for row in rows], [found[row] for row in rows]) for rows in samples]
    low, high = np.quantile(scores, [(1 - confidence) / 2, (1 + confidence) / 2])
    return float(low), float(high)
