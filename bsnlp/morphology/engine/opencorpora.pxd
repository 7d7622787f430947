cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t

cdef enum:
    MAX_READINGS = 40
    GROUP = 32  # words that are fetched from memory together


@cython.final
cdef class Automaton:
    cdef object data
    cdef const uint32_t* units
    cdef const uint8_t* guide
    cdef size_t size

    cdef inline size_t base(self, size_t state) noexcept
    cdef inline long step(self, long state, uint8_t byte) noexcept
    cdef long walk(self, long state, bytes text) noexcept
    cdef void expect(self, list texts) noexcept
    cdef uint32_t value(self, long state) noexcept


@cython.final
cdef class OpenCorpora:
    cdef Automaton words, frequencies
    cdef list suffixes, prefixes, starts, encoded_tags
    cdef object number_array
    cdef const uint16_t* numbers
    cdef readonly list tags
    # The readings of the word analysed last.
    cdef str word
    cdef list lemmas
    cdef int tag_numbers[MAX_READINGS]
    cdef int shares[MAX_READINGS]
    cdef uint32_t codes[MAX_READINGS]
    cdef int code_count

    cdef int expect(self, list words) except -1
    cdef list analyse(self, str word)
    cdef void match(self, const uint8_t* text, Py_ssize_t size, long state) noexcept
    cdef void collect(self, long state, int depth, unsigned long long bits) noexcept
