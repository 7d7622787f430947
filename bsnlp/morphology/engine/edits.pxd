from libc.stdint cimport uint32_t, uint64_t

from bsnlp.morphology.engine.hashing cimport Spelling

cdef enum:
    LONGEST_CUT = 9
    MAX_SIBLINGS = 24
    INDEX_BITS = 14


cdef class Edit:
    cdef str ending
    cdef int front, back, ending_length
    cdef uint64_t front_hash, ending_folded, ending_exact, name
    cdef uint32_t parts_of_speech
    cdef bint common
    cdef frozenset inflections

    cdef uint64_t folded_result(self, const Spelling* word) noexcept
    cdef uint64_t exact_result(self, const Spelling* word) noexcept


cdef class Edits:
    cdef dict by_cut, common_by_cut
    cdef set endings
    cdef int sibling_count
    cdef int sibling_lengths[MAX_SIBLINGS]
    cdef uint64_t siblings[MAX_SIBLINGS]
    cdef object lexeme_array, start_array
    cdef const uint64_t* lexemes
    cdef const uint32_t* starts  # of the lexemes that share their first bits

    cdef list fitting(self, const Spelling* word, bint only_common, uint32_t parts_of_speech)
    cdef int classes(self, uint64_t lemma, uint64_t form, int* found) noexcept


cdef uint64_t difference(const Spelling* word, const Spelling* lemma, int* shared) noexcept
