"""Reads a language's ``paradigms.txt`` and ``closed_class.txt``.

A row is a list of items in any order:

- ``жена`` or ``{0}та``: a form, where ``{n}`` is the table's nth stem;
- ``declension(a,b)``: all forms of that table, with these stems;
- ``NOUN``, ``Gender=Fem``, ``Lemma=аз``: what the forms are. A table's own rows overrule the row that calls
it; - a number: a weight, which multiplies those of the called tables; - ``<koji``: a role that the forms play
in a relative's sentence: a Serbo-Croatian lemma, or a name from
  the modules that rewrite those sentences.

In ``paradigms.txt``, ``[name]`` opens a table. The rows of ``[lemmas]``, ``[guesses]`` and ``[names]`` start
with a pattern: its groups are the stems, and ``{0}`` is the whole word. In ``closed_class.txt``, the items of
a bracketed line hold for the rows below it, and a word's lemma is by default its first stem.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from bsnlp.lang import Language

_CALL = re.compile(r"([a-z_]+)\((.*)\)")
_NUMBER = re.compile(r"\d+(\.\d+)?")


@dataclass(frozen=True)
class Reading:
    """A form with one of its analyses. In a paradigm, form and lemma are templates."""

    form: str = ""
    lemma: str = ""
    upos: str = ""
    feats: dict[str, str] = field(default_factory=dict)
    weight: float = 1.0
    roles: tuple[str, ...] = ()


@dataclass(frozen=True)
class Paradigm:
    """The readings that a word has if it matches the pattern."""

    pattern: re.Pattern[str]
    readings: list[Reading]


class Notation:
    """The tables of one language."""

    def __init__(self, lang: Language) -> None:
        self._language = lang
        self._tables: dict[str, list[list[str]]] = {}
        for line in lang.lines("paradigms.txt"):
            if line.startswith("["):
                rows = self._tables[line.strip("[] ")] = []
            else:
                rows.append(line.split())

    def paradigms(self, table: str) -> list[Paradigm]:
        """The rows of a table of patterns, with the weights of each summing to one."""
        paradigms = []
        for expression, *items in self._tables[table]:
            pattern = re.compile(expression)
            stems = [f"{{{group}}}" for group in range(pattern.groups + 1)]
            tags, words = _split(items, Reading(lemma="{0}"), stems)
            readings = [each for word in words or ["{0}"] for each in self._expand(word, tags, stems)]
            total = sum(each.weight for each in readings)
            paradigms.append(
                Paradigm(pattern, [replace(each, weight=each.weight / total) for each in readings])
            )
        return paradigms

    def closed_class(self) -> Iterator[Reading]:
        """Each listed reading, weighted by its share of its form."""
        heading = Reading()
        for line in self._language.lines("closed_class.txt"):
            if line.startswith("["):
                heading, _ = _split(line.strip("[] ").split(), Reading(), ())
                continue
            tags, words = _split(line.split(), heading, ())
            for word in words:
                call = _CALL.fullmatch(word)
                lemma = tags.lemma or (call[2].partition(",")[0] if call else word)
                readings = list(self._expand(word, replace(tags, lemma=lemma), ()))
                totals: dict[str, float] = defaultdict(float)
                for each in readings:
                    totals[each.form] += each.weight
                for each in readings:
                    yield replace(each, weight=tags.weight * each.weight / totals[each.form])

    def _expand(self, word: str, tags: Reading, stems: Sequence[str]) -> Iterator[Reading]:
        word = word.format(*stems)
        call = _CALL.fullmatch(word)
        if call is None:
            yield replace(tags, form=word)
            return
        inner_stems = call[2].split(",")
        for items in self._tables[call[1]]:
            inner_tags, words = _split(items, tags, inner_stems)
            for inner in words:
                yield from self._expand(inner, inner_tags, inner_stems)


def _split(items: list[str], tags: Reading, stems: Sequence[str]) -> tuple[Reading, list[str]]:
    """The inherited tags as this row amends them, and the row's forms and calls."""
    words = []
    for item in items:
        name, equals, value = item.partition("=")
        if name == "Lemma":
            tags = replace(tags, lemma=value.format(*stems))
        elif equals:
            tags = replace(tags, feats=tags.feats | {name: value})
        elif item.startswith("<"):
            tags = replace(tags, roles=(*tags.roles, item[1:]))
        elif _NUMBER.fullmatch(item):
            tags = replace(tags, weight=tags.weight * float(item))
        elif item.isascii() and item.isupper():
            tags = replace(tags, upos=item)
        else:
            words.append(item)
    return tags, words
