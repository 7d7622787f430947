"""Telling which of the languages a sample is written in."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache

from bsnlp.errors import InputError
from bsnlp.lang import LANGUAGES, Language, language
from bsnlp.text.normalize import fold, serbian_latin

_SAMPLE_CHARACTERS = 30_000
_WORD = re.compile(r"[^\W\d_]+")
_LEAST_SHARE = 0.04
# Their short words would otherwise pass for Czech or Polish.
_ENGLISH_AND_GERMAN = re.findall(
    r"\w+",
    "the and of to in is are it for on you your my we can how what why with that this do not be by or "
    "der die das und ist ich sie wie nicht ein eine mit kann mein zu",
)


def detect_language(texts: Iterable[str]) -> str:
    """The code of the language whose letters, function words and telltale spellings fit the texts best.

    >>> detect_language(["Kako mogu promijeniti lozinku?"])
    'hr'
    """
    words: Counter[str] = Counter()
    room = _SAMPLE_CHARACTERS
    for text in texts:
        words.update(_WORD.findall(unicodedata.normalize("NFC", text[:room]).lower()))
        room -= len(text) + 1
        if room <= 0:
            break
    scores = {code: _fit(language(code), words) for code in LANGUAGES}
    # A tie goes to the language that most others name as their closest relative.
    closest = Counter(language(code).relatives[0] for code in LANGUAGES)
    best = max(LANGUAGES, key=lambda code: (round(scores[code], 6), closest[code]))
    foreign = sum(math.sqrt(words[word]) for word in _ENGLISH_AND_GERMAN)
    if scores[best] <= max(foreign, _LEAST_SHARE * sum(map(math.sqrt, words.values()))):
        raise InputError(
            f"Could not tell the language of the text. Name it with --lang: {', '.join(LANGUAGES)}."
        )
    return best


def _fit(lang: Language, words: Counter[str]) -> float:
    function_words = _function_words(lang)
    telltale = re.compile(lang.telltale or "(?!)")
    score = 0.0
    for written, count in words.items():
        word = serbian_latin(written) if lang.transliterate else written
        if word.isascii() and lang.script != "Latin":
            continue
        if not word.isascii() and not set(word) <= set(lang.letters):
            # Letters that the language lacks: a foreign name now and then, or the wrong language.
            value = -1.0
        else:
            value = function_words.get(word, 0.0) + 0.6 * bool(telltale.search(word))
            value += 0.2 * (not written.isascii() and (word == written or lang.second_script))
        score += value * math.sqrt(count)
    return score


@cache
def _function_words(lang: Language) -> dict[str, float]:
    words = [*lang.stop_words, *lang.negations, *lang.negated_forms]
    # Single letters turn up in any language, and a bare spelling is weaker evidence than an exact one.
    weights = {word: 1.0 if len(word) > 1 else 0.5 for word in words}
    return {fold(word): 0.8 * weight for word, weight in weights.items()} | weights
