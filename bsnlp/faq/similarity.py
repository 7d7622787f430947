"""The paper's measures of similarity, between one query and one field of many entries."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from bsnlp.faq.fields import TINY, Bags, group_starts, spans, unit
from bsnlp.faq.words import Word


def train_lsa(documents: Sequence[list[str]], dimensions: int, seed: int) -> tuple[list[str], np.ndarray]:
    """Terms and their vectors, from gensim's truncated SVD of the tf-idf matrix."""
    from gensim.corpora import Dictionary
    from gensim.models import LsiModel, TfidfModel

    dictionary = Dictionary(documents)
    counts = [dictionary.doc2bow(document) for document in documents]
    weighted = list(TfidfModel(counts)[counts])
    if not any(weighted):
        return [], np.zeros((0, 1), dtype=np.float32)
    rank = min(dimensions, len(dictionary), len(documents))
    space = LsiModel(weighted, id2word=dictionary, num_topics=rank, random_seed=seed).projection
    return [dictionary[at] for at in range(len(dictionary))], (space.u * space.s)[:, :rank].astype(np.float32)


class Space:
    """Word vectors by term. An unknown term has the zero vector."""

    def __init__(self, terms: Sequence[str], vectors: np.ndarray) -> None:
        self._rows = {term: row for row, term in enumerate(terms)}
        self._vectors = np.vstack([vectors, np.zeros((1, vectors.shape[1]), dtype=vectors.dtype)])

    def __call__(self, terms: Iterable[str]) -> np.ndarray:
        return self._vectors[[self._rows.get(term, -1) for term in terms]]


class _Vectors:
    """Sparse rows over any hashable keys."""

    def __init__(self, rows: Iterable[Mapping[Hashable, float]]) -> None:
        self._columns: dict[Hashable, int] = {}
        bags = Bags()
        values: list[float] = []
        for row in rows:
            bags.append(self._columns.setdefault(key, len(self._columns)) for key in row)
            values.extend(row.values())
        self._matrix = bags.matrix(len(self._columns) + 1)
        self._matrix.data = np.array(values, dtype=float)
        self.sums = self._matrix.sum(axis=1)

    def dot(self, values: Mapping[Hashable, float]) -> np.ndarray:
        vector = np.zeros(len(self._columns) + 1)
        vector[[self._columns.get(key, -1) for key in values]] = list(values.values())
        return self._matrix @ vector


def _ngrams(words: Sequence[Word], size: int) -> dict[Hashable, float]:
    terms = [word.term for word in words]
    return dict.fromkeys(terms if size == 1 else pairwise(terms), 1.0)


