"""Users' labels, of whatever type, as class numbers."""

from typing import Any

import numpy as np

from bsnlp.base import check_rows
from bsnlp.errors import InputError

MOST_CLASSES = 100


def encode_labels(y: Any) -> tuple[np.ndarray, np.ndarray]:
    """The distinct labels in sorted order, and each row's index among them."""
    if y is None:
        raise InputError("fit needs a label for each text. Without labels, use LexiconClassifier.")
    labels = [label.item() if isinstance(label, np.generic) else label for label in check_rows(y, "y")]
    try:
        distinct = list(dict.fromkeys(labels))
    except TypeError:
        raise InputError("y has lists or mappings in its rows. Give one label for each text.") from None
    if len(distinct) < 2:
        found = f"Every text has the label {distinct[0]!r}" if distinct else "There are no texts"
        raise InputError(f"{found}, so there is nothing to learn. Give texts of at least two classes.")
    if len(distinct) > MOST_CLASSES:
        raise InputError(
            f"There are {len(distinct):,} different labels, and the limit is {MOST_CLASSES}. Check that "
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


def balancing_weights(targets: np.ndarray) -> np.ndarray:
    """For each class, the weight that makes all classes count alike. The mean over the rows is 1."""
    sizes = np.bincount(targets)
    return len(targets) / (len(sizes) * sizes)
