# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""simplemma's front-coded dictionaries, unpacked into a hash table that ignores case and diacritics.

Polish has 3.7 million forms: as a Python dict they take seconds to load and several times the memory.
"""

from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdint cimport uint8_t, uint16_t, uint32_t
from libc.string cimport memcmp, memcpy

import numpy as np

cdef enum:
    SAME_LEMMA = 254
    LITERAL_LEMMA = 255
    MAX_BYTES = 255

MAGIC = b"SMFC1\0"


cdef inline Py_ssize_t read_varint(const uint8_t[::1] data, Py_ssize_t* position) except -1:
    cdef Py_ssize_t value = 0
    cdef int shift = 0
    while position[0] < data.shape[0] and shift < 32:
        value |= <Py_ssize_t>(data[position[0]] & 0x7F) << shift
        position[0] += 1
        if data[position[0] - 1] < 0x80:
            return value
        shift += 7
    raise ValueError("the dictionary is cut short")


def spell_with(str letters, str word):
    """Replace code point i with `letters[i]`, several times faster than `str.translate`."""
    cdef Py_UCS4 spelt[MAX_BYTES]
    cdef Py_ssize_t index, length = min(len(word), MAX_BYTES)
    cdef uint32_t code
    for index in range(length):
        code = ord(word[index])
        spelt[index] = ord(letters[code]) if code < len(letters) else code
    return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, spelt, length) + word[length:]


cdef class FormTable:
    # Strings are stored as a length byte and UTF-8; entries are numbered from 1, so that 0 ends a chain.
    cdef uint8_t[::1] pool
    cdef uint32_t[::1] form_at, lemma_at, form_buckets, form_chain, lemma_buckets, lemma_chain
    cdef const uint16_t[::1] skeleton
    cdef uint32_t mask
    cdef Py_ssize_t count
    cdef bint lemmas_indexed

    def __init__(self, bytes data, const uint16_t[::1] skeleton):
        """`skeleton` maps each code point below 0x800 to the letter it is filed under."""
        if not data.startswith(MAGIC) or skeleton.shape[0] != 0x800:
            raise ValueError("the dictionary has an unknown format")
        cdef Py_ssize_t start = len(MAGIC)
        self.skeleton = skeleton
        self.count = read_varint(data, &start)
        self.mask = (1 << int(self.count).bit_length()) - 1
        self.form_at = np.zeros(self.count + 1, np.uint32)
        self.lemma_at = np.zeros(self.count + 1, np.uint32)
        self.pool = np.zeros(self.unpack(data, start, False) + 1, np.uint8)
        self.unpack(data, start, True)
        self.form_buckets, self.form_chain = self.index(self.form_at)

    cdef Py_ssize_t unpack(self, const uint8_t[::1] data, Py_ssize_t position, bint store) except -1:
        """Decode every entry and return the size of the pool, which is filled only if `store`."""
        cdef uint8_t form[MAX_BYTES]
        cdef Py_ssize_t entry, kept, added, trim, length = 0, size = 1, lemma = 0
        for entry in range(1, self.count + 1):
            kept = read_varint(data, &position)
            added = read_varint(data, &position)
            if kept > length or kept + added > MAX_BYTES or position + added >= data.shape[0]:
                raise ValueError("the dictionary is damaged")
            memcpy(form + kept, &data[position], added)
            length = kept + added
            trim = data[position + added]
            position += added + 1
            self.form_at[entry] = size
            if store:
                self.pool[size] = length
                memcpy(&self.pool[size + 1], form, length)
            size += length + 1
            if trim != SAME_LEMMA:
                kept = 0 if trim == LITERAL_LEMMA else length - trim
                added = read_varint(data, &position)
                if kept < 0 or kept + added > MAX_BYTES or position + added > data.shape[0]:
                    raise ValueError("the dictionary is damaged")
                lemma = size
                if store:
                    self.pool[size] = kept + added
                    memcpy(&self.pool[size + 1], form, kept)
                    memcpy(&self.pool[size + 1 + kept], &data[0] + position, added)
                size += kept + added + 1
                position += added
            self.lemma_at[entry] = lemma
        return size

    cdef tuple index(self, uint32_t[::1] offsets):
        cdef uint32_t[::1] buckets = np.zeros(self.mask + 1, np.uint32)
        cdef uint32_t[::1] chain = np.zeros(self.count + 1, np.uint32)
        cdef Py_ssize_t entry
        cdef uint32_t bucket
        for entry in range(1, self.count + 1):
            chain[entry] = self.digest(&self.pool[offsets[entry] + 1], self.pool[offsets[entry]])
        for entry in range(self.count, 0, -1):
            bucket = chain[entry]
            chain[entry] = buckets[bucket]
            buckets[bucket] = entry
        return buckets, chain

    cdef inline uint32_t letter(self, const uint8_t* text, Py_ssize_t length, Py_ssize_t* at) noexcept:
        cdef uint32_t byte = text[at[0]]
        at[0] += 1
        if byte < 0x80:
            return self.skeleton[byte]
        if byte & 0xE0 != 0xC0 or at[0] == length:
            return 0x800 + byte
        at[0] += 1
        return self.skeleton[(byte & 0x1F) << 6 | text[at[0] - 1] & 0x3F]

    cdef inline uint32_t digest(self, const uint8_t* text, Py_ssize_t length) noexcept:
        cdef uint32_t value = 2166136261u
        cdef Py_ssize_t at = 0
        while at < length:
            value = (value ^ self.letter(text, length, &at)) * 16777619u
        return (value ^ value >> 15) & self.mask

    cdef bint equal(self, uint32_t offset, const uint8_t* text, Py_ssize_t length) noexcept:
        return self.pool[offset] == length and memcmp(&self.pool[offset + 1], text, length) == 0

    cdef bint alike(self, uint32_t offset, const uint8_t* text, Py_ssize_t length) noexcept:
        cdef Py_ssize_t left = 0, right = 0, stored = self.pool[offset]
        while left < stored and right < length:
            if self.letter(&self.pool[offset + 1], stored, &left) != self.letter(text, length, &right):
                return False
        return left == stored and right == length

    cdef str text(self, uint32_t offset):
        return (<const char*>&self.pool[offset + 1])[: self.pool[offset]].decode("utf-8")

    def __len__(self):
        return self.count

    def entry(self, Py_ssize_t index):
        """The form and lemma at a position in alphabetical order."""
        if not 0 <= index < self.count:
            raise IndexError(index)
        return self.text(self.form_at[index + 1]), self.text(self.lemma_at[index + 1])

    def sample_edits(self, Py_ssize_t size, Py_ssize_t shortest_stem):
        """For an even sample of entries: the form, the letters its lemma cuts, and those it adds."""
        cdef Py_ssize_t entry, stem
        cdef str form, lemma
        edits = []
        for entry in range(1, self.count + 1, self.count // size + 1):
            form, lemma = self.text(self.form_at[entry]), self.text(self.lemma_at[entry])
            stem = 0
            while stem < len(form) and stem < len(lemma) and form[stem] == lemma[stem]:
                stem += 1
            if stem >= shortest_stem and lemma.islower():
                edits.append((form, len(form) - stem, lemma[stem:]))
        return edits

    def first_lemma(self, str word, list edits, bint names):
        """The first listed lemma that one of the edits leads to, allowing for missing diacritics."""
        cdef Py_ssize_t cut
        cdef str added, candidate, lemma
        cdef bytes wanted
        cdef uint32_t entry, at
        for cut, added in edits:
            candidate = word[: max(len(word) - cut, 0)] + added
            wanted = candidate.encode("utf-8", "replace")
            entry = self.form_buckets[self.digest(wanted, len(wanted))]
            while entry:
                at = self.lemma_at[entry]
                if self.alike(at, wanted, len(wanted)) and self.equal(
                    self.form_at[entry], &self.pool[at + 1], self.pool[at]
                ):
                    lemma = self.text(at)
                    if (names or lemma.islower()) and self.could_be_typed_as(lemma.lower(), candidate):
                        return lemma
                entry = self.form_chain[entry]
        return None

    cpdef bint could_be_typed_as(self, str standard, str typed):
        """Whether `typed` is the lower-case `standard` with some or all of its diacritics left out."""
        cdef Py_ssize_t index
        cdef uint32_t letter, key
        if len(standard) != len(typed):
            return False
        for index in range(len(typed)):
            letter, key = ord(standard[index]), ord(typed[index])
            if key != letter and (letter >= 0x800 or key != self.skeleton[letter]):
                return False
        return True

    def get(self, word):
        """The lemma of exactly this form, or None."""
        cdef bytes wanted = word.encode("utf-8", "replace")
        cdef uint32_t entry = self.form_buckets[self.digest(wanted, len(wanted))]
        while entry:
            if self.equal(self.form_at[entry], wanted, len(wanted)):
                return self.text(self.lemma_at[entry])
            entry = self.form_chain[entry]
        return None

    def matches(self, word):
        """Every form and lemma whose form differs from the word only in case and diacritics."""
        cdef bytes wanted = word.encode("utf-8", "replace")
        cdef uint32_t entry = self.form_buckets[self.digest(wanted, len(wanted))]
        found = []
        while entry:
            if self.alike(self.form_at[entry], wanted, len(wanted)):
                found.append((self.text(self.form_at[entry]), self.text(self.lemma_at[entry])))
            entry = self.form_chain[entry]
        return found

    def forms(self, lemma):
        """Every form of exactly this lemma."""
        if not self.lemmas_indexed:
            self.lemma_buckets, self.lemma_chain = self.index(self.lemma_at)
            self.lemmas_indexed = True
        cdef bytes wanted = lemma.encode("utf-8", "replace")
        cdef uint32_t entry = self.lemma_buckets[self.digest(wanted, len(wanted))]
        found = []
        while entry:
            if self.equal(self.lemma_at[entry], wanted, len(wanted)):
                found.append(self.text(self.form_at[entry]))
            entry = self.lemma_chain[entry]
        return found
