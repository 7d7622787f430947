"""Turning the experts' scores and the lexicon's evidence into probabilities."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_softmax, softmax

# What a handful of examples falls back on: the trust in the SVM and in naive Bayes, and its least value.
_TRUST = np.array([1.0, 0.5])
_LEAST_TRUST = (0.25, 0.0)
# Precisions of the Gaussian priors.
_TRUST_PRECISION = 2.0
_CROSS_PRECISION = 10.0
_LEXICON_PRECISION = 3.0
_INTERCEPT_PRECISION = 1.0
# The share of the loss in which the experts say nothing. Without this dropout, texts that were collected by
# keyword make the experts look infallible, and the lexicon gets no weight for the words they never saw.
_DROPOUT = 0.3
# Breaks the tie between the favoured class and the one that it overtakes.
_NUDGE = 1e-3


def fit_blend(
    scores: np.ndarray, evidence: np.ndarray, targets: np.ndarray, shares: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A multinomial logistic regression over held-out scores: weights for both inputs, and intercepts.

    Each expert has one trust for all classes. Whatever goes beyond that, such as one class's score speaking
    for a neighbouring class, must overcome a prior, so that few rows cannot overfit.
    """
    n_classes, n_scores = len(shares), scores.shape[1]
    ones = np.ones((len(targets), 1))
    inputs = np.block([[scores, evidence, ones], [np.zeros_like(scores), evidence, ones]])
    importance = np.vstack([ones * (1 - _DROPOUT), ones * _DROPOUT])
    precisions = np.repeat(
        [_CROSS_PRECISION, _LEXICON_PRECISION, _INTERCEPT_PRECISION], [n_scores, evidence.shape[1], 1]
    )[:, None]
    truth = np.eye(n_classes)[np.tile(targets, 2)] * importance

    def weights_of(point: np.ndarray) -> np.ndarray:
        weights = point[2:].reshape(-1, n_classes).copy()
        weights[:n_scores] += np.kron(point[:2, None], np.eye(n_classes))
        weights[-1] += np.log(shares)
        return weights

    def loss(point: np.ndarray) -> tuple[float, np.ndarray]:
        doubt, free = point[:2] - _TRUST, point[2:].reshape(-1, n_classes)
        logs = log_softmax(inputs @ weights_of(point), axis=1)
        slopes = inputs.T @ (np.exp(logs) * importance - truth)
        trust_slopes = slopes[:n_scores].reshape(2, n_classes, n_classes).trace(axis1=1, axis2=2)
        penalty = (_TRUST_PRECISION * doubt @ doubt + (precisions * free**2).sum()) / 2
        gradient = np.concatenate(
            [trust_slopes + _TRUST_PRECISION * doubt, (slopes + precisions * free).ravel()]
        )
        return penalty - (logs * truth).sum(), gradient

    n_free = inputs.shape[1] * n_classes
    bounds = [(least, None) for least in _LEAST_TRUST] + [(None, None)] * n_free
    start = np.concatenate([_TRUST, np.zeros(n_free)])
    best = minimize(
        loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-6, "maxiter": 200}
    )
    weights = weights_of(best.x)
    return weights[:n_scores], weights[n_scores:-1], weights[-1]


def probabilities(logits: np.ndarray, favour: np.ndarray) -> np.ndarray:
    """Calibrated probabilities, moved just far enough that the best class after adding `favour` is on top.

    Adding `favour` to every row would help rare classes too, but it would bias all probabilities rather
    than only those of the close calls.
    """
    plain, favoured = softmax(logits, axis=1), softmax(logits + favour, axis=1)
    chosen = favoured.argmax(axis=1)[:, None]
    behind = np.maximum(plain - np.take_along_axis(plain, chosen, axis=1), 0)
    ahead = favoured.max(axis=1, keepdims=True) - favoured
    step = (behind / np.maximum(behind + ahead, 1e-300)).max(axis=1, keepdims=True)
    return plain + (step + _NUDGE * (1 - step)) * (favoured - plain)
