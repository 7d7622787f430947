from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t

cdef enum:
    MAX_HITS = 12
    DELAY = 16
    # Bits of Head.roles
    COMMON_LEMMA = 1
    PROPER_LEMMA = 2

ctypedef struct Head:
    # A lemma of the dictionary or a word of the frequency list, in lower case.
    uint32_t offset
    uint32_t exact
    uint32_t paradigm  # a hash of all the lemma's endings
    uint16_t sketch[2]  # their min-hashes, which survive gaps in the paradigm
    uint16_t forms
    uint8_t length
    uint8_t frequency  # twice the Zipf value
    uint8_t roles

ctypedef struct Hit:
    Head* head
    bint is_form  # the word is a form of the head, rather than the head itself
    bint exact  # diacritics agree too
    bint capital


cdef class Lexicon:
    cdef tuple arrays
    cdef uint64_t* slots
    cdef Head* heads
    cdef uint16_t* letters
    cdef size_t slot_count, head_count, head_limit, letter_count, form_count
    # Forms wait here while their slots are fetched from memory.
    cdef uint64_t waiting_hashes[DELAY]
    cdef uint32_t waiting_values[DELAY]

    cdef int find(self, uint64_t folded, uint64_t exact, Hit* hits) noexcept
    cdef bint holds(self, uint64_t folded) noexcept
    cdef void expect(self, uint64_t folded) noexcept
    cdef str text(self, const Head* head)
    cdef void put(self, uint64_t mixed, uint32_t value) noexcept
    cdef Head* add_head(self, const uint16_t* word, int length) noexcept
    cdef void add_form(self, Head* head, const uint16_t* word, int length, bint capital) noexcept
    # Naming FormTable here would compile its memoryview support into every kernel.
    cdef int read_dictionary(self, object forms) except -1
    cdef int read_frequencies(self, object bands) except -1
