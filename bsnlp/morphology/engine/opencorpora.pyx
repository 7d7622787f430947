# cython: cdivision=True
"""All analyses of a word in a pymorphy3 dictionary, read from its automata many times faster than it does."""

import json
from array import array
from pathlib import Path

import numpy as np

cimport cython
from cpython.unicode cimport PyUnicode_AsEncodedString

from bsnlp.morphology.engine.hashing cimport address, prefetch

from bsnlp.morphology.engine import pages

cdef enum:
    PAYLOAD = 6  # Base64 digits that hold a paradigm and a place in it

cdef bytes BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
cdef uint8_t DIGITS[256]
for position, digit in enumerate(BASE64):
    DIGITS[digit] = position


@cython.final
cdef class Automaton:
    """A dawgdic file: a double array of transitions, then each state's first child and next sibling."""

    def __cinit__(self, path):
        self.data = pages.zeros(path.stat().st_size, np.uint8)
        with path.open("rb") as file:
            file.readinto(self.data)
        self.size = int.from_bytes(self.data[:4].tobytes(), "little")
        if self.size == 0 or <size_t>len(self.data) < 8 + 6 * self.size:
            raise ValueError("pymorphy3's dictionary is damaged")
        self.units = <const uint32_t*>address(self.data) + 1
        self.guide = <const uint8_t*>address(self.data) + 8 + 4 * self.size

    cdef inline size_t base(self, size_t state) noexcept:
        return state ^ (self.units[state] >> 10) << ((self.units[state] & 512) >> 6)

    cdef inline long step(self, long state, uint8_t byte) noexcept:
        """The next state, or -1."""
        if state < 0:
            return -1
        cdef size_t following = self.base(state) ^ byte
        if following < self.size and self.units[following] & 0x800000FFU == byte:
            return following
        return -1

    cdef long walk(self, long state, bytes text) noexcept:
        cdef uint8_t byte
        for byte in text:
            state = self.step(state, byte)
            if state < 0:
                break
        return state

    cdef void expect(self, list texts) noexcept:
        """Walk up to GROUP texts abreast, so that their cache misses overlap and later walks have none."""
        cdef size_t states[GROUP]
        cdef const uint8_t* places[GROUP]
        cdef size_t state
        cdef Py_ssize_t i, going, count = min(len(texts), GROUP)
        for i in range(count):
            states[i], places[i] = 0, <bytes>texts[i]
        while count:
            going = 0
            for i in range(count):
                state = self.base(states[i]) ^ places[i][0]
                if places[i][0] and state < self.size:
                    prefetch(&self.units[state])
                    states[going], places[going] = state, places[i] + 1
                    going += 1
            count = going

    cdef uint32_t value(self, long state) noexcept:
        if state < 0 or not self.units[state] & 256 or self.base(state) >= self.size:
            return 0
        return self.units[self.base(state)] & 0x7FFFFFFF


@cython.final
cdef class OpenCorpora:
    def __init__(self, folder):
        folder = Path(folder)
        self.words = Automaton(folder / "words.dawg")
        shares = folder / "p_t_given_w.intdawg"
        self.frequencies = Automaton(shares) if shares.exists() else None
        self.suffixes = json.loads((folder / "suffixes.json").read_text(encoding="utf-8"))
        self.suffixes = [suffix.replace("ё", "е") for suffix in self.suffixes]
        self.tags = json.loads((folder / "gramtab-opencorpora-int.json").read_bytes())
        self.encoded_tags = [tag.encode() for tag in self.tags]
        meta = dict(json.loads((folder / "meta.json").read_bytes()))
        self.prefixes = meta["compile_options"]["paradigm_prefixes"]
        # Each paradigm is its length, then its suffixes, tags and prefixes.
        numbers = self.number_array = array("H", (folder / "paradigms.array").read_bytes())
        self.numbers, self.starts, start = <uint16_t*>address(numbers), [], 1
        for _ in range(numbers[0]):
            self.starts.append(start + 1)
            start += 1 + numbers[start]
        if start > len(numbers):
            raise ValueError("pymorphy3's dictionary is damaged")

    def readings(self, str word not None):
        """(lemma, number of the tag, share of the word's uses in millionths) for a lower-case word."""
        return [(lemma, self.tag_numbers[i], self.shares[i]) for i, lemma in enumerate(self.analyse(word))]

    cdef int expect(self, list words) except -1:
        cdef list texts = [PyUnicode_AsEncodedString(word, "utf-8", "replace") for word in words]
        self.words.expect(texts)
        if self.frequencies is not None:
            self.frequencies.expect(texts)
        return 0

    cdef list analyse(self, str word):
        """The lemma of each reading. The rest is left in `tag_numbers` and `shares`."""
        # The tagger asks twice in a row: whether the word needs repair, then what it is.
        if word == self.word:
            return self.lemmas
        cdef bytes encoded = PyUnicode_AsEncodedString(word, "utf-8", "replace")
        cdef list found = []
        self.word, self.code_count = None, 0
        self.match(encoded, len(encoded), 0)
        cdef long state = -1
        if self.frequencies is not None and self.code_count > 1:
            state = self.frequencies.step(self.frequencies.walk(0, encoded), c":")
        cdef Py_ssize_t code, forms, place, start, stop, tag, last_code = -1, last_start = 0, last_stop = 0
        cdef const uint16_t* paradigm
        cdef str lemma = ""
        for code in self.codes[: self.code_count]:
            paradigm = self.numbers + <Py_ssize_t>self.starts[code >> 16]
            forms, place = paradigm[-1] // 3, code & 0xFFFF
            if place >= forms:
                continue
            start = len(<str>self.prefixes[paradigm[2 * forms + place]])
            stop = len(word) - len(<str>self.suffixes[paradigm[place]])
            if code >> 16 != last_code >> 16 or start != last_start or stop != last_stop:
                lemma = <str>self.prefixes[paradigm[2 * forms]] + word[start:stop]
                lemma += <str>self.suffixes[paradigm[0]]
                last_code, last_start, last_stop = code, start, stop
            tag = paradigm[forms + place]
            self.tag_numbers[len(found)], self.shares[len(found)] = tag, 0
            if state >= 0:
                self.shares[len(found)] = self.frequencies.value(
                    self.frequencies.walk(state, self.encoded_tags[tag])
                )
            found.append(lemma)
        self.word, self.lemmas = word, found
        return found

    cdef void match(self, const uint8_t* text, Py_ssize_t size, long state) noexcept:
        """Follow a word, reading each е as ё too."""
        cdef Py_ssize_t i
        cdef long dotted
        for i in range(size):
            if text[i] == 0xD0 and text[i + 1] == 0xB5:
                dotted = self.words.step(self.words.step(state, 0xD1), 0x91)
                if dotted >= 0:
                    self.match(text + i + 2, size - i - 2, dotted)
            state = self.words.step(state, text[i])
            if state < 0:
                return
        self.collect(self.words.step(state, 1), 0, 0)

    cdef void collect(self, long state, int depth, unsigned long long bits) noexcept:
        if state < 0 or self.code_count >= MAX_READINGS:
            return
        if depth == PAYLOAD:
            self.codes[self.code_count] = bits >> 4
            self.code_count += 1
            return
        cdef uint8_t digit = self.words.guide[2 * state]
        cdef long child
        while digit:
            child = self.words.step(state, digit)
            if child < 0:
                break
            self.collect(child, depth + 1, bits << 6 | DIGITS[digit])
            digit = self.words.guide[2 * child + 1]
