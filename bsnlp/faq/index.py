"""The sparse first stage: BM25 over lemmas, where terms that share character n-grams match in part."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from bsnlp.faq.fields import Bags, Field, Postings, Query, unit
from bsnlp.faq.phrasings import Phrasings
from bsnlp.faq.vocabulary import Vocabulary
from bsnlp.faq.words import MAX_INFORMATION, Word, Wording

MAX_QUERY_WORDS = 48
_QUESTION_BOOST = 3
_K1, _B = 1.2, 0.75


class FirstStage(NamedTuple):
    scores: np.ndarray  # of every entry
    weights: np.ndarray  # of each query word
    known: np.ndarray  # each query word's best similarity to any term of the entries


class Index:
    """Everything that is derived from the entries and the labelled queries. It is rebuilt, never saved.

    Parameters
    ----------
    entries : the words of the question, answer and category of each entry
    labelled : the words of each labelled query, with the positions of its entries
    expansions : keys of words to the keys that they may stand for
    """

    def __init__(
        self,
        wording: Wording,
        entries: Iterable[Sequence[list[Word]]],
        labelled: Sequence[tuple[list[Word], list[int]]],
        expansions: Mapping[str, Sequence[str]],
    ) -> None:
        self._wording = wording
        self.vocabulary = vocabulary = Vocabulary()
        bags = Bags(), Bags(), Bags()
        for fields in entries:
            for bag, words in zip(bags, fields, strict=True):
                bag.append(vocabulary.add(words))
        phrasings = [(vocabulary.add(wording.without_courtesy(words)), owners) for words, owners in labelled]
        vocabulary.seal(wording.synonyms, expansions)
        questions, answers, categories = (bag.matrix(len(vocabulary)) for bag in bags)
        self.size = questions.shape[0]

        whole = _QUESTION_BOOST * questions + answers + categories
        self._postings = Postings(whole)
        lengths = whole.sum(axis=1)
        self._saturation = (_K1 * (1 - _B + _B * lengths / max(lengths.mean(), 1))).astype(np.float32)
        term_counts = (questions + answers + categories).sum(axis=0)
        self.term_shares = term_counts / max(term_counts.sum(), 1)

        # A word that questions share with their own answers names a topic; one they do not is phrasing.
        asked = questions.sign()
        echoed = asked.multiply(answers.sign()).sum(axis=0)
        # The value appended serves the words that are not in the vocabulary.
        self._topicality = np.append(np.sqrt(2 * (echoed + 1) / (asked.sum(axis=0) + 2)), 1)

        every = np.arange(len(vocabulary))
        weights = self.weigh(vocabulary.information, every, self._postings.row_counts)
        self.questions, self.answers = Field(questions, weights), Field(answers, weights)
        self.categories = Field(categories, weights)
        self.phrasings = (
            Phrasings(phrasings, whole, vocabulary.information, self.weigh) if phrasings else None
        )

    def weigh(self, information: np.ndarray, terms: np.ndarray, entry_counts: np.ndarray) -> np.ndarray:
        """A word matters if it is rare in the language, rare in the FAQ and names a topic."""
        rarity = 1 + np.log((self.size + 1) / (entry_counts + 0.5))
        return rarity * information / MAX_INFORMATION * self._topicality[terms]

    def query(self, words: list[Word]) -> Query:
        last = words[-1].term if words else None
        words = list({word.term: word for word in self._wording.without_courtesy(words)}.values())
        if len(words) > MAX_QUERY_WORDS:
            words = sorted(words, key=lambda word: -word.information)[:MAX_QUERY_WORDS]
        vocabulary = self.vocabulary
        neighbours = [
            vocabulary.neighbours(
                word.term, word.form, word.information >= MAX_INFORMATION, word.term == last
            )
            for word in words
        ]
        terms = np.unique(np.concatenate([ids for ids, _ in neighbours] or [np.zeros(0, dtype=np.intp)]))
        slots = np.full(len(vocabulary), -1, dtype=np.int32)
        slots[terms] = np.arange(len(terms))
        similarity = np.zeros((len(words), len(terms)), dtype=np.float32)
        information = np.array([word.information for word in words])
        closest = np.full(len(words), -1)
        for row, (ids, values) in enumerate(neighbours):
            similarity[row, slots[ids]] = values
            if len(ids) and values[0] == 1:
                # Typed in another script, a common word looks rare until it is matched.
                closest[row] = ids[0]
                information[row] = min(information[row], vocabulary.information[ids[0]])
        return Query(words, information, closest, terms, similarity, slots)

    def first_stage(self, query: Query) -> FirstStage:
        saturated = np.empty((len(query.words), self.size), dtype=np.float32)
        entry_counts = np.empty(len(query.words))
        for row, counts in enumerate(self._postings.occurrences(query)):
            entry_counts[row] = np.minimum(counts, 1).sum()
            np.divide(counts, counts + self._saturation, out=saturated[row])
        known = query.similarity[:, self._postings.row_counts[query.terms] > 0].max(axis=1, initial=0)
        weights = self.weigh(query.information, query.closest, entry_counts) * known
        # Not a matrix product: BLAS may round equal entries differently, and its threads slow a server.
        return FirstStage(np.einsum("w,we->e", unit(weights).astype(np.float32), saturated), weights, known)
