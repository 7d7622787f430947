from libc.stdint cimport int32_t, uint16_t, uint64_t

from bsnlp.morphology.engine.evidence cimport Evidence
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


cdef class Guesser:
    cdef readonly Weights weights
    cdef object tagset, buffer, live_array
    cdef const int32_t* parts
    cdef const Facts* facts
    cdef float* shares
    cdef int32_t* live  # the tags whose share is not 0
    cdef int tag_count, live_count

    cdef float score(self, const Keys* keys, float scale) noexcept
