cimport cython
from libc.stdint cimport int32_t, uint16_t, uint64_t

from bsnlp.morphology.engine.evidence cimport Evidence
from bsnlp.morphology.engine.tags cimport Facts
from bsnlp.morphology.engine.weights cimport Keys, Weights

cdef enum:
    MAX_CANDIDATES = 20

ctypedef struct Family:
    int32_t parts[3]
    int32_t start, stop  # in `members`

ctypedef struct Member:
    int32_t tag, inflection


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
    cdef object tagset, buffer, live_array, family_arrays
    cdef const int32_t* parts
    cdef const Facts* facts
    cdef float* shares
    cdef int32_t* live  # the tags whose share may be above 0
    cdef int tag_count, live_count
    # A family is the tags with the same lexical parts. Most families can be ruled out whole.
    cdef const Family* families
    cdef const Member* members
    cdef const int32_t* inflections  # each distinct set of the four other shared parts
    cdef float* family_scores
    cdef float* inflection_scores
    cdef int family_count, inflection_count
    cdef float reach  # a tag this far behind the best has probability 0

    cdef float score_family(self, Py_ssize_t family, float best) noexcept
    cdef void shortlist(self) noexcept
    cdef inline bint outranks(self, int tag, int other) noexcept
    cdef void clear_others(self) noexcept
    cdef void fill(self, Guess guess, int corpus) noexcept
    cdef float score(self, const Keys* keys, float scale) noexcept
