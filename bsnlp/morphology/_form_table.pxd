cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint32_t

cdef enum:
    MAX_BYTES = 255
    SHORT = 32  # bytes that are copied at once

ctypedef struct Entry:
    const uint8_t* lemma
    Py_ssize_t lemma_size, form_size
    uint8_t form[MAX_BYTES + SHORT]


@cython.final
cdef class FormTable:
    cdef uint8_t[::1] pool
    cdef uint32_t[::1] milestones, by_form, by_lemma
    cdef const uint16_t[::1] skeleton
    cdef uint32_t offset_mask
    cdef Py_ssize_t count, runs, end
    cdef bint lemmas_indexed

    cdef Py_ssize_t unpack(self, const uint8_t[::1] data, Py_ssize_t position, bint store) except -1
    cdef Py_ssize_t read(self, Py_ssize_t offset, Entry* entry) noexcept
    cdef Py_ssize_t locate(self, Py_ssize_t index) noexcept
    cdef uint32_t[::1] index(self, bint lemmas)
    cdef Py_ssize_t probe(self, bint lemmas, uint32_t digest, Py_ssize_t* tried) noexcept
    cdef inline uint32_t letter(self, const uint8_t* text, Py_ssize_t length, Py_ssize_t* at) noexcept
    cdef inline uint32_t digest(self, const uint8_t* text, Py_ssize_t length) noexcept
    cdef uint32_t digest_of_edit(self, str word, Py_ssize_t kept, str added) noexcept
    cdef bint alike(self, const uint8_t* stored, Py_ssize_t size, bytes wanted) noexcept
    cpdef bint could_be_typed_as(self, str standard, str typed)
    cpdef str get(self, word)
    cpdef list matches(self, word)
