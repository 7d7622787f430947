"""The default ranker's second stage: a weighted sum of a few similarities over the candidates."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bsnlp.faq.fields import Query, shares, top, unit
from bsnlp.faq.index import FirstStage, Index
from bsnlp.faq.phrasings import Phrasings

CANDIDATES = 40  # from the entries' text; phrasings and an embedding each add up to half as many

# Where training starts, and what ranks when there is nothing to train on. docs/faq.md explains each.
PRIOR_WEIGHTS = {
    "first_stage": 3.5,
    "query_in_entry": 4.5,
    "query_in_question": 1.5,
    "query_in_category": 1.5,
    "question_in_query": 4.5,
    "has_phrasings": -0.4,
    "phrasing_nearest": 2.5,
    "phrasing_in_query": 3.2,
    "phrasing_new_words": 1.7,
    "phrasing_word_odds": 0.7,
    "repeat": 3.0,
    "embedding": 0.5,
}


class Candidates(NamedTuple):
    entries: np.ndarray
    features: np.ndarray  # (entries, weights), in the order of PRIOR_WEIGHTS
    found: np.ndarray  # (words, entries): each word's best similarity in the entry or its phrasings
    covered: np.ndarray  # (entries,): the share of the question, or of a phrasing, that the query covers


def as_vector(weights: Mapping[str, float]) -> np.ndarray:
    return np.array([weights[name] for name in PRIOR_WEIGHTS], dtype=float)


def compare(
    index: Index,
    query: Query,
    stage: FirstStage,
    embedded: np.ndarray | None,
    visible: np.ndarray | None = None,
) -> Candidates:
    """Pick the candidates and describe them. `embedded` is the embedding's score for every entry."""
    entries = np.sort(top(stage.scores, CANDIDATES))
    phrasings = index.phrasings
    if phrasings:
        # A list of their own: labelled entries join the candidates and push none out.
        usage = phrasings.usage(query, visible)
        usage_weights = phrasings.weights(query, usage, stage.known)
        entries = np.union1d(entries, phrasings.best_entries(usage, usage_weights, CANDIDATES // 2))
    if embedded is not None:
        entries = np.union1d(entries, top(embedded, CANDIDATES // 2))

    in_question, covered = index.questions.overlap(query, entries)
    in_category, _ = index.categories.overlap(query, entries)
    found = np.maximum(np.maximum(in_question, in_category), index.answers.overlap(query, entries)[0])
    weights = shares(stage.weights)
    values = {
        "first_stage": stage.scores[entries],
        "query_in_entry": weights @ found,
        "query_in_question": weights @ in_question,
        "query_in_category": weights @ in_category,
        "question_in_query": covered,
    }
    closeness = np.sqrt(values["query_in_question"] * covered)
    if phrasings:
        columns = phrasings.column[entries]
        counts, sizes = usage.counts[:, columns], usage.sizes[columns]
        nearest, phrasing_covered = _nearest(phrasings, query, entries, usage_weights, usage.visible)
        # Each is a gain over what the entry's own text shows, so it is zero for an unlabelled entry, and
        # phrasings that lack the query's words count against their entry.
        expected = 0.05 + 0.3 * found + 0.5 * in_question
        values |= {
            "has_phrasings": sizes > 0,
            "phrasing_nearest": (nearest - np.sqrt(shares(usage_weights) @ in_question * covered)).clip(
                min=0
            ),
            "phrasing_in_query": (phrasing_covered - covered).clip(min=0),
            "phrasing_new_words": unit(usage_weights) @ (np.minimum(counts, 1) - found).clip(min=0),
            "phrasing_word_odds": unit(usage_weights) @ np.log((counts / expected + 2) / (sizes + 2)),
        }
        found, covered = np.maximum(found, np.minimum(counts, 1)), np.maximum(covered, phrasing_covered)
        closeness = np.maximum(closeness, nearest)
    values["repeat"] = closeness**16
    if embedded is not None:
        values["embedding"] = embedded[entries]
    features = np.zeros((len(entries), len(PRIOR_WEIGHTS)))
    for column, name in enumerate(PRIOR_WEIGHTS):
        features[:, column] = values.get(name, 0)
    return Candidates(entries, features, found, covered)


def _nearest(
    phrasings: Phrasings, query: Query, entries: np.ndarray, weights: np.ndarray, visible: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Per entry, the closeness of its closest phrasing, and the most that the query covers of any."""
    rows, places = phrasings.rows(entries, visible)
    found, covered = phrasings.field.overlap(query, rows)
    closest, most_covered = np.zeros((2, len(entries)))
    np.maximum.at(closest, places, np.sqrt(shares(weights) @ found * covered))
    np.maximum.at(most_covered, places, covered)
    return closest, most_covered
