"""Telling code pages apart by which of them spells likely words.

Every pair of a language and a code page is a hypothesis, scored by the log-probability of the words it reads.
Byte statistics alone cannot do this: Windows-1250, ISO 8859-2 and Windows-1257 differ in a few letters.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice, pairwise

from bsnlp.lang import LANGUAGES, language
from bsnlp.text.normalize import serbian_latin

# Excel still offers the DOS and Macintosh pages, and they must not be taken for the common ones.
_RARE = {
    "cp1250": ("cp852", "mac-latin2"),
    "cp1251": ("cp866", "mac-cyrillic", "iso8859-5"),
    "cp1257": ("cp775",),
}
_WESTERN = ("en", "de", "fr", "es")

# Log-odds, in nats.
_HINT_BONUS, _RARE_COST, _CONTEXT_CAP, _MARGIN = 8.0, 8.0, 10.0, 3.0
_LEAST_PER_BYTE, _SLACK = -3.8, 8.0
_MOST_WORDS = 300

_RUN = re.compile(rb"[A-Za-z\x80-\xff]{1,40}")
_PIECE = re.compile(r"[^\W\d_ˇµªº¼½¾²³¹]+|.", re.DOTALL)
# The signs that may touch a word on its left, on its right, and on both sides.
_BETWEEN = "\xa0\xad’´–—…"
_BEFORE, _AFTER = _BETWEEN + "„“”‚‘«»•°", _BETWEEN + "“”‘«»®™²³"
_COMMON_SIGNS = _BEFORE + _AFTER + "·€£§№©×±½"


@dataclass(frozen=True)
class Guess:
    """The code pages that give the likeliest reading. If it is not `sure`, `rival` is the next best."""

    pages: list[str]
    sure: bool
    rival: str | None = None


@dataclass(frozen=True)
class _Speller:
    """A language's word frequencies, backed by letter pairs for the words that they lack."""

    words: dict[str, float]
    pairs: Counter[tuple[str, str]]
    singles: Counter[str]
    letters: str

    def log_probability(self, word: str) -> float:
        total, spelled = self.singles.total(), -2.0
        for first, second in pairwise(f" {word} "):
            alone = self.singles[second] / total or (5e-3 if second in self.letters else 1e-5)
            spelled += math.log((self.pairs[first, second] + 20 * alone) / (self.singles[first] + 20))
        return max(spelled, self.words.get(word, spelled))


@lru_cache(maxsize=32)
def _speller(code: str, letters: str) -> _Speller:
    import wordfreq

    # Item n of the list holds the words whose frequency is n centibels below 1.
    bands = wordfreq.read_cBpack(wordfreq.available_languages("small")[code])
    ranked = ((word, -rank * math.log(10) / 100) for rank, band in enumerate(bands) for word in band)
    words = dict(islice(ranked, 20_000))
    sample = f" {' '.join(islice(words, 4000))} "
    return _Speller(words, Counter(pairwise(sample)), Counter(sample), letters)


@cache
def _hypotheses() -> list[tuple[str, str, str, dict[str, float]]]:
    """Per language: its code, its frequency list, its letters and the cost of each of its code pages."""
    found = [(code, code, "", {"cp1252": 0.0}) for code in _WESTERN]
    for known in map(language, LANGUAGES):
        lists = (language(code).frequency_code for code in [known.code, *known.relatives])
        costs = dict.fromkeys(_RARE.get(known.code_pages[0], ()), _RARE_COST)
        costs |= {page: min(rank, 1) for rank, page in enumerate(known.code_pages)}
        found.append((known.code, next(filter(None, lists), "en"), known.letters, costs))
    return found


def all_pages() -> list[str]:
    """Every code page that can be detected, the common ones first."""
    costs = sorted((cost, page) for *_, pages in _hypotheses() for page, cost in pages.items())
    return list(dict.fromkeys(page for _, page in costs))


def guess_code_page(data: bytes, pages: Iterable[str], lang: str | None = None) -> Guess:
    """Choose among `pages` for bytes that are not UTF-8; `lang` is a hint, which clear evidence overrides."""
    runs = dict.fromkeys(_RUN.findall(data))
    telling = _telling([run for run in runs if not run.isascii()])
    context = [run.decode().lower() for run in runs if run.isascii()][:_MOST_WORDS]
    readings = {page: reading for page in pages if (reading := _read(data, telling, page)) is not None}
    scores: dict[tuple[str, ...], tuple[float, float, str]] = {}
    for prior, fit, page in _score(readings, context, lang and language(lang).code):
        scores[readings[page]] = max((prior + fit, fit, page), scores.get(readings[page], (-math.inf, 0, "")))
    if not scores:
        return Guess([], sure=False)
    (best, fit, page), *others = sorted(scores.values(), reverse=True)
    alike = [page, *(other for other in readings if other != page and readings[other] == readings[page])]
    if fit < _LEAST_PER_BYTE * sum(len(run) + 1 for run in telling) - _SLACK:
        return Guess([], sure=False)
    if others and best - others[0][0] < _MARGIN:
        return Guess(alike, sure=False, rival=others[0][2])
    return Guess(alike, sure=True)


def _telling(runs: list[bytes]) -> list[bytes]:
    """The first words, and enough later ones to show every byte that occurs."""
    chosen = runs[:_MOST_WORDS]
    seen = set(b"".join(chosen))
    for run in runs[_MOST_WORDS:]:
        if not seen.issuperset(run):
            seen.update(run)
            chosen.append(run)
    return chosen


def _read(data: bytes, runs: list[bytes], page: str) -> tuple[str, ...] | None:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return None
    return tuple(run.decode(page) for run in runs)


def _score(
    readings: dict[str, tuple[str, ...]], context: list[str], hint: str | None
) -> Iterator[tuple[float, float, str]]:
    """Yield the prior, the fit and the code page of each hypothesis."""
    spellers = {code: _speller(words, letters) for code, words, letters, _ in _hypotheses()}
    # Words in plain ASCII read alike under every page, but they tell the language.
    evidence = {code: sum(s.words.get(word, -15.0) for word in context) for code, s in spellers.items()}
    weakest, strongest = min(evidence.values()), max(evidence.values())
    for code, _, _, costs in _hypotheses():
        two_scripts = code in LANGUAGES and language(code).transliterate
        for page in costs.keys() & readings.keys():
            # Serbian words in Latin letters do not speak for Serbian in Cyrillic.
            support = weakest if two_scripts and not _is_latin(page) else evidence[code]
            prior = max(support - strongest, -_CONTEXT_CAP) + _HINT_BONUS * (code == hint)
            fit = sum(_fit(run, spellers[code], two_scripts) for run in readings[page])
            yield prior - costs[page], fit, page


def _is_latin(page: str) -> bool:
    return not "ж".encode(page, "ignore")


def _fit(run: str, speller: _Speller, two_scripts: bool) -> float:
    pieces = _PIECE.findall(run)
    is_word = [False, *(piece.isalpha() and piece not in "ˇµªº" for piece in pieces), False]
    total = 0.0
    for index, piece in enumerate(pieces):
        if not is_word[index + 1]:
            left, right = is_word[index], is_word[index + 2]
            usual = _BETWEEN if left and right else _AFTER if left else _BEFORE if right else _COMMON_SIGNS
            total -= 6 if piece in usual else 28 if left or right or not piece.isprintable() else 14
        else:
            word = piece.lower()
            if two_scripts and not re.search("[a-z]", word):
                word = serbian_latin(word)
            total += speller.log_probability(word)
            total -= 0 if piece.islower() else 1 if piece.istitle() else 3 if piece.isupper() else 12
    return total
