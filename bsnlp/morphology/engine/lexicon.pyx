# cython: cdivision=True
"""The dictionary and the frequency list in one table, looked up by hash and blind to diacritics.

The tagger asks it about a hundred possible relatives of each new word, without building a string for any.
"""

from cpython.unicode cimport PyUnicode_2BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from bsnlp.morphology.engine.hashing cimport ALPHABET, BASE, FOLDED, LONGEST, LOWER, mix, prefetch

# A slot holds 32 bits of the folded hash, 8 of the exact one, two flags and the number of a head.
cdef enum:
    IS_FORM = 1 << 22
    CAPITAL = 1 << 23
    MAX_LEMMAS = 500000
    # simplemma's front coding
    SAME_LEMMA = 254
    WHOLE_LEMMA = 255
    MAX_BYTES = 1024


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


cdef inline Py_ssize_t varint(const uint8_t* data, Py_ssize_t* position, Py_ssize_t size) except -1:
    cdef Py_ssize_t value = 0
    cdef int shift = 0
    while position[0] < size and shift < 28:
        value |= (data[position[0]] & 0x7F) << shift
        position[0] += 1
        if data[position[0] - 1] < 0x80:
            return value
        shift += 7
    raise ValueError("simplemma's dictionary is damaged")


cdef inline int append(uint8_t* target, Py_ssize_t kept, bytes stream, Py_ssize_t* position) except -1:
    """Copy a counted run of bytes behind the `kept` ones. Returns the new size."""
    cdef const uint8_t* data = stream
    cdef Py_ssize_t added = varint(data, position, len(stream))
    if kept < 0 or kept + added > MAX_BYTES or position[0] + added > len(stream):
        raise ValueError("simplemma's dictionary is damaged")
    memcpy(target + kept, data + position[0], added)
    position[0] += added
    return kept + added


cdef class Lexicon:
    """Built from simplemma's unpacked stream, if any, and wordfreq's bands of up to `words` words in all."""

    def __cinit__(self, bytes stream, bands, Py_ssize_t words):
        cdef Py_ssize_t position = 6, forms = 0
        if stream:
            if not stream.startswith(b"SMFC1\0"):
                raise ValueError("simplemma's dictionary has an unknown format")
            forms = varint(stream, &position, len(stream))
        self.head_limit = min(min(forms, MAX_LEMMAS) + words, IS_FORM - 1)
        self.slot_count = (forms + self.head_limit) * 4 // 3 + 1
        self.slots = <uint64_t*>calloc(self.slot_count, sizeof(uint64_t))
        self.heads = <Head*>calloc(self.head_limit + 1, sizeof(Head))
        self.letters = <uint16_t*>calloc(self.head_limit * LONGEST + 1, sizeof(uint16_t))
        if not (self.slots and self.heads and self.letters):
            raise MemoryError
        if stream:
            self.read_dictionary(stream, 6)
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

    def __dealloc__(self):
        free(self.slots)
        free(self.heads)
        free(self.letters)

    cdef int read_dictionary(self, bytes stream, Py_ssize_t position) except -1:
        cdef const uint8_t* data = stream
        cdef uint8_t form[MAX_BYTES]
        cdef uint8_t lemma[MAX_BYTES]
        cdef uint16_t word[LONGEST]
        cdef int size, lemma_size, trim
        cdef size_t late
        cdef bint capital = False
        cdef Head* head = NULL
        for _ in range(varint(data, &position, len(stream))):
            size = append(form, varint(data, &position, len(stream)), stream, &position)
            trim = stream[position]
            position += 1
            if trim != SAME_LEMMA:
                memcpy(lemma, form, size)
                lemma_size = append(lemma, 0 if trim == WHOLE_LEMMA else size - trim, stream, &position)
                head = self.add_head(word, decode(lemma, lemma_size, word, &capital))
                if head:
                    head.roles |= PROPER_LEMMA if capital else COMMON_LEMMA
            size = decode(form, size, word, &capital)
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
