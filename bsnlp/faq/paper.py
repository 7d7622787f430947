"""The paper's ranker: an RBF SVM that tells relevant (query, entry) pairs from random ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import expit
from sklearn.utils import check_random_state

from bsnlp.errors import InputError
from bsnlp.faq.features import FAQFeatures
from bsnlp.io.models import storable
from bsnlp.svm import RBFClassifier

DICTIONARY_SIZE = 53  # as in the paper
_NEGATIVES_PER_POSITIVE = 2


def sample_pairs(
    labelled: Sequence[tuple[str, list[int]]], entry_count: int, random_state: Any
) -> tuple[list[tuple[str, int]], np.ndarray]:
    """The N relevant (query, position) pairs, and 2N in which a random other entry takes the place."""
    random = check_random_state(random_state)
    pairs = [(query, position) for query, relevant in labelled for position in relevant]
    usable = [
        (query, relevant) for query, relevant in labelled if len(relevant) < entry_count for _ in relevant
    ]
    if not usable:
        raise InputError(
            "The presets RM1 to RM5 learn from labelled queries and need at least two entries. "
            "Call fit(queries, relevant), or leave out preset."
        )
    positives = len(pairs)
    for drawn in random.randint(len(usable), size=_NEGATIVES_PER_POSITIVE * positives):
        query, relevant = usable[drawn]
        position = random.randint(entry_count - len(relevant))
        for taken in relevant:  # sorted, so this steps over each of them
            position += position >= taken
        pairs.append((query, int(position)))
    return pairs, np.arange(len(pairs)) < positives


@storable("faq.PaperModel")
@dataclass
class PaperModel:
    features: FAQFeatures
    scale: np.ndarray
    svm: RBFClassifier

    @classmethod
    def train(
        cls, features: FAQFeatures, labelled: Sequence[tuple[str, list[int]]], random_state: Any
    ) -> Self:
        entries = features._entries
        pairs, is_relevant = sample_pairs(labelled, len(entries), random_state)
        matrix = features.fit().transform([(query, entries[position].id) for query, position in pairs])
        largest = np.abs(matrix).max(axis=0)
        scale = np.where(largest > 0, largest, 1.0)
        return cls(features, scale, RBFClassifier(C=4, gamma="auto").fit(matrix / scale, is_relevant))

    def scores(self, queries: list[str]) -> Iterator[np.ndarray]:
        """For each query, the classifier's confidence in every entry. Above 0.5 it says "relevant"."""
        every = np.arange(len(self.features._entries))
        for matrix in self.features._against(queries, [every] * len(queries)):
            yield expit(self.svm.decision_function(matrix / self.scale))
