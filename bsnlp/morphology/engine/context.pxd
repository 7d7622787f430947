from libc.stdint cimport uint64_t

from bsnlp.morphology.engine.tags cimport Facts
from bsnlp.morphology.engine.weights cimport Keys

cdef enum:
    MARGIN = 2  # empty places on both sides of a sentence

ctypedef struct Place:
    # A word as its neighbours see it. An empty place is all zeros but for `upos`.
    uint64_t name, lemma, shape, suffix2, suffix3, upos_class, case_class
    int upos, inflection, case_, number, gender, nominative  # of its likeliest tag


cdef void context_keys(const Place* words, int count, int i, Keys* keys) noexcept
