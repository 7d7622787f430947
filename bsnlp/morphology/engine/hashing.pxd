from libc.stdint cimport uint16_t, uint32_t, uint64_t

from bsnlp.morphology._prefetch cimport prefetch

# Saved weights are keyed by these hashes, so none of the constants may ever change.

cdef enum:
    LONGEST = 40  # letters of a word that the engine reads
    ALPHABET = 0x530  # Latin, Greek and Cyrillic
    BASE = 1000003

cdef uint16_t LOWER[ALPHABET]
cdef uint16_t FOLDED[ALPHABET]
cdef uint64_t POWERS[LONGEST + 1]

ctypedef struct Spelling:
    # Polynomial hashes of every prefix, as written and without diacritics.
    int length
    uint64_t exact[LONGEST + 1]
    uint64_t folded[LONGEST + 1]

cdef void* address(object array) except? NULL
cdef void spell(str text, Spelling* spelling) noexcept


cdef inline uint32_t fold_letter(uint32_t letter) noexcept:
    return FOLDED[letter] if letter < ALPHABET else letter


cdef inline bint same_start(str first, str second, Py_ssize_t letters) noexcept:
    cdef Py_ssize_t i, length = min(len(first), letters)
    if length != min(len(second), letters):
        return False
    for i in range(length):
        if first[i] != second[i]:
            return False
    return True


cdef inline uint64_t span(const uint64_t* prefixes, int start, int stop) noexcept:
    return prefixes[stop] - prefixes[start] * POWERS[stop - start]


cdef inline uint64_t tail(const uint64_t* prefixes, int length, int letters) noexcept:
    return span(prefixes, length - letters if letters < length else 0, length)


cdef inline uint64_t mix(uint64_t a, uint64_t b) noexcept:
    a = (a ^ (a >> 31)) * 0x9E3779B97F4A7C15ULL + b + 0x632BE59BD9B4E019ULL
    a = (a ^ (a >> 29)) * 0xBF58476D1CE4E5B9ULL
    return a ^ (a >> 32)


cdef inline uint32_t key(int template, uint64_t a, uint64_t b) noexcept:
    """The key of a feature. It is odd."""
    return <uint32_t>mix(mix(template, a), b) | 1


cdef inline uint32_t corpus_key(int template, int corpus, uint64_t a) noexcept:
    """An even key, whose weights soak up the habits of a related corpus and are not saved."""
    return key(template, corpus, a) << 1


cdef inline float uniform(uint64_t* state) noexcept:
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return (state[0] >> 40) / <float>16777216
