"""The terms of a FAQ, and which of them resemble a word of a query."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import OSA

from bsnlp.faq.words import Word

# The n-gram cosine of two terms maps linearly from this range onto similarities up to _RELATED.
_UNRELATED_COSINE, _RELATED_COSINE = 0.2, 0.8
_RELATED = 0.85
_SYNONYM, _EXPANSION = 0.7, 0.95
_MISSPELT = 0.74  # the least edit similarity: one slip in four letters
_STEM_LENGTH = 5  # a whole word this long that begins another is likely related to it
_MAX_NEIGHBOURS = 24


def _ngrams(term: str) -> set[str]:
    padded = f" {term} "
    return {padded[at : at + size] for size in (3, 4) for at in range(len(padded) - size + 1)}


class Vocabulary:
    """Numbers terms with `add`; after `seal`, finds the neighbours of any word.

    Character n-grams are indexed once for each distinct spelling, not for each entry, which keeps a large FAQ
    small in memory.
    """

    def __init__(self) -> None:
        self.ids: dict[str, int] = {}
        self.lemmas: list[str] = []
        self.stop_terms: set[int] = set()
        self._information: list[float] = []
        self._form_ids: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self.ids)

    def add(self, words: Iterable[Word]) -> list[int]:
        """The id of each word's term."""
        ids = []
        for word in words:
            term = self.ids.get(word.term)
            if term is None:
                term = self.ids[word.term] = len(self.lemmas)
                self.lemmas.append(word.lemma)
                self._information.append(word.information)
                if word.is_stop:
                    self.stop_terms.add(term)
            elif word.information < self._information[term]:
                self._information[term] = word.information
            self._form_ids.setdefault(word.form, term)
            ids.append(term)
        return ids

    def seal(self, synonyms: Mapping[str, Sequence[str]], expansions: Mapping[str, Sequence[str]]) -> None:
        self.information = np.array(self._information)
        self._related = ((synonyms, _SYNONYM), (expansions, _EXPANSION))
        self._form_ids |= self.ids
        self._forms = sorted(self._form_ids)
        self._form_terms = np.array([self._form_ids[form] for form in self._forms], dtype=np.intp)
        postings: dict[str, list[int]] = {}
        self._sizes = np.ones(len(self._forms))
        for number, form in enumerate(self._forms):
            ngrams = _ngrams(form)
            self._sizes[number] = len(ngrams)
            for ngram in ngrams:
                postings.setdefault(ngram, []).append(number)
        self._postings = {ngram: np.array(forms, dtype=np.int32) for ngram, forms in postings.items()}
        self.neighbours = lru_cache(maxsize=20_000)(self._neighbours)

    def _neighbours(
        self, term: str, form: str, is_rare: bool, is_last: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """Ids of the terms that may stand for a word, and their similarity to it, best first."""
        found = self._by_ngrams(term)

        def offer(number: int, similarity: float) -> None:
            found[number] = max(found.get(number, 0.0), similarity)

        if form in self._form_ids:
            offer(self._form_ids[form], 1.0)
        if is_last and (len(form) >= _STEM_LENGTH or 1.0 not in found.values()):
            for spelling in self._completions(form):
                offer(self._form_ids[spelling], _RELATED)
        if is_rare:
            for spelling, similarity in self._misspelt(form):
                offer(self._form_ids[spelling], similarity)
        for table, trust in self._related:
            for related in {other for key in (term, form) for other in table.get(key, ())}:
                for number, similarity in self._by_ngrams(related).items():
                    offer(number, trust * similarity)
        best = sorted(found, key=lambda number: (-found[number], number))[:_MAX_NEIGHBOURS]
        return np.array(best, dtype=np.intp), np.array([found[number] for number in best], dtype=np.float32)

    def _by_ngrams(self, term: str) -> dict[int, float]:
        found: dict[int, float] = {}
        ngrams = _ngrams(term)
        postings = [self._postings[ngram] for ngram in ngrams if ngram in self._postings]
        if postings and not term.isdigit():
            forms, shared = np.unique(np.concatenate(postings), return_counts=True)
            cosines = shared / np.sqrt(len(ngrams) * self._sizes[forms])
            similarity = np.interp(cosines, [_UNRELATED_COSINE, _RELATED_COSINE], [0, _RELATED])
            close = np.flatnonzero(similarity > 0)
            # Ascending, so that a term ends with the similarity of its closest spelling.
            close = close[np.argsort(similarity[close], kind="stable")[-3 * _MAX_NEIGHBOURS :]]
            found = dict(
                zip(self._form_terms[forms[close]].tolist(), similarity[close].tolist(), strict=True)
            )
        if term in self._form_ids:
            found[self._form_ids[term]] = 1.0
        return found

    def _completions(self, form: str) -> list[str]:
        """Spellings that begin with a word which may be still being typed."""
        if len(form) < 3 or not form.isalpha():
            return []
        start = bisect_left(self._forms, form)
        return [
            spelling for spelling in self._forms[start : start + _MAX_NEIGHBOURS] if spelling.startswith(form)
        ]

    def _misspelt(self, form: str) -> list[tuple[str, float]]:
        """Spellings a slip or two away. The first letter is trusted; n-grams cover a slip there."""
        if len(form) < 4 or not form.isalpha():
            return []
        start, stop = (bisect_left(self._forms, letter) for letter in (form[0], chr(ord(form[0]) + 1)))
        close = process.extract(
            form, self._forms[start:stop], scorer=OSA.normalized_similarity, score_cutoff=_MISSPELT, limit=5
        )
        return [(spelling, similarity) for spelling, similarity, _ in close]
