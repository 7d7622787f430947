cimport cython
from libc.stdint cimport int32_t, uint16_t, uint64_t

from bsnlp.morphology.engine.evidence cimport Evidence
from bsnlp.morphology.engine.shortlist cimport Shortlist
from bsnlp.morphology.engine.tags cimport Facts
from bsnlp.morphology.engine.weights cimport Keys, Weights

cdef enum:
    MAX_CANDIDATES = 20


cdef class Guess:
    cdef readonly Evidence evidence
    cdef int size
    cdef uint16_t tags[MAX_CANDIDATES]  # best first
    cdef float scores[MAX_CANDIDATES]
    # Hashes of the likely parts of speech, and of the likely cases and numbers.
    cdef uint64_t upos_class, case_class


@cython.final
cdef class Guesser:
    cdef readonly Weights weights
    cdef object tagset, buffer
    cdef const int32_t* parts
    cdef const Facts* facts
    cdef float* shares
    cdef Shortlist live  # the tags whose share may be above 0
    cdef int tag_count
    cdef float unlikely
    cdef float reach  # a tag this far behind the best has probability 0

    cdef inline bint outranks(self, int tag, int other) noexcept
    cdef void clear_others(self) noexcept
    cdef void fill(self, Guess guess, int corpus) noexcept
    cdef float score(self, const Keys* keys, float scale) noexcept