class Texts:
    """One field of every entry. `information` and `idf` give the weights of the FAQ's terms."""

    def __init__(
        self,
        texts: Sequence[list[Word]],
        information: Mapping[str, float],
        idf: Mapping[str, float],
        space: Space,
    ) -> None:
        self._information, self._idf, self._space = information, idf, space
        self._ngrams = {size: _Vectors(_ngrams(words, size) for words in texts) for size in (1, 2)}
        self._informed = _Vectors(self._informations(words) for words in texts)
        self._tfidf = _Vectors(map(self._tfidf_vector, texts))
        self._composed = {
            weighted: np.array([self._compose(words, weighted) for words in texts])
            for weighted in (False, True)
        }
        self._ids: dict[str, int] = {}
        tokens = [self._ids.setdefault(word.term, len(self._ids)) for words in texts for word in words]
        self._tokens = np.array(tokens, dtype=np.intp)
        self._sizes = np.array([len(words) for words in texts])
        self._starts = np.cumsum(self._sizes) - self._sizes
        self._term_information = np.array([information[term] for term in self._ids])
        self._term_vectors = _directions(space(self._ids))

    def ngo(self, words: list[Word], rows: np.ndarray, size: int) -> np.ndarray:
        """Equation 1. The harmonic mean of the two coverages is the Dice coefficient."""
        asked, texts = _ngrams(words, size), self._ngrams[size]
        return 2 * texts.dot(asked)[rows] / np.maximum(len(asked) + texts.sums[rows], 1)

    def icngo(self, words: list[Word], rows: np.ndarray) -> np.ndarray:
        """Equation 3 in both directions, and their harmonic mean."""
        total = sum(self._informations(words).values()) + self._informed.sums[rows]
        return 2 * self._informed.dot(_ngrams(words, 1))[rows] / np.maximum(total, TINY)

    def tfidf(self, words: list[Word], rows: np.ndarray) -> np.ndarray:
        return self._tfidf.dot(self._tfidf_vector(words))[rows]

    def lsa(self, words: list[Word], rows: np.ndarray, weighted: bool) -> np.ndarray:
        """The cosine of the sums of word vectors: equation 4, or 5 if `weighted`."""
        return self._composed[weighted][rows] @ self._compose(words, weighted)

    def alo(self, words: list[Word], rows: np.ndarray) -> np.ndarray:
        """Equations 6 and 7. Each round aligns the most similar free pair in every row at once."""
        sizes = self._sizes[rows]
        tokens = self._tokens[spans(self._starts[rows], sizes)]
        total = np.zeros(len(rows))
        if not (words and len(tokens)):
            return total
        cosines = _directions(self._space(word.term for word in words)) @ self._term_vectors.T
        for row, word in enumerate(words):
            if word.term in self._ids:
                cosines[row, self._ids[word.term]] = 1.0001  # a word's own lemma goes before any tie with it
        free = np.ascontiguousarray(cosines[:, tokens])
        information = np.array([self._information.get(word.term, word.information) for word in words])
        owners = np.repeat(np.arange(len(rows)), sizes)
        starts, filled = group_starts(owners), np.flatnonzero(sizes)
        places = np.arange(len(tokens))
        for _ in range(min(len(words), sizes.max())):
            by_token = free.max(axis=0)
            best = np.maximum.reduceat(by_token, starts)
            is_best = by_token == np.repeat(best, sizes[filled])
            token = np.minimum.reduceat(np.where(is_best, places, len(places)), starts)
            asker = free[:, token].argmax(axis=0)
            weight = np.maximum(information[asker], self._term_information[tokens[token]])
            total[filled] += weight * np.where(np.isfinite(best), best.clip(max=1), 0)
            free[:, token] = -np.inf
            free[np.repeat(asker, sizes[filled]), places] = -np.inf
        return total / np.maximum(sizes, len(words))

    def _informations(self, words: list[Word]) -> dict[Hashable, float]:
        return {word.term: self._information.get(word.term, word.information) for word in words}

    def _tfidf_vector(self, words: list[Word]) -> dict[Hashable, float]:
        counts = Counter(word.term for word in words if word.term in self._idf)
        values = unit(np.array([count * self._idf[term] for term, count in counts.items()]))
        return dict(zip(counts, values.tolist(), strict=True))

    def _compose(self, words: list[Word], weighted: bool) -> np.ndarray:
        information = self._informations(words)
        weights = np.array([information[word.term] if weighted else 1.0 for word in words])
        return unit(weights @ self._space(word.term for word in words))


def weigh_fields(texts: Mapping[str, list[list[Word]]], space: Space) -> dict[str, Texts]:
    """Prepare each field of the entries. For idf, a whole entry is one document."""
    entries = [[word for words in fields for word in words] for fields in zip(*texts.values(), strict=True)]
    information: dict[str, float] = {}
    for word in (word for words in entries for word in words):
        information[word.term] = min(word.information, information.get(word.term, math.inf))
    entry_counts = Counter(term for words in entries for term in {word.term for word in words})
    idf = {term: math.log((len(entries) + 1) / count) for term, count in entry_counts.items()}
    return {field: Texts(words, information, idf, space) for field, words in texts.items()}


def _directions(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), TINY)
