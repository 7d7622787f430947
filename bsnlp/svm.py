"""RBF support vector machines: trained by LIBSVM, kept as plain arrays and applied in NumPy."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.utils import Tags, gen_batches
from sklearn.utils.class_weight import compute_class_weight
from sklearn.utils.extmath import row_norms, safe_sparse_dot
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data
from threadpoolctl import threadpool_limits

from bsnlp.errors import InputError
from bsnlp.io.models import storable
from bsnlp.threads import one_blas_thread

__all__ = ["RBFClassifier", "RBFRegressor"]

_KERNEL_CELLS = 2_000_000  # the most kernel values held at once while predicting
_ARRAY_CHECKS: dict[str, Any] = {"accept_sparse": "csr", "dtype": np.float64}


class _RBFMachine(BaseEstimator):
    """One or more kernel expansions over a shared set of support vectors."""

    C: float
    gamma: float | str

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _train(self, X: Any, problems: list[tuple[np.ndarray, str]]) -> None:
        """Solve each (targets, LIBSVM options) problem and keep the rows that any of them rests on."""
        from libsvm.svmutil import svm_train

        if not self.C > 0:
            raise InputError(f"C must be a positive number, not {self.C!r}.")
        rows = sparse.csr_matrix(X, copy=True)  # LIBSVM's fast path takes this class only
        rows.sum_duplicates()
        self.gamma_ = self._resolve_gamma(rows)
        shared = f"-q -t 2 -m 200 -c {float(self.C)!r} -g {self.gamma_!r}"
        coefficients = np.zeros((rows.shape[0], len(problems)))
        self.intercept_ = np.zeros(len(problems))
        with threadpool_limits(1, user_api="openmp"):  # LIBSVM's threads spin, as those of BLAS do
            for column, (targets, options) in enumerate(problems):
                # With labels -1 and +1, LIBSVM orients the decision value towards +1 whichever comes first.
                model = svm_train(targets.astype(np.float64), rows, f"{shared} {options}")
                support = np.array(model.get_sv_indices(), dtype=np.intp) - 1
                coefficients[support, column] = [values[0] for values in model.get_sv_coef()]
                self.intercept_[column] = -model.rho[0]
        used = np.flatnonzero(coefficients.any(axis=1))
        self.support_vectors_ = rows[used] if sparse.issparse(X) else X[used]
        self.dual_coef_ = coefficients[used]

    def _resolve_gamma(self, rows: sparse.csr_matrix) -> float:
        if self.gamma == "auto":
            return 1 / rows.shape[1]
        if self.gamma == "scale":
            variance = rows.multiply(rows).mean() - rows.mean() ** 2
            return float(1 / (rows.shape[1] * variance)) if variance > 1e-12 else 1.0
        if isinstance(self.gamma, str) or not self.gamma > 0:
            raise InputError(f"gamma must be 'scale', 'auto' or a positive number, not {self.gamma!r}.")
        return float(self.gamma)

    @one_blas_thread()
    def _expand(self, X: Any) -> np.ndarray:
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, **_ARRAY_CHECKS)
        vectors = self.support_vectors_
        vector_norms = row_norms(vectors, squared=True)
        values = np.empty((X.shape[0], len(self.intercept_)))
        for batch in gen_batches(X.shape[0], max(1, _KERNEL_CELLS // max(1, vectors.shape[0]))):
            distances = -2 * safe_sparse_dot(X[batch], vectors.T, dense_output=True)
            distances += row_norms(X[batch], squared=True)[:, None] + vector_norms
            values[batch] = np.exp(-self.gamma_ * distances.clip(min=0)) @ self.dual_coef_
        return values + self.intercept_

    def _check_loaded(self) -> None:
        if hasattr(self, "dual_coef_") and (
            self.dual_coef_.shape != (self.support_vectors_.shape[0], len(self.intercept_))
            or self.support_vectors_.shape[1] != self.n_features_in_
        ):
            raise InputError("the support vectors and their coefficients differ in shape")


@storable("svm.RBFClassifier")
class RBFClassifier(ClassifierMixin, _RBFMachine):
    """Support vector classifier with an RBF kernel, for dense or sparse features.

    More than two classes are handled one against the rest.

    Parameters
    ----------
    C : float, default=1.0
        Cost of a margin violation.
    gamma : float, "scale" or "auto", default="scale"
        Kernel width. "scale" is 1 / (features * variance); "auto" is LIBSVM's 1 / features.
    class_weight : mapping or "balanced", optional
        Multiplies ``C`` for the rows of each class.

    Examples
    --------
    >>> from bsnlp.svm import RBFClassifier
    >>> svm = RBFClassifier(C=10).fit([[0, 0], [1, 1], [0, 1], [1, 0]], ["same", "same", "other", "other"])
    >>> svm.predict([[0.9, 1.1]]).tolist()
    ['same']
    """

    def __init__(
        self,
        *,
        C: float = 1.0,
        gamma: float | str = "scale",
        class_weight: Mapping[Any, float] | str | None = None,
    ) -> None:
        self.C = C
        self.gamma = gamma
        self.class_weight = class_weight

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from a matrix of features and a label per row."""
        X, y = validate_data(self, X, y, **_ARRAY_CHECKS)
        check_classification_targets(y)
        classes, codes = np.unique(y, return_inverse=True)
        if len(classes) < 2:
            raise InputError("The labels hold one class only; give examples of at least two.")
        weights = compute_class_weight(self.class_weight, classes=classes, y=y)
        if not (weights > 0).all():
            raise InputError("Every class_weight must be positive; to ignore a class, leave out its rows.")
        problems = []
        for code in range(len(classes)) if len(classes) > 2 else [1]:
            inside = codes == code
            options = f"-s 0 -w1 {weights[code]:.17g} -w-1 {weights[codes[~inside]].mean():.17g}"
            problems.append((np.where(inside, 1, -1), options))
        self._train(X, problems)
        self.classes_ = classes
        return self

    def decision_function(self, X: Any) -> np.ndarray:
        """Margins: one per row, positive for ``classes_[1]``; with more classes, one per row and class."""
        values = self._expand(X)
        return values[:, 0] if len(self.classes_) == 2 else values

    def predict(self, X: Any) -> np.ndarray:
        """The class of each row."""
        values = self.decision_function(X)
        return self.classes_[(values > 0).astype(int) if values.ndim == 1 else values.argmax(axis=1)]


