"""Scoring a whole generation of formulas by where they rank the training keyphrases."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from bsnlp.keyphrase.formula.program import compile_formulas
from bsnlp.keyphrase.formula.tree import Prefix

PAPER_CUTOFF = 15
# A keyphrase behind its near-duplicate is never shown, so it counts as this much further down.
_DISPLACED = 100
# Formulas are run in groups whose nodes, times the candidates of the longest document, stay below this.
_WORKING_VALUES = 2**27


@dataclass(frozen=True, slots=True)
class Example:
    """A training document."""

    features: np.ndarray  # float32, (features, candidates)
    chosen: np.ndarray  # the candidates that are keyphrases, in rising order; at least one
    rivals: np.ndarray  # for each of them, a near-duplicate that would displace it, or else itself
    keyphrases: int  # also those that are no candidate
    collection: int = 0


class Examples:
    """Documents packed side by side, as the kernel reads them."""

    def __init__(self, examples: Sequence[Example], names: Sequence[str]) -> None:
        self.names = names
        self.features = np.ascontiguousarray(np.hstack([example.features for example in examples]))
        self.bounds = np.cumsum([0, *(example.features.shape[1] for example in examples)], dtype=np.int64)
        placed = [
            np.array([example.chosen, example.rivals], np.int64) + start
            for example, start in zip(examples, self.bounds, strict=False)
        ]
        # The kernel ranks each column once; `_rows` finds the keyphrases and their rivals among the results.
        self._targets = np.unique(np.hstack(placed))
        self._rows = np.searchsorted(self._targets, np.hstack(placed))
        # Where each document's keyphrases begin.
        self.groups = np.cumsum([0, *(len(example.chosen) for example in examples)])
        self.keyphrases = np.array([example.keyphrases for example in examples])
        self.collections = np.array([example.collection for example in examples])

    def ranks(self, formulas: Sequence[Prefix], threads: int = 1) -> np.ndarray:
        """The rank, from 0, of each keyphrase in its document under each formula: (keyphrases, formulas)."""
        nodes = sum(map(len, formulas))
        if len(formulas) > 1 and nodes * np.diff(self.bounds).max() > _WORKING_VALUES:
            half = len(formulas) // 2
            return np.hstack([self.ranks(formulas[:half], threads), self.ranks(formulas[half:], threads)])
        program = compile_formulas(formulas, self.names)

        def run(documents: np.ndarray) -> np.ndarray:
            start, stop = documents[0], documents[-1] + 1
            first, last = np.searchsorted(self._targets, self.bounds[[start, stop]])
            return program.ranks(self.features, self.bounds[start : stop + 1], self._targets[first:last])

        parts = np.array_split(np.arange(len(self.keyphrases)), min(threads, len(self.keyphrases)))
        # Threads share the arrays, and ranks are whole numbers: the split cannot change a result.
        with ThreadPoolExecutor(len(parts)) as pool:
            own, rivals = np.vstack(list(pool.map(run, parts)))[self._rows]
        return np.where(rivals < own, own + _DISPLACED, own)


Measure = Callable[[Examples, np.ndarray], np.ndarray]


def paper_fitness(examples: Examples, ranks: np.ndarray) -> np.ndarray:
    """Equation (1): the keyphrases in the top 15, or 1 if there is none, over the best rank of any."""
    found = np.add.reduceat(ranks < PAPER_CUTOFF, examples.groups[:-1], dtype=np.int32)
    best = np.minimum.reduceat(ranks, examples.groups[:-1]) + 1
    return (np.maximum(found, 1) / best).mean(axis=0)


def smooth_f1(
    examples: Examples, ranks: np.ndarray, top_k: int, scales: Sequence[float] = (1.0,)
) -> np.ndarray:
    """F1 of the top k with a soft edge, so that every step of a keyphrase towards the top counts.

    Each collection of documents has a scale that divides its mean, and the worst collection counts.
    """
    credit = (1 / (1 + (np.arange(1, ranks.max() + 2) / (top_k + 0.5)) ** 2))[ranks]
    means = []
    for collection, scale in enumerate(scales):
        own = examples.collections == collection
        weights = np.repeat(2 * own / (top_k + examples.keyphrases), np.diff(examples.groups))
        means.append(np.einsum("k,kf->f", weights, credit) / (scale * own.sum()))
    return np.min(means, axis=0)
