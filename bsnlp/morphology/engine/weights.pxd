from libc.stdint cimport uint16_t, uint32_t, uint64_t

cdef enum:
    MAX_KEYS = 256  # features of one decision

ctypedef struct Cell:
    float weight
    float squares
    uint32_t label

ctypedef struct Row:
    uint32_t key
    uint16_t size
    uint16_t capacity
    Cell* cells

ctypedef struct Keys:
    int size
    uint32_t items[MAX_KEYS]


cdef inline void push(Keys* keys, uint32_t key) noexcept:
    if keys.size < MAX_KEYS:
        keys.items[keys.size] = key
        keys.size += 1


cdef class Weights:
    cdef Row* rows
    cdef size_t mask, used
    cdef readonly int labels
    cdef float* scores
    cdef float* gradient
    cdef uint64_t* marks
    cdef uint32_t* touched
    cdef int touched_size
    cdef uint64_t mark, random

    cdef Row* find(self, uint32_t key) noexcept
    cdef Row* insert(self, uint32_t key) except NULL
    cdef int resize(self, size_t slots) except -1
    cdef float drop_out(self, Keys* keys, float share) noexcept
    cdef void score(self, const Keys* keys, float scale) noexcept
    cdef void blame(self, int label, float amount) noexcept
    cdef int update(self, const Keys* keys, float rate, float entry, int first_rare) except -1
    cdef void forgive(self) noexcept
