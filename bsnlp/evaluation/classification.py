"""Per-class scores and a confusion matrix, from counts that can be gathered over a stream."""

from collections import Counter
from typing import NamedTuple

import numpy as np


class ClassScores(NamedTuple):
    """`confusion[i, j]` counts texts of `labels[i]` predicted as `labels[j]`; scores are per label."""

    labels: list[str]
    confusion: np.ndarray
    precision: np.ndarray
    recall: np.ndarray
    f1: np.ndarray

    @property
    def accuracy(self) -> float:
        return float(self.confusion.trace() / self.confusion.sum())


def class_scores(counts: Counter[tuple[str, str]]) -> ClassScores:
    """Score counted (true, predicted) pairs. As in scikit-learn, 0 / 0 counts as 0.

    Examples
    --------
    >>> scores = class_scores(Counter([("good", "good"), ("good", "bad"), ("bad", "bad")]))
    >>> scores.labels, scores.confusion.tolist(), scores.recall.tolist()
    (['bad', 'good'], [[1, 0], [1, 1]], [1.0, 0.5])
    """
    labels = sorted({label for pair in counts for label in pair})
    confusion = np.array([[counts[true, guess] for guess in labels] for true in labels], int, ndmin=2)
    hits, guessed, present = confusion.diagonal(), confusion.sum(axis=0), confusion.sum(axis=1)
    precision, recall = hits / np.maximum(guessed, 1), hits / np.maximum(present, 1)
    return ClassScores(labels, confusion, precision, recall, 2 * hits / np.maximum(guessed + present, 1))
