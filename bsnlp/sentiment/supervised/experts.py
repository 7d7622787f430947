"""Two linear models of the same features: naive Bayes, and an SVM that naive Bayes guides."""

import numpy as np
from scipy import sparse

from bsnlp.sentiment.supervised._solver import descend
from bsnlp.sentiment.supervised.labels import balancing_weights

_SMOOTHING = 2.0
_PASSES = 6
# Few texts are cheap to visit more often.
_LEAST_VISITS = 5000
_MOST_PASSES = 50
# Brings naive Bayes scores to about the size of SVM margins.
_BAYES_SCALE = 0.25


class Experts:
    """Trains both models on any subset of the rows, each class against the rest."""

    def __init__(self, matrix: sparse.csr_array, targets: np.ndarray, cost: float) -> None:
        self._matrix = matrix
        self._members = np.eye(targets.max() + 1, dtype=np.float32)[targets]
        costs = cost * balancing_weights(targets)[targets, None]
        self._costs = np.ascontiguousarray(np.broadcast_to(costs, self._members.shape), np.float32)
        self._presence = sparse.csr_array(
            (np.ones_like(matrix.data), matrix.indices, matrix.indptr), matrix.shape
        )
        self._counts = self._presence.T @ self._members
        frequencies = self._counts.sum(axis=1, keepdims=True)
        self._rarity = np.log((1 + len(targets)) / (1 + frequencies)) + 1
        self._rarity /= (self._rarity * frequencies).sum() / frequencies.sum()

    def train(self, held_out: np.ndarray, random: np.random.RandomState) -> tuple[np.ndarray, np.ndarray]:
        """Weights and biases from all other rows: a column a class for the SVM, then for naive Bayes."""
        inside = self._counts - self._presence[held_out].T @ self._members[held_out]
        frequencies = inside.sum(axis=1, keepdims=True)
        ratios = _log_ratios(inside, frequencies - inside)
        # Wang and Manning (ACL 2012) stretch each feature by its ratio; its square root does better here.
        scales = (np.abs(ratios) + 0.01) * self._rarity
        scales *= np.maximum(frequencies.sum(), 1) / np.maximum(frequencies.T @ scales, 1e-6)
        rows = np.setdiff1d(np.arange(len(self._members)), held_out)
        n_passes = min(max(_PASSES, _LEAST_VISITS // len(rows)), _MOST_PASSES)
        passes = np.array([random.permutation(rows) for _ in range(n_passes)], np.longlong)
        weights, biases = descend(self._matrix, passes, 2 * self._members - 1, self._costs, scales)
        bayes = _BAYES_SCALE * ratios * np.sqrt(self._rarity)
        return np.hstack([weights, bayes]), np.concatenate([biases, np.zeros_like(biases)])


def _log_ratios(inside: np.ndarray, outside: np.ndarray) -> np.ndarray:
    """How much likelier each feature is in a class than outside it; exactly zero for an unseen one."""
    own, other = inside.sum(axis=0) + 1, outside.sum(axis=0) + 1
    share = own / (own + other)
    return np.log1p(inside / (_SMOOTHING * share)) - np.log1p(outside / (_SMOOTHING * (1 - share)))
