"""Learning entries from labelled texts."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from bsnlp.errors import InputError
from bsnlp.sentiment.lexicon.entries import PARTS_OF_SPEECH, Entry

MIN_TEXTS = 3
# Standard errors by which a word must lean to one side.
MIN_EVIDENCE = 1.5
MIN_LOG_ODDS = 0.7
SMOOTHING = 0.5

Mention = tuple[str, str, bool]


def induce(texts: Iterable[Sequence[Mention]], signs: Sequence[int]) -> Iterator[Entry]:
    """Entries for the lemmas that are clearly likelier in one polar class than in both other classes.

    Each text is its mentions: lemma, part of speech, and whether it is negated.
    """
    if not {-1, 1} <= set(signs):
        raise InputError("Inducing a lexicon needs both positive and negative texts. Add the missing class.")
    counts: dict[int, Counter[str]] = {sign: Counter() for sign in (-1, 0, 1)}
    tags: dict[str, str] = {}
    for mentions, sign in zip(texts, signs, strict=True):
        # A negated word is evidence for the class that its text does not belong to.
        for lemma, side in {(lemma, -sign if negated else sign) for lemma, _, negated in mentions}:
            counts[side][lemma] += 1
        for lemma, pos, _ in mentions:
            if pos in PARTS_OF_SPEECH:
                tags.setdefault(lemma, pos)
    sizes = {sign: count.total() + SMOOTHING for sign, count in counts.items()}
    for lemma in sorted(counts[1].keys() | counts[-1].keys()):
        seen = {sign: count[lemma] + SMOOTHING for sign, count in counts.items()}
        log_odds = math.log(seen[1] / sizes[1]) - math.log(seen[-1] / sizes[-1])
        side = 1 if log_odds > 0 else -1
        error = math.sqrt(1 / seen[1] + 1 / seen[-1])
        common = counts[0][lemma] / sizes[0] >= counts[side][lemma] / sizes[side]
        clear = abs(log_odds) >= max(MIN_LOG_ODDS, MIN_EVIDENCE * error)
        if clear and not common and counts[side][lemma] >= MIN_TEXTS:
            yield Entry(lemma, side * round(min(abs(log_odds), 3.0), 2), tags.get(lemma, ""))
