"""Finding the cases, and comparing estimators' outputs whatever their types."""

import dataclasses
import pkgutil
from collections.abc import Mapping
from importlib import import_module

import pytest

from tests.contract import cases

CASES = [
    case
    for module in pkgutil.iter_modules(cases.__path__)
    for case in import_module(f"{cases.__name__}.{module.name}").CASES
]
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def fit(case, estimator=None, X=None):
    estimator = case.make() if estimator is None else estimator
    X = case.X if X is None else X
    return estimator.fit(X) if case.y is None else estimator.fit(X, case.y)


def output(case, estimator, X=None):
    return plain(getattr(estimator, case.method)(case.X if X is None else X))


def plain(value):
    """The value as JSON data, with floats rounded."""
    if hasattr(value, "to_conllu"):
        return value.to_conllu()
    if hasattr(value, "toarray"):
        value = value.toarray()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return round(value, 5) if isinstance(value, float) else value
