"""The word forms that a language's dictionary lists, with bsnlp's corrections."""

import lzma
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from bsnlp.lang import Language
from bsnlp.morphology._form_table import MAGIC, FormTable
from bsnlp.text.normalize import fold

# Each letter in lower case and without its diacritic, so that lengths and positions are kept.
_SKELETON = "".join(fold(chr(code).lower())[0] for code in range(0x800))
_TO_SKELETON = dict(enumerate(_SKELETON))


def skeleton(word: str) -> str:
    return word.lower() if word.isascii() else word.translate(_TO_SKELETON)


@cache
def _table(code: str | None) -> FormTable:
    letters = np.array([ord(char) for char in _SKELETON], dtype=np.uint16)
    if code is None:
        return FormTable(MAGIC + b"\0", letters)
    spec = find_spec("simplemma")
    if spec is None or spec.origin is None:
        raise ImportError("bsnlp reads its dictionaries from simplemma. Run: pip install 'simplemma==2.0.*'")
    path = Path(spec.origin).parent / "strategies" / "dictionaries" / "data" / f"{code}.plzma"
    return FormTable(lzma.decompress(path.read_bytes()), letters)


class WordForms:
    """Look-ups by normalised spelling: simplemma's entries, overruled by the language's ``lemmas.txt``."""

    def __init__(self, lang: Language) -> None:
        self.table = _table(lang.dictionary_code)
        self._same = str.maketrans(
            {**lang.same_letters, **{old.upper(): new.upper() for old, new in lang.same_letters.items()}}
        )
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
        if lemma is None:
            return self.matches(form).get(form) if self._same else None
        return self._standard(lemma)

    def matches(self, word: str) -> dict[str, str]:
        """The forms that differ from the word at most in case and diacritics, with their lemmas."""
        found: dict[str, str] = {}
        for form, lemma in self.table.matches(word):
            found.setdefault(form.translate(self._same) if self._same else form, self._standard(lemma))
        for form in self._corrected_by_skeleton.get(skeleton(word), ()):
            found[form] = self._standard(self._corrected[form])
        return found

    def any_case(self, word: str) -> str | None:
        """The lemma of the word as written, else in lower case, else as a name."""
        lemma = self.get(word)
        if lemma is None and not word.islower():
            lemma = self.get(word.lower())
        if lemma is None and not word.istitle():
            lemma = self.get(word.capitalize())
        return lemma

    def _standard(self, lemma: str) -> str:
        if self._same:
            lemma = lemma.translate(self._same)
        return self._renamed.get(lemma, lemma)
