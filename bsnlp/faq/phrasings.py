"""Labelled queries as further phrasings of their entries."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bsnlp.faq.fields import Bags, Field, Postings, Query, group_starts, spans, top

MAX_PER_ENTRY = 50

Weigher = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


class Usage(NamedTuple):
    """How the phrasings use the words of a query. The last column stands for entries that have none."""

    visible: np.ndarray  # (phrasings,): training hides the query itself, or all of its entry's
    sizes: np.ndarray  # (labelled entries + 1,): how many phrasings each has
    counts: np.ndarray  # (words, labelled entries + 1): how many of them hold the word


class Phrasings:
    """Rows of labelled queries, sorted by entry: `owner` is a row's entry, `source` its query."""

    def __init__(
        self,
        labelled: Sequence[tuple[list[int], list[int]]],
        entry_terms: sparse.csr_array,
        information: np.ndarray,
        weigh: Weigher,
    ) -> None:
        entry_count, term_count = entry_terms.shape
        by_entry: dict[int, dict[frozenset[int], int]] = {}
        for source, (terms, owners) in enumerate(labelled):
            for owner in owners:
                kept = by_entry.setdefault(owner, {})
                if len(kept) < MAX_PER_ENTRY:
                    kept.setdefault(frozenset(terms), source)
        rows = [(owner, source) for owner in sorted(by_entry) for source in by_entry[owner].values()]
        self.owner, self.source = np.array(rows, dtype=np.intp).T
        starts = group_starts(self.owner)
        self.entries = self.owner[starts]
        self._starts = np.append(starts, len(rows))
        self._sizes = np.diff(self._starts, append=len(rows))
        self.column = np.full(entry_count, -1)
        self.column[self.entries] = np.arange(len(self.entries))

        bags = Bags()
        for source in self.source:
            bags.append(sorted(set(labelled[source][0])))
        counts = bags.matrix(term_count)
        self._postings = Postings(counts)
        membership = sparse.csr_array(
            (np.ones(len(rows)), (self.owner, np.arange(len(rows)))), shape=(entry_count, len(rows))
        )
        # Counting the phrasings too, words that only users say ("urgent") stop looking rare.
        entry_counts = (membership @ counts + entry_terms).sign().sum(axis=0)
        self._entry_counts = np.append(entry_counts, 1).clip(min=1)
        self._weigh = weigh
        self.field = Field(counts, weigh(information, np.arange(term_count), entry_counts))

    def usage(self, query: Query, visible: np.ndarray | None = None) -> Usage:
        if visible is None:
            visible = np.ones(len(self.owner), dtype=bool)
        held = np.zeros((len(query.words) + 1, len(visible) + 1), dtype=np.float32)
        for row, counts in enumerate(self._postings.occurrences(query)):
            held[row, :-1] = np.minimum(counts, visible)
        held[-1, :-1] = visible
        totals = np.add.reduceat(held, self._starts, axis=1)
        return Usage(visible, totals[-1], totals[:-1])

    def weights(self, query: Query, usage: Usage, known: np.ndarray) -> np.ndarray:
        """The weight of each query word; `known` is its best similarity to any term of the entries."""
        seen = np.maximum(known, np.minimum(usage.counts.max(axis=1), 1))
        return self._weigh(query.information, query.closest, self._entry_counts[query.closest]) * (
            0.3 + 0.7 * seen
        )

    def best_entries(self, usage: Usage, weights: np.ndarray, count: int) -> np.ndarray:
        return self.entries[top(weights @ np.sqrt(usage.counts / (usage.sizes + 1)), count)]

    def rows(self, entries: np.ndarray, visible: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The rows of these entries, and for each the place of its owner in `entries`."""
        columns = self.column[entries]
        sizes = self._sizes[columns]
        rows, places = spans(self._starts[columns], sizes), np.repeat(np.arange(len(entries)), sizes)
        return (rows, places) if visible is None else (rows[visible[rows]], places[visible[rows]])
