"""The readings of tokens as rows of numbers."""

from array import array
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bsnlp.parsing.rules.grammar import MAX_COMPOUND, Grammar
from bsnlp.parsing.rules.values import BUILT_IN, FEATURES, PERSONS, TYPE_OF_UPOS, bit
from bsnlp.text import Token
from bsnlp.text.normalize import normalizer

_CACHED_TAGS = 20_000
_WORD_COLUMNS = list(BUILT_IN).index("Type")


class Reading(NamedTuple):
    """One way to understand a token, and what choosing it costs in the units of a rule's weight."""

    token: Token
    cost: float = 0.0


# The readings of each token of a sentence, the likeliest first.
Lattice = list[list[Reading]]


class Leaves(NamedTuple):
    # One row for each reading, then one for the edge of the sentence.
    rows: np.ndarray
    costs: np.ndarray
    # For each token and length, the number of the listed compound that starts there.
    texts: np.ndarray


class LeafEncoder:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._normalize = normalizer(grammar.lang)
        self._properties = list(grammar.columns)[_WORD_COLUMNS + 1 :]
        self._tags: dict[tuple[str, str], array[int]] = {}
        self._edge = array("i", [0] * _WORD_COLUMNS + [bit("Type", "Edge")] + [0] * len(self._properties))

    def encode(self, sentence: Lattice) -> Leaves:
        words = self._grammar.words
        unlisted: dict[str, int] = {}

        def number(word: str) -> int:
            return words.get(word) or unlisted.setdefault(word, len(words) + len(unlisted) + 1)

        rows, costs = array("i"), []
        forms: list[str] = []
        for position, readings in enumerate(sentence):
            for token, cost in readings:
                form, lemma = token.norm.lower(), token.lemma.lower()
                if not form:
                    # Tokens read from a treebank have not been through the tokenizer.
                    form, lemma = self._normalize(token.text).lower(), self._normalize(lemma)
                if len(forms) == position:
                    forms.append(form)
                lemma, first = lemma or form, token.text[:1]
                rows.extend((0, position, number(lemma), number(form), first.isupper(), first.isdigit()))
                rows.extend(self._tag(token.upos, token.feats))
                costs.append(cost)
        rows.extend(self._edge)
        table = np.frombuffer(rows, dtype=np.intc).reshape(len(costs) + 1, -1)
        return Leaves(table, np.array(costs, dtype=np.single), self._texts(forms))

    def _texts(self, forms: list[str]) -> np.ndarray:
        texts = np.zeros((len(forms), MAX_COMPOUND), dtype=np.intc)
        words, compounds = self._grammar.words, self._grammar.compounds
        for start, form in enumerate(forms):
            if form in compounds:
                for length in range(2, min(MAX_COMPOUND, len(forms) - start) + 1):
                    texts[start, length - 1] = words.get(" ".join(forms[start : start + length]), 0)
        return texts

    def _tag(self, upos: str, feats: Mapping[str, str]) -> "array[int]":
        key = upos, str(feats)
        row = self._tags.get(key)
        if row is None:
            if len(self._tags) >= _CACHED_TAGS:
                self._tags.clear()
            row = self._tags[key] = array("i", [bit("Type", TYPE_OF_UPOS.get(upos, "Foreign"))])
            for name in self._properties:
                values = {PERSONS.get(value, value) for value in feats.get(name, "").split(",")}
                row.append(sum(bit(name, value) for value in values if value in FEATURES.get(name, ())))
        return row
