"""Blocks of sparse features that remember which tokens they came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from bsnlp.text.document import Document


class Batch:
    """The tokens of some documents in one row. `rows` tells each token's document."""

    def __init__(self, documents: list[Document]) -> None:
        self.documents = documents
        each = [document.tokens for document in documents]
        self.tokens = [token for tokens in each for token in tokens]
        lengths = np.fromiter(map(len, each), np.intp, len(each))
        self.bounds = np.concatenate([[0], np.cumsum(lengths)])
        self.rows = np.repeat(np.arange(len(each)), lengths)
        # Whatever depends on the token alone is worked out once for each distinct token.
        seen: dict[tuple[object, ...], int] = {}
        firsts = [
            seen.setdefault((token.text, token.norm, token.lemma, token.kind, id(token.feats)), index)
            for index, token in enumerate(self.tokens)
        ]
        self.distinct = [self.tokens[index] for index in seen.values()]
        self.types = np.searchsorted(np.array(list(seen.values()), np.intp), np.array(firsts, np.intp))

    def neighbours(self, tokens: np.ndarray) -> np.ndarray:
        """The positions in `tokens` (ascending indices) whose successor lies in the same document."""
        return np.flatnonzero(np.diff(self.rows[tokens]) == 0)


class Counts(NamedTuple):
    """A documents x features matrix, and the sorted keys of its columns."""

    keys: np.ndarray
    matrix: sparse.csr_array


@dataclass
class Block:
    """One kind of feature in a batch.

    Occurrence i runs from token `first[i]` to token `last[i]` and is of unit `units[i]`. A unit is a feature
    or, with `parts` (units x features), something that has an amount of several, as a word has n-grams.
    """

    keys: np.ndarray
    units: np.ndarray
    first: np.ndarray
    last: np.ndarray
    parts: sparse.csr_array | None = None

    @classmethod
    def of_keys(cls, *groups: tuple[np.ndarray, np.ndarray, np.ndarray]) -> Self:
        """A block from groups of occurrences, each as arrays of keys, first tokens and last tokens."""
        keys, first, last = map(np.concatenate, zip(*groups, strict=True))
        return cls(*np.unique(keys, return_inverse=True), first, last)

    @classmethod
    def of_parts(cls, batch: Batch, keys: np.ndarray, types: np.ndarray) -> Self:
        """A block in which every token of type `types[i]` has the feature `keys[i]`."""
        keys, columns = np.unique(keys, return_inverse=True)
        everywhere = np.arange(len(batch.tokens))
        parts = _tally(types, columns, (len(batch.distinct), len(keys)))
        return cls(keys, batch.types, everywhere, everywhere, parts)

    @classmethod
    def of_amounts(cls, amounts: np.ndarray, first: np.ndarray, last: np.ndarray) -> Self:
        """A block of a few numbered features, with a row of `amounts` for each occurrence."""
        keys = np.arange(amounts.shape[1], dtype=np.uint64)
        return cls(keys, np.arange(len(first)), first, last, sparse.csr_array(amounts.astype(np.float32)))

    def count(self, batch: Batch) -> Counts:
        n_units = len(self.keys) if self.parts is None else self.parts.shape[0]
        matrix = _tally(batch.rows[self.first], self.units, (len(batch.documents), n_units))
        return Counts(self.keys, matrix if self.parts is None else matrix @ self.parts)

    def credit(self, batch: Batch, worth: sparse.csr_array) -> np.ndarray:
        """What each token earns, given what one occurrence of each feature is worth in each document."""
        n_occurrences, n_tokens = len(self.units), len(batch.tokens)
        if not n_occurrences:
            return np.zeros(n_tokens)
        if self.parts is None:
            features = _tally(np.arange(n_occurrences), self.units, (n_occurrences, len(self.keys)))
        else:
            features = self.parts[self.units]
        occurrences = np.repeat(np.arange(n_occurrences), np.diff(features.indptr))
        each = features.data * _entries(worth, batch.rows[self.first][occurrences], features.indices)
        halves = np.bincount(occurrences, each, n_occurrences) / 2
        return np.bincount(self.first, halves, n_tokens) + np.bincount(self.last, halves, n_tokens)


def _entries(matrix: sparse.csr_array, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The entries at these places. SciPy's own indexing may scan a whole row for each."""
    width = matrix.shape[1]
    places = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)) * width + matrix.indices
    order = np.argsort(places)
    return look_up(rows * width + columns, places[order], matrix.data[order, None])[:, 0]


def _tally(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    places = rows.astype(np.int32), columns.astype(np.int32)
    return sparse.csr_array((np.ones(len(rows), np.float32), places), shape=shape)


def join(batches: Sequence[Counts], most_features: int) -> Counts:
    """Stack the matrices of several batches over the features that occur in most documents."""
    keys, columns = np.unique(np.concatenate([batch.keys for batch in batches]), return_inverse=True)
    renumbered = np.split(columns.astype(np.int32), np.cumsum([len(batch.keys) for batch in batches]))
    matrix = sparse.vstack(
        [
            sparse.csr_array((part.data, new[part.indices], part.indptr), shape=(part.shape[0], len(keys)))
            for (_, part), new in zip(batches, renumbered, strict=False)
        ],
        format="csr",
    )
    if len(keys) <= most_features:
        return Counts(keys, matrix)
    frequencies = np.bincount(matrix.indices, minlength=len(keys))
    kept = np.sort(np.argsort(-frequencies, kind="stable")[:most_features])
    return Counts(keys[kept], matrix[:, kept])


def look_up(keys: np.ndarray, known: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The row of `weights` for each key; zeros for a key that is not among the sorted `known` ones."""
    rows = np.zeros((len(keys), weights.shape[1]))
    if len(known):
        places = np.minimum(np.searchsorted(known, keys), len(known) - 1)
        found = known[places] == keys
        rows[found] = weights[places[found]]
    return rows
