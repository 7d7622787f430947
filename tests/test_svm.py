import numpy as np
import pytest
from scipy import sparse
from sklearn.svm import SVC, SVR
from sklearn.utils.estimator_checks import parametrize_with_checks

from bsnlp import InputError, load, save
from bsnlp.svm import RBFClassifier, RBFRegressor

RNG = np.random.default_rng(0)
X = RNG.normal(size=(80, 5)) * (RNG.random((80, 5)) < 0.7)
TARGET = X[:, 0] * X[:, 1] + X[:, 2]


@parametrize_with_checks([RBFClassifier(), RBFRegressor()])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("container", [np.asarray, sparse.csr_matrix, sparse.csc_array])
@pytest.mark.parametrize("class_weight", [None, "balanced", {True: 3}])
@pytest.mark.parametrize("first", [True, False])
def test_margins_equal_scikit_learns_whichever_class_comes_first(container, class_weight, first):
    y = TARGET > 0.5
    y[0] = first
    ours = RBFClassifier(C=2, class_weight=class_weight).fit(container(X), y)
    theirs = SVC(C=2, class_weight=class_weight).fit(X, y)
    assert ours.decision_function(container(X)) == pytest.approx(theirs.decision_function(X), abs=0.01)


def test_regression_equals_scikit_learns():
    ours = RBFRegressor(gamma="auto").fit(sparse.csr_array(X), TARGET)
    assert ours.predict(X) == pytest.approx(SVR(gamma="auto").fit(X, TARGET).predict(X), abs=0.01)


@pytest.mark.parametrize("container", [np.asarray, sparse.csr_matrix])
def test_constant_target_needs_no_support_vector(container):
    assert RBFRegressor().fit(container(X), np.full(80, 4.0)).predict(container(X[:1])) == pytest.approx(4)


def test_saved_machine_predicts_the_same(tmp_path):
    svm = RBFClassifier().fit(sparse.csr_matrix(X), np.digitize(TARGET, [-0.5, 0.5]))
    save(svm, tmp_path / "svm.bsnlp")
    assert np.array_equal(load(tmp_path / "svm.bsnlp").decision_function(X), svm.decision_function(X))


@pytest.mark.parametrize("params", [{"C": 0}, {"gamma": "wide"}, {"gamma": -1}])
def test_bad_parameter_is_named(params):
    with pytest.raises(InputError, match=next(iter(params))):
        RBFClassifier(**params).fit(X, TARGET > 0)
