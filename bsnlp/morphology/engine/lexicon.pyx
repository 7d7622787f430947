# cython: cdivision=True
"""The dictionary and the frequency list in one table, looked up by hash and blind to diacritics.

The tagger asks it about a hundred possible relatives of each new word, without building a string for any.
"""

import numpy as np

from cpython.unicode cimport PyUnicode_2BYTE_KIND, PyUnicode_FromKindAndData
from libc.string cimport memcpy

from bsnlp.morphology._form_table cimport Entry, FormTable
from bsnlp.morphology.engine.hashing cimport ALPHABET, BASE, FOLDED, LONGEST, LOWER, address, mix, prefetch

from bsnlp.morphology.engine import pages

# A slot holds 32 bits of the folded hash, 8 of the exact one, two flags and the number of a head.
cdef enum:
    IS_FORM = 1 << 22
    CAPITAL = 1 << 23
    MAX_LEMMAS = 500000


cdef inline uint64_t hash_letters(const uint16_t* word, int length, bint folded) noexcept:
    cdef uint64_t value = 0
    cdef int i
    for i in range(length):
        value = value * BASE + (FOLDED[word[i]] if folded else word[i])
    return value


cdef int decode(const uint8_t* data, int size, uint16_t* word, bint* capital) noexcept:
    """Turn UTF-8 into lower-case letters. Returns 0 for a word that is too long or in another script."""
    cdef int i = 0, length = 0, letter
    while i < size:
        letter = data[i]
        i += 1
        if letter >= 0xE0 or length == LONGEST:
            return 0
        if letter >= 0x80 and i < size:
            letter = (letter & 0x1F) << 6 | data[i] & 0x3F
            i += 1
        if letter >= ALPHABET:
            return 0
        word[length] = LOWER[letter]
        if length == 0:
            capital[0] = word[0] != letter
        length += 1
    return length


