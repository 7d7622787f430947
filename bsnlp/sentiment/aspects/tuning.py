"""Named features as a matrix, and choosing an SVM's cost by cross-validation."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from scipy import sparse
from sklearn.base import clone

from bsnlp.base import check_choice, check_number, check_texts
from bsnlp.errors import InputError
from bsnlp.svm import RBFClassifier, RBFRegressor

Machine = TypeVar("Machine", RBFClassifier, RBFRegressor)

# An RBF SVM's training time grows with the square of its rows.
MAX_TRAINING_ROWS = 30_000
_MAX_TUNING_ROWS = 3_000


def frequent_names(rows: Iterable[Iterable[str]], least: int) -> Counter[str]:
    """The features of at least that many rows, in sorted order, with their number of rows."""
    counts = Counter(name for row in rows for name in row)
    return Counter({name: counts[name] for name in sorted(counts) if counts[name] >= least})


def as_matrix(rows: Sequence[Mapping[str, float]], columns: Mapping[str, int]) -> sparse.csr_matrix:
    """Unknown features are left out. There is always a column, which an SVM needs."""
    indices: list[int] = []
    values: list[float] = []
    ends = [0]
    for row in rows:
        known = [name for name in row if name in columns]
        indices += map(columns.__getitem__, known)
        values += map(row.__getitem__, known)
        ends.append(len(indices))
    matrix = sparse.csr_matrix(
        (values, indices, ends), shape=(len(rows), max(len(columns), 1)), dtype=np.float64
    )
    return matrix.sorted_indices()


def check_costs(C: Any, cv: Any) -> list[float]:
    costs = list(C) if isinstance(C, list | tuple | np.ndarray) else [C]
    if not costs:
        raise InputError("C is empty. Give a number, or several to choose from.")
    for cost in costs:
        check_number("C", cost, 1e-6, 1e6)
    check_number("cv", cv, 2, 100, integer=True)
    return costs


def tune(
    machine: Machine,
    X: sparse.csr_matrix,
    y: np.ndarray,
    *,
    costs: list[float],
    folds: np.ndarray,
    quality: Callable[[np.ndarray, np.ndarray], float],
) -> tuple[float, np.ndarray, np.ndarray]:
    """The best cost, with the targets and held-out outputs that it was judged by: margins or estimates.

    Where the rows are too few to hold any out, that is the middle cost and two empty arrays.
    """
    rows = np.arange(len(y))[:: len(y) // _MAX_TUNING_ROWS + 1]
    X, y, folds = X[rows], y[rows], folds[rows]
    splits = [(folds != fold, folds == fold) for fold in np.unique(folds)]
    needed = max(len(np.unique(y)), 2) if isinstance(machine, RBFClassifier) else 1
    if any(len(np.unique(y[train])) < needed for train, _ in splits):
        return costs[len(costs) // 2], y[:0], np.empty(0)
    outcomes = []
    for cost in costs:
        parts = []
        for train, test in splits:
            fitted = clone(machine).set_params(C=cost).fit(X[train], y[train])
            parts.append(getattr(fitted, "decision_function", fitted.predict)(X[test]))
        outcomes.append(np.concatenate(parts))
    targets = np.concatenate([y[test] for _, test in splits])
    best = max(range(len(costs)), key=lambda index: quality(targets, outcomes[index]))
    return costs[best], targets, outcomes[best]


def check_groups(chosen: Any, groups: Sequence[str]) -> None:
    names = check_texts(chosen, "features")
    if not names:
        raise InputError(f"features is empty. Choose some of {', '.join(map(repr, groups))}.")
    for name in names:
        check_choice("features", name, groups)
