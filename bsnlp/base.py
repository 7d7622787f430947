"""What all estimators share: scikit-learn tags, and checks of arguments and input rows."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sized
from numbers import Integral, Real
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from bsnlp.errors import InputError


class TextEstimator(BaseEstimator):
    """Base of estimators whose input is a list of texts rather than a matrix."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = True
        tags.input_tags.two_d_array = False
        return tags


class TextClassifier(ClassifierMixin, TextEstimator):
    """Base of classifiers that learn labels of any type."""

    def score(self, X: Iterable[str], y: Iterable[Any], sample_weight: Any = None) -> float:
        """The share of texts that get their label."""
        predicted, labels = self.predict(X).tolist(), check_rows(y, "y")
        check_scored(predicted, labels)
        hits = [guess == label for guess, label in zip(predicted, labels, strict=True)]
        return float(np.average(hits, weights=sample_weight))


def is_missing(value: object) -> bool:
    """Whether a cell is None, NaN or one of pandas' missing values."""
    if isinstance(value, str):
        return False
    if isinstance(value, Real):
        return value != value
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def check_rows(rows: Any, name: str = "X") -> list[Any]:
    """Turn a list, array, Series or other iterable into a list with no missing row."""
    if isinstance(rows, str | bytes):
        raise InputError(
            f"{name} is a single string, so row 0 would be its first letter. Put it in a list: [text]."
        )
    if not isinstance(rows, Iterable) or isinstance(rows, Mapping) or getattr(rows, "ndim", 1) == 0:
        raise InputError(f"{name} must be a list, array or Series of rows, not {type(rows).__name__}.")
    if hasattr(rows, "columns"):
        # Iterating a DataFrame would give its column names.
        table: Any = rows
        rows = table.to_numpy()
    if getattr(rows, "ndim", 1) == 2 and rows.shape[1] == 1:
        rows = rows[:, 0]
    checked = rows.tolist() if hasattr(rows, "tolist") else list(rows)
    for index, row in enumerate(checked):
        if is_missing(row):
            raise InputError(f"Row {index} of {name} is missing ({row!r}). Drop that row or fill it in.")
    return checked


def check_texts(texts: Any, name: str = "X") -> list[str]:
    """Like `check_rows`, where every row must be a string. Empty strings are fine."""
    checked = check_rows(texts, name)
    for index, text in enumerate(checked):
        if not isinstance(text, str):
            remedy = "Decode it first." if isinstance(text, bytes) else "Pass one string for each row."
            raise InputError(f"Row {index} of {name} is {type(text).__name__}, not text. {remedy}")
    return checked


def check_same_length(rows: Sized, targets: Sized, names: tuple[str, str] = ("X", "y")) -> None:
    if len(rows) != len(targets):
        raise InputError(
            f"{names[0]} has {len(rows)} rows but {names[1]} has {len(targets)}. Give one for each row."
        )


def check_scored(predicted: Sized, targets: Sized) -> None:
    check_same_length(predicted, targets)
    if not len(targets):
        raise InputError("There are no texts to score. Give at least one.")


def index_labels(y: Any, most: float = math.inf) -> tuple[np.ndarray, np.ndarray]:
    """The distinct labels in sorted order, and each row's index among them."""
    labels = [label.item() if isinstance(label, np.generic) else label for label in check_rows(y, "y")]
    try:
        distinct = list(dict.fromkeys(labels))
    except TypeError:
        raise InputError("y has lists or mappings in its rows. Give one label for each text.") from None
    if len(distinct) < 2:
        found = f"Every text has the label {distinct[0]!r}" if distinct else "There are no texts"
        raise InputError(f"{found}, so there is nothing to learn. Give texts of at least two classes.")
    if len(distinct) > most:
        raise InputError(
            f"There are {len(distinct):,} different labels, and the limit is {most}. Check that "
            "these are the labels, and group scores into a few classes."
        )
    try:
        distinct.sort()
    except TypeError:
        distinct.sort(key=repr)
    types = set(map(type, distinct))
    classes = np.array(distinct) if types == {str} or types <= {int, float} or types == {bool} else None
    # NumPy would turn 1 beside "good" into "1", and it drops a trailing NUL.
    if classes is None or classes.tolist() != distinct:
        classes = np.fromiter(distinct, object, len(distinct))
    numbers = {label: number for number, label in enumerate(distinct)}
    return classes, np.array([numbers[label] for label in labels])


def check_seed(random_state: object) -> None:
    if not isinstance(random_state, np.random.RandomState | None):
        check_number("random_state", random_state, 0, 2**32 - 1, integer=True)


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    if not isinstance(value, Hashable) or value not in choices:
        raise InputError(f"{name}={value!r} is not known. Choose from {', '.join(map(repr, choices))}.")


def check_number(
    name: str, value: Any, minimum: float = -math.inf, maximum: float = math.inf, *, integer: bool = False
) -> None:
    """Require a number within bounds, both of them included."""
    number: Any = value
    if isinstance(value, bool) or not isinstance(value, Integral if integer else Real):
        number = math.nan
    if not minimum <= number <= maximum:
        bounds = [f"at least {minimum:g}"] * (minimum > -math.inf)
        bounds += [f"at most {maximum:g}"] * (maximum < math.inf)
        wanted = ", ".join(["a whole number" if integer else "a number", *bounds])
        raise InputError(f"{name}={value!r} cannot be used. Give {wanted}.")
