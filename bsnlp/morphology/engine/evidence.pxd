from libc.stdint cimport uint64_t

from bsnlp.morphology.engine.edits cimport Edits
from bsnlp.morphology.engine.hashing cimport Spelling
from bsnlp.morphology.engine.lexicon cimport Head, Lexicon
from bsnlp.morphology.engine.opencorpora cimport OpenCorpora
from bsnlp.morphology.engine.weights cimport Keys


cdef class Reading:
    # A dictionary's opinion of a word.
    cdef str lemma
    cdef int tag  # pymorphy3's, or -1
    cdef int share
    cdef bint exact, guessed


cdef class Evidence:
    cdef readonly str word, typed
    cdef bint bare, analysed, unlisted
    cdef int frequency
    cdef uint64_t name, lemma, shape, suffix2, suffix3
    cdef list readings
    cdef bytes keys


cdef class Witness:
    cdef Lexicon lexicon
    cdef Edits edits
    cdef OpenCorpora analyser
    cdef list analyser_keys
    cdef list packed_keys  # the same, as bytes

    cdef Evidence examine(self, str norm, str typed, bint bare, bint caseless, bint unlisted)
    cdef bint knows(self, str word) except -1
    cdef int consult(self, Evidence evidence, const Spelling* word, int front, Keys* keys) except -1
    cdef int consult_analyser(self, Evidence evidence, int front, Keys* keys) except -1
    cdef int try_edits(self, Evidence evidence, const Spelling* word, Keys* keys) except -1
    cdef int try_siblings(self, const Spelling* word, Keys* keys) except -1
