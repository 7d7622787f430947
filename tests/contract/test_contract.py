"""What scikit-learn users may expect of every public estimator. Estimators join through cases/."""

import json
import pickle
import pkgutil
import subprocess
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator, clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, ParameterGrid
from sklearn.pipeline import Pipeline

import bsnlp
from tests.contract.outputs import CASES, every_case, fit, output

BY_NAME = {case.name: case for case in CASES}


@cache
def fitted(name):
    return fit(BY_NAME[name])


def expected(case):
    return output(case, fitted(case.name))


def object_array(rows):
    array = np.empty(len(rows), dtype=object)
    for index, row in enumerate(rows):
        array[index] = row
    return array


def test_every_public_estimator_has_a_case():
    packages = [f"bsnlp.{module.name}" for module in pkgutil.iter_modules(bsnlp.__path__) if module.ispkg]
    modules = [bsnlp, *map(import_module, packages)]
    public = {
        getattr(module, name)
        for module in modules
        for name in getattr(module, "__all__", ())
        if name[0].isupper() and not name.isupper()
    }
    estimators = {item for item in public if isinstance(item, type) and issubclass(item, BaseEstimator)}
    assert estimators - {type(case.make()) for case in CASES} == set()


@every_case
def test_parameters_are_stored_and_left_alone(case):
    estimator = case.make()
    params = estimator.get_params(deep=False)
    assert set(vars(estimator)) == set(params)
    assert type(estimator)(**params).get_params(deep=False) == params
    assert repr(clone(fitted(case.name))) == repr(estimator)
    for setting in ParameterGrid(case.grid):
        assert estimator.set_params(**setting).get_params().items() >= setting.items()


@every_case
def test_use_before_fit(case):
    if case.needs_fit:
        with pytest.raises(NotFittedError):
            output(case, clone(fitted(case.name)))
    else:
        assert len(output(case, case.make())) == len(case.X)


@every_case
def test_refitting_forgets_the_first_fit_and_the_seed_decides(case):
    estimator = case.make().set_params(**ParameterGrid(case.grid)[-1 + len(ParameterGrid(case.grid))])
    assert fit(case, estimator) is estimator
    output(case, estimator)
    estimator.set_params(**case.make().get_params(deep=False))
    assert output(case, fit(case, estimator)) == expected(case)


@every_case
def test_arrays_and_series_work_like_lists(case):
    shuffled_index = range(len(case.X) + 100, 100, -1)
    series = pd.Series(case.X, index=shuffled_index)
    y = () if case.y is None else (pd.Series(case.y, index=shuffled_index),)
    estimator = case.make().fit(series, *y)
    array = np.array(case.X) if isinstance(case.X[0], str) else object_array(case.X)
    for rows in (series, array, tuple(case.X)):
        assert output(case, estimator, rows) == expected(case)


@every_case
def test_in_a_pipeline(case):
    pipeline = Pipeline([("step", case.make())]).fit(case.X, case.y)
    assert output(case, pipeline) == expected(case)


def count_rows(estimator, X, y=None):
    return (
        len(estimator.transform(X))
        if isinstance(estimator.transform(X), list)
        else estimator.transform(X).shape[0]
    )


@every_case
def test_in_a_parallel_grid_search(case):
    rows = np.arange(len(case.X))
    scoring = None if hasattr(case.make(), "score") else count_rows
    search = GridSearchCV(
        case.make(), case.grid, cv=[(rows, rows[::2])], scoring=scoring, n_jobs=2, error_score="raise"
    )
    search.fit(case.X, case.y)
    assert np.isfinite(search.cv_results_["mean_test_score"]).all()
    assert len(output(case, search.best_estimator_)) == len(case.X)


@every_case
def test_two_jobs_give_the_result_of_one(case):
    assert output(case, fit(case, case.make().set_params(n_jobs=2))) == expected(case)


FRESH_PROCESS = """
import json, pathlib, pickle, sys
import bsnlp
from tests.contract.outputs import CASES, output
folder = pathlib.Path(sys.argv[1])
print(json.dumps({
    case.name: [
        output(case, pickle.loads((folder / f"{index}.pickle").read_bytes())),
        output(case, bsnlp.load(folder / f"{index}.bsnlp")),
    ]
    for index, case in enumerate(CASES)
}))
"""


@pytest.fixture(scope="module")
def outputs_elsewhere(tmp_path_factory):
    folder = tmp_path_factory.mktemp("estimators")
    for index, case in enumerate(CASES):
        expected(case)  # Whatever use leaves behind in the estimator must travel too.
        (folder / f"{index}.pickle").write_bytes(pickle.dumps(fitted(case.name)))
        bsnlp.save(fitted(case.name), folder / f"{index}.bsnlp")
    command = [sys.executable, "-c", FRESH_PROCESS, str(folder)]
    return json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[2]))


@every_case
def test_pickled_and_saved_copies_work_in_a_fresh_process(case, outputs_elsewhere):
    assert outputs_elsewhere[case.name] == [expected(case)] * 2


@every_case
def test_a_bare_string_is_refused(case):
    with pytest.raises(bsnlp.InputError, match="row 0"):
        output(case, fitted(case.name), "Dobar dan")
    with pytest.raises(bsnlp.InputError, match="row 0"):
        fit(case, X="Dobar dan")


@every_case
@pytest.mark.parametrize("missing", [None, float("nan"), pd.NA], ids=repr)
def test_a_missing_row_is_named(case, missing):
    rows = [case.X[0], missing, *case.X[2:]]
    with pytest.raises(bsnlp.InputError, match="Row 1 "):
        output(case, fitted(case.name), rows)
    with pytest.raises(bsnlp.InputError, match="Row 1 "):
        fit(case, X=rows)


@every_case
def test_empty_text_and_no_rows_are_fine(case):
    assert output(case, fitted(case.name), []) == []
    if isinstance(case.X[0], str):
        assert len(output(case, fitted(case.name), ["", " \n", case.X[0]])) == 3
