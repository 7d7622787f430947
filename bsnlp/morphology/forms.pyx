"""The word forms that a language's dictionary lists, with bsnlp's corrections."""

import lzma
import re
from functools import cache

import numpy as np

cimport cython
from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdint cimport uint16_t, uint32_t

from bsnlp.morphology._form_table cimport MAX_BYTES, FormTable

from bsnlp.morphology._form_table import MAGIC
from bsnlp.morphology.frequency import package_folder
from bsnlp.text.normalize import fold

cdef uint16_t SKELETON[0x800]
SKELETON[:] = [ord(fold(chr(code).lower())[0]) for code in range(0x800)]


cpdef str skeleton(str word):
    """Each letter in lower case and without its diacritic, so that lengths and positions are kept."""
    cdef Py_UCS4 spelt[MAX_BYTES]
    cdef Py_ssize_t index, length = min(len(word), MAX_BYTES)
    cdef uint32_t code
    for index in range(length):
        code = ord(word[index])
        spelt[index] = SKELETON[code] if code < 0x800 else code
    return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, spelt, length) + word[length:]


@cache
def _table(code):
    letters = np.array(SKELETON, dtype=np.uint16)
    if code is None:
        return FormTable(MAGIC + b"\0", letters)
    path = package_folder("simplemma") / "strategies" / "dictionaries" / "data" / f"{code}.plzma"
    return FormTable(lzma.decompress(path.read_bytes()), letters)


@cython.final
cdef class WordForms:
    """Look-ups by normalised spelling: simplemma's entries, overruled by the language's ``lemmas.txt``."""

    cdef readonly FormTable table
    cdef list _same
    cdef object _lemma_mark
    cdef dict _renamed, _corrected, _corrected_by_skeleton

    def __init__(self, lang):
        self.table = _table(lang.dictionary_code)
        self._same = [
            (case(old), case(new)) for old, new in lang.same_letters.items() for case in (str, str.upper)
        ]
        self._lemma_mark = lang.lemma_mark
        self._renamed = {}
        self._corrected = dict(lang.negated_forms)
        for line in lang.lines("lemmas.txt", merged=False):
            old, arrow, new = line.partition(" > ")
            if arrow:
                self._renamed[old] = new
            else:
                lemma, _, forms = line.partition(":")
                self._corrected |= dict.fromkeys([lemma, *forms.split()], lemma)
        self._corrected_by_skeleton = {}
        for form in self._corrected:
            self._corrected_by_skeleton.setdefault(skeleton(form), []).append(form)

    cpdef get(self, form):
        lemma = self._corrected.get(form) or self.table.get(form)
        if lemma is None and self._same:
            for twin, twin_lemma in self.table.matches(form):
                if self._merge(twin) == form:
                    return self.standard(twin_lemma)
        return lemma and self.standard(lemma)

    def spellings(self, str word not None):
        """The listed forms, in lower case, that differ from the word at most in case and diacritics."""
        listed = [self._merge(form).lower() for form, _ in self.table.matches(word)]
        return listed + self._corrected_by_skeleton.get(skeleton(word), [])

    def any_case(self, word):
        """The lemma of the word as written, else in lower case, else as a name."""
        lemma = self.get(word)
        if lemma is None and not word.islower():
            lemma = self.get(word.lower())
        if lemma is None and not word.istitle():
            lemma = self.get(word.capitalize())
        return lemma

    cpdef standard(self, lemma):
        """A lemma of the table as this language spells it."""
        lemma = self._merge(lemma)
        if self._lemma_mark and "-" in lemma:
            lemma = re.sub(self._lemma_mark, "", lemma)
        return self._renamed.get(lemma, lemma)

    cdef _merge(self, word):
        for old, new in self._same:
            word = word.replace(old, new)
        return word
