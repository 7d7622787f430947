# cython: cdivision=True
"""All analyses of a word in a pymorphy3 dictionary, read from its automata many times faster than it does."""

import json
from array import array
from pathlib import Path

from libc.stdint cimport uint8_t, uint16_t, uint32_t

from bsnlp.morphology.engine.hashing cimport address

cdef enum:
    PAYLOAD = 6  # Base64 digits that hold a paradigm and a place in it
    MAX_READINGS = 40

cdef bytes BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
cdef uint8_t DIGITS[256]
for position, digit in enumerate(BASE64):
    DIGITS[digit] = position


cdef class Automaton:
    """A dawgdic file: a double array of transitions, then each state's first child and next sibling."""

    cdef bytes data
    cdef const uint32_t* units
    cdef const uint8_t* guide
    cdef size_t size

    def __cinit__(self, bytes data):
        self.data, self.size = data, int.from_bytes(data[:4], "little")
        if self.size == 0 or <size_t>len(data) < 8 + 6 * self.size:
            raise ValueError("pymorphy3's dictionary is damaged")
        self.units = <const uint32_t*>(<const char*>data + 4)
        self.guide = <const uint8_t*>data + 8 + 4 * self.size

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

    cdef uint32_t value(self, long state) noexcept:
        if state < 0 or not self.units[state] & 256 or self.base(state) >= self.size:
            return 0
        return self.units[self.base(state)] & 0x7FFFFFFF


cdef class OpenCorpora:
    cdef Automaton words, shares
    cdef list suffixes, prefixes, starts, encoded_tags, last_readings
    cdef str last_word
    cdef object number_array
    cdef const uint16_t* numbers
    cdef readonly list tags

    def __init__(self, folder):
        folder = Path(folder)
        self.words = Automaton((folder / "words.dawg").read_bytes())
        shares = folder / "p_t_given_w.intdawg"
        self.shares = Automaton(shares.read_bytes()) if shares.exists() else None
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

    cpdef list readings(self, str word):
        """(lemma, number of the tag, share of the word's uses in millionths) for a lower-case word."""
        # The tagger asks twice in a row: whether the word needs repair, then what it is.
        if word == self.last_word:
            return self.last_readings
        cdef bytes encoded = word.encode("utf-8", "replace")
        cdef list codes = [], found = []
        self.match(encoded, len(encoded), 0, codes)
        cdef long shares = -1
        if self.shares is not None and len(codes) > 1:
            shares = self.shares.step(self.shares.walk(0, encoded), c":")
        cdef Py_ssize_t code, forms, place, start, stop, tag, last_code = -1, last_start = 0, last_stop = 0
        cdef const uint16_t* paradigm
        cdef str lemma = ""
        for code in codes:
            paradigm = self.numbers + <Py_ssize_t>self.starts[code >> 16]
            forms, place = paradigm[-1] // 3, code & 0xFFFF
            if place >= forms:
                continue
            start = len(<str>self.prefixes[paradigm[2 * forms + place]])
            stop = len(word) - len(<str>self.suffixes[paradigm[place]])
            if code >> 16 != last_code >> 16 or start != last_start or stop != last_stop:
                lemma = self.prefixes[paradigm[2 * forms]] + word[start:stop] + self.suffixes[paradigm[0]]
                last_code, last_start, last_stop = code, start, stop
            tag = paradigm[forms + place]
            share = self.shares.value(self.shares.walk(shares, self.encoded_tags[tag])) if shares >= 0 else 0
            found.append((lemma, tag, share))
        self.last_word, self.last_readings = word, found
        return found

    cdef int match(self, const uint8_t* text, Py_ssize_t size, long state, list codes) except -1:
        """Follow a word, reading each е as ё too."""
        cdef Py_ssize_t i
        cdef long dotted
        for i in range(size):
            if text[i] == 0xD0 and text[i + 1] == 0xB5:
                dotted = self.words.step(self.words.step(state, 0xD1), 0x91)
                if dotted >= 0:
                    self.match(text + i + 2, size - i - 2, dotted, codes)
            state = self.words.step(state, text[i])
            if state < 0:
                return 0
        return self.collect(self.words.step(state, 1), 0, 0, codes)

    cdef int collect(self, long state, int depth, unsigned long long bits, list codes) except -1:
        if state < 0 or len(codes) >= MAX_READINGS:
            return 0
        if depth == PAYLOAD:
            codes.append(bits >> 4)
            return 0
        cdef uint8_t digit = self.words.guide[2 * state]
        cdef long child
        while digit:
            child = self.words.step(state, digit)
            if child < 0:
                break
            self.collect(child, depth + 1, bits << 6 | DIGITS[digit], codes)
            digit = self.words.guide[2 * child + 1]
        return 0
