"""The readings of tokens as rows of numbers."""

from array import array
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from bsnlp.parsing.rules.grammar import MAX_COMPOUND, Grammar
from bsnlp.parsing.rules.values import BUILT_IN, FEATURES, PERSONS, TYPE_OF_UPOS, bit
from bsnlp.text import Token
from bsnlp.text.normalize import normalizer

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


class _WordNumbers(dict[str, int]):
    """The grammar's numbers of words, and higher ones for the words that it does not mention."""

    def __init__(self, listed: dict[str, int]) -> None:
        self._listed = listed

    def __missing__(self, word: str) -> int:
        number = self[word] = self._listed.get(word) or len(self._listed) + len(self) + 1
        return number


class LeafEncoder:
    """Remembers the words and tags that it has seen, so make a new one for each batch."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._normalize = normalizer(grammar.lang)
        self._numbers = _WordNumbers(grammar.words)
        self._columns = {name: index for index, name in enumerate(list(grammar.columns)[_WORD_COLUMNS:])}
        self._tags: dict[tuple[str, str], array[int]] = {}
        self._edge = array("i", [0] * _WORD_COLUMNS) + self._tag("Edge", {})

    def encode(self, sentence: Lattice) -> Leaves:
        numbers, tags = self._numbers, self._tags
        rows, costs = array("i"), []
        forms: list[str] = []
        for position, readings in enumerate(sentence):
            for token, cost in readings:
                form, lemma, first = token.norm.lower(), token.lemma.lower(), token.text[:1]
                if not form:
                    # Tokens read from a treebank have not been through the tokenizer.
                    form, lemma = self._normalize(token.text).lower(), self._normalize(lemma)
                if len(forms) == position:
                    forms.append(form)
                rows.extend(
                    (0, position, numbers[lemma or form], numbers[form], first.isupper(), first.isdigit())
                )
                if (key := (token.upos, str(token.feats))) not in tags:
                    tags[key] = self._tag(TYPE_OF_UPOS.get(token.upos, "Foreign"), token.feats)
                rows += tags[key]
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

    def _tag(self, word_type: str, feats: Mapping[str, str]) -> "array[int]":
        row = array("i", [bit("Type", word_type)] + [0] * (len(self._columns) - 1))
        for name, values in feats.items():
            if name in FEATURES and name in self._columns:
                for value in values.split(","):
                    if (value := PERSONS.get(value, value)) in FEATURES[name]:
                        row[self._columns[name]] |= bit(name, value)
        return row