cdef class Lexicon:
    """An index of a FormTable, and of wordfreq's bands of up to `words` words in all."""

    def __cinit__(self, FormTable table not None, bands, Py_ssize_t words):
        cdef Py_ssize_t forms = len(table)
        self.head_limit = min(min(forms, MAX_LEMMAS) + words, IS_FORM - 1)
        self.slot_count = (forms + self.head_limit) * 5 // 4 + 1
        slots = pages.zeros(self.slot_count, np.uint64)
        heads = pages.zeros((self.head_limit + 1) * sizeof(Head), np.uint8)
        letters = pages.zeros(self.head_limit * LONGEST + 1, np.uint16)
        self.arrays = slots, heads, letters
        self.slots, self.heads = <uint64_t*>address(slots), <Head*>address(heads)
        self.letters = <uint16_t*>address(letters)
        if forms:
            self.read_dictionary(table)
        self.read_frequencies(bands)

    cdef int read_frequencies(self, object bands) except -1:
        cdef uint16_t word[LONGEST]
        cdef bint capital
        cdef bytes encoded
        cdef Head* head
        cdef Py_ssize_t rarity
        for rarity, band in enumerate(bands):
            for encoded in band:
                head = self.add_head(word, decode(encoded, len(encoded), word, &capital))
                if head:
                    head.frequency = max(1, (900 - rarity) // 50)
        return 0

    cdef int read_dictionary(self, object forms) except -1:
        cdef FormTable table = forms
        cdef Entry entry
        cdef const uint8_t* lemma = NULL
        cdef uint16_t word[LONGEST]
        cdef Py_ssize_t size, offset = 1
        cdef size_t late
        cdef bint capital = False
        cdef Head* head = NULL
        while offset < table.end:
            offset = table.read(offset, &entry)
            if entry.lemma != lemma:
                lemma = entry.lemma
                head = self.add_head(word, decode(lemma, entry.lemma_size, word, &capital))
                if head:
                    head.roles |= PROPER_LEMMA if capital else COMMON_LEMMA
            size = decode(entry.form, entry.form_size, word, &capital)
            if head and size:
                self.add_form(head, word, size, capital)
        for late in range(self.form_count - min(self.form_count, <size_t>DELAY), self.form_count):
            self.put(self.waiting_hashes[late % DELAY], self.waiting_values[late % DELAY])
        return 0

    cdef Head* add_head(self, const uint16_t* word, int length) noexcept:
        cdef uint64_t folded = hash_letters(word, length, True), exact = hash_letters(word, length, False)
        cdef Hit hits[MAX_HITS]
        cdef int i
        for i in range(self.find(folded, exact, hits)):
            if hits[i].exact and not hits[i].is_form:
                return hits[i].head
        if length == 0 or self.head_count == self.head_limit:
            return NULL
        cdef Head* head = &self.heads[self.head_count]
        head.offset, head.length, head.exact = self.letter_count, length, <uint32_t>exact
        memcpy(self.letters + self.letter_count, word, length * sizeof(uint16_t))
        self.letter_count += length
        self.head_count += 1
        self.put(mix(0, folded), self.head_count)
        return head

    cdef void add_form(self, Head* head, const uint16_t* word, int length, bint capital) noexcept:
        cdef const uint16_t* lemma = self.letters + head.offset
        cdef int shared = 0
        while shared < min(length, head.length) and word[shared] == lemma[shared]:
            shared += 1
        cdef uint64_t ending = mix(
            hash_letters(word + shared, length - shared, False),
            hash_letters(lemma + shared, head.length - shared, False),
        )
        head.paradigm += <uint32_t>ending
        head.sketch[0] = max(head.sketch[0], <uint16_t>(ending >> 32))
        head.sketch[1] = max(head.sketch[1], <uint16_t>(ending >> 48))
        head.forms += 1
        cdef size_t turn = self.form_count % DELAY
        cdef uint64_t folded = hash_letters(word, length, True), exact = hash_letters(word, length, False)
        if self.form_count >= DELAY:
            self.put(self.waiting_hashes[turn], self.waiting_values[turn])
        self.expect(folded)
        self.form_count += 1
        self.waiting_hashes[turn] = mix(0, folded)
        self.waiting_values[turn] = mix(0, exact) << 24 | IS_FORM | CAPITAL * capital | head - self.heads + 1

    cdef void expect(self, uint64_t folded) noexcept:
        prefetch(&self.slots[(mix(0, folded) >> 32) * self.slot_count >> 32])

    cdef void put(self, uint64_t mixed, uint32_t value) noexcept:
        cdef size_t slot = (mixed >> 32) * self.slot_count >> 32
        while self.slots[slot]:
            slot = slot + 1 if slot + 1 < self.slot_count else 0
        self.slots[slot] = mixed << 32 | value

    cdef int find(self, uint64_t folded, uint64_t exact, Hit* hits) noexcept:
        """List the entries that are spelt like a word but for diacritics. Returns their number."""
        cdef uint64_t mixed = mix(0, folded), entry
        cdef size_t slot = (mixed >> 32) * self.slot_count >> 32
        cdef int count = 0
        cdef Hit* hit
        while self.slots[slot] and count < MAX_HITS:
            entry = self.slots[slot]
            if entry >> 32 == <uint32_t>mixed:
                hit = &hits[count]
                hit.head = &self.heads[(entry & (IS_FORM - 1)) - 1]
                hit.is_form, hit.capital = entry & IS_FORM != 0, entry & CAPITAL != 0
                if hit.is_form:
                    hit.exact = <uint8_t>(entry >> 24) == <uint8_t>mix(0, exact)
                else:
                    hit.exact = hit.head.exact == <uint32_t>exact
                count += 1
            slot = slot + 1 if slot + 1 < self.slot_count else 0
        return count

    cdef bint holds(self, uint64_t folded) noexcept:
        cdef Hit hits[MAX_HITS]
        return self.find(folded, 0, hits) > 0

    cdef str text(self, const Head* head):
        return PyUnicode_FromKindAndData(PyUnicode_2BYTE_KIND, self.letters + head.offset, head.length)
