"""The inventory of tags, and the overlapping parts through which tags share their weights."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from bsnlp.morphology.engine.hashing import label_hash
from bsnlp.text import Feats

MAX_TAGS = 6000
UPOS = (
    *("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"),
    *("PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"),
)

# A part is a tag seen through some of its features. The kernels know how many parts each list has.
_GUESSER_PARTS = (
    "UPOS",
    "UPOS Gender Animacy",
    "Case Number",
    "Case Number Gender Definite",
    "VerbForm Mood Tense Person Voice",
    "Polarity Degree Reflex",
    "UPOS Aspect PronType NumType NumForm Poss Abbr Foreign NameType Variant VerbForm",
)
_CONTEXT_PARTS = (
    "UPOS",
    "Case",
    "UPOS Case Number",
    "Number Gender",
    "Case Number Gender",
    "UPOS VerbForm Mood Tense Person PronType Definite Animacy Degree",
)
_TRANSITION_PARTS = (
    "UPOS VerbForm PronType",
    "UPOS Case",
    "Case Number Gender",
    "UPOS Case Number Gender Person VerbForm",
)
_MAX_TRANSITION_STATES = 700
_INFLECTION = "UPOS Case Number Gender VerbForm Mood Tense Person Degree Polarity Definite Voice"
# What all forms of a lemma have in common, besides the part of speech.
_INHERENT = {"NOUN": "Gender", "PROPN": "Gender", "VERB": "Aspect"}


def lexeme_class(upos: str, feats: Feats) -> int:
    """A 16-bit code, with the part of speech in its high byte."""
    return UPOS.index(upos) << 8 | label_hash(feats.get(_INHERENT.get(upos, ""), "")) & 0xFF


class Tagset:
    """Tags such as ``NOUN Case=Nom|Number=Sing``, as the tables that the kernels read.

    Attributes
    ----------
    guesser_parts, context_parts : ndarray
        For each tag, the labels whose scores add up to its own.
    facts : ndarray
        For each tag, the fields of ``Facts`` in tags.pxd.
    """

    def __init__(self, tags: Sequence[str]) -> None:
        self.tags = list(tags)
        self.upos = [tag.partition(" ")[0] for tag in tags]
        self.feats = [Feats.parse(tag.partition(" ")[2]) for tag in tags]
        if not 0 < len(tags) <= MAX_TAGS or not set(self.upos) <= set(UPOS):
            raise ValueError("the tags are unsound")
        self._values = [{"UPOS": upos, **feats} for upos, feats in zip(self.upos, self.feats, strict=True)]
        whole = np.arange(len(tags))
        self.guesser_parts = _side_by_side([*map(self._part, _GUESSER_PARTS), whole])
        self.context_parts = _side_by_side([self._part(names) for names in _CONTEXT_PARTS])
        self.inflections = self._part(_INFLECTION)
        leaving, entering, self.transition_count = [], [], 0
        for names in _TRANSITION_PARTS:
            states = self._part(names) % _MAX_TRANSITION_STATES
            count = int(states.max()) + 1
            leaving.append(self.transition_count + states * count)
            entering.append(states)
            self.transition_count += count * count
        facts = [
            [UPOS.index(upos) for upos in self.upos],
            *(self._part(name, unset_first=True) for name in ("Case", "Number", "Gender")),
            [feats.get("Case") == "Nom" for feats in self.feats],
            self.inflections,
            list(map(lexeme_class, self.upos, self.feats)),
            *leaving,
            *entering,
        ]
        self.facts = np.ascontiguousarray(np.array(facts, np.int32).T)

    def _part(self, names: str, unset_first: bool = False) -> NDArray[np.int32]:
        wanted = names.split()
        seen = (tuple(map(values.get, wanted)) for values in self._values)
        return _number([(None,), *seen])[1:] if unset_first else _number(seen)


def _number(values: Iterable[Hashable]) -> NDArray[np.int32]:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], np.int32)


def _side_by_side(parts: Sequence[NDArray[np.integer]]) -> NDArray[np.int32]:
    """Renumber the parts so that no two share a label."""
    starts = np.cumsum([0, *(part.max() + 1 for part in parts[:-1])])
    return np.ascontiguousarray(np.array(parts).T + starts, np.int32)
