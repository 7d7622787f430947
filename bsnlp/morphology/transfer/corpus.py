"""Made-up tagged sentences: the rewritten sentences of relatives, with each slot filled at random."""

import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from random import Random

from bsnlp.lang import Language
from bsnlp.morphology.transfer.notation import Reading
from bsnlp.morphology.transfer.noun_phrases import rewrite_noun_phrases
from bsnlp.morphology.transfer.slots import Habits, Slot, to_slots
from bsnlp.morphology.transfer.verb_groups import rewrite_verbs
from bsnlp.text import Feats, Token

# In order of importance: a wish that no word can meet is dropped.
_WISHES = ("VerbForm", "Mood", "Voice", "Tense", "Case", "Person", "Number", "Gender", "Definite")
_LESSER_WISHES = ("Aspect", "Degree", "NumType")
# A word that does not mark one of these agrees with any value.
_AGREEMENT = frozenset({"Case", "Person", "Number", "Gender", "Definite"})
_MAX_ACRONYM = 4


class _Pool:
    """Readings that share their part of speech and features."""

    def __init__(self, readings: list[Reading]) -> None:
        self.readings = readings
        self.upos = readings[0].upos
        self.feats = Feats.parse(str(Feats(readings[0].feats)))
        self.cumulative = list(accumulate(reading.weight for reading in readings))

    def grants(self, name: str, value: str) -> bool:
        return self.feats.get(name, value if name in _AGREEMENT else "") == value


class Filler:
    """Draws a word for a slot, in proportion to the weights of the readings that fit."""

    def __init__(self, vocabulary: Iterable[Reading], random: Random) -> None:
        self._random = random
        grouped = defaultdict(list)
        for reading in vocabulary:
            for role in reading.roles or [reading.upos]:
                grouped[role, reading.upos, frozenset(reading.feats.items())].append(reading)
        self._pools: dict[str, list[_Pool]] = defaultdict(list)
        for (role, _, _), readings in grouped.items():
            self._pools[role].append(_Pool(readings))
        self._fitting: dict[object, list[_Pool]] = {}

    def fill(self, slot: Slot) -> Token | None:
        """A token, or None if the language has no word for the slot."""
        if slot.literal:
            return Token(slot.literal, lemma=slot.literal, upos=slot.upos, feats=Feats(slot.feats))
        role = slot.role if slot.role in self._pools else slot.upos
        key = role, slot.upos, frozenset(slot.feats.items())
        if key not in self._fitting:
            self._fitting[key] = self._narrow(self._pools.get(role, []), slot)
        pools = self._fitting[key]
        if not pools:
            return None
        (pool,) = self._random.choices(pools, [pool.cumulative[-1] for pool in pools])
        (reading,) = self._random.choices(pool.readings, cum_weights=pool.cumulative)
        text, lemma = reading.form, reading.lemma
        if pool.upos == "PROPN":
            acronym = slot.model.partition("-")[0].isupper()
            text = lemma = self._acronym(text) if acronym else text.title()
        elif slot.model[:1].isupper():
            text = (
                text.upper() if slot.model.isupper() and len(slot.model) > _MAX_ACRONYM else text.capitalize()
            )
        return Token(text, lemma=lemma, upos=pool.upos, feats=pool.feats)

    def _acronym(self, name: str) -> str:
        """A short name in capitals, or letters drawn at random from a long one."""
        if len(name) > _MAX_ACRONYM:
            name = "".join(self._random.sample(name, self._random.randint(2, _MAX_ACRONYM)))
        return name.upper()

    @staticmethod
    def _narrow(pools: list[_Pool], slot: Slot) -> list[_Pool]:
        pools = [pool for pool in pools if pool.upos == slot.upos] or pools
        for name in (*_WISHES, *_LESSER_WISHES):
            if name in slot.feats:
                pools = [pool for pool in pools if pool.grants(name, slot.feats[name])] or pools
        return pools


def inner_clauses(sentence: Sequence[Token]) -> Iterator[list[Token]]:
    """The clauses after the first as sentences of their own, since news has few short ones."""
    clauses: list[list[Token]] = [[]]
    for token in sentence:
        if token.upos in ("PUNCT", "CCONJ", "SCONJ"):
            clauses.append([])
        else:
            clauses[-1].append(token)
    for first, *rest in filter(None, clauses[1:]):
        if first.lemma != "koji" and any("Person" in token.feats for token in (first, *rest)):
            yield [replace(first, text=first.text.capitalize()), *rest, Token(".", upos="PUNCT")]


def invent_corpus(
    lang: Language, vocabulary: Iterable[Reading], models: Iterable[Sequence[Token]], random: Random
) -> Iterator[list[Token]]:
    """One sentence of the language for each Croatian or Serbian model whose slots can all be filled."""
    habits = Habits(**tomllib.loads(lang.path("transfer.toml").read_text("utf-8")))
    filler = Filler(vocabulary, random)
    for model in models:
        slots = rewrite_noun_phrases(rewrite_verbs(to_slots(model, random), habits, random), habits, random)
        tokens = [token for token in map(filler.fill, slots) if token is not None]
        if not tokens or len(tokens) < len(slots):
            continue
        opening = next((token for token in tokens if token.upos != "PUNCT"), tokens[0])
        if not next((token.text for token in model if token.upos != "PUNCT"), "").islower():
            opening.text = opening.text[0].upper() + opening.text[1:]
        yield tokens
