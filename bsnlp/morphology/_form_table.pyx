# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""simplemma's front-coded dictionaries, unpacked into a hash table that ignores case and diacritics.

Polish has 3.7 million forms: as a Python dict they take seconds to load and several times the memory.
"""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy

from bsnlp.morphology._prefetch cimport prefetch

import numpy as np

cdef enum:
    SAME_LEMMA = 254
    LITERAL_LEMMA = 255
    STRIDE = 16  # entries between milestones
    BATCH = 64  # entries whose slots are fetched from memory together

MAGIC = b"SMFC1\0"
cdef uint32_t SEED = 2166136261u, PRIME = 16777619u  # of the FNV-1a hash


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


cdef inline void copy(uint8_t* target, const uint8_t* source, Py_ssize_t size) noexcept:
    """A fixed size is copied without a call, so both sides need SHORT bytes to spare."""
    if size <= SHORT:
        memcpy(target, source, SHORT)
    else:
        memcpy(target, source, size)


cdef inline bint equal(const uint8_t* stored, Py_ssize_t size, bytes wanted) noexcept:
    return size == len(wanted) and memcmp(stored, <const char*>wanted, size) == 0


cdef inline str form_of(const Entry* entry):
    return (<const char*>entry.form)[: entry.form_size].decode("utf-8")


cdef inline str lemma_of(const Entry* entry):
    return (<const char*>entry.lemma)[: entry.lemma_size].decode("utf-8")


cdef inline Py_ssize_t home(uint32_t digest, Py_ssize_t slots) noexcept:
    return <uint64_t><uint32_t>(digest * 2654435761u) * slots >> 32


@cython.final
cdef class FormTable:
    # The pool holds the entries in alphabetical order, from offset 1. An entry is the distance back to its
    # lemma, or 0 and the lemma itself, which starts a run; then how many bytes its form shares with the
    # lemma, and the rest of the form. Strings are a length byte and UTF-8.
    # A slot of an index holds an entry's offset and, in the bits that this leaves, part of its digest.

    def __init__(self, bytes data, const uint16_t[::1] skeleton):
        """`skeleton` maps each code point below 0x800 to the letter it is filed under."""
        if not data.startswith(MAGIC) or skeleton.shape[0] != 0x800:
            raise ValueError("the dictionary has an unknown format")
        cdef Py_ssize_t start = len(MAGIC)
        self.skeleton = skeleton
        self.count = read_varint(data, &start)
        self.end = self.unpack(data, start, False)
        self.offset_mask = (1 << int(self.end).bit_length()) - 1
        self.pool = np.zeros(self.end + SHORT, np.uint8)
        self.milestones = np.zeros(self.count // STRIDE + 1, np.uint32)
        self.unpack(data, start, True)
        self.by_form = self.index(False)

    cdef Py_ssize_t unpack(self, const uint8_t[::1] data, Py_ssize_t position, bint store) except -1:
        """Decode every entry and return the size of the pool, which is filled only if `store`."""
        cdef uint8_t form[MAX_BYTES + SHORT]
        cdef uint8_t lemma[MAX_BYTES + SHORT]
        cdef uint8_t* pool = &self.pool[0] if store else NULL
        cdef Py_ssize_t entry, kept, added, trim, length = 0, size = 1, lemma_size = 0, lemma_at = -MAX_BYTES
        cdef Py_ssize_t shared = 0
        self.runs = 0
        for entry in range(self.count):
            kept = read_varint(data, &position)
            added = read_varint(data, &position)
            if kept > length or kept + added > MAX_BYTES or position + added >= data.shape[0]:
                raise ValueError("the dictionary is damaged")
            memcpy(form + kept, &data[position], added)
            length, shared = kept + added, min(shared, kept)
            trim = data[position + added]
            position += added + 1
            if trim != SAME_LEMMA:
                shared = 0 if trim == LITERAL_LEMMA else length - trim
                added = read_varint(data, &position)
                if shared < 0 or shared + added > MAX_BYTES or position + added > data.shape[0]:
                    raise ValueError("the dictionary is damaged")
                copy(lemma, form, shared)
                memcpy(lemma + shared, &data[0] + position, added)
                lemma_size, lemma_at = shared + added, -MAX_BYTES
                position += added
            while shared < min(length, lemma_size) and form[shared] == lemma[shared]:
                shared += 1
            if store and entry % STRIDE == 0:
                self.milestones[entry // STRIDE] = size
            if size - lemma_at > MAX_BYTES:
                lemma_at = size + 1
                if store:
                    pool[size], pool[lemma_at] = 0, lemma_size
                    copy(pool + lemma_at + 1, lemma, lemma_size)
                size += lemma_size + 1
                self.runs += 1
            elif store:
                pool[size] = size - lemma_at
            if store:
                pool[size + 1], pool[size + 2] = shared, length - shared
                copy(pool + size + 3, form + shared, length - shared)
            size += 3 + length - shared
        return size

    cdef Py_ssize_t read(self, Py_ssize_t offset, Entry* entry) noexcept:
        """Decode an entry. Returns the offset of the next."""
        cdef const uint8_t* at = &self.pool[offset]
        cdef const uint8_t* lemma = at - at[0] if at[0] else at + 1
        at += 1 if at[0] else 2 + lemma[0]
        entry.lemma, entry.lemma_size, entry.form_size = lemma + 1, lemma[0], at[0] + at[1]
        copy(entry.form, entry.lemma, at[0])
        copy(entry.form + at[0], at + 2, at[1])
        return at + 2 + at[1] - &self.pool[0]

    cdef Py_ssize_t locate(self, Py_ssize_t index) noexcept:
        cdef Entry entry
        cdef Py_ssize_t offset = self.milestones[index // STRIDE]
        for _ in range(index % STRIDE):
            offset = self.read(offset, &entry)
        return offset

    cdef uint32_t[::1] index(self, bint lemmas):
        """A table of all entries by form, or of the starts of runs by lemma."""
        cdef uint32_t[::1] slots = np.zeros((self.runs if lemmas else self.count) * 7 // 5 + 1, np.uint32)
        cdef uint32_t values[BATCH]
        cdef Py_ssize_t homes[BATCH]
        cdef Py_ssize_t i, slot, start, waiting, offset = 1, size = slots.shape[0]
        cdef uint32_t digest
        cdef Entry entry
        while offset < self.end:
            waiting = 0
            while offset < self.end and waiting < BATCH:
                start, offset = offset, self.read(offset, &entry)
                if not lemmas:
                    digest = self.digest(entry.form, entry.form_size)
                elif self.pool[start] == 0:
                    digest = self.digest(entry.lemma, entry.lemma_size)
                else:
                    continue
                homes[waiting], values[waiting] = home(digest, size), digest & ~self.offset_mask | start
                prefetch(&slots[homes[waiting]])
                waiting += 1
            for i in range(waiting):
                slot = homes[i]
                while slots[slot]:
                    slot = slot + 1 if slot + 1 < size else 0
                slots[slot] = values[i]
        return slots

    cdef Py_ssize_t probe(self, bint lemmas, uint32_t digest, Py_ssize_t* tried) noexcept:
        """The offset of the next entry that may have this digest, or 0. `tried` starts at 0."""
        cdef const uint32_t* slots = &self.by_lemma[0] if lemmas else &self.by_form[0]
        cdef Py_ssize_t size = self.by_lemma.shape[0] if lemmas else self.by_form.shape[0]
        cdef Py_ssize_t slot, first = home(digest, size)
        while True:
            slot = first + tried[0] if first + tried[0] < size else first + tried[0] - size
            tried[0] += 1
            if slots[slot] == 0 or (slots[slot] ^ digest) & ~self.offset_mask == 0:
                return slots[slot] & self.offset_mask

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
        cdef uint32_t value = SEED
        cdef Py_ssize_t at = 0
        while at < length:
            value = (value ^ self.letter(text, length, &at)) * PRIME
        return value ^ value >> 15

    cdef bint alike(self, const uint8_t* stored, Py_ssize_t size, bytes wanted) noexcept:
        cdef Py_ssize_t left = 0, right = 0, length = len(wanted)
        while left < size and right < length:
            if self.letter(stored, size, &left) != self.letter(wanted, length, &right):
                return False
        return left == size and right == length

    def __len__(self):
        return self.count

    def entry(self, Py_ssize_t index):
        """The form and lemma at a position in alphabetical order."""
        cdef Entry entry
        if not 0 <= index < self.count:
            raise IndexError(index)
        self.read(self.locate(index), &entry)
        return form_of(&entry), lemma_of(&entry)

    def sample_edits(self, Py_ssize_t size, Py_ssize_t shortest_stem):
        """For an even sample of entries: the form, the letters its lemma cuts, and those it adds."""
        cdef Entry entry
        cdef Py_ssize_t index, stem
        cdef str form, lemma
        edits = []
        for index in range(0, self.count, self.count // max(size, 1) + 1):
            self.read(self.locate(index), &entry)
            form, lemma = form_of(&entry), lemma_of(&entry)
            stem = 0
            while stem < len(form) and stem < len(lemma) and form[stem] == lemma[stem]:
                stem += 1
            if stem >= shortest_stem and lemma.islower():
                edits.append((form, len(form) - stem, lemma[stem:]))
        return edits

    def first_lemma(self, str word, list edits, Py_ssize_t shortest_stem, bint names):
        """The first listed lemma that one of the edits leads to, allowing for missing diacritics."""
        cdef uint32_t digests[BATCH]
        cdef Py_ssize_t i, offset, tried, count = min(len(edits), BATCH)
        cdef str candidate, lemma
        cdef Entry entry
        # Few edits lead anywhere, so they are first tried by their digests, whose slots are fetched together.
        for i in range(count):
            cut, added = <tuple>edits[i]
            digests[i] = self.digest_of_edit(word, len(word) - <Py_ssize_t>cut, added)
            prefetch(&self.by_form[home(digests[i], self.by_form.shape[0])])
        for i in range(count):
            cut, added = <tuple>edits[i]
            if len(word) - <Py_ssize_t>cut < shortest_stem:
                continue
            tried = 0
            while offset := self.probe(False, digests[i], &tried):
                self.read(offset, &entry)
                if entry.form_size != entry.lemma_size or memcmp(entry.form, entry.lemma, entry.form_size):
                    continue
                lemma, candidate = lemma_of(&entry), word[: len(word) - cut] + added
                if (names or lemma.islower()) and self.could_be_typed_as(lemma.lower(), candidate):
                    return lemma
        return None

    cdef uint32_t digest_of_edit(self, str word, Py_ssize_t kept, str added) noexcept:
        """The `digest` of a word's first letters and an ending, if they are in one of our alphabets."""
        cdef uint32_t value = SEED
        cdef Py_ssize_t i
        for i in range(kept):
            value = (value ^ self.skeleton[ord(word[i]) & 0x7FF]) * PRIME
        for i in range(len(added)):
            value = (value ^ self.skeleton[ord(added[i]) & 0x7FF]) * PRIME
        return value ^ value >> 15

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

    cpdef str get(self, word):
        """The lemma of exactly this form, or None."""
        cdef bytes wanted = word.encode("utf-8", "replace")
        cdef uint32_t digest = self.digest(wanted, len(wanted))
        cdef Py_ssize_t offset, tried = 0
        cdef Entry entry
        while offset := self.probe(False, digest, &tried):
            self.read(offset, &entry)
            if equal(entry.form, entry.form_size, wanted):
                return lemma_of(&entry)
        return None

    cpdef list matches(self, word):
        """Every form and lemma whose form differs from the word only in case and diacritics."""
        cdef bytes wanted = word.encode("utf-8", "replace")
        cdef uint32_t digest = self.digest(wanted, len(wanted))
        cdef Py_ssize_t offset, tried = 0
        cdef Entry entry
        found = []
        while offset := self.probe(False, digest, &tried):
            self.read(offset, &entry)
            if self.alike(entry.form, entry.form_size, wanted):
                found.append((form_of(&entry), lemma_of(&entry)))
        return found

    def forms(self, lemma):
        """Every form of exactly this lemma."""
        if not self.lemmas_indexed:
            self.by_lemma, self.lemmas_indexed = self.index(True), True
        cdef bytes wanted = lemma.encode("utf-8", "replace")
        cdef uint32_t digest = self.digest(wanted, len(wanted))
        cdef Py_ssize_t offset, tried = 0
        cdef Entry entry
        found = []
        while offset := self.probe(True, digest, &tried):
            offset = self.read(offset, &entry)
            if equal(entry.lemma, entry.lemma_size, wanted):
                found.append(form_of(&entry))
                while offset < self.end and self.pool[offset]:
                    offset = self.read(offset, &entry)
                    found.append(form_of(&entry))
        return found
