"""The words that shift polarity, and the endings of a language, from its ``sentiment.toml``."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from bsnlp.lang import Language
from bsnlp.sentiment.lexicon.emoticons import emoticon_polarity

# The roles that a word can play, as bits: plain integers, because they are tested once for each token.
NEGATION, MODAL, NEVER, COPULA, INTENSIFIER, DOWNTONER = 1, 2, 4, 8, 16, 32
CONTRAST, CONCESSION, BOUNDARY, CONDITIONAL = 64, 128, 256, 512
COMPARATIVE, FILLER, CANCELS, BELIEF, COMPLEMENTIZER = 1024, 2048, 4096, 8192, 16384
ENDS_CLAUSE = CONTRAST | CONCESSION | BOUNDARY
# Roles that every form of a listed lemma has; the others belong to the listed spelling alone.
OF_LEMMA = NEGATION | MODAL | COPULA

_ROLE_OF_KEY = {
    "negations": NEGATION,
    "modals": MODAL,
    "never": NEVER,
    "copulas": COPULA,
    "intensifiers": INTENSIFIER,
    "downtoners": DOWNTONER,
    "contrast": CONTRAST,
    "concession": CONCESSION,
    "boundaries": BOUNDARY,
    "conditionals": CONDITIONAL,
    "beliefs": BELIEF,
    "complementizers": COMPLEMENTIZER,
}


class Paradigm(NamedTuple):
    """Lemmas of `pos` lose an ending in `lemma`, gain what it maps to, and take any ending in `forms`."""

    pos: str
    lemma: Mapping[str, str]
    forms: tuple[str, ...]

    def stems(self, lemma: str) -> list[str]:
        return [lemma.removesuffix(old) + new for old, new in self.lemma.items() if lemma.endswith(old)]


@dataclass(frozen=True)
class Cues:
    roles: Mapping[str, int]
    comparatives: tuple[str, ...]
    negation_prefixes: tuple[str, ...]
    degree_prefixes: tuple[str, ...]
    infinitives: tuple[str, ...]
    paradigms: tuple[Paradigm, ...]
    irregular: Mapping[str, str]
    emoticon_words: Mapping[float, str]

    def emoticon_word(self, text: str) -> str | None:
        """The sentiment lemma that replaces an emoticon or emoji in the Lithuanian paper's method."""
        return self.emoticon_words.get(emoticon_polarity(text))


@cache
def read_cues(lang: Language) -> Cues:
    data = tomllib.loads(lang.path("sentiment.toml").read_text(encoding="utf-8"))
    lists = [(role, data[key].split()) for key, role in _ROLE_OF_KEY.items()]
    lists += [(NEGATION, [*lang.negations, *lang.negated_forms]), (CANCELS, lang.negations[:1])]
    roles = dict.fromkeys(lang.stop_words, FILLER)
    for role, words in lists:
        for word in words:
            roles[word] = roles.get(word, 0) | role
    prefixes = {*lang.negation_prefixes, *data["negation_prefixes"].split()}
    return Cues(
        roles=roles,
        comparatives=tuple(data["comparatives"].split()),
        negation_prefixes=tuple(sorted(prefixes, key=lambda prefix: (-len(prefix), prefix))),
        degree_prefixes=tuple(data["degree_prefixes"].split()),
        infinitives=tuple(data["infinitives"].split()),
        paradigms=tuple(_paradigm(**table) for table in data["endings"]),
        irregular={
            form: lemma for lemma, forms in data.get("irregular", {}).items() for form in forms.split()
        },
        emoticon_words={float(polarity): word for polarity, word in data["emoticon_words"].items()},
    )


def _paradigm(pos: str, lemma: str, forms: str) -> Paradigm:
    parts = (ending.strip("-").partition(">") for ending in lemma.split())
    return Paradigm(
        pos, {old: new for old, _, new in parts}, tuple(form.strip("-") for form in forms.split())
    )
