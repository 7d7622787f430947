"""The edit scripts, endings and hashed lemma classes of a training set."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from bsnlp.morphology.engine.edits import MAX_CUT
from bsnlp.morphology.engine.hashing import MAX_LETTERS, label_hash, word_hash
from bsnlp.morphology.engine.tagset import Tagset, lexeme_class
from bsnlp.text.normalize import fold

_LONGEST_PREFIX = 5
_COMMON_EDITS = 250
_ENDINGS = 80
_LONGEST_ENDING = 4

Edit = tuple[str, str, str]


def edit_between(word: str, lemma: str) -> Edit:
    """The prefix and the suffix to cut off a word, and the ending to add."""
    if word.endswith(".") and len(lemma) > len(word):
        # How an abbreviation is written out says nothing about any other.
        return "", word, lemma
    front, shared = 0, _shared_length(word, lemma)
    for start in range(1, _LONGEST_PREFIX + 1) if shared < 4 else ():
        if word.startswith(lemma[:2], start):
            length = _shared_length(word[start:], lemma)
            if length > shared + 1:
                front, shared = start, length
    return word[:front], word[front + shared :], lemma[shared:]


def collect(counts: Mapping[tuple[str, int, str], int], tagset: Tagset) -> dict[str, Any]:
    """Summarise how often each (lower-case word, tag, lemma) occurs."""
    words: defaultdict[Edit, set[str]] = defaultdict(set)
    inflections: defaultdict[Edit, set[int]] = defaultdict(set)
    uses: Counter[Edit] = Counter()
    forms: defaultdict[int, set[int]] = defaultdict(set)
    classes = list(map(lexeme_class, tagset.upos, tagset.feats))
    for (word, tag, lemma), count in counts.items():
        if not lemma or max(len(word), len(lemma)) >= MAX_LETTERS:
            continue
        forms[word_hash(lemma) << 16 | classes[tag]].add(label_hash(word))
        prefix, cut, ending = edit_between(word, lemma)
        if len(cut) <= MAX_CUT:
            edit = _bare(prefix), _bare(cut), ending
            words[edit].add(word)
            inflections[edit].add(int(tagset.inflections[tag]))
            # An edit that rewrites nearly all of a word is a slip unless it recurs.
            uses[edit] += count + (len(word) - len(prefix) - len(cut) >= 2 and len(ending) <= 5)
    edits = sorted((edit for edit in words if uses[edit] > 1), key=lambda edit: (-len(words[edit]), edit))
    endings: Counter[str] = Counter()
    for edit in edits:
        for ending in (edit[1], _bare(edit[2])):
            endings[ending] += len(words[edit]) * (len(ending) <= _LONGEST_ENDING)
    # A lemma met in one form only remembers that form, which must not count as evidence for itself.
    lexemes = [entry << 16 | (min(seen) if len(seen) == 1 else 0) for entry, seen in forms.items()]
    return {
        "edits": [
            [*edit, rank < _COMMON_EDITS and len(words[edit]) > 2, sorted(inflections[edit])]
            for rank, edit in enumerate(edits)
        ],
        "endings": [ending for ending, count in endings.most_common(_ENDINGS) if count],
        "lexemes": np.array(sorted(lexemes), np.uint64),
    }


def _shared_length(first: str, second: str) -> int:
    differences = (index for index, pair in enumerate(zip(first, second, strict=False)) if pair[0] != pair[1])
    return next(differences, min(len(first), len(second)))


def _bare(text: str) -> str:
    return "".join(fold(letter)[0] for letter in text)
