"""The word forms that a language's dictionary lists, with bsnlp's corrections."""

import lzma
import re
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from bsnlp.lang import Language
from bsnlp.morphology._form_table import MAGIC, FormTable, spell_with
from bsnlp.morphology.frequency import package_folder
from bsnlp.text.normalize import fold

# Each letter in lower case and without its diacritic, so that lengths and positions are kept.
_SKELETON = "".join(fold(chr(code).lower())[0] for code in range(0x800))
skeleton: Callable[[str], str] = partial(spell_with, _SKELETON)


@cache
def _table(code: str | None) -> FormTable:
    letters = np.array([ord(char) for char in _SKELETON], dtype=np.uint16)
    if code is None:
        return FormTable(MAGIC + b"\0", letters)
    path = package_folder("simplemma") / "strategies" / "dictionaries" / "data" / f"{code}.plzma"
    return FormTable(lzma.decompress(path.read_bytes()), letters)


class WordForms:
    """Look-ups by normalised spelling: simplemma's entries, overruled by the language's ``lemmas.txt``."""

    def __init__(self, lang: Language) -> None:
        self.table = _table(lang.dictionary_code)
        self._same = [
            (case(old), case(new)) for old, new in lang.same_letters.items() for case in (str, str.upper)
        ]
        self._lemma_mark = lang.lemma_mark
        self._renamed: dict[str, str] = {}
        self._corrected = dict(lang.negated_forms)
        for line in lang.lines("lemmas.txt", merged=False):
            old, arrow, new = line.partition(" > ")
            if arrow:
                self._renamed[old] = new
            else:
                lemma, _, forms = line.partition(":")
                self._corrected |= dict.fromkeys([lemma, *forms.split()], lemma)
        self._corrected_by_skeleton: dict[str, list[str]] = {}
        for form in self._corrected:
            self._corrected_by_skeleton.setdefault(skeleton(form), []).append(form)

    def get(self, form: str) -> str | None:
        lemma = self._corrected.get(form) or self.table.get(form)
        if lemma is None and self._same:
            twins = self.table.matches(form)
            lemma = (
                next((lemma for twin, lemma in twins if self._merge(twin) == form), None) if twins else None
            )
        return lemma and self.standard(lemma)

    def spellings(self, word: str) -> list[str]:
        """The listed forms, in lower case, that differ from the word at most in case and diacritics."""
        listed = [self._merge(form).lower() for form, _ in self.table.matches(word)]
        return listed + self._corrected_by_skeleton.get(skeleton(word), [])

    def any_case(self, word: str) -> str | None:
        """The lemma of the word as written, else in lower case, else as a name."""
        lemma = self.get(word)
        if lemma is None and not word.islower():
            lemma = self.get(word.lower())
        if lemma is None and not word.istitle():
            lemma = self.get(word.capitalize())
        return lemma

    def standard(self, lemma: str) -> str:
        """A lemma of the table as this language spells it."""
        if self._same:
            lemma = self._merge(lemma)
        if "-" in lemma and self._lemma_mark:
            lemma = re.sub(self._lemma_mark, "", lemma)
        return self._renamed.get(lemma, lemma)

    def _merge(self, word: str) -> str:
        for old, new in self._same:
            word = word.replace(old, new)
        return word
