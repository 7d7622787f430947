# The innermost loop of scoring, in C so that it can be compiled a second time for processors with AVX2.

from libc.stdint cimport int16_t

cdef extern from *:
    """
    #if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__)
    __attribute__((target_clones("avx2", "default")))
    #endif
    static void bsnlp_add_four_rows(int16_t* __restrict sums, const void** rows, size_t width) {
        const int8_t *a = rows[0], *b = rows[1], *c = rows[2], *d = rows[3];
        for (size_t j = 0; j < width; j++) sums[j] += a[j] + b[j] + c[j] + d[j];
    }
    """
    void add_four_rows "bsnlp_add_four_rows"(int16_t* sums, const void** rows, size_t width) noexcept
