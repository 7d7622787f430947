"""Finding a document's given keyphrases among its words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from bsnlp.keyphrase.candidates import Candidates, pattern_tags
from bsnlp.keyphrase.words import BOUNDARY, Words
from bsnlp.text.normalize import fold

_LONGEST = 5
# A learned pattern must account for this share of the keyphrases, and this share of its runs must be one.
_LEAST_COVERAGE = 0.004
_LEAST_PRECISION = 0.002


@dataclass(frozen=True, slots=True)
class Gold:
    """How many keyphrases a document has, and which of them each run of words spells."""

    count: int
    spans: dict[tuple[int, int], int]


@lru_cache(maxsize=100_000)
def _squash(word: str) -> str:
    return "".join(filter(str.isalnum, fold(word)))


def locate(words: Words, keyphrases: Sequence[Words]) -> Gold:
    """Match by spelling or by lemmas, ignoring case, spaces and diacritics."""
    wanted: dict[str, int] = {}
    count = 0
    for phrase in keyphrases:
        spelling = "".join(map(_squash, phrase.forms))
        if spelling and spelling not in wanted:
            wanted[spelling] = count
            wanted.setdefault("".join(map(_squash, phrase.lemmas)) or spelling, count)
            count += 1
    prefixes = {key[:end] for key in wanted for end in range(1, len(key) + 1)}
    spans = {}
    for layer in (words.lemmas, words.forms):
        parts = list(map(_squash, layer))
        for start in [index for index, part in enumerate(parts) if part in prefixes]:
            run = ""
            for index in range(start, start + _LONGEST):
                run += parts[index]
                if words.tags[index] == BOUNDARY or run not in prefixes:
                    break
                if run in wanted:
                    spans[start, index + 1] = wanted[run]
    return Gold(count, spans)


def chosen_candidates(candidates: Candidates, gold: Gold) -> list[int]:
    """For each keyphrase that is a candidate, the most frequent candidate that spells it."""
    counts = np.bincount(candidates.owners)
    numbers = {key: number for number, key in enumerate(candidates.keys)}
    matches: dict[int, list[int]] = {}
    for (start, stop), phrase in gold.spans.items():
        number = numbers.get(" ".join(candidates.words.lemmas[start:stop]))
        if number is not None:
            matches.setdefault(phrase, []).append(number)
    return sorted({max(found, key=counts.__getitem__) for found in matches.values()})


def attested_patterns(documents: Sequence[Words], golds: Sequence[Gold], longest: int) -> Counter[str]:
    """How many keyphrases have each pattern as their most usual one."""
    patterns = (pattern for pair in zip(documents, golds, strict=True) for pattern in _patterns(*pair))
    return Counter(pattern for pattern in patterns if len(pattern) <= longest)


def learn_patterns(documents: Sequence[Words], golds: Sequence[Gold]) -> list[str]:
    """The attested patterns that bring enough keyphrases for the candidates they add."""
    attested = attested_patterns(documents, golds, _LONGEST)
    tags = "".join(map(pattern_tags, documents))
    least = _LEAST_COVERAGE * attested.total()
    return [
        pattern
        for pattern, count in attested.most_common()
        if count >= least and count >= _LEAST_PRECISION * tags.count(pattern)
    ]


def _patterns(words: Words, gold: Gold) -> Iterator[str]:
    tags = pattern_tags(words)
    seen: dict[int, Counter[str]] = {}
    for (start, stop), phrase in gold.spans.items():
        seen.setdefault(phrase, Counter())[tags[start:stop]] += 1
    return (patterns.most_common(1)[0][0] for patterns in seen.values())