@storable("svm.RBFRegressor")
class RBFRegressor(RegressorMixin, _RBFMachine):
    """Epsilon-insensitive support vector regression with an RBF kernel, for dense or sparse features.

    Parameters
    ----------
    C : float, default=1.0
        Cost of an error beyond ``epsilon``.
    gamma : float, "scale" or "auto", default="scale"
        Kernel width. "scale" is 1 / (features * variance); "auto" is LIBSVM's 1 / features.
    epsilon : float, default=0.1
        Errors up to this size cost nothing.

    Examples
    --------
    >>> from bsnlp.svm import RBFRegressor
    >>> svm = RBFRegressor(C=10).fit([[0], [1], [2], [3]], [0, 1, 2, 3])
    >>> svm.predict([[1.5]]).round(1).tolist()
    [1.5]
    """

    def __init__(self, *, C: float = 1.0, gamma: float | str = "scale", epsilon: float = 0.1) -> None:
        self.C = C
        self.gamma = gamma
        self.epsilon = epsilon

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from a matrix of features and a number per row."""
        X, y = validate_data(self, X, y, y_numeric=True, **_ARRAY_CHECKS)
        if not self.epsilon >= 0:
            raise InputError(f"epsilon must be zero or more, not {self.epsilon!r}.")
        self._train(X, [(y, f"-s 3 -p {float(self.epsilon)!r}")])
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The estimate for each row."""
        return self._expand(X)[:, 0]
