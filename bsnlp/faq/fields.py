"""One text of each entry as a bag of terms, and its overlap with a query."""

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from bsnlp.faq.words import Word

TINY = 1e-9


class Query(NamedTuple):
    """The distinct words of a query against the terms that any of them resembles."""

    words: list[Word]
    information: np.ndarray  # of each word
    closest: np.ndarray  # for each word, the term that it is a form of, or -1
    terms: np.ndarray  # the term of each column of `similarity`
    similarity: np.ndarray  # (words, columns)
    slots: np.ndarray  # for each term of the vocabulary, its column, or -1


def spans(starts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The ranges [start, start + size), end to end."""
    return np.repeat(starts - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())


def group_starts(sorted_groups: np.ndarray) -> np.ndarray:
    """Where each run of equal values begins."""
    begins = np.ones(len(sorted_groups), dtype=bool)
    begins[1:] = sorted_groups[1:] != sorted_groups[:-1]
    return np.flatnonzero(begins)


class Bags:
    """Gathers rows of term ids compactly, until the size of the vocabulary is known."""

    def __init__(self) -> None:
        self._terms, self._counts, self._ends = array("i"), array("f"), array("i", [0])

    def append(self, terms: Iterable[int]) -> None:
        counts = Counter(terms)
        self._terms.extend(counts)
        self._counts.extend(counts.values())
        self._ends.append(len(self._terms))

    def matrix(self, width: int) -> sparse.csr_array:
        parts = np.array(self._counts), np.array(self._terms), np.array(self._ends)
        return sparse.csr_array(parts, shape=(len(self._ends) - 1, width))


class Field:
    """Rows of term counts, with a weight for each term."""

    def __init__(self, counts: sparse.csr_array, weights: np.ndarray) -> None:
        self._starts, self._terms = counts.indptr, counts.indices
        self._sizes = np.diff(counts.indptr)
        self._weights = weights
        self._totals = np.maximum(counts.sign() @ weights, TINY)

    def terms(self, row: int) -> np.ndarray:
        return self._terms[self._starts[row] : self._starts[row + 1]]

    def overlap(self, query: Query, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each query word's best similarity in each row, and the share of each row that the query covers."""
        sizes = self._sizes[rows]
        terms = self._terms[spans(self._starts[rows], sizes)]
        found = np.flatnonzero(query.slots[terms] >= 0)
        best = np.zeros((len(query.words), len(rows)), dtype=np.float32)
        if not len(found):
            return best, np.zeros(len(rows))
        terms, owners = terms[found], np.repeat(np.arange(len(rows)), sizes)[found]
        similarity = query.similarity[:, query.slots[terms]]
        starts = group_starts(owners)
        best[:, owners[starts]] = np.maximum.reduceat(similarity, starts, axis=1)
        covered = np.bincount(owners, similarity.max(axis=0) * self._weights[terms], len(rows))
        return best, covered / self._totals[rows]


class Postings:
    """The same counts by term, to find the rows that hold a word without looking at the others."""

    def __init__(self, counts: sparse.csr_array) -> None:
        self._by_term = counts.T.tocsr()
        self.row_counts = np.diff(self._by_term.indptr)

    def occurrences(self, query: Query) -> Iterator[np.ndarray]:
        """For each query word, how often it occurs in every row. A near match counts in part."""
        matrix = self._by_term
        for similarity in query.similarity:
            columns = np.flatnonzero(similarity)
            terms = query.terms[columns]
            sizes = self.row_counts[terms]
            cells = spans(matrix.indptr[terms], sizes)
            counts = matrix.data[cells] * np.repeat(similarity[columns] ** 2, sizes)
            yield np.bincount(matrix.indices[cells], counts, matrix.shape[1]).astype(np.float32)


def top(scores: np.ndarray, count: int) -> np.ndarray:
    """Positions of up to `count` of the highest positive scores, in no order."""
    if len(scores) <= count:
        return np.flatnonzero(scores > 0)
    found = np.argpartition(-scores, count)[:count]
    return found[scores[found] > 0]


def shares(weights: np.ndarray) -> np.ndarray:
    return weights / max(weights.sum(), TINY)


def unit(weights: np.ndarray) -> np.ndarray:
    return weights / max(np.linalg.norm(weights), TINY)
