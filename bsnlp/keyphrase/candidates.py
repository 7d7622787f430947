"""Candidate phrases: runs of words inside a clause that fit a part-of-speech pattern, merged by lemma."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import TypeAlias

import numpy as np

from bsnlp.keyphrase.grammar import Grammar, agree, begins_new_name
from bsnlp.keyphrase.words import CAPITAL, UNSURE, Words

Span: TypeAlias = tuple[int, int]

_NAME = re.compile(f"[{CAPITAL}{UNSURE}]{CAPITAL}+")
_NAME_OPENINGS = {"AA", "AN", "AP", "NA", "NN", *(first + second for first in "PU" for second in "NPUA")}
_NAME_TAGS = re.compile(r"[NPUA]\w{0,2}[NPU]|A?N[NP]?A")


@dataclass(frozen=True, slots=True)
class Candidates:
    """A document's candidates in order of first appearance, and their occurrences in text order."""

    words: Words
    keys: list[str]  # the lemmas of each candidate, joined by spaces
    owners: np.ndarray  # the candidate of each occurrence
    starts: np.ndarray
    stops: np.ndarray
    names: set[int]  # the candidates that are a whole name of several words

    def occurrences(self, candidate: int) -> list[Span]:
        own = self.owners == candidate
        return list(zip(self.starts[own].tolist(), self.stops[own].tolist(), strict=True))


def pattern_tags(words: Words) -> str:
    """The tags that patterns are matched against: a proper noun is a noun there."""
    return words.tags.replace("P", "N")


def find_candidates(words: Words, patterns: Collection[str], grammar: Grammar | None = None) -> Candidates:
    """A grammar adds names of several words, and drops fragments and runs that do not hold together."""
    lemmas, names = words.lemmas, list(_names(words))
    spans = _matches(pattern_tags(words), patterns)
    if grammar is not None:
        spans = _phrases(words, spans, names, grammar)
    keyed = [(" ".join(lemmas[start:stop]), start, stop) for start, stop in sorted(spans)]
    name_keys = {" ".join(lemmas[start:stop]) for start, stop in names}
    if grammar is not None:
        fragments = _fragments(Counter([key for key, _, _ in keyed]), name_keys)
        keyed = [occurrence for occurrence in keyed if occurrence[0] not in fragments]
    numbers: dict[str, int] = {}
    owners = np.array([numbers.setdefault(key, len(numbers)) for key, _, _ in keyed], np.intp)
    starts, stops = (np.array([occurrence[part] for occurrence in keyed], np.intp) for part in (1, 2))
    named = {numbers[key] for key in name_keys if key in numbers}
    return Candidates(words, list(numbers), owners, starts, stops, named)


def _matches(tags: str, patterns: Collection[str]) -> set[Span]:
    spans = set()
    for pattern in patterns:
        start = tags.find(pattern)
        while start >= 0:
            spans.add((start, start + len(pattern)))
            start = tags.find(pattern, start + 1)
    return spans


def _phrases(words: Words, spans: set[Span], names: list[Span], grammar: Grammar) -> set[Span]:
    """The names, and the spans that hold together and do not stop inside a name, as a first name does."""
    inside = {index for start, stop in names for index in range(start + 1, stop)}
    kept = set(names)
    for start, stop in spans:
        if stop - start > 1:
            whole = stop not in inside and _holds_together(words, start, stop, grammar)
        else:
            whole = stop not in inside or words.tags[start] == "N" or words.texts[start].isupper()
        if whole:
            kept.add((start, stop))
    return kept


def parts_of(key: str) -> list[str]:
    """The keys of the shorter runs of a phrase's words."""
    lemmas = key.split(" ")
    cuts = combinations(range(len(lemmas) + 1), 2)
    return [" ".join(lemmas[start:stop]) for start, stop in cuts if stop - start < len(lemmas)]


def _fragments(counts: Counter[str], names: Collection[str]) -> set[str]:
    """The phrases that occur only as a part of one name, or of one longer phrase that recurs."""
    return {
        part
        for key, count in counts.items()
        if (count > 1 and " " in key) or key in names
        for part in parts_of(key)
        if counts.get(part) == count
    }


def _holds_together(words: Words, start: int, stop: int, grammar: Grammar) -> bool:
    last = stop - 1
    if words.tags[last] == "A" and (
        not agree(words.feats[last - 1], words.feats[last])
        or (words.tags[stop] in "NP" and agree(words.feats[last], words.feats[stop]))
    ):
        return False  # the adjective belongs to the next noun
    return all(grammar.joins(words, index) for index in range(start + 1, stop))


def _names(words: Words) -> Iterator[Span]:
    """Runs of capitalised words, whatever the tagger made of them, cut where another name begins."""
    for match in _NAME.finditer(words.shapes):
        first, last = match.span()
        # A sentence's first word belongs to "Supreme Council", but not to "Minister Horvat".
        if words.shapes[first] == UNSURE and words.tags[first : first + 2] not in _NAME_OPENINGS:
            first += 1
        cuts = [index for index in range(first + 1, last) if begins_new_name(words, index)]
        for start, stop in pairwise([first, *cuts, last]):
            if _NAME_TAGS.fullmatch(words.tags, start, stop):
                yield start, stop
