"""The features of a document's candidates. Each is an array, computed when it is first asked for."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import repeat

import numpy as np

from bsnlp.keyphrase.candidates import Candidates, parts_of
from bsnlp.keyphrase.corpus import Corpus
from bsnlp.keyphrase.words import CAPITAL, CONTENT_TAGS, UNSURE
from bsnlp.morphology.frequency import frequency_table

PAPER_FEATURES = (
    *("tf", "idf", "tfidf"),
    *("first", "last", "title", "opening", "middle", "closing"),
    *("length", "rare"),
)
# These need no corpus, so they mean the same in a single document.
DOCUMENT_FEATURES = (
    *("count", "prominence", "echo", "first", "spread", "headline"),
    *("length", "capital", "acronym", "name", "namepart", "rarity"),
)
CORPUS_FEATURES = ("idf", "known", "keyness")
FEATURES = tuple(dict.fromkeys(PAPER_FEATURES + DOCUMENT_FEATURES + CORPUS_FEATURES))

_DISCRIMINATIVE_WORDS = 10
_STEM_LETTERS = 5
_PRIOR_KEYPHRASES, _PRIOR_DOCUMENTS = 0.1, 5
# Half of the least frequency that the lists record.
_UNSEEN_FREQUENCY = 5e-7


@lru_cache(maxsize=50_000)
def _stem(lemma: str) -> str:
    """A crude root that joins Ukrajina and ukrajinski."""
    return lemma[: max(min(len(lemma) - 1, _STEM_LETTERS), 3)]


def _look_up(table: Mapping[str, float], keys: Sequence[str]) -> np.ndarray:
    return np.fromiter(map(table.get, keys, repeat(0)), float, len(keys))


class Features:
    """`chosen` marks a document of the corpus itself: the numbers of its candidates that are keyphrases.

    Such a document is left out of the counts, so that it looks as a new one will.
    """

    def __init__(
        self, candidates: Candidates, lang: str, corpus: Corpus, chosen: Sequence[int] | None = None
    ) -> None:
        self._candidates, self._lang, self._corpus, self._chosen = candidates, lang, corpus, chosen
        self._words, self._owners = candidates.words, candidates.owners
        self._own = chosen is not None

    def matrix(self, names: Iterable[str]) -> np.ndarray:
        rows = [getattr(self, name) for name in names]
        return np.array(rows, np.float32).reshape(len(rows), len(self._candidates.keys))

    def _total(self, per_occurrence: np.ndarray) -> np.ndarray:
        return np.bincount(self._owners, per_occurrence)

    @cached_property
    def _members(self) -> np.ndarray:
        """The tokens of each candidate's first occurrence, a row each, padded by repeating the last."""
        starts, stops = self._candidates.starts[self.first], self._candidates.stops[self.first]
        return np.minimum(starts[:, None] + np.arange(self.length.max()), stops[:, None] - 1)

    def _word_sum(self, per_token: np.ndarray) -> np.ndarray:
        values = per_token[self._members]
        return (values * (np.arange(values.shape[1]) < self.length[:, None])).sum(axis=1)

    @cached_property
    def _vocabulary(self) -> tuple[list[str], np.ndarray]:
        """The distinct lemmas, and the number of each token's lemma."""
        numbers: dict[str, int] = {}
        tokens = [numbers.setdefault(lemma, len(numbers)) for lemma in self._words.lemmas]
        return list(numbers), np.array(tokens)

    @cached_property
    def _stems(self) -> np.ndarray:
        lemmas, tokens = self._vocabulary
        numbers: dict[str, int] = {}
        return np.array([numbers.setdefault(_stem(lemma), len(numbers)) for lemma in lemmas])[tokens]

    @cached_property
    def _tags(self) -> np.ndarray:
        return np.frombuffer(self._words.tags.encode(), "S1")

    @cached_property
    def _capitals(self) -> np.ndarray:
        """For each token, how regularly its lemma is capitalised where that is not forced."""
        tokens = self._vocabulary[1]
        shapes = np.frombuffer(self._words.shapes.encode(), "S1")
        unsure = shapes == UNSURE.encode()
        weights = np.where(unsure, 0.01, 1.0)
        capitals = np.where(unsure, self._tags == b"P", shapes == CAPITAL.encode())
        return (np.bincount(tokens, weights * capitals) / np.bincount(tokens, weights))[tokens]

    def _idf(self, table: Mapping[str, int], keys: Sequence[str]) -> np.ndarray:
        elsewhere = np.maximum(_look_up(table, keys) - self._own, 0)
        return (self._corpus.documents - self._own + 1) / (elsewhere + 1)

    def _third(self, number: int) -> np.ndarray:
        return self._total(np.arange(len(self._owners)) * 3 // len(self._owners) == number)

    @cached_property
    def count(self) -> np.ndarray:
        return np.bincount(self._owners)

    @property
    def tf(self) -> np.ndarray:
        return self.count / len(self._owners)

    @cached_property
    def idf(self) -> np.ndarray:
        return self._idf(self._corpus.phrases, self._candidates.keys)

    @property
    def tfidf(self) -> np.ndarray:
        return self.tf * self.idf

    @cached_property
    def first(self) -> np.ndarray:
        # Candidates are numbered as they first appear.
        return np.flatnonzero(np.diff(np.maximum.accumulate(self._owners), prepend=-1))

    @cached_property
    def last(self) -> np.ndarray:
        last = np.zeros(len(self.count), np.intp)
        np.maximum.at(last, self._owners, np.arange(len(self._owners)))
        return last

    @property
    def title(self) -> np.ndarray:
        return self._candidates.starts[self.first] < self._words.title_length

    @property
    def opening(self) -> np.ndarray:
        return self._third(0)

    @property
    def middle(self) -> np.ndarray:
        return self._third(1)

    @property
    def closing(self) -> np.ndarray:
        return self._third(2)

    @cached_property
    def length(self) -> np.ndarray:
        return (self._candidates.stops - self._candidates.starts)[self.first]

    @property
    def rare(self) -> np.ndarray:
        lemmas, tokens = self._vocabulary
        counts = np.bincount(tokens, np.isin(self._tags, np.array(list(CONTENT_TAGS), "S1")))
        best = np.argsort(-counts * self._idf(self._corpus.words, lemmas), kind="stable")
        best = best[:_DISCRIMINATIVE_WORDS]
        return self._word_sum(np.isin(tokens, best[counts[best] > 0]))

    @property
    def spread(self) -> np.ndarray:
        return (self.last - self.first) / len(self._owners)

    @cached_property
    def capital(self) -> np.ndarray:
        return self._word_sum(self._capitals) / self.length

    @property
    def name(self) -> np.ndarray:
        return np.bincount(list(self._candidates.names), minlength=len(self.count))

    @property
    def namepart(self) -> np.ndarray:
        keys = self._candidates.keys
        parts = {part: 1 for number in self._candidates.names for part in parts_of(keys[number])}
        return _look_up(parts, keys)

    @property
    def acronym(self) -> np.ndarray:
        texts = self._words.texts
        capitals = [texts[start][:2].isupper() for start in self._candidates.starts.tolist()]
        return (self._total(np.array(capitals)) == self.count) & (self.length == 1)

    @property
    def rarity(self) -> np.ndarray:
        lemmas, tokens = self._vocabulary
        members = tokens[self._members]
        used = np.flatnonzero(np.bincount(members.ravel())).tolist()
        shares = np.zeros(len(lemmas))
        shares[used] = _look_up(frequency_table(self._lang), [lemmas[number] for number in used])
        return -np.log10(shares[members].max(axis=1) + _UNSEEN_FREQUENCY)

    @property
    def echo(self) -> np.ndarray:
        return np.exp(self._word_sum(np.log(np.bincount(self._stems))[self._stems]) / self.length)

    @property
    def headline(self) -> np.ndarray:
        in_title = np.bincount(self._stems[: self._words.title_length], minlength=len(self._stems)) > 0
        return self._word_sum(in_title[self._stems]) / self.length

    @property
    def prominence(self) -> np.ndarray:
        return self._total(1 / np.sqrt(1 + np.arange(len(self._owners)) / 10))

    @cached_property
    def known(self) -> np.ndarray:
        known = _look_up(self._corpus.keyphrases, self._candidates.keys)
        known[list(self._chosen or ())] -= 1
        return known

    @property
    def keyness(self) -> np.ndarray:
        elsewhere = _look_up(self._corpus.phrases, self._candidates.keys) - self._own
        return (self.known + _PRIOR_KEYPHRASES) / (elsewhere + _PRIOR_DOCUMENTS)
