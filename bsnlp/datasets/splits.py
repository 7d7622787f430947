"""The splits of the benchmarks, as the (train, test) index arrays that scikit-learn takes for `cv`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from sklearn.model_selection import GroupKFold, KFold, StratifiedKFold
from sklearn.utils import Bunch

from bsnlp.errors import InputError

Splits: TypeAlias = list[tuple[np.ndarray, np.ndarray]]
N_FOLDS = 5


def iter_splits(dataset: Bunch, splits: Splits | None = None) -> Iterator[tuple[list[Any], ...]]:
    """Yield X_train, X_test, y_train, y_test as lists, once per split of a loaded set.

    Parameters
    ----------
    dataset : Bunch
        What a loader returned.
    splits : list of (train, test) index arrays, optional
        By default `dataset.splits`.

    Examples
    --------
    >>> from sklearn.utils import Bunch
    >>> reviews = Bunch(data=["dobro", "loše", "odlično"], target=[5, 1, 6], splits=[([0, 1], [2])])
    >>> next(iter_splits(reviews))
    (['dobro', 'loše'], ['odlično'], [5, 1], [6])
    """
    target = dataset.target.tolist() if isinstance(dataset.target, np.ndarray) else dataset.target
    for split in dataset.splits if splits is None else splits:
        yield tuple([column[i] for i in part] for column in (dataset.data, target) for part in split)


def holdout(n_train: int, n_items: int) -> Splits:
    """The first `n_train` items against the rest."""
    return [(np.arange(n_train), np.arange(n_train, n_items))]


def folds(n_items: int) -> Splits:
    _require(n_items, "items")
    return list(KFold(N_FOLDS, shuffle=True, random_state=0).split(np.arange(n_items)))


def stratified_folds(labels: Sequence[Any]) -> Splits:
    _require(max(Counter(labels).values(), default=0), "texts in its largest class")
    return list(StratifiedKFold(N_FOLDS, shuffle=True, random_state=0).split(np.arange(len(labels)), labels))


def grouped_folds(groups: Sequence[Any]) -> Splits:
    """Folds that keep each group whole."""
    _require(len(set(groups)), "groups")
    return list(GroupKFold(N_FOLDS).split(np.arange(len(groups)), groups=groups))


def _require(count: int, what: str) -> None:
    if count < N_FOLDS:
        raise InputError(
            f"The set has {count} {what}, too few for {N_FOLDS} folds. Restore the published files."
        )
