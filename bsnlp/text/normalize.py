"""One spelling for a word that can be typed in several ways."""

import re
import unicodedata
from functools import cache

from bsnlp.lang import Language, language
from bsnlp.text.patterns import APOSTROPHES, HYPHENS, INVISIBLE

_SERBIAN = dict(
    zip(
        "абвгдђежзијклљмнњопрстћуфхцчџш",
        [*"abvgdđežzijkl", "lj", *"mn", "nj", *"oprstćufhcč", "dž", "š"],
        strict=True,
    )
)
_TO_LATIN = str.maketrans(_SERBIAN | {old.upper(): new.capitalize() for old, new in _SERBIAN.items()})
_LATIN_TWINS = "aceopxyikjsëïèABCEHKMOPTXYIJSËÏ"
_CYRILLIC_TWINS = "асеорхуікјѕёїѐАВСЕНКМОРТХУІЈЅЁЇ"
_MARKS = str.maketrans(
    dict.fromkeys(APOSTROPHES, "'") | dict.fromkeys(HYPHENS, "-") | dict.fromkeys(INVISIBLE)
)
_STRESS = "\u0300\u0301\u0302\u0303\u0304\u0307\u030f\u0311"
_CYRILLIC = re.compile("[\u0400-\u04ff]")
_LATIN = re.compile("[A-Za-z\u00c0-\u024f]")
_LETTER_RUN = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)*")
# Sorting a long run of combining marks is quadratic, and no word has one.
_EXCESS_MARKS = re.compile("([\u0300-\u036f]{4})[\u0300-\u036f]+")


def _folding_table() -> dict[int, str | None]:
    table: dict[int, str | None] = {}
    for code in (*range(0xC0, 0x250), *range(0x1E00, 0x1F00)):
        base = unicodedata.normalize("NFD", chr(code))[0]
        if base.isascii():
            table[code] = base
    return table | str.maketrans({"đ": "dj", "Đ": "Dj", "ł": "l", "Ł": "L", "ё": "е", "Ё": "Е"})


_FOLD = _folding_table()


def fold(text: str) -> str:
    """Spell text as on a keyboard without diacritics. Cyrillic letters such as й, ќ and ѓ stay.

    >>> fold("uređaj żółty чай")
    'uredjaj zolty чай'
    """
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_FOLD)


def serbian_latin(text: str) -> str:
    """Transliterate Serbian Cyrillic."""
    latin = text.translate(_TO_LATIN)
    return latin.upper() if len(text) > 1 and text.isupper() else latin


class Normalizer:
    """Maps a word to its standard characters, keeping letter case. It needs no dictionary."""

    def __init__(self, lang: Language) -> None:
        self._language = lang
        self._letters = frozenset(lang.letters + lang.letters.upper())
        same = {**lang.same_letters, **{old.upper(): new.upper() for old, new in lang.same_letters.items()}}
        self._same = str.maketrans(same)
        self._standard = "".join(self._letters - set(same))
        twins = list(zip(_LATIN_TWINS, _CYRILLIC_TWINS, strict=True))
        self._to_latin = {cyrillic: latin for latin, cyrillic in twins}
        self._to_cyrillic = {latin: cyrillic for latin, cyrillic in twins if cyrillic in self._letters}

    def __call__(self, word: str) -> str:
        if not word.strip(self._standard) or (word.isascii() and "`" not in word):
            return word
        clean = unicodedata.normalize("NFD", _EXCESS_MARKS.sub(r"\1", word).translate(_MARKS))
        if _CYRILLIC.search(clean) and _LATIN.search(clean):
            clean = self._unmix(clean)
        # An accent on a Latin letter may be a foreign spelling, so those wait for the dictionary's word.
        clean = self.without_stress(clean) if _CYRILLIC.search(clean) else unicodedata.normalize("NFC", clean)
        if self._language.transliterate:
            clean = serbian_latin(clean)
        return clean.translate(self._same) or word

    def _unmix(self, word: str) -> str:
        """Put the look-alike letters of each part of a decomposed word into one script."""
        marks = [(index, char) for index, char in enumerate(word) if unicodedata.combining(char)]
        bare = "".join(char for char in word if not unicodedata.combining(char))
        letters = iter(_LETTER_RUN.sub(lambda match: self._one_script(match[0]), bare))
        marked = dict(marks)
        return "".join(marked.get(index) or next(letters) for index in range(len(word)))

    def _one_script(self, part: str) -> str:
        latin, cyrillic = _LATIN.findall(part), _CYRILLIC.findall(part)
        if not (latin and cyrillic):
            return part
        if all(char in self._to_cyrillic for char in latin):
            return "".join(self._to_cyrillic.get(char, char) for char in part)
        if self._language.transliterate and len(cyrillic) >= len(latin):
            return part
        if all(char in self._to_latin for char in cyrillic):
            return "".join(self._to_latin.get(char, char) for char in part)
        return part

    def without_stress(self, word: str) -> str:
        """Compose a word, dropping the accents that make no letter of the language."""
        letters: list[str] = []
        for char in unicodedata.normalize("NFD", word):
            if not (letters and unicodedata.combining(char)) or len(letters[-1]) > 4:
                letters.append(char)
                continue
            composed = unicodedata.normalize("NFC", letters[-1] + char)
            if char not in _STRESS or composed in self._letters or composed in "ќѓЌЃ":
                letters[-1] = composed
        return "".join(letters)


@cache
def normalizer(lang: str) -> Normalizer:
    return Normalizer(language(lang))
