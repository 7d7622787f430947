"""Hashes of words that are the same in every process, with and without diacritics."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer

from bsnlp.text.normalize import fold

MAX_LETTERS = LONGEST


cdef void fill_tables():
    cdef int code
    for code in range(ALPHABET):
        lower = chr(code).lower()[0]
        LOWER[code] = ord(lower)
        # One letter for one, so that positions in both spellings agree.
        FOLDED[code] = ord(fold(lower)[0])
    POWERS[0] = 1
    for code in range(LONGEST):
        POWERS[code + 1] = POWERS[code] * BASE


fill_tables()


cdef void* address(object array) except? NULL:
    """The data of an array, which the caller must keep alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data


cdef void spell(str text, Spelling* spelling) noexcept:
    """Hash the last LONGEST letters of a text."""
    cdef Py_ssize_t start = max(0, len(text) - LONGEST)
    cdef int i
    cdef Py_UCS4 letter
    spelling.length = len(text) - start
    spelling.exact[0] = spelling.folded[0] = 0
    for i in range(spelling.length):
        letter = text[start + i]
        spelling.exact[i + 1] = spelling.exact[i] * BASE + <uint32_t>letter
        spelling.folded[i + 1] = spelling.folded[i] * BASE + fold_letter(letter)


def folded_hash(str text):
    """Hash a text without regard to letter case and diacritics."""
    cdef uint64_t value = 0
    cdef Py_UCS4 letter
    for letter in text:
        value = value * BASE + fold_letter(letter)
    return value


def label_hash(str text):
    """A 16-bit hash."""
    return mix(0, folded_hash(text)) & 0xFFFF


def word_hash(str text):
    """The 32-bit hash under which a word is looked up."""
    return <uint32_t>mix(0, folded_hash(text))
