"""Learning the blend's weights from labelled queries, with the other candidates as hard negatives."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from bsnlp.faq.blend import PRIOR_WEIGHTS, as_vector, compare
from bsnlp.faq.fields import Query
from bsnlp.faq.index import Index

MAX_QUERIES = 2000  # a dozen weights are settled long before this many
_PRIOR_STRENGTH = 20.0


class Example(NamedTuple):
    features: np.ndarray
    is_relevant: np.ndarray
    is_labelled: bool  # whether the relevant entry has phrasings in view


def examples(
    index: Index, source: int, query: Query, relevant: list[int], embedded: np.ndarray | None
) -> Iterable[Example]:
    """A labelled query as a new one would look: to an entry with other phrasings, and to one with none."""
    phrasings = index.phrasings
    assert phrasings is not None
    stage = index.first_stage(query)
    own = np.isin(phrasings.owner, relevant)
    rows = np.flatnonzero(own)
    found, covered = phrasings.field.overlap(query, rows)
    # A duplicate of the query may stand in its place among the phrasings.
    others = phrasings.source != source
    others[rows[(covered > 0.999) & (found.min(axis=0, initial=1) > 0.999)]] = False
    views = [(others, True)] if (others & own).any() else []
    if len(phrasings.entries) < index.size:
        views.append((~own, False))
    for visible, is_labelled in views:
        candidates = compare(index, query, stage, embedded, visible)
        is_relevant = np.isin(candidates.entries, relevant)
        if is_relevant.any():
            yield Example(candidates.features, is_relevant, is_labelled)


def learn_weights(found: Sequence[Example], labelled_share: float) -> dict[str, float]:
    """Maximise the softmax probability of the relevant candidates, staying near the prior weights.

    Logged queries only ever lead to labelled entries. So that the others are not crowded out, the two kinds
    of example are mixed as if every entry were asked about equally often.
    """
    if not found:
        return dict(PRIOR_WEIGHTS)
    is_labelled = np.array([example.is_labelled for example in found])
    counts = max(is_labelled.sum(), 1), max((~is_labelled).sum(), 1)
    importance = max(counts) * np.where(
        is_labelled, labelled_share / counts[0], (1 - labelled_share) / counts[1]
    )
    importance = importance.clip(max=2)
    features = np.concatenate([example.features for example in found])
    is_relevant = np.concatenate([example.is_relevant for example in found])
    sizes = np.array([len(example.is_relevant) for example in found])
    starts, owner = np.cumsum(sizes) - sizes, np.repeat(np.arange(len(found)), sizes)
    prior = as_vector(PRIOR_WEIGHTS)

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = features @ weights
        odds = np.exp((scores - np.maximum.reduceat(scores, starts)[owner]).clip(min=-200))
        total, right = np.add.reduceat(odds, starts), np.add.reduceat(odds * is_relevant, starts)
        slope = importance[owner] * odds * (1 / total[owner] - is_relevant / right[owner])
        shift = weights - prior
        value = importance @ np.log(total / right) + _PRIOR_STRENGTH / 2 * shift @ shift
        return value, slope @ features + _PRIOR_STRENGTH * shift

    best = minimize(loss, prior, jac=True, method="L-BFGS-B").x
    return dict(zip(PRIOR_WEIGHTS, best.round(4).tolist(), strict=True))
