"""What all estimators share: scikit-learn tags, and checks of arguments and input rows."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sized
from numbers import Integral, Real
from typing import Any

from sklearn.base import BaseEstimator

from bsnlp.errors import InputError


class TextEstimator(BaseEstimator):
    """Base of estimators whose input is a list of texts rather than a matrix."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = True
        tags.input_tags.two_d_array = False
        return tags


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
