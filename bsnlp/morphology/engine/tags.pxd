# The C view of the tables that tagset.py builds.

from libc.stdint cimport int32_t

cdef enum:
    GUESSER_PARTS = 8
    CONTEXT_PARTS = 6
    TRANSITION_PARTS = 4

cdef enum:
    ADJ, ADP, ADV, AUX, CCONJ, DET, INTJ, NOUN, NUM, PART, PRON, PROPN, PUNCT, SCONJ, SYM, VERB, X, UPOS_COUNT

ctypedef struct Facts:
    int32_t upos
    int32_t case_  # this and the next two are 0 where the tag lacks the feature
    int32_t number
    int32_t gender
    int32_t nominative
    int32_t inflection
    int32_t lexeme_class
    int32_t leaving[TRANSITION_PARTS]
    int32_t entering[TRANSITION_PARTS]
