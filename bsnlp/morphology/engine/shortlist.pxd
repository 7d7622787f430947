cimport cython
from libc.stdint cimport int32_t

from bsnlp.morphology.engine.tags cimport GUESSER_PARTS, UPOS_COUNT

ctypedef struct Span:
    int32_t start, stop

ctypedef struct Group:
    Span families, inflections

ctypedef struct Family:
    int32_t first, second, third  # labels
    Span members

ctypedef struct Member:
    int32_t tag, inflection


@cython.final
cdef class Shortlist:
    cdef int32_t* tags
    cdef int size
    cdef object arrays
    cdef const Group* groups
    cdef const Family* families
    cdef const Member* members
    cdef const int32_t* inflections
    cdef const Span* part_labels
    cdef float group_scores[UPOS_COUNT]
    cdef float* family_scores
    cdef float* inflection_scores
    cdef int group_count
    cdef float reach, floor

    cdef void fill(self, const float* scores) noexcept
    cdef float score_families(self, const Group* group, const float* scores) noexcept
    cdef float score_inflections(self, const Group* group, const float* scores) noexcept
    cdef void admit(self, Py_ssize_t family, const float* scores) noexcept
