"""Users' labels, of whatever type, as class numbers."""

from typing import Any

import numpy as np

from bsnlp.base import index_labels
from bsnlp.errors import InputError

MOST_CLASSES = 100


def encode_labels(y: Any) -> tuple[np.ndarray, np.ndarray]:
    """`index_labels` for the sentiment classifiers."""
    if y is None:
        raise InputError("fit needs a label for each text. Without labels, use LexiconClassifier.")
    return index_labels(y, MOST_CLASSES)


def balancing_weights(targets: np.ndarray) -> np.ndarray:
    """For each class, the weight that makes all classes count alike. The mean over the rows is 1."""
    sizes = np.bincount(targets)
    return len(targets) / (len(sizes) * sizes)
